const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { PresentationRequest, verifyPresentation } = require('anoncreds-napi')
const { describeWithPeer, root } = require('../support/outside')
const { give, makeParties } = require('../support/parties')
const { seeded } = require('../support/random')
const { scratchFolder, wire } = require('../support/world')
const { startAcaPy } = require('./agent')
const { DIFFERENCES } = require('./differences')
const { answersIn, bend, brokenRules, generate } = require('./generator')
const { makeWorld, theyIssue, weIssue } = require('./world')

const EXCHANGES = 200
/** Set `ACAPY_SEED` to try other exchanges. */
const SEED = process.env.ACAPY_SEED ?? 'acapy'

test('the migration guide states each rule that explains a difference', () => {
  const guide = readFileSync(join(root, 'docs/migrating.md'), 'utf8').replace(/\s+/g, ' ')
  expect(DIFFERENCES.map(({ rule }) => rule).filter((rule) => !guide.includes(rule))).toEqual([])
})

describeWithPeer('acapy')('ACA-Py', () => {
  const folder = scratchFolder()
  let acapy
  beforeAll(() => (acapy = startAcaPy(folder)))
  afterAll(() => acapy.stop())
  const load = (kind, message, format) => acapy.call('load', { kind, message, format })

  /** Both verifiers judge each presentation. Ours must follow the rules, and a rule must explain any difference. */
  async function runExchanges({ ledger, credentials }, ours, present) {
    const [faults, seen] = [[], {}]
    const count = (what) => (seen[what] = (seen[what] ?? 0) + 1)
    for (let number = 0; number < EXCHANGES; number++) {
      const exchange = generate(seeded(`${SEED}/${ours}/${number}`), credentials, { ours })
      const { request } = exchange
      await load('presentation request', request)
      const { presentation, cheat } = await present(exchange)
      const [result, theirs] = await Promise.all([
        verifyPresentation({ request, presentation, ledger }),
        acapy.call('verify', { request, presentation }),
      ])
      const [broken, code] = [brokenRules(exchange, presentation, cheat), result.reason?.code]
      const fault = (what) => faults.push({ what, number, code, broken, theirs, cheat, request })
      if (result.verified ? broken.length > 0 : !broken.includes(code)) fault('not what the rules give')
      count(code ?? 'verified')
      if (theirs.verified && result.verified) count('verified by both')
      if (theirs.verified === result.verified) continue
      const answers = answersIn(exchange, presentation).filter(({ credential }) => credential)
      const known = DIFFERENCES.find(
        (one) =>
          one.code === code &&
          (one.says?.test(theirs.messages) ?? true) &&
          answers.some((answer) => one.when(answer, answers)),
      )
      if (known) count(known.rule)
      else fault('an unexplained difference')
    }
    expect(faults).toEqual([])
    expect(seen['verified by both']).toBeGreaterThan(EXCHANGES * 0.4)
    return Object.keys(seen)
  }

  const REFUSALS = [
    'RESTRICTION_NOT_MET',
    'REVOCATION_PROOF_MISSING',
    'TIMESTAMP_OUT_OF_RANGE',
    'PREDICATE_MISMATCH',
  ]

  test('its schemas load what the roles write', async () => {
    const parties = await makeParties({ revocable: true, registrySize: 4 })
    const { issuer, verifier, holder, definitionId, schemaId } = parties
    const { request, credential } = await give(parties, { name: 'Ada', age: 28 })
    await load('offer', await issuer.offer({ definitionId }))
    await load('credential request', request)
    await load('credential', credential)

    const from = [{ definitionId }, { issuerId: 'did:example:city', schemaId }]
    const whole = {
      from,
      reveal: ['name'],
      prove: [
        ['age', '>=', 18],
        ['age', '<', 65],
      ],
      notRevoked: true,
    }
    for (const ask of [
      whole,
      { from, reveal: ['name', 'age'] },
      { credentials: { a: whole, b: { from, prove: whole.prove } } },
    ]) {
      const asked = await verifier.request(ask)
      await load('presentation request', asked)
      await load('presentation request', asked, 'indy')
      await load('presentation', await holder.present({ request: asked }))
    }
  })

  test('its schemas refuse what the migration guide says', async () => {
    const asking = (asked) => ({ requested_attributes: { a: asked } })
    const restrictedBy = (restrictions) => asking({ name: 'a', restrictions })
    const loadFull = (json) =>
      load('presentation request', PresentationRequest.create({ ...asking({ name: 'a' }), ...json }))
    await loadFull(restrictedBy([{ issuer_did: 'x' }]))
    for (const json of [
      { same_credential: [['a']] },
      { ver: '1.0' },
      asking({ names: ['a', 'b'] }),
      restrictedBy({ issuer_did: 'x' }),
      restrictedBy([{ $or: [{ issuer_did: 'x' }] }]),
      ...['issuer_id', 'rev_reg_id', 'attr::a::marker'].map((key) => restrictedBy([{ [key]: '1' }])),
    ])
      await expect(loadFull(json)).rejects.toThrow(/ValidationError/)
  })

  describe('holding our credentials', () => {
    let world
    beforeAll(async () => (world = await makeWorld(acapy, weIssue, folder)))

    test('it answers a short-form request by itself, from one credential', async () => {
      const { ledger, credentials } = world
      const request = PresentationRequest.create({
        from: { definitionId: credentials[0].facts.cred_def_id },
        reveal: ['First Name', 'a.b::c'],
        prove: [['age', '>=', 0]],
        notRevoked: new Date(1_500_000),
      })
      const presentation = await acapy.call('present', { request })
      const result = await verifyPresentation({
        request,
        presentation,
        ledger,
        rejectWithheldAttributes: true,
      })
      expect(result).toMatchObject({
        attributes: { 'First Name': { status: 'revealed' }, 'a.b::c': { status: 'revealed' } },
        predicates: { 'age >= 0': { credential: 0 } },
        credentials: [{ revocation: { status: 'not-revoked' } }],
      })
    })

    test(`it answers ${EXCHANGES} of our requests`, async () => {
      const seen = await runExchanges(world, true, async (exchange) => {
        const choices = { requested_attributes: {}, requested_predicates: {}, self_attested_attributes: {} }
        for (const { referent, credential, answer } of exchange.questions) {
          if (answer === 'attest') choices.self_attested_attributes[referent] = '555'
          else if (answer === 'prove') choices.requested_predicates[referent] = { cred_id: credential.id }
          else
            choices.requested_attributes[referent] = { cred_id: credential.id, revealed: answer === 'reveal' }
        }
        const { cheat } = exchange
        const request = cheat ? bend(exchange, cheat) : exchange.request
        return { cheat, presentation: await acapy.call('present', { request, choices }) }
      })
      expect(seen).toEqual(expect.arrayContaining([...REFUSALS, 'INVALID_PROOF', 'NOT_SAME_CREDENTIAL']))
    }, 900_000)
  })

  test(`we hold its credentials, and answer ${EXCHANGES} of its requests`, async () => {
    const world = await makeWorld(acapy, theyIssue, folder)
    const seen = await runExchanges(world, false, async (exchange) => {
      const having = (...answers) => exchange.questions.filter(({ answer }) => answers.includes(answer))
      const choices = {
        use: Object.fromEntries(
          having('reveal', 'withhold', 'prove').map((one) => [one.referent, one.credential.id]),
        ),
        withhold: having('withhold').map(({ referent }) => referent),
        selfAttested: Object.fromEntries(having('attest').map(({ referent }) => [referent, '555'])),
      }
      // Our wallet makes no proof that would fail, so where it refuses it is given an easier request.
      for (const cheat of [exchange.cheat, 'no restrictions', 'old list']) {
        const request = cheat ? bend(exchange, cheat) : exchange.request
        const made = await world.holder.present({ request, ...choices }).catch((error) => {
          if (!['CANNOT_PRESENT', 'CREDENTIAL_REVOKED', 'INVALID_ARGUMENT'].includes(error.code)) throw error
        })
        if (!made) continue
        const presentation = wire(made)
        if (!cheat) expect(brokenRules(exchange, presentation)).toEqual([])
        await load('presentation', presentation)
        return { cheat, presentation }
      }
      throw new Error(`The wallet cannot answer ${JSON.stringify(exchange.request)}`)
    })
    expect(seen).toEqual(expect.arrayContaining(REFUSALS))
  }, 900_000)
})
