// The checks that guard the API and the layout must be able to fail.
const { execFileSync } = require('node:child_process')
const { mkdirSync, writeFileSync } = require('node:fs')
const { dirname, join } = require('node:path')
const { root } = require('../support/outside')
const { scratchFolder } = require('../support/world')

/** The scripts are ES modules that load TypeScript, so they run in a process of their own. */
function evaluate(script, input) {
  const code = `const input = ${JSON.stringify(input)}\n${script}`
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', code], { cwd: root }))
}

test('the API check names what breaks a program, and passes what only adds', () => {
  const released = `
    export interface Ledger { get(id: string): Promise<string> }
    export class Role {
      constructor(options: { ledger: Ledger })
      ask(options: { id: string; form?: 'a' | 'b' }): Promise<{ code: 'X' | 'Y'; text: string }>
    }`
  const cases = [
    ['id: string; form', 'id: string | number; signal?: AbortSignal; form', []],
    ["'X' | 'Y'; text: string", "'X' | 'Y' | 'Z'; text: string; more: number", []],
    ['Promise<string> }', 'Promise<string>; proof?(id: string): Promise<string> }', []],
    ['ask(', 'request(', ['Role.prototype.ask is gone']],
    ["'a' | 'b'", "'a'", ['Role.prototype.ask(0).form no longer takes "b"']],
    ['id: string; form', 'id: string; key: string; form', ['Role.prototype.ask(0).key is now required']],
    ["'X' | 'Y'", "'X'", ['Role.prototype.ask()<>.code can no longer be "Y"']],
    ['text: string', 'text: string | null', ['Role.prototype.ask()<>.text can now be null']],
    ['Promise<string> }', 'Promise<string>; put(): void }', ['Role(0).ledger.put is now required']],
    ['export interface', 'interface', ['Ledger is gone']],
  ]
  const found = evaluate(
    `import { breaksBetween, surfaceOf } from './scripts/api/surface.mjs'
     const [before, ...after] = input.map(surfaceOf)
     console.log(JSON.stringify(after.map((surface) => breaksBetween(before, surface))))`,
    [released, ...cases.map(([from, to]) => released.replace(from, to))].map(
      (text) => `\`\`\`ts\n${text}\n\`\`\``,
    ),
  )
  expect(found).toEqual(cases.map(([, , breaks]) => breaks))
})

test("the command's check names a lost flag and a new demand", () => {
  const found = evaluate(
    `import { commandBreaks } from './scripts/api/command.mjs'
     console.log(JSON.stringify(commandBreaks(...input)))`,
    [
      ['a x', 'a x: --old', 'a x: --id VALUE (required)'],
      ['a x', 'a x: --id VALUE', 'a x: --key VALUE (required)', 'a y', 'a y: argument 1 (required)'],
    ],
  )
  expect(found).toEqual(['a x: --old is gone', 'a x: --key VALUE is now required'])
})

const cwd = scratchFolder()

test('the lint rule finds a circle of type imports, and an import that points up', () => {
  const files = {
    'roles/a.ts': "import type { B } from './b'",
    'roles/b.ts': "export * from './a'",
    'roles/c.ts': "import '../store/d'",
    'store/d.ts': '',
    'store/e.ts': "import '../roles/c'",
  }
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, 'src', name)), { recursive: true })
    writeFileSync(join(cwd, 'src', name), text)
  }
  const found = evaluate(
    `import { ESLint } from 'eslint'
     import { parser } from 'typescript-eslint'
     import { importOrder } from './scripts/lint/import-order.mjs'
     const overrideConfig = { files: ['**/*.ts'], languageOptions: { parser }, plugins: { own: { rules: { importOrder } } }, rules: { 'own/importOrder': 2 } }
     const results = await new ESLint({ cwd: input, overrideConfigFile: true, overrideConfig }).lintFiles('src')
     console.log(JSON.stringify(results.flatMap(({ messages }) => messages.map(({ message }) => message.replaceAll('\\\\', '/'))).sort()))`,
    cwd,
  )
  expect(found).toEqual([
    'Imports form a circle: roles/a.ts → roles/b.ts → roles/a.ts',
    'Imports form a circle: roles/b.ts → roles/a.ts → roles/b.ts',
    'roles/c.ts is in a higher layer',
  ])
})
