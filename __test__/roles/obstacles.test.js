// Why a wallet cannot answer: as data in `preview`, and in words from `present`.
const { Holder } = require('anoncreds-napi')
const { give, makeParties } = require('../support/parties')
const { withCode } = require('../support/world')

let parties, held
beforeAll(async () => {
  parties = await makeParties({ attributes: ['surname', 'badge', 'debt'], revocable: true, registrySize: 4 })
  held = await give(parties, { surname: 'Stone', badge: 1200, debt: -(2 ** 31) })
})

const attribute = (asked) => ({ requested_attributes: { a: asked } })
const predicate = (name, p_type, p_value) => ({ requested_predicates: { a: { name, p_type, p_value } } })
const restricted = (...restrictions) => attribute({ name: 'surname', restrictions })
const requestOf = (asked) => ({ name: 'check', version: '1.0', nonce: '1234', ...asked })

test.each([
  [
    attribute({ names: ['surname', 'photo'] }),
    { kind: 'missing-attribute', attribute: 'photo' },
    /no attribute "photo"/,
  ],
  [
    restricted({ schema_name: 'Identity' }),
    { kind: 'restriction-not-met', term: 'schema_name' },
    /"schema_name" does not hold/,
  ],
  [
    restricted({ schema_name: 'a', issuer_did: 'b' }, { schema_name: 'identity', schema_version: '9' }),
    { kind: 'restriction-not-met', term: 'schema_version' },
    /"schema_version"/,
  ],
  [
    restricted({ 'attr::badge::value': '1200' }),
    { kind: 'value-not-revealed', attribute: 'badge' },
    /"badge".*must also be revealed/,
  ],
  [
    restricted({ 'attr::badge::value': '1' }),
    { kind: 'restriction-not-met', term: 'attr::badge::value' },
    /does not hold/,
  ],
  [predicate('surname', '>', 1), { kind: 'not-an-integer', attribute: 'surname' }, /not a 32-bit integer/],
  [
    predicate('badge', '<', 1),
    { kind: 'predicate-not-met', attribute: 'badge' },
    /does not meet the predicate/,
  ],
  [predicate('debt', '<', 5), { kind: 'bound-too-far', attribute: 'debt' }, /from the bound/],
  [attribute({ name: 'surname', non_revoked: { to: 1 } }), { kind: 'no-status-list' }, /no status list/],
])('%j names its cause', async (asked, cause, words) => {
  const request = requestOf(asked)
  const { obstacles } = await parties.holder.preview({ request })
  const { credentialId } = held
  expect(obstacles).toEqual([
    { code: 'CANNOT_PRESENT', referent: 'a', cause, credentialId, message: expect.stringMatching(words) },
  ])
  expect(obstacles[0].message).not.toMatch(/Stone|1200/)
  await expect(parties.holder.present({ request })).rejects.toEqual(withCode('CANNOT_PRESENT', words))
})

test('an empty wallet has no credential to blame', async () => {
  const request = requestOf(attribute({ name: 'surname' }))
  const { obstacles } = await new Holder({ ledger: parties.ledger }).preview({ request })
  expect(obstacles).toEqual([
    {
      code: 'CANNOT_PRESENT',
      referent: 'a',
      cause: { kind: 'no-credential' },
      message: expect.stringContaining('"surname"'),
    },
  ])
})

test('the verifier names the term too', async () => {
  const { holder, verifier } = parties
  const presentation = await holder.present({ request: requestOf(attribute({ name: 'surname' })) })
  const request = requestOf(restricted({ 'attr::badge::value': '1200' }))
  const { reason } = await verifier.verify({ request, presentation })
  expect(reason.message).toMatch(/"attr::badge::value" needs that value to be revealed/)
})

test('a revoked credential is the nearest of all', async () => {
  const { issuer, holder, verifier, definitionId } = parties
  await give(parties, { surname: 'Newer', badge: 1, debt: 0 })
  await issuer.revoke({ revocationId: held.revocationId })
  const request = await verifier.request({
    from: { definitionId },
    prove: [['badge', '>', 5]],
    notRevoked: true,
  })
  expect((await holder.preview({ request })).obstacles).toMatchObject([
    { code: 'CREDENTIAL_REVOKED', cause: { kind: 'revoked' }, credentialId: held.credentialId },
  ])
})
