// Bundles the main process, the preload script and the page into dist/, or into the folder given.
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

const folder = fileURLToPath(new URL('.', import.meta.url))
const common = { absWorkingDir: folder, outdir: resolve(folder, process.argv[2] ?? 'dist'), bundle: true }

await build({
  ...common,
  entryPoints: { main: 'src/main/index.ts', preload: 'src/preload.ts' },
  platform: 'node',
  external: ['electron', 'anoncreds-napi'],
})
await build({
  ...common,
  entryPoints: ['src/page/index.html', 'src/page/page.ts', 'src/page/style.css'],
  loader: { '.html': 'copy' },
})
