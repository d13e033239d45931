// Builds, then runs one program from examples/ or bench/: `node scripts/run.mjs examples story`.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { root, runTool } from './shell.mjs'

const [folder = 'examples', name = folder === 'bench' ? 'compare' : 'story', ...args] = process.argv.slice(2)
const names = readdirSync(join(root, folder)).flatMap((file) => /^(.+)\.ts$/.exec(file)?.[1] ?? [])
if (!names.includes(name)) {
  console.error(`Choose one of: ${names.join(', ')}`)
  process.exit(2)
}

await import('./build.mjs')
runTool('tsx/dist/cli.mjs', ['--expose-gc', join(folder, `${name}.ts`), ...args])
