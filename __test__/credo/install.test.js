// Each line of Credo needs its own version of anoncreds-shared, and npm refuses a project that names another.
const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { peerDependencies } = require('../../package.json')
const { root } = require('../support/outside')

const SHARED = '@hyperledger/anoncreds-shared'
const guide = readFileSync(join(root, 'docs/migrating.md'), 'utf8')

test("the guide's commands leave the version of anoncreds-shared to Credo, and the package takes either", () => {
  const [, commands] = /## From Credo.*?```sh\n(.*?)```/s.exec(guide)
  expect(commands).toMatch(/^npm install anoncreds-napi/m)
  expect(commands).not.toContain(SHARED)
  expect(peerDependencies[SHARED].split(' || ')).toEqual(expect.arrayContaining(['^0.3.0', '^0.4.0']))
})

test('the oldest Credo that the guide names is the oldest that npm allows', () => {
  const [, oldest] = /oldest Credo that works is (\d+\.\d+\.\d+)/.exec(guide)
  for (const name of ['@credo-ts/anoncreds', '@credo-ts/core'])
    expect(peerDependencies[name].split(' ')[0]).toBe(`>=${oldest}`)
})
