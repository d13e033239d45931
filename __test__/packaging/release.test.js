// The manifests and the workflow must agree, since a mistake in them shows only after publishing.
const { spawnSync } = require('node:child_process')
const { readdirSync, readFileSync } = require('node:fs')
const { join } = require('node:path')
const { describeIf, root } = require('../support/outside')
const { findProgram } = require('./programs')

const manifest = require('anoncreds-napi/package.json')
const platforms = readdirSync(join(root, 'npm'))
const workflow = join(root, '.github/workflows/ci.yml')

test.each(platforms)('npm installs the package for %s there and nowhere else', (platform) => {
  const [os, cpu, abi] = platform.split('-')
  const binary = `anoncreds-napi.${platform}.node`
  const { libc, ...rest } = require(join(root, 'npm', platform, 'package.json'))
  expect(libc).toEqual({ gnu: ['glibc'], musl: ['musl'] }[abi])
  expect(rest).toMatchObject({
    name: `@anoncreds-napi/${platform}`,
    version: manifest.version,
    os: [os],
    cpu: [cpu],
    main: binary,
    files: [binary, 'LICENSE', 'THIRD-PARTY-NOTICES.md'],
  })
})

test.each(['build', 'test'])("the workflow's %s job covers every platform", (job) => {
  const text = readFileSync(workflow, 'utf8').split(/^ {2}(?=\w+:$)/m)
  const named = text.find((part) => part.startsWith(`${job}:`)).matchAll(/\bplatform: ([\w-]+)/g)
  expect([...named].map((match) => match[1]).sort()).toEqual(platforms)
})

test('nothing runs when the package is installed', () => {
  for (const hook of ['preinstall', 'install', 'postinstall']) expect(manifest.scripts[hook]).toBeUndefined()
  expect(readdirSync(root)).not.toContain('binding.gyp')
})

describeIf(findProgram('actionlint'), 'actionlint is not installed')('the workflow', () => {
  test('passes actionlint', () => {
    const { status, stdout } = spawnSync('actionlint', [workflow], { encoding: 'utf8' })
    expect({ status, stdout }).toEqual({ status: 0, stdout: '' })
  })
})
