// Holders of the same values send the same presentation but for its random numbers, however the issuer spelled things.
const api = require('anoncreds-napi')
const { seeded } = require('../support/random')
const { keys, scratchFolder, wire, withCode } = require('../support/world')
const { fromBytes, sha256, unpack } = require('./support')

const tailsDirectory = scratchFolder()
const FORMS = ['legacy', 'w3c-1.1', 'w3c-2.0']
const DID = 'NcYxiDXkpYi6ov5FcYDi1e'
const HASH = 'EEU1nCfMSbqgRyxbUkWKBK2pkfaQ1nAnRsgfDCSWvXVp'

const indy = (id) => [api.indy.qualifyId({ id, namespace: 'test' }), id]
const web = (folder) =>
  [
    `service=anoncreds&relativeRef=/${folder}/${HASH}`,
    `relativeRef=/${folder}/${HASH}&service=anoncreds`,
    `service=%61noncreds&relativeRef=%2F${folder}%2f${HASH}`,
    `service=anoncreds&&relativeRef=/${folder}/${HASH}&`,
    `service=mirror-7&relativeRef=/${folder}/${HASH}`,
    `service=anoncreds&relativeRef=/17/${folder}/${HASH}`,
  ].map((query) => `did:web:roads.example?${query}`)

/** Every spelling under which a ledger gives each object. The published objects use the first. */
const METHODS = {
  'did:web': {
    issuerId: 'did:web:roads.example',
    schemaIds: web('schema').slice(0, 1),
    definitionIds: web('credDef'),
    registryIds: web('revRegDef'),
  },
  Indy: {
    issuerId: `did:indy:test:${DID}`,
    schemaIds: indy(`${DID}:2:licence:1.0`),
    definitionIds: indy(`${DID}:3:CL:12:default`),
    registryIds: indy(`${DID}:4:${DID}:3:CL:12:default:CL_ACCUM:1`),
  },
}

/** One issuer's objects under all their spellings. */
async function publish({ issuerId, schemaIds, definitionIds, registryIds }) {
  const schema = { ...keys.licence.schema, issuerId }
  const definition = { ...keys.licence.definition, issuerId, schemaId: schemaIds[0] }
  const [definitionId, registryId] = [definitionIds[0], registryIds[0]]
  const { registry, privateKey } = await api.RevocationRegistryDefinition.create({
    definitionId,
    definition,
    tag: '1',
    size: 64,
    tailsDirectory,
  })
  const statusList = await api.RevocationStatusList.create({
    definition,
    registry,
    privateKey,
    registryId,
    timestamp: 1000,
  })
  const under = (ids, object) => async (id) => (ids.includes(id) ? object(id) : undefined)
  const ledger = {
    getSchema: under(schemaIds, () => schema),
    getDefinition: under(definitionIds, () => definition),
    getRegistry: under(registryIds, () => registry),
    getStatusList: under(registryIds, (id) => ({ ...wire(statusList), revRegDefId: id })),
  }
  let index = 0

  /** Issues with the values as given, and lets `edit` respell what is not signed. */
  async function give(holder, values, edit = (json) => json) {
    const offer = api.CredentialOffer.create({
      schemaId: schemaIds[0],
      definitionId,
      keyProof: keys.licence.keyProof,
    })
    const request = await holder.request({ offer })
    const revocation = { registry, privateKey, statusList, index: ++index }
    const issued = await api.Credential.issue({
      definition,
      privateKey: keys.licence.privateKey,
      offer,
      request,
      values,
      revocation,
    })
    return holder.accept({ request, credential: edit(wire(issued)) })
  }
  return { ledger, give }
}

function respellName(name, random) {
  const gap = () => ' '.repeat(random.below(3))
  return [...name].map((letter) => gap() + (random.below(2) ? letter.toUpperCase() : letter)).join('') + gap()
}

/** The W3C form has no `encoded`, so it can hold only the spellings that every encoder reads as an integer. */
function respellInteger(integer, random, isPlain) {
  const sign = random.pick(integer < 0 ? ['-'] : integer > 0 ? ['', '+'] : ['', '+', '-'])
  const digits = [...('0'.repeat(random.below(4)) + Math.abs(integer))]
  if (isPlain) return sign + digits.join('')
  const space = () =>
    Array.from({ length: random.below(3) }, () => random.pick([...' \t\n\u00a0\u2009\u3000'])).join('')
  const script = (digit) => String.fromCodePoint(random.pick([0x30, 0x660, 0xff10]) + Number(digit))
  return space() + sign + digits.map(script).join(random.pick(['', '_'])) + space()
}

const shuffled = (entries, random) =>
  entries
    .map((entry) => [random.below(1000), entry])
    .sort(([a], [b]) => a - b)
    .map(([, entry]) => entry)

function respell(credential, method, random, form) {
  const values = Object.entries(credential.values).map(([name, { raw, encoded }]) => {
    const isInteger = raw === encoded
    const padded = encoded.replace(/^-?/, (sign) => sign + '0'.repeat(random.below(3)))
    const value = {
      raw: isInteger ? respellInteger(Number(raw), random, form !== 'legacy') : raw,
      encoded: padded,
    }
    return [respellName(name, random), value]
  })
  const legacy = {
    ...credential,
    schema_id: random.pick(method.schemaIds),
    // A did:web registry names its definition by one exact id.
    cred_def_id: random.pick(
      method === METHODS.Indy ? method.definitionIds : method.definitionIds.slice(0, 1),
    ),
    rev_reg_id: random.pick(method.registryIds),
    values: Object.fromEntries(shuffled(values, random)),
  }
  if (form === 'legacy') return legacy
  const issuerId = method === METHODS.Indy ? random.pick([method.issuerId, DID]) : method.issuerId
  const w3c = wire(api.W3cCredential.fromLegacy({ credential: legacy, issuerId, version: form.slice(4) }))
  const mark = `urn:holder:${random.below(1e9)}`
  const claims = Object.entries(w3c.credentialSubject).map(([name, raw]) => [
    name,
    /^[+-]?\d+$/.test(raw) && random.below(2) ? Number(raw) + 0 : raw,
  ])
  return {
    ...w3c,
    '@context': [...w3c['@context'], mark],
    type: [...w3c.type, mark],
    id: mark,
    issuer: { id: issuerId, name: mark },
    issuanceDate: new Date(random.below(1e12)).toISOString(),
    credentialSubject: Object.fromEntries(shuffled(claims, random)),
    proof: [
      { type: 'OtherProof', proofValue: mark },
      { ...w3c.proof[0], created: mark },
    ],
  }
}

/** A presentation's text, in its own order, with only the proof's blinded values and responses blanked. */
function withoutRandomNumbers(presentation) {
  const blank = (value) =>
    typeof value === 'string' || Array.isArray(value) ? '#' : value && mapValues(value, blank)
  const mapValues = (object, change) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]))
  const allBut = (kept) => (object) =>
    mapValues(object, (value, key) => (key === kept ? value : blank(value)))
  const replacers = {
    proofValue: unpack,
    eq_proof: allBut('revealed_attrs'),
    ge_proofs: (proofs) => proofs.map(allBut('predicate')),
    non_revoc_proof: blank,
    c_hash: blank,
    c_list: (list) => (Array.isArray(list) ? list.length : list),
  }
  return JSON.stringify(
    wire(presentation),
    (key, value) => (key in replacers ? replacers[key](value) : value),
    1,
  )
}

describe.each(Object.entries(METHODS))('with %s ids', (_, method) => {
  let world
  beforeAll(async () => {
    world = await publish(method)
    jest.useFakeTimers({
      now: new Date('2030-05-06T07:08:09.123Z'),
      doNotFake: ['nextTick', 'setImmediate', 'setTimeout', 'performance', 'queueMicrotask'],
    })
  })
  afterAll(() => jest.useRealTimers())

  test.each([0, 1, 2, 3, 4, 5])('holders of the same values cannot be told apart (seed %d)', async (seed) => {
    const random = seeded(`spelling ${seed}`)
    const values = { class: random.pick([0, 7, -501, 2 ** 31 - 1]), points: 12 + seed, name: 'Ada L' }
    const source = [{ definitionId: method.definitionIds[0] }, { issuerId: method.issuerId }][seed % 2]
    const requests = [
      { from: source, reveal: ['Class', 'name'], prove: [['POINTS', '>=', 3]], notRevoked: true },
      { requested_attributes: { one: { name: 'class' }, all: { names: ['na me', 'points'] } } },
    ].map((asked) => api.PresentationRequest.create(asked))

    const sent = []
    // The first holder's credential is left as it was issued.
    for (const [position, issuedForm] of ['legacy', 'legacy', FORMS[1 + (seed % 2)]].entries()) {
      const holder = new api.Holder({ ledger: world.ledger })
      await world.give(holder, values, (json) =>
        position ? respell(json, method, random, issuedForm) : json,
      )
      const texts = []
      for (const [at, request] of requests.entries())
        for (const form of ['legacy', FORMS[1 + ((seed + at) % 2)]]) {
          jest.setSystemTime(Date.now() + 1234)
          const presentation = await holder.present({ request, form })
          expect(await api.verifyPresentation({ request, presentation, ledger: world.ledger })).toMatchObject(
            { verified: true },
          )
          texts.push(withoutRandomNumbers(presentation))
        }
      sent.push(texts)
    }
    expect(sent[0][0]).toContain(`"raw": "${values.class}"`)
    expect(sent[1]).toEqual(sent[0])
    expect(sent[2]).toEqual(sent[0])
  })
})

test("Indy ids go out in the request's style, whichever the credential has", async () => {
  const method = METHODS.Indy
  const { ledger, give } = await publish(method)
  for (const issued of [0, 1]) {
    const inStyle = (style) => ({
      schema_id: method.schemaIds[style],
      cred_def_id: method.definitionIds[style],
      rev_reg_id: method.registryIds[style],
    })
    const holder = new api.Holder({ ledger })
    await give(holder, { class: 'B', points: 3, name: 'Ada' }, (json) => ({ ...json, ...inStyle(issued) }))
    for (const asked of [0, 1]) {
      const request = api.PresentationRequest.create({
        from: { definitionId: method.definitionIds[asked] },
        reveal: ['name'],
        notRevoked: true,
      })
      const presentation = await holder.present({ request })
      expect(wire(presentation).identifiers).toEqual([{ ...inStyle(asked), timestamp: 1000 }])
      expect(await api.verifyPresentation({ request, presentation, ledger })).toMatchObject({
        verified: true,
      })
    }
  }
})

describe('a did:web definition offered under an id of its own', () => {
  const { issuerId, schemaIds, definitionIds } = METHODS['did:web']
  const [schemaId] = schemaIds
  const definition = { ...keys.identity.definition, issuerId, schemaId }

  async function present(definitionId, servedIds) {
    const getDefinition = jest.fn(async (id) => (servedIds.includes(id) ? definition : undefined))
    const getSchema = async () => ({ ...keys.identity.schema, issuerId })
    const holder = new api.Holder({
      ledger: { getSchema, getDefinition, getRegistry() {}, getStatusList() {} },
    })
    const offer = api.CredentialOffer.create({ schemaId, definitionId, keyProof: keys.identity.keyProof })
    const request = await holder.request({ offer })
    const values = { name: 'Ada', age: 28, 'Zip Code': 1, balance: 0 }
    const credential = await api.Credential.issue({
      definition,
      privateKey: keys.identity.privateKey,
      offer,
      request,
      values,
    })
    await holder.accept({ request, credential })
    getDefinition.mockClear()
    const presentation = await holder.present({
      request: api.PresentationRequest.create({ from: { issuerId }, reveal: ['age'] }),
    })
    return {
      named: wire(presentation).identifiers[0].cred_def_id,
      fetched: [...new Set(getDefinition.mock.calls.flat())],
    }
  }

  test.each(definitionIds)('is named and fetched by the usual one: %s', async (id) => {
    expect(await present(id, definitionIds)).toEqual({ named: definitionIds[0], fetched: [definitionIds[0]] })
  })

  test('keeps its service and path if the usual one does not resolve, but no liberty of syntax', async () => {
    const [plain, odd] = [definitionIds[5], definitionIds[5].replace('/17', '%2F1%37')]
    expect(await present(odd, [plain, odd])).toEqual({ named: plain, fetched: [plain] })
  })
})

describe('an integer', () => {
  let world
  beforeAll(async () => (world = await publish(METHODS['did:web'])))
  const request = api.PresentationRequest.create({ requested_attributes: { class: { name: 'class' } } })

  test.each([
    [{}, '501'],
    [{ dangerouslyKeepIntegerPadding: true }, '00501'],
  ])('under the options %j is previewed and sent as %s', async (options, text) => {
    const holder = new api.Holder({ ledger: world.ledger, ...options })
    const held = await world.give(holder, { class: '00501', points: 3, name: 'Ada' })
    expect(held.values.class).toBe('00501')
    expect((await holder.preview({ request })).disclosures[0].revealed).toEqual({ class: text })
    expect(wire(await holder.present({ request })).requested_proof.revealed_attrs.class.raw).toBe(text)
  })

  test('that is signed as text is refused, since the signed number would differ from other holders’', async () => {
    const values = {
      class: { raw: '7', encoded: String(fromBytes(sha256(Buffer.from('7')))) },
      points: 3,
      name: 'Ada',
    }
    const { ledger, give } = world
    await expect(give(new api.Holder({ ledger }), values)).rejects.toEqual(
      withCode('INVALID_VALUE', 'signed as text'),
    )
    const lax = new api.Holder({ ledger, dangerouslyAcceptUnprovenRawValues: true })
    expect((await give(lax, values)).values.class).toBe('7')
  })
})
