// How firmly a non-revocation proof is tied to its credential.
const api = require('anoncreds-napi')
const { describeIf } = require('../support/outside')
const { seeded } = require('../support/random')
const { toW3cForm } = require('../support/w3c-form')
const {
  issue,
  keys,
  ledgerJson,
  LICENCE,
  makeRegistry,
  scratchFolder,
  wire,
  withCode,
} = require('../support/world')
const { bitsOf, isReference, randomNumber } = require('./support')

/** The order of the revocation curve's groups. */
const ORDER = 0x2523648240000001ba344d8000000007ff9f800000000010a10000000000000dn
const LIMIT = 2n ** 594n

const folder = scratchFolder()
const linkSecret = api.LinkSecret.create()
const { definitionId, definition } = keys.licence
const request = wire(
  api.PresentationRequest.create({ from: { definitionId }, reveal: ['class'], notRevoked: true }),
)
let ledger, registry, revoked, valid, state, honest

beforeAll(async () => {
  const place = await makeRegistry(folder)
  ;({ registry } = place)
  revoked = wire(await issue(keys.licence, linkSecret, { ...LICENCE, class: 'A' }, { ...place, index: 1 }))
  valid = wire(await issue(keys.licence, linkSecret, LICENCE, { ...place, index: 2 }))
  const statusList = await place.list.update({ ...place.signer, revoke: [1], timestamp: 2000 })
  ledger = api.MemoryLedger.fromJSON(ledgerJson([place], [place.list, statusList]))
  state = await api.RevocationState.create({
    credential: valid,
    definition,
    registry,
    statusList,
    tails: place.tails,
  })
  honest = await present(valid)
})

async function present(credential) {
  const credentials = [{ credential, definition, reveal: ['class'], revocation: { state, registry } }]
  return wire(await api.Presentation.create({ request, linkSecret, credentials }))
}

/** The binding, or the reason for rejecting. Both forms must agree on it. */
async function outcome(presentation, policy) {
  const [legacy, w3c] = await Promise.all(
    [presentation, toW3cForm(presentation, request)].map(async (form) => {
      const result = await api.verifyPresentation({ request, presentation: form, ledger, ...policy })
      return result.verified ? result.credentials[0].revocation.binding : result.reason.code
    }),
  )
  expect(w3c).toBe(legacy)
  return legacy
}

const TIGHT = { requireTightRevocation: true }
const responseOf = (presentation) => BigInt(presentation.proof.proofs[0].primary_proof.eq_proof.m2)

function withResponse(presentation, m2) {
  const copy = structuredClone(presentation)
  copy.proof.proofs[0].primary_proof.eq_proof.m2 = String(m2)
  return copy
}

describeIf(!isReference, 'the reference engine has the long mask')("the default engine's proof", () => {
  test('is tight, with a mask that still hides m2', async () => {
    expect(bitsOf(responseOf(honest))).toBeGreaterThan(560)
    expect([await outcome(honest), await outcome(honest, TIGHT)]).toEqual(['tight', 'tight'])
  })

  test('meets the option of a `Verifier`', async () => {
    const result = await new api.Verifier({ ledger, ...TIGHT }).verify({ request, presentation: honest })
    expect(result.credentials[0].revocation).toMatchObject({ status: 'not-revoked', binding: 'tight' })
  })
})

/** A multiple of both groups' orders changes no equation. Only the key's maker knows one. */
function lengthened(presentation) {
  const { p, q } = keys.licence.privateKey.value.p_key
  return withResponse(presentation, responseOf(presentation) + BigInt(p) * BigInt(q) * ORDER)
}

test('a proof that holds with a long m2 response is loose, and the option rejects it', async () => {
  const loose = lengthened(honest)
  expect([await outcome(loose), await outcome(loose, TIGHT)]).toEqual(['loose', 'LOOSE_REVOCATION_PROOF'])
  const result = await new api.Verifier({ ledger, ...TIGHT }).verify({ request, presentation: loose })
  expect(result.reason).toMatchObject({ code: 'LOOSE_REVOCATION_PROOF', credential: 0 })
})

test('the limit is 2^594, and nothing below zero gets past it', async () => {
  expect(await outcome(withResponse(honest, LIMIT - 1n), TIGHT)).toBe('INVALID_PROOF')
  expect(await outcome(withResponse(honest, LIMIT), TIGHT)).toBe('LOOSE_REVOCATION_PROOF')
  expect(await outcome(withResponse(honest, -1n), TIGHT)).toBe('NUMBER_OUT_OF_RANGE')
})

test('the old form of proof is never tight, even where it is accepted', async () => {
  const old = structuredClone(honest)
  old.proof.proofs[0].non_revoc_proof.x_list.m2 = (responseOf(honest) % ORDER).toString(16)
  expect(await outcome(old, { dangerouslyAcceptLegacyRevocationProofs: true, ...TIGHT })).toBe(
    'LOOSE_REVOCATION_PROOF',
  )
})

test("a revoked credential fails with another's revocation part, however its m2 response is shifted", async () => {
  const grafted = await present({
    ...revoked,
    signature: { ...revoked.signature, r_credential: valid.signature.r_credential },
  })
  expect(await outcome(grafted)).toBe('INVALID_PROOF')

  const random = seeded('shifts')
  const [own, others] = [revoked, valid].map(({ signature }) => BigInt(signature.p_credential.m_2))
  const challenge = BigInt(grafted.proof.aggregated_proof.c_hash)
  const shifts = [others - own, own - others, ORDER, -ORDER]
  for (const bits of [8, 128, 256, 336, 344, 600, 856, 2048]) shifts.push(randomNumber(random, bits) + 1n)
  for (const shift of shifts) {
    const response = responseOf(grafted) + challenge * shift
    const expected =
      response < 0n ? 'NUMBER_OUT_OF_RANGE' : response < LIMIT ? 'INVALID_PROOF' : 'LOOSE_REVOCATION_PROOF'
    expect(await outcome(withResponse(grafted, response), TIGHT)).toBe(expected)
  }
})

test('the option asks nothing of a presentation without a non-revocation proof, and must be a boolean', async () => {
  const plain = api.PresentationRequest.create({ from: { definitionId }, reveal: ['class'] })
  const presentation = await api.Presentation.create({
    request: plain,
    linkSecret,
    credentials: [{ credential: valid, definition, reveal: ['class'] }],
  })
  const result = await api.verifyPresentation({
    request: plain,
    presentation: lengthened(wire(presentation)),
    ledger,
    ...TIGHT,
  })
  expect(result.credentials[0].revocation).toEqual({ status: 'not-checked' })
  expect(() => new api.Verifier({ ledger, requireTightRevocation: 'yes' })).toThrow(
    withCode('INVALID_ARGUMENT'),
  )
})
