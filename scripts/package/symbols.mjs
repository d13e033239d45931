// Checks what a binary shares with its host. Node and Electron carry their own OpenSSL (or BoringSSL) and SQLite,
// so a symbol of either, exported or imported, could bind to the wrong copy.
import assert from 'node:assert/strict'
import { basename } from 'node:path'
import { output } from './project.mjs'

const ENTRY = 'napi_register_module_v1'
const FOREIGN =
  /\b_?(OPENSSL|ossl|CRYPTO|EVP|BN|EC|ERR|RAND|SSL|sqlite3)_\w*|lib(crypto|ssl|sqlite)\S*|vcruntime\S*/gi

/**
 * @param {string} path
 * @param {{ glibc?: string }} [limits] The newest glibc that it may need.
 */
export function checkSymbols(path, { glibc } = {}) {
  const name = basename(path)
  const { exported, linkage } = read(path)
  assert.deepEqual(exported, [ENTRY], `${name} must export only its entry point`)
  assert.deepEqual(linkage.match(FOREIGN) ?? [], [], `${name} must have its libraries linked in`)

  const minor = Math.max(...[...linkage.matchAll(/GLIBC_2\.(\d+)/g)].map((match) => Number(match[1])))
  if (glibc) assert.ok(minor <= Number(glibc.split('.')[1]), `${name} needs glibc 2.${minor}`)
  console.log(`${name} exports only ${ENTRY}${minor > 0 ? `, and needs glibc 2.${minor}` : ''}.`)
}

/**
 * A binary's exported names, and a listing of everything that it links to.
 * @param {string} path
 */
function read(path) {
  /** @type {(tool: string, ...flags: string[]) => string} */
  const ask = (tool, ...flags) => output(tool, [...flags, path], {}).replaceAll(path, '')
  /** @type {(text: string, pattern: RegExp) => unknown[]} */
  const names = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1])

  if (basename(path).includes('.win32-'))
    return {
      exported: names(ask('llvm-readobj', '--coff-exports'), /Name: (\S+)/g),
      linkage: ask('llvm-readobj', '--coff-imports'),
    }
  if (basename(path).includes('.darwin-'))
    return { exported: names(ask('nm', '-gUj'), /^_(\S+)/gm), linkage: ask('nm', '-u') + ask('otool', '-L') }
  const linkage = ask('readelf', '--wide', '--dyn-syms', '--dynamic')
  return { exported: names(linkage, /(?:GLOBAL|WEAK) +\w+ +\d+ (\S+)/g), linkage }
}
