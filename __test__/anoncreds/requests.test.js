// Building requests: the short form's shape, and the mistakes that are refused.
const api = require('anoncreds-napi')
const { seeded } = require('../support/random')
const { IDENTITY, issue, keys, ledgerJson, wire, withCode } = require('../support/world')

const { PresentationRequest } = api
const { definitionId, definition } = keys.identity
const from = { definitionId }
const ledger = api.MemoryLedger.fromJSON(ledgerJson())
const linkSecret = api.LinkSecret.create()

describe('the short form', () => {
  const ask = { from, reveal: ['name', 'Zip Code'], prove: [['age', '>=', 18]] }
  let child, parent
  beforeAll(async () => {
    child = await issue(keys.identity, linkSecret, { ...IDENTITY, name: 'Child', age: 9 })
    parent = await issue(keys.identity, linkSecret, IDENTITY)
  })

  /** Answers as a wallet that reads referents as opaque text, and makes a sub-proof for each. */
  async function answerEachApart(json, revealing, proving) {
    const credentials = [
      ...Object.keys(json.requested_attributes).map((referent) => ({
        credential: revealing,
        definition,
        reveal: [referent],
      })),
      ...Object.keys(json.requested_predicates).map((referent) => ({
        credential: proving,
        definition,
        prove: [referent],
      })),
    ]
    const presentation = await api.Presentation.create({ request: json, linkSecret, credentials })
    return api.verifyPresentation({ request: JSON.stringify(json), presentation, ledger })
  }

  test('has only standard fields, and one group for its attributes', () => {
    const restrictions = [{ cred_def_id: definitionId }]
    expect(wire(PresentationRequest.create(ask))).toEqual({
      name: 'Presentation request',
      version: '1.0',
      nonce: expect.stringMatching(/^[1-9]\d*$/),
      requested_attributes: {
        '[attributes of one credential]': { names: ['name', 'Zip Code'], restrictions },
      },
      requested_predicates: {
        'age >= 18 [same credential as name]': { name: 'age', p_type: '>=', p_value: 18, restrictions },
      },
    })
  })

  test('accepts a sub-proof for each referent where that shows one credential', async () => {
    const result = await answerEachApart(
      wire(PresentationRequest.create({ from, reveal: ask.reveal })),
      parent,
    )
    expect(result).toMatchObject({
      attributes: { name: { value: 'Ada' }, 'Zip Code': { status: 'revealed' } },
    })
    expect(result.groups).toEqual({})
    const apart = { credentials: { who: { from, reveal: ask.reveal }, adult: { from, prove: ask.prove } } }
    expect(await answerEachApart(wire(PresentationRequest.create(apart)), parent, parent)).toMatchObject({
      attributes: { 'who.name': { credential: 0 } },
      predicates: { 'adult.age >= 18': { credential: 1 } },
    })
  })

  test.each([
    ['a group and a predicate', ask],
    ['an attribute and a predicate', { ...ask, reveal: ['name'] }],
    ['a labelled part', { credentials: { id: ask } }],
  ])('keeps its rule through JSON, for %s', async (_, options) => {
    const result = await answerEachApart(wire(PresentationRequest.create(options)), child, parent)
    expect(result.reason.code).toBe('NOT_SAME_CREDENTIAL')
  })

  test.each(['legacy', 'w3c-2.0'])(
    'our holder sees the rule, and can withhold one attribute, in %s form',
    async (form) => {
      const holder = new api.Holder({ ledger })
      for (const credential of [parent, child]) await holder.importCredential({ credential, linkSecret })
      const request = wire(PresentationRequest.create(ask))
      const presentation = await holder.present({ request, form, withhold: ['Zip Code'] })
      expect(await api.verifyPresentation({ request, presentation, ledger })).toMatchObject({
        attributes: { name: { value: 'Ada' }, 'Zip Code': { status: 'withheld' } },
        predicates: { 'age >= 18': { credential: 0 } },
      })
      const strict = new api.Verifier({ ledger, rejectWithheldAttributes: true })
      expect((await strict.verify({ request, presentation })).reason).toMatchObject({
        code: 'ATTRIBUTE_WITHHELD',
        referent: 'Zip Code',
      })
    },
  )

  test('a request that was saved with `same_credential` keeps its meaning', async () => {
    const saved = {
      ...{ name: 'saved', version: '1.0', nonce: '1234', same_credential: [['name', 'age >= 18']] },
      requested_attributes: { name: { name: 'name' } },
      requested_predicates: { 'age >= 18': { name: 'age', p_type: '>=', p_value: 18 } },
    }
    expect(wire(PresentationRequest.fromJSON(saved))).toEqual(saved)
    expect((await answerEachApart(saved, child, parent)).reason.code).toBe('NOT_SAME_CREDENTIAL')
  })

  test('a tie to nothing is refused, and not dropped', () => {
    const json = { ...wire(PresentationRequest.create(ask)), requested_attributes: {} }
    expect(() => PresentationRequest.fromJSON(json)).toThrow(withCode('MALFORMED', /tied to "name"/))
  })
})

describe('building', () => {
  const build = (restrictions) =>
    PresentationRequest.create({ requested_attributes: { role: { name: 'role', restrictions } } })
  const [a, b] = [{ issuer_did: 'did:example:a' }, { issuer_did: 'did:example:b' }]

  test.each(
    [
      [],
      {},
      [{}],
      [{}, a],
      { $or: [] },
      { $and: [] },
      { $or: [{}] },
      { $or: [{}, a] },
      [{ $and: [] }],
      { $not: { $or: [] } },
      { $not: { issuer_did: { $in: [] } } },
      [a, { $not: a }],
      [{ $not: a }, { $not: b }],
    ].map((one) => [one]),
  )('refuses %j, which anyone meets', (restrictions) => {
    expect(() => build(restrictions)).toThrow(withCode('INVALID_ARGUMENT', /always true.*"role"/))
  })

  test('refuses a random restriction exactly if its truth table is all true', () => {
    const { below, pick } = seeded('tautologies')
    const [fields, texts] = [
      ['issuer_did', 'schema_name'],
      ['x', 'y'],
    ]
    function generate(depth) {
      const parts = () => Array.from({ length: 1 + below(3) }, () => generate(depth - 1))
      if (depth === 0) return { [pick(fields)]: pick(texts) }
      return pick([
        () => ({ $or: parts() }),
        () => ({ $and: parts() }),
        () => ({ $not: generate(depth - 1) }),
      ])()
    }
    function holds(query, facts) {
      const [[key, value]] = Object.entries(query)
      if (key === '$not') return !holds(value, facts)
      if (key === '$or') return value.some((part) => holds(part, facts))
      return key === '$and' ? value.every((part) => holds(part, facts)) : facts[key] === value
    }
    const values = [...texts, 'other']
    const table = values.flatMap((issuer_did) => values.map((schema_name) => ({ issuer_did, schema_name })))
    const queries = Array.from({ length: 400 }, () => generate(4))
    const alwaysTrue = queries.filter((query) => table.every((facts) => holds(query, facts)))
    expect(alwaysTrue.length).toBeGreaterThan(10)
    for (const query of queries) {
      if (alwaysTrue.includes(query)) expect(() => build(query)).toThrow(withCode('INVALID_ARGUMENT'))
      else expect(build(query)).toBeInstanceOf(PresentationRequest)
    }
  })

  test('refuses a restriction on a value that it does not ask for, unless there is another way', () => {
    expect(() => build([{ ...a, 'attr::badge::value': '7' }])).toThrow(
      withCode('INVALID_ARGUMENT', /reveal "badge"/),
    )
    expect(build([{ 'attr::badge::value': '7' }, a])).toBeInstanceOf(PresentationRequest)
    expect(build([{ 'attr::Role::value': 'admin' }])).toBeInstanceOf(PresentationRequest)
  })
})

describe('reading', () => {
  const base = { name: 'r', version: '1', nonce: '1234', requested_attributes: { a: { name: 'level' } } }
  const bound = (p_value) => ({ requested_predicates: { p: { name: 'age', p_type: '>=', p_value } } })

  test('an interval may end at 2^64 - 1, also after `JSON.parse` has rounded it', () => {
    const text = JSON.stringify({ ...base, non_revoked: { to: 1 } }).replace(
      '"to":1',
      '"to":18446744073709551615',
    )
    for (const json of [text, JSON.parse(text)])
      expect(PresentationRequest.fromJSON(json).toJSON().non_revoked).toEqual({ to: 2 ** 64 })
    expect(() => PresentationRequest.fromJSON({ ...base, non_revoked: { to: 2 ** 65 } })).toThrow(
      withCode('MALFORMED'),
    )
  })

  test.each([
    [bound('18'), /p_value.*expected an integer from -2147483648 to 2147483647, but found a string/],
    [bound(18.5), /but found a number that has a fraction/],
    [bound(11111111111), /but found an integer outside that range/],
    [{ non_revoked: { to: 1.5 } }, /whole number of seconds/],
    [{ non_revoked: 'now' }, /expected an object, but found a string/],
    [{ requested_attributes: [{ name: 'level' }] }, /expected an object, but found a list/],
  ])('%j is refused in plain words', (slip, message) => {
    expect(() => PresentationRequest.fromJSON({ ...base, ...slip })).toThrow(withCode('MALFORMED', message))
  })

  test("no slip in any object gets a Rust type's name", async () => {
    const credential = await issue(keys.identity, linkSecret, IDENTITY)
    const request = PresentationRequest.create({
      from,
      reveal: ['name'],
      prove: [['age', '>', 1]],
      notRevoked: true,
    })
    const credentials = [{ credential, definition, reveal: ['name'], prove: ['age > 1'] }]
    const samples = wire({
      Schema: keys.licence.schema,
      CredentialDefinition: keys.licence.definition,
      KeyCorrectnessProof: keys.licence.keyProof,
      Credential: credential,
      PresentationRequest: request,
      Presentation: await api.Presentation.create({ request, linkSecret, credentials }),
    })
    const messages = new Set()
    function slipInto(parent, read) {
      for (const field of Object.keys(parent).slice(0, Array.isArray(parent) ? 1 : undefined)) {
        const sound = parent[field]
        for (const slip of [null, true, -1, 0.5, 2 ** 40, 'x', [], [[]], {}]) {
          parent[field] = slip
          try {
            read()
          } catch ({ message }) {
            messages.add(message)
          }
        }
        parent[field] = sound
        if (sound && typeof sound === 'object') slipInto(sound, read)
      }
    }
    for (const [kind, json] of Object.entries(samples)) slipInto(json, () => api[kind].fromJSON(json))
    expect(messages.size).toBeGreaterThan(200)
    const rust =
      /\b([iu](8|16|32|64|size)|f64|struct|enum|tuple|variant|sequence|a map|unit|Vec|Option|BTreeMap)\b/
    expect([...messages].filter((message) => rust.test(message))).toEqual([])
  })
})
