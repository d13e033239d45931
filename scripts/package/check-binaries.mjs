// Checks the symbols of every release binary in a folder: `node scripts/package/check-binaries.mjs binding`.
import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { checkSymbols } from './symbols.mjs'

const folder = process.argv[2] ?? 'binding'
const binaries = readdirSync(folder).filter((name) => name.endsWith('.node'))
assert.notEqual(binaries.length, 0, `There is no binary in ${folder}`)
for (const name of binaries) checkSymbols(join(folder, name), { glibc: '2.28' })
