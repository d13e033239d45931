// Compiles a user's TypeScript against the installed package, with its declarations checked too.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { readManifest } from '../platforms.mjs'
import { root } from '../shell.mjs'
import { output } from './project.mjs'

/** The types of optional peers, which an entry point's users would have installed. */
const BORROWED = ['@types/node', '@types/pg', '@hyperledger/anoncreds-shared']

/** @param {string} cwd A project with the package installed. */
export function checkTypes(cwd) {
  for (const name of BORROWED) {
    mkdirSync(join(cwd, 'node_modules', name, '..'), { recursive: true })
    symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name))
  }
  const entries = Object.keys(readManifest(root).exports).filter((entry) => entry !== './package.json')
  const source = [
    ...entries.map((entry, index) => `export * as entry${index} from 'anoncreds-napi${entry.slice(1)}'`),
    "import { Verifier } from 'anoncreds-napi'",
    '// @ts-expect-error A verifier needs a ledger, unless its type was lost.',
    'new Verifier({})',
  ].join('\n')
  for (const file of ['user.cts', 'user.mts']) writeFileSync(join(cwd, file), source)

  const tsc = [join(root, 'node_modules/typescript/bin/tsc'), '--noEmit', '--strict', '--skipDefaultLibCheck']
  for (const [module, resolution] of [
    ['node16', 'node16'],
    ['preserve', 'bundler'],
  ]) {
    const flags = [`--module`, `${module}`, '--moduleResolution', `${resolution}`, '--target', 'es2022']
    output(process.execPath, [...tsc, ...flags, '--lib', 'es2022', 'user.cts', 'user.mts'], { cwd })
    console.log(`The types of ${entries.length} entry points compile under ${resolution}.`)
  }
}
