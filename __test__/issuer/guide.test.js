// Follows the recovery guide from top to bottom: its programs, and then its commands on the files that they left.
const { execFile } = require('node:child_process')
const { mkdirSync, readFileSync, symlinkSync } = require('node:fs')
const { join } = require('node:path')
const { promisify } = require('node:util')
const { main, workspace } = require('../cli/support')
const { root } = require('../support/outside')

const page = readFileSync(join(root, 'docs/guides/recover.md'), 'utf8')
const samples = (language) =>
  [...page.matchAll(/^```(\w+)\n(.*?)^```$/gms)]
    .flatMap(([, kind, code]) => (kind === language ? code : []))
    .join('\n')
const { bare, cwd, write } = workspace()

const testOnPosix = process.platform === 'win32' ? test.skip : test

testOnPosix('the recovery guide does what it says', async () => {
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(root, join(cwd, 'node_modules', 'anoncreds-napi'), 'junction')
  const program = samples('js')
  const { stdout } = await promisify(execFile)(process.execPath, [write('guide.mjs', program)], { cwd })
  const promised = [...program.matchAll(/^console\.log.* \/\/ (\w+)$/gm)].map(([, output]) => output)
  expect([promised, stdout.trim().split('\n')]).toEqual(Array(2).fill(['true', 'false']))

  const [, passphrase] = /passphrase\] = \[.*, '(.*)'\]/.exec(program)
  const env = { ...bare, ANONCREDS_PASSPHRASE: passphrase, ANONCREDS_BACKUP_PASSPHRASE: 'another' }
  const script = `anoncreds() { "${process.execPath}" "${main}" "$@"; }\n${samples('sh')}`
  const shell = await promisify(execFile)('sh', ['-ec', script], { cwd, env })
  expect(shell.stdout.match(/^Revoked \S+\.$/gm)).toHaveLength(2)
  expect(shell.stderr.match(/Revoke it again before you serve/g)).toHaveLength(2)
})
