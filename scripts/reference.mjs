// Writes docs/reference/ from the doc comments of the built package. With --check, only says whether it is current.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { readManifest } from './platforms.mjs'
import { root, run } from './shell.mjs'

run(process.execPath, ['scripts/peers.mjs', 'reference'])
const tools = createRequire(join(root, 'peers/reference/package.json'))
const { Application, Converter, ReflectionKind } = await import(pathToFileURL(tools.resolve('typedoc')).href)

const scratch = mkdtempSync(join(tmpdir(), 'anoncreds-reference-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))
const published = join(root, 'docs/reference')
const check = process.argv.includes('--check')
const out = check ? join(scratch, 'reference') : published

/** @type {[string, { types?: string }][]} */
const entries = Object.entries(readManifest(root).exports)
const names = new Map(
  entries.flatMap(([entry, { types }]) => (types ? [[join(root, types), entry.slice(2) || 'main']] : [])),
)
const tsconfig = join(scratch, 'tsconfig.json')
const compilerOptions = { strict: true, module: 'node16', target: 'es2022', skipLibCheck: true }
const nodeTypes = { types: ['node'], typeRoots: [join(root, 'node_modules/@types')] }
writeFileSync(
  tsconfig,
  JSON.stringify({ files: [...names.keys()], compilerOptions: { ...compilerOptions, ...nodeTypes } }),
)

const app = await Application.bootstrapWithPlugins(
  {
    name: 'Reference',
    entryPoints: [...names.keys()],
    tsconfig,
    out,
    plugin: ['typedoc-plugin-markdown', 'typedoc-plugin-missing-exports'].map((name) => tools.resolve(name)),
    // Types that a public signature names get a page too, although no entry point exports them.
    placeInternalsInOwningModule: true,
    excludeExternals: true,
    externalPattern: ['**/node_modules/**'],
    excludePrivate: true,
    excludeProtected: true,
    disableSources: true,
    readme: 'none',
    logLevel: 'Warn',
    validation: { notDocumented: true, invalidLink: true, notExported: false },
    requiredToBeDocumented: ['Class', 'Interface', 'TypeAlias', 'Function', 'Variable', 'Method'],
    hidePageHeader: true,
    useCodeBlocks: true,
    expandObjects: true,
    parametersFormat: 'table',
    interfacePropertiesFormat: 'table',
    classPropertiesFormat: 'table',
    typeDeclarationFormat: 'table',
    indexFormat: 'table',
    tableColumnSettings: { hideSources: true, hideInherited: true, hideOverrides: true },
  },
)
app.converter.on(Converter.EVENT_CREATE_DECLARATION, nameAfterEntryPoint)

const project = await app.convert()
if (!project) process.exit(1)
app.validate(project)
await app.generateOutputs(project)
if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1
if (check && spawnSync('git', ['diff', '--no-index', '--stat', '--exit-code', published, out], { stdio: 'inherit' }).status !== 0) {
  console.error('The reference is out of date. Run `node scripts/reference.mjs`.')
  process.exitCode = 1
}

/**
 * A module is called what users import, and not after its folder.
 * @param {{ getSymbolFromReflection(reflection: unknown): { declarations?: { fileName?: string }[] } | undefined }} context
 * @param {{ kind: number, name: string }} reflection
 */
function nameAfterEntryPoint(context, reflection) {
  if (reflection.kind !== ReflectionKind.Module) return
  const file = context.getSymbolFromReflection(reflection)?.declarations?.[0]?.fileName
  reflection.name = names.get(join(file ?? '')) ?? reflection.name
}
