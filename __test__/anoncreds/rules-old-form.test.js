// No prover here makes the old non-revocation proof. The fixture's was made once, on throwaway keys, as the test of
// the old form in crates/core/tests/engine/verdicts.rs makes its own.
const { MemoryLedger, Verifier } = require('anoncreds-napi')
const { setVerificationPolicy } = require('anoncreds-napi/compat')
const fixture = require('../fixtures/anoncreds/old-revocation-proof.json')
const { FORMS } = require('../support/rule-cases')
const { verifyInCompat } = require('../support/rule-cases/compat')
const { toW3cForm } = require('../support/w3c-form')

afterEach(() => setVerificationPolicy({}))

describe.each(FORMS)('a sound old non-revocation proof in %s form', (form) => {
  const { request, ledger } = fixture
  const presentation = form === 'legacy' ? fixture.presentation : toW3cForm(fixture.presentation, request)

  test.each([
    ['is refused by default', {}, 'LEGACY_REVOCATION_PROOF'],
    [
      'is refused under the other option',
      { dangerouslyAcceptUnprovenRawValues: true },
      'LEGACY_REVOCATION_PROOF',
    ],
    ['passes under its own option', { dangerouslyAcceptLegacyRevocationProofs: true }, undefined],
  ])('%s', async (_, policy, code) => {
    const expected = { verified: code === undefined, code }
    const verifier = new Verifier({ ledger: MemoryLedger.fromJSON(ledger), ...policy })
    const { verified, reason } = await verifier.verify({ request, presentation })
    expect({ verified, code: reason?.code }).toEqual(expected)
    setVerificationPolicy(policy)
    expect(verifyInCompat({ request, presentation, ledger })).toEqual(expected)
  })
})
