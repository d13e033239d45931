// The default engine, the reference crate and the official build, each in every role beside each of the others.
const compat = require('anoncreds-napi/compat')
const api = require('anoncreds-napi')
const { describeWithPeer, requireOfficial } = require('../support/outside')
const { seeded } = require('../support/random')
const { keys, ledgerJson, makeRegistry, scratchFolder, wire } = require('../support/world')
const { stepsOf, stepsUnder } = require('../support/wrapper-steps')

const NAMES = ['ours', 'reference', 'official']
const OPERATORS = ['>=', '>', '<=', '<']
const [MIN, MAX] = [-(2 ** 31), 2 ** 31 - 1]
const INTEGERS = [0, 1, -1, 28, 65_536, MIN, MAX]
/** The reference crate subtracts in 32 bits, so none is longer. */
const DISTANCES = [0, 1, 7, 28, 65_535, 2 ** 30, MAX - 1]
const LINK_SECRETS = ['1', String(2n ** 256n - 1n), String(3n ** 160n)]

/** Every requester with every signer and prover. The one who accepts then meets each pair of them too. */
const mixes = [0, 1, 2].flatMap((requester) =>
  [0, 1, 2].flatMap((signer) =>
    [0, 1, 2].map((prover) =>
      [requester, signer, (requester + signer + prover) % 3, prover].map((at) => NAMES[at]),
    ),
  ),
)

/** A value, and a predicate that it meets. */
function claim(random, operator) {
  const value = random.pick(INTEGERS)
  const distance = random.pick(DISTANCES) + (operator.endsWith('=') ? 0 : 1)
  const bound = operator.startsWith('<') ? value + distance : value - distance
  if (bound < MIN || bound > MAX) return claim(random, operator)
  return { value: String(value), predicate: { p_type: operator, p_value: bound } }
}

describeWithPeer('official')('three implementations', () => {
  const folder = scratchFolder()
  const sides = { ours: stepsOf(compat), official: stepsOf(requireOfficial()) }
  let made
  beforeAll(async () => {
    sides.reference = stepsUnder('reference')
    made = await makeRegistry(folder)
  })
  afterAll(() => sides.reference.stop())

  test.each(mixes)('%s requests, %s signs, %s accepts and %s proves', async (...roles) => {
    const [requester, signer, accepter, prover] = roles.map((name) => sides[name])
    const random = seeded(roles.join())
    const linkSecret = random.pick(LINK_SECRETS)
    const obtain = async (issuer, values, index) => {
      const { schemaId, definitionId, keyProof } = issuer
      const offer = wire(api.CredentialOffer.create({ schemaId, definitionId, keyProof }))
      const { request, metadata } = await requester.request({ issuer, offer, linkSecret })
      const credential = await signer.issue({ issuer, offer, request, values, index })
      return accepter.accept({ issuer, credential, metadata, linkSecret })
    }

    // Two credentials and four predicates, so that every mix proves with every operator.
    const turn = random.below(4)
    const [age, balance, points, grade] = OPERATORS.map((_, at) => claim(random, OPERATORS[(at + turn) % 4]))
    const name = random.pick(['Ada', '', '小林'])
    const identity = await obtain(keys.identity, {
      name,
      age: age.value,
      'Zip Code': '501',
      balance: balance.value,
    })
    const revocation = wire({
      registry: made.registry,
      registryKey: made.privateKey.export(),
      list: made.list,
    })
    const licence = await obtain(
      { ...keys.licence, ...revocation },
      { name, points: points.value, class: grade.value },
      1 + random.below(7),
    )

    const { timestamp } = revocation.list
    const ledger = ledgerJson([made], [made.list])
    const presentationRequest = {
      name: 'mixed',
      version: '1.0',
      nonce: String(random.below(2 ** 40)),
      requested_attributes: { name: { name: 'name' } },
      requested_predicates: {
        age: { name: 'age', ...age.predicate },
        balance: { name: 'balance', ...balance.predicate },
        points: { name: 'points', ...points.predicate, non_revoked: { from: timestamp, to: timestamp } },
        grade: { name: 'class', ...grade.predicate },
      },
    }
    const entries = { name: 0, age: 0, balance: 0, points: 1, grade: 1 }
    const presentation = await prover.present({
      presentationRequest,
      linkSecret,
      credentials: [
        { credential: identity },
        {
          credential: licence,
          timestamp,
          revocationState: { witness: licence.witness, rev_reg: licence.rev_reg, timestamp },
        },
      ],
      credentialsProve: Object.entries(entries).map(([referent, entryIndex]) => ({
        referent,
        entryIndex,
        isPredicate: referent !== 'name',
        reveal: true,
      })),
      schemas: ledger.schemas,
      credentialDefinitions: ledger.credentialDefinitions,
    })
    expect(presentation.proof.proofs.map((one) => Boolean(one.non_revoc_proof))).toEqual([false, true])

    const verdicts = {}
    for (const side of NAMES)
      verdicts[side] = await sides[side].verify({ ...ledger, presentationRequest, presentation })
    expect(verdicts).toEqual({ ours: true, reference: true, official: true })
    const replayed = { ...ledger, presentation, presentationRequest: { ...presentationRequest, nonce: '1' } }
    expect(sides.ours.verify(replayed)).toBe(false)
  })
})
