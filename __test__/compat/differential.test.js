// Where the official library panics it also writes to stderr.
const { readFileSync, rmSync } = require('node:fs')
const { join } = require('node:path')
const ours = require('anoncreds-napi/compat')
const { describeWithPeer, peerPath, requireOfficial, root } = require('../support/outside')
const { callsFor, Deliberate, Parsed } = require('./calls')
const { makeKeys, makeWorld, verdicts } = require('./world')

/** For each kind of deliberate difference, how its entry in docs/migrating.md starts. */
const DOCUMENTED = {
  raw: 'Raw values',
  early: 'Early refusals',
  index: 'Revocation indexes',
  codes: 'Error codes and messages',
  indy: "Indy's objects",
  'registry id': 'Registry ids in presentations',
  w3c: 'W3C presentations',
  version: '`version()`',
  'current error': '`getCurrentError()`',
}

describeWithPeer('official')('beside the official wrapper', () => {
  const official = requireOfficial()
  const keys = makeKeys(ours)
  const worlds = [
    makeWorld({ issuer: ours, holder: official }, keys),
    makeWorld({ issuer: official, holder: ours }, keys),
  ]
  const calls = callsFor(worlds[0])
  afterAll(() => worlds.forEach(({ directory }) => rmSync(directory, { recursive: true })))

  test.each([0, 1])("each works on the other's objects (%i)", (index) => {
    expect(verdicts(ours, worlds[index])).toEqual([true, true, false])
    expect(verdicts(official, worlds[index])).toEqual([true, true, false])
  })

  test('all 49 methods are there, and are driven', () => {
    const declared = readFileSync(
      peerPath('official', 'node_modules/@hyperledger/anoncreds-shared/build/Anoncreds.d.ts'),
      'utf8',
    )
    const names = [...declared.matchAll(/^ {4}(\w+)\(/gm)].map(([, name]) => name).sort()
    expect(names).toHaveLength(49)
    expect(Object.keys(ours.anoncreds).sort()).toEqual(names)
    expect(Object.keys(calls).sort()).toEqual(names)
  })

  const rows = Object.entries(calls).flatMap(([method, { exact, ...inputs }]) =>
    Object.entries(inputs).map(([label, input]) => [method, label, input, inputs.good, exact]),
  )

  test.each(rows)('%s: %s', (method, label, input, good, exact) => {
    const options = { ...good, ...(input instanceof Deliberate ? input.change : input) }
    const [mine, theirs] = [ours, official].map((api) => outcome(api, method, options, exact))
    if (label === 'good') expect(mine).not.toHaveProperty('throws')
    if (!(input instanceof Deliberate)) return expect(mine).toEqual(theirs)
    expect(mine).toEqual(input.ours)
    expect(mine).not.toEqual(theirs)
    expect(readFileSync(join(root, 'docs/migrating.md'), 'utf8')).toContain(`| ${DOCUMENTED[input.kind]}`)
  })
})

function outcome(api, method, options, exact) {
  const prepared = withHandles(api.anoncreds, options)
  let result
  try {
    result = api.anoncreds[method](prepared)
  } catch (error) {
    if (!(error instanceof api.AnoncredsError)) throw error
    return { throws: error.code }
  }
  const described = describeResult(api, result)
  return { result: (exact ? withOneSpelling : withoutRandomness)(described) }
}

function withHandles(lib, value) {
  if (value instanceof Parsed) {
    const handle = lib[value.method]({ json: JSON.stringify(value.json) })
    return value.then ? value.then(lib, handle) : handle
  }
  return mapDeep(value, (part) => withHandles(lib, part))
}

function describeResult(api, value) {
  if (!(value instanceof api.ObjectHandle)) return mapDeep(value, (part) => describeResult(api, part))
  const json = JSON.parse(api.anoncreds.getJson({ objectHandle: value }))
  return { handle: typeof value.handle, type: value.typeName(), json }
}

/** In a point's text, the small number before each coordinate is not part of its value. */
function withOneSpelling(value) {
  return typeof value === 'string'
    ? value.replace(/\b\d{1,2} (?=[0-9A-F]{64})/g, '')
    : mapDeep(value, withOneSpelling)
}

/** Leaves names, values and structure. That the random parts are right is shown by the other library using them. */
function withoutRandomness(value, key) {
  if (Array.isArray(value) && ['c_list', 'xr_cap'].includes(key)) return value.length
  if (key === 'attrNames') return [...value].sort()
  if (key === 'issuanceDate') return Number.isNaN(Date.parse(value)) ? value : 'a date'
  if (key === 'proofValue') return value.slice(0, 4)
  if (key === 'tailsHash' || key === 'tailsLocation') return value.replace(/\w{43,44}$/, 'a hash')
  if (typeof value !== 'string' || key === 'encoded') return mapDeep(value, withoutRandomness)
  return value.replace(/^-?\d{18,}$/, 'a number').replace(/^[0-9A-F ]{64,}$/, 'a point or scalar')
}

function mapDeep(value, change) {
  if (Array.isArray(value)) return Array.from(value, (part) => change(part))
  if (typeof value !== 'object' || value === null) return value
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, change(part, key)]))
}
