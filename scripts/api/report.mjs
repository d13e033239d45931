// Compares the public API of each entry point with its report in api/. With --update, rewrites the reports.
import { mkdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { root, run } from '../shell.mjs'

run(process.execPath, ['scripts/peers.mjs', 'api-report'])
const { Extractor, ExtractorConfig } = createRequire(join(root, 'peers/api-report/package.json'))(
  '@microsoft/api-extractor',
)
const packageJsonFullPath = join(root, 'package.json')
const update = process.argv.includes('--update')
mkdirSync(join(root, 'api'), { recursive: true })

/** @type {Record<string, { types?: string }>} */
const entries = JSON.parse(readFileSync(packageJsonFullPath, 'utf8')).exports
for (const [entry, { types }] of Object.entries(entries)) {
  if (!types) continue
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: join(root, types),
    newlineKind: 'lf',
    // Without skipLibCheck, a declaration that names something internal is an error here, as it would be for users.
    compiler: {
      overrideTsconfig: {
        files: [join(root, types)],
        compilerOptions: { strict: true, module: 'node16', target: 'es2022', types: ['node'] },
      },
    },
    apiReport: {
      enabled: true,
      includeForgottenExports: true,
      reportFileName: entry.slice(2) || 'main',
      reportFolder: join(root, 'api'),
      reportTempFolder: join(tmpdir(), `anoncreds-api-${process.pid}`),
    },
    messages: {
      compilerMessageReporting: { default: { logLevel: 'error' } },
      extractorMessageReporting: { default: { logLevel: 'none' } },
    },
  }
  const { succeeded } = Extractor.invoke(ExtractorConfig.prepare({ configObject, packageJsonFullPath }), {
    localBuild: update,
  })
  if (succeeded) continue
  console.error(
    `The API of "${entry}" differs from its report. If it only adds, run \`node scripts/api/report.mjs --update\`.`,
  )
  process.exitCode = 1
}
