// Each log here is hashed and signed correctly, and breaks one rule. The message shows which check refused it.
const { readLog } = require('../../dist/ledger/did-webvh/read-log')
const { approval, hashJson, newKey, outcomeOf, prove, textOf, writeLog } = require('./support')

const [key, second, third, ann, ben] = Array.from({ length: 5 }, newKey)
const write = (...steps) => writeLog('city.test', key, steps).entries
const read = (entries, witnesses) =>
  outcomeOf(
    readLog(typeof entries === 'string' ? entries : textOf(entries), async () => JSON.stringify(witnesses)),
  )
const set = (parameters, more) => ({ parameters, ...more })
const refused = (fault) => expect.stringMatching(new RegExp(`^MALFORMED: .*${fault}`))

const promising = set({ nextKeyHashes: [second.hash] })
const revealing = { updateKeys: [second.multikey], nextKeyHashes: [] }
const moved = { id: 'did:webvh:{SCID}:other.test', alsoKnownAs: ['did:webvh:{SCID}:city.test'] }
const inMinutes = (minutes) => ({ versionTime: new Date(Date.now() + minutes * 60_000).toISOString() })
const witness = (threshold, ...keys) => ({ threshold, witnesses: keys.map(({ did }) => ({ id: did })) })

test.each([
  ['one entry', [{}]],
  ['a rotation', [{}, set({ updateKeys: [second.multikey] }), { signer: second }]],
  ['a pre-rotation, then none', [promising, set(revealing, { signer: second }), { signer: second }]],
  ['a move', [set({ portable: true }), { state: moved }]],
  ['a deactivation', [{}, set({ deactivated: true, updateKeys: [] })]],
  ['null for defaults', [set({ witness: null, nextKeyHashes: null, watchers: null, ttl: null })]],
  ['a clock a little ahead', [inMinutes(1)]],
  ['a zero offset', [{ versionTime: '2020-02-29T00:00:00+00:00' }]],
])('a log with %s is valid', async (_, steps) => {
  expect(await read(write(...steps))).toBe('resolved')
  expect(await read(`\n${textOf(write(...steps)).replaceAll('\n', '\r\n')}\n`)).toBe('resolved')
})

test.each([
  ['follows the deactivation', [{}, set({ deactivated: true }), set({ deactivated: false })]],
  ['has an unknown field', [{}, { fields: { extra: 1 } }]],
  ['lacks a field', [{}, { fields: { parameters: [] } }]],
  ['has an unknown parameter', [set({ prerotation: true })]],
  ['has an unknown parameter', [set({ constructor: null })]],
  ['malformed `updateKeys`', [set({ updateKeys: key.multikey })]],
  ['malformed `nextKeyHashes`', [set({ nextKeyHashes: Array(101).fill(second.hash) })]],
  ['malformed `portable`', [set({ portable: 'false' })]],
  ['malformed `deactivated`', [set({ deactivated: 0 })]],
  ['malformed `ttl`', [set({ ttl: -1 })]],
  ['malformed `watchers`', [set({ watchers: [1] })]],
  ['malformed `witness`', [set({ witness: witness(0, ann) })]],
  ['malformed `witness`', [set({ witness: witness(2, ann) })]],
  ['malformed `witness`', [set({ witness: witness(2, ann, ann) })]],
  ['malformed `witness`', [set({ witness: witness('1', ann) })]],
  ['malformed `witness`', [set({ witness: witness(1, { did: ann.multikey }) })]],
  ['is not of the method', [set({ method: undefined })]],
  ['is not of the method', [{}, set({ method: 'did:webvh:0.5' })]],
  ['states the SCID again', [{}, set({ scid: '{SCID}' })]],
  ['portable too late', [{}, set({ portable: true })]],
  ['portable too late', [set({ portable: true }), set({ portable: false }), set({ portable: true })]],
  ["no DID with the log's SCID", [set({ scid: undefined })]],
  ["no DID with the log's SCID", [{ state: { id: 'did:webvh:{SCID}:127.0.0.1' } }]],
  [
    "no DID with the log's SCID",
    [set({ portable: true }), { state: { ...moved, id: `did:webvh:${hashJson(1)}:city.test` } }],
  ],
  ['not portable', [{}, { state: moved }]],
  ['not portable', [set({ portable: true }), set({ portable: false }), { state: moved }]],
  ['without naming the old one', [set({ portable: true }), { state: { id: moved.id } }]],
  ['does not hash to its SCID', [{ scid: hashJson(1) }]],
  ['has the wrong number', [{}, { versionId: (hash) => `3-${hash}` }]],
  ['has the wrong number', [{ versionId: (hash) => `01-${hash}` }]],
  ['has the wrong hash', [{}, { versionId: () => `2-${hashJson(1)}` }]],
  ...['2020-01-01T00:00:00', '2020-01-01T00:00:00+01:00', '2021-02-30T00:00:00Z', '2020-13-01T00:00:00Z'].map(
    (versionTime) => ['has no time in UTC', [{ versionTime }]],
  ),
  ['is not later', [{ versionTime: '2020-01-01T00:00:00Z' }, { versionTime: '2020-01-01T00:00:00.0Z' }]],
  ['is dated in the future', [inMinutes(30)]],
  ['does not state both lists', [promising, {}]],
  ['does not state both lists', [promising, set({ updateKeys: [second.multikey] }, { signer: second })]],
  [
    'was not promised',
    [promising, set({ ...revealing, updateKeys: [second.multikey, third.multikey] }, { signer: second })],
  ],
  ['not signed by an update key', [promising, set(revealing)]],
  ['not signed by an update key', [{ signer: second }]],
  ['not signed by an update key', [{}, set({ updateKeys: [second.multikey] }, { signer: second })]],
  ['not signed by an update key', [{}, set({ updateKeys: [second.multikey] }), {}]],
  ['not signed by an update key', [{ proof: { verificationMethod: `${key.did}#${second.multikey}` } }]],
  ['not signed by an update key', [{ proof: { verificationMethod: `${second.did}#${key.multikey}` } }]],
  ['proof that does not hold', [{ signer: { ...key, privateKey: second.privateKey } }]],
  ['proof that does not hold', [{ proof: { type: 'Ed25519Signature2020' } }]],
  ['proof that does not hold', [{ proof: { cryptosuite: 'eddsa-rdfc-2022' } }]],
  ['proof that does not hold', [{ proof: { proofPurpose: 'authentication' } }]],
  ['proof that does not hold', [{ proof: { expires: '2020-01-01T00:00:00Z' } }]],
])('an entry that %s is refused (%#)', async (fault, steps) => {
  expect(await read(write(...steps))).toEqual(refused(`entry ${steps.length} .*${fault}`))
})

test('a log that was changed after it was signed is refused', async () => {
  const [first, next, last] = write({}, {}, {})
  const [, forked] = write({}, set({ ttl: 1 }))
  const { proof, ...unsigned } = next
  const after = (entry) => read([first, entry])
  expect(await read([first, last])).toEqual(refused('wrong number'))
  expect(await read([first, forked, last])).toEqual(refused('entry 3 has the wrong hash'))
  expect(await after({ ...next, state: { ...next.state, service: [] } })).toEqual(refused('wrong hash'))
  expect(await after(unsigned)).toEqual(refused('has no proof'))
  expect(await after({ ...next, proof: first.proof })).toEqual(refused('does not hold'))
  expect(await after({ ...next, proof: [...proof, prove(unsigned, second)] })).toEqual(
    refused('not signed by'),
  )
  expect(await after({ ...next, proof: Array(9).fill(proof[0]) })).toEqual(refused('over 8 proofs'))
  expect(await read(textOf([first, next]).slice(0, -20))).toEqual(refused('entry 2 is not a JSON object'))
  expect(await read(' \n')).toEqual(refused('no entry'))
})

test('the size of a log is bounded', async () => {
  expect(await read('['.repeat(100))).toMatch(/^LIMIT_EXCEEDED/)
  expect(await read(write(...Array(1001).fill({})))).toMatch(/^LIMIT_EXCEEDED.*1000 entries/)
})

describe('witnesses', () => {
  const lacking = (number) => refused(`entry ${number} lacks the approval`)
  const both = set({ witness: witness(2, ann, ben) })

  test('enough distinct ones must approve, and a later approval covers earlier entries', async () => {
    const log = write(both, {})
    expect(await read(log, [approval(log[1], ann, ben)])).toBe('resolved')
    expect(await read(log, undefined)).toEqual(lacking(1))
    expect(await read(log, { error: 1 })).toEqual(lacking(1))
    expect(await read(log, [approval(log[0], ann, ben)])).toEqual(lacking(2))
    expect(await read(log, [approval(log[0], ann), approval(log[1], ann, ann)])).toEqual(lacking(1))
    expect(await read(log, [approval(log[1], ann, third)])).toEqual(lacking(1))
  })

  test('a false proof, or one of a version outside the log, counts for nothing and does no harm', async () => {
    const [first, unpublished] = write(both, {})
    const mislabelled = prove({ versionId: first.versionId }, ben, {
      verificationMethod: `${ben.did}#${ann.multikey}`,
    })
    for (const bad of [
      approval(unpublished, ben),
      approval(first, { ...ben, privateKey: ann.privateKey }),
      { ...approval(unpublished, ben), versionId: first.versionId },
      { versionId: first.versionId, proof: [mislabelled, null] },
    ]) {
      expect(await read([first], [bad, approval(first, ann)])).toEqual(lacking(1))
      expect(await read([first], [bad, approval(first, ann, ben)])).toBe('resolved')
    }
  })

  test('only so many false proofs are checked', async () => {
    const [entry] = write(set({ witness: witness(1, ann) }))
    const { proof } = approval(entry, ann)
    const after = (count) => [
      {
        versionId: entry.versionId,
        proof: [...Array(count).fill({ ...proof[0], proofValue: '' }), ...proof],
      },
    ]
    expect(await read([entry], after(999))).toBe('resolved')
    expect(await read([entry], after(1000))).toEqual(lacking(1))
  })

  test('a first list applies to its own entry, and a replacement from the next', async () => {
    const log = write(
      {},
      set({ witness: witness(1, ann) }),
      set({ witness: witness(1, ben) }),
      set({ witness: {} }),
      {},
    )
    expect(await read(log, [approval(log[2], ann), approval(log[3], ben)])).toBe('resolved')
    expect(await read(log.slice(0, 2), [])).toEqual(lacking(2))
    expect(await read(log, [approval(log[1], ann), approval(log[3], ben)])).toEqual(lacking(3))
    expect(await read(log, [approval(log[3], ann), approval(log[2], ben)])).toEqual(lacking(4))
  })
})
