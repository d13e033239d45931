const { MemoryLedger, Verifier } = require('anoncreds-napi')
const { describeWithVectors, readVector } = require('../support/outside')

// The check that each rejected case must fail, read from the case's `why`.
const REASONS = {
  INVALID_PROOF: [
    'revoked',
    'other-nonce',
    'revocation-proof-of-another-credential',
    'response-changed',
    'w3c-revoked',
  ],
  TIMESTAMP_OUT_OF_RANGE: ['superseded-list', 'list-after-interval'],
  REVOCATION_PROOF_MISSING: [
    'no-revocation-proof',
    'no-revocation-proof-with-ids',
    'interval-on-withheld-attribute',
    'w3c-no-revocation-proof',
  ],
  ID_MISMATCH: ['registry-of-another-definition', 'schema-of-another-definition', 'w3c-issuer-changed'],
  RAW_VALUE_MISMATCH: ['raw-differs-from-encoded', 'raw-differs-in-group', 'w3c-claim-changed'],
  VALUE_MISMATCH: ['encoded-differs-from-proof'],
  PREDICATE_MISMATCH: [
    'predicate-other-bound',
    'predicate-other-operator',
    'predicate-other-attribute',
    'predicate-absent',
    'w3c-predicate-other-bound',
  ],
  ATTRIBUTE_MISSING: ['withheld-attribute-not-in-credential'],
  REFERENT_MISSING: ['referent-missing'],
  SUB_PROOF_MISMATCH: ['sub-proof-index-out-of-range', 'more-identifiers-than-proofs'],
  RESTRICTION_NOT_MET: [
    'restriction-other-issuer',
    'restriction-marker',
    'restriction-value-withheld',
    'restriction-unknown-key-negated',
  ],
  SELF_ATTESTATION_NOT_ALLOWED: ['restriction-self-attested'],
  LINK_SECRET_MISMATCH: ['two-holders'],
  INVALID_GROUP_ELEMENT: ['a-prime-zero'],
  NUMBER_OUT_OF_RANGE: ['e-response-out-of-range', 'm-response-out-of-range'],
  PREDICATE_NOT_BOUND: ['predicate-not-tied-to-attribute'],
  COMMITMENT_MISMATCH: ['c-list-differs-from-proof'],
  CLAIM_MISMATCH: ['w3c-claim-added'],
  CHALLENGE_MISMATCH: ['w3c-other-nonce'],
}

describeWithVectors('the case set', () => {
  const cases = readVector('anoncreds', 'cases.json')
  const verifier = new Verifier({ ledger: MemoryLedger.fromJSON(readVector('anoncreds', 'ledger.json')) })
  const verify = (name) => {
    const { request, presentation } = cases.find((one) => one.name === name)
    return verifier.verify({ request, presentation })
  }

  test.each(cases.map((one) => [one.name, one.expect]))('%s: %s', async (name, verdict) => {
    const code = Object.keys(REASONS).find((code) => REASONS[code].includes(name))
    const result = await verify(name)
    expect(result.reason?.code).toBe(code)
    expect(result.verified).toBe(verdict === 'accept')
  })

  test('withheld and self-attested attributes are marked', async () => {
    expect((await verify('withheld-and-self-attested')).attributes).toEqual({
      a: expect.objectContaining({ status: 'revealed', rawProven: true, credential: 0 }),
      b: { status: 'withheld', name: 'zip', credential: 0 },
      c: { status: 'self-attested', name: 'phone', claimed: expect.any(String) },
    })
  })

  test.each([
    ['revocable-no-interval', { status: 'not-checked' }],
    ['attribute-and-predicate', { status: 'irrevocable' }],
    [
      'list-current-at-from',
      {
        status: 'not-revoked',
        registryId: 'did:web:roads.example/registries/1',
        at: 2500,
        listTimestamp: 2000,
        binding: 'loose',
      },
    ],
  ])('%s says how revocation was checked', async (name, revocation) => {
    expect((await verify(name)).credentials[0].revocation).toEqual(revocation)
  })
})
