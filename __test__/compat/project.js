// A user's project in a temporary folder: this package beside chosen others, as npm would lay them out.
const { execFile } = require('node:child_process')
const { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { dirname, join } = require('node:path')
const { promisify } = require('node:util')
const { dependencies } = require('anoncreds-napi/package.json')
const { root } = require('../support/outside')

/** `packages` maps names to installed folders, and `files` maps names to text. */
async function inProject({ packages = {}, files }, nodeArguments) {
  const folder = mkdtempSync(join(tmpdir(), 'anoncreds-project-'))
  try {
    const installed = (...parts) => join(folder, 'node_modules', ...parts)
    // Copied, since from a link Node would find this repository's own dependencies.
    for (const name of ['package.json', 'dist'])
      cpSync(join(root, name), installed('anoncreds-napi', name), { recursive: true })
    for (const [name, source] of Object.entries({
      ...Object.fromEntries(
        Object.keys(dependencies).map((name) => [name, join(root, 'node_modules', name)]),
      ),
      ...packages,
      'anoncreds-napi/binding': join(root, 'binding'),
    })) {
      mkdirSync(dirname(installed(name)), { recursive: true })
      symlinkSync(source, installed(name), 'junction')
    }
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
    const running = promisify(execFile)(process.execPath, nodeArguments, { cwd: folder })
    return (await running.catch((error) => Promise.reject(new Error(error.stdout + error.stderr)))).stdout
  } finally {
    rmSync(folder, { recursive: true })
  }
}

module.exports = { inProject }
