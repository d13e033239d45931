// Writes docs/reference/ from the doc comments of the built package. With --check, only says whether it is current.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { readManifest } from './platforms.mjs'
import { attempt, root, run } from './shell.mjs'

run(process.execPath, ['scripts/peers.mjs', 'reference'])
const tools = createRequire(join(root, 'peers/reference/package.json'))
const { Application, ReflectionKind } = await import(pathToFileURL(tools.resolve('typedoc')).href)

const scratch = mkdtempSync(join(tmpdir(), 'anoncreds-reference-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))
const published = join(root, 'docs/reference')
const check = process.argv.includes('--check')
const out = check ? join(scratch, 'reference') : published

/** @type {{ types?: string }[]} */
const entries = Object.values(readManifest(root).exports)
const entryPoints = entries.flatMap(({ types }) => (types ? join(root, types) : []))
const tsconfig = join(scratch, 'tsconfig.json')
const typeRoots = [join(root, 'node_modules/@types')]
const compilerOptions = { strict: true, module: 'node16', target: 'es2022', types: ['node'], typeRoots }
writeFileSync(tsconfig, JSON.stringify({ files: entryPoints, compilerOptions }))

const app = await Application.bootstrapWithPlugins({
  name: 'Reference',
  entryPoints,
  tsconfig,
  out,
  plugin: ['typedoc-plugin-markdown', 'typedoc-plugin-missing-exports'].map((name) => tools.resolve(name)),
  // A type that a public signature names gets a page too, although no entry point exports it.
  placeInternalsInOwningModule: true,
  skipErrorChecking: true,
  excludeExternals: true,
  externalPattern: ['**/node_modules/**'],
  excludeProtected: true,
  disableSources: true,
  readme: 'none',
  logLevel: 'Warn',
  validation: { invalidLink: true, notExported: false },
  hidePageHeader: true,
  useCodeBlocks: true,
  expandObjects: true,
  parametersFormat: 'list',
  interfacePropertiesFormat: 'table',
  classPropertiesFormat: 'table',
  typeDeclarationFormat: 'table',
  indexFormat: 'table',
  tableColumnSettings: { hideSources: true, hideInherited: true, hideOverrides: true },
})
const project = await app.convert()
if (!project) process.exit(1)
app.validate(project)
warnOfMissingComments()
tabulateCodes()
await app.generateOutputs(project)

if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1
if (check && !attempt('git', ['--no-pager', 'diff', '--no-index', '--stat', '--exit-code', published, out])) {
  console.error('The reference is out of date. Run `npm run generate`.')
  process.exitCode = 1
}

function warnOfMissingComments() {
  const { Class, Interface, TypeAlias, Function, Variable, Method } = ReflectionKind
  for (const symbol of project.getReflectionsByKind(
    Class | Interface | TypeAlias | Function | Variable | Method,
  )) {
    const name = symbol.getFriendlyFullName()
    // The names of /compat are the official wrapper's, and mean what they mean there.
    if (name.startsWith('compat.') || name.includes('.__type.')) continue
    if (![symbol, ...(symbol.signatures ?? [])].some((part) => part.hasComment()))
      app.logger.warn(`${name} has no doc comment`)
  }
}

/** The Markdown theme drops the comments in a union of strings, which is where each error code is explained. */
function tabulateCodes() {
  for (const { type, comment } of project.getReflectionsByKind(ReflectionKind.TypeAlias)) {
    const rows = []
    for (const [position, meaning] of type?.elementSummaries?.entries() ?? []) {
      const { value } = type.types[position]
      if (typeof value !== 'string' || meaning.length === 0) continue
      rows.push({ kind: 'text', text: `\n| \`"${value}"\` | ` })
      for (const part of meaning) rows.push({ ...part, text: part.text.replaceAll('\n', ' ') })
      rows.push({ kind: 'text', text: ' |' })
    }
    if (rows.length > 0)
      comment?.summary.push({ kind: 'text', text: '\n\n| Value | Meaning |\n| --- | --- |' }, ...rows)
  }
}
