const api = require('anoncreds-napi')
const { soundExchange } = require('../support/rule-cases')
const { pack, toW3cForm } = require('../support/w3c-form')
const { keys, scratchFolder, wire, withCode } = require('../support/world')

const folder = scratchFolder()
const names = (count) => Array.from({ length: count }, (_, index) => `a${index}`)
const many = (count, value) => Object.fromEntries(names(count).map((name) => [name, value]))
const nested = (depth) => JSON.parse(`${'['.repeat(depth)}${']'.repeat(depth)}`)
const schema = { issuerId: 'did:example:a', name: 'a', version: '1', attrNames: ['a'] }
const request = (fields) =>
  api.PresentationRequest.fromJSON({
    name: 'a',
    version: '1',
    nonce: '1',
    requested_attributes: { a: { name: 'a' } },
    ...fields,
  })
const list = (size) =>
  api.RevocationStatusList.fromJSON({ issuerId: 'did:example:a', revocationList: Array(size).fill(0) })

test.each([
  ['bytes of JSON', 16 << 20, (size) => api.Schema.fromJSON(JSON.stringify(schema).padEnd(size))],
  ['levels of nesting', 64, (depth) => api.Schema.fromJSON({ ...schema, extra: nested(depth - 1) })],
  ['values in JSON', 100_000, (count) => api.Schema.fromJSON({ ...schema, extra: Array(count - 7).fill(0) })],
  ['attributes', 125, (count) => api.Schema.fromJSON({ ...schema, attrNames: names(count) })],
  ['bytes in a name', 2048, (size) => api.Schema.fromJSON({ ...schema, attrNames: ['a'.repeat(size)] })],
  ['referents', 256, (count) => request({ requested_attributes: many(count, { name: 'a' }) })],
  [
    'predicates',
    64,
    (count) => request({ requested_predicates: many(count, { name: 'a', p_type: '>', p_value: 1 }) }),
  ],
  [
    'terms in restrictions',
    10_000,
    (count) =>
      request({
        requested_attributes: { a: { name: 'a', restrictions: { schema_name: { $in: names(count) } } } },
      }),
  ],
  ['entries in a list', 2 ** 20 + 1, list],
])('%s: %d pass, and one more is refused', (_, limit, attempt) => {
  expect(attempt(limit)).toBeDefined()
  expect(() => attempt(limit + 1)).toThrow(withCode('LIMIT_EXCEEDED'))
})

test('an oversized registry is refused before any work', () => {
  const { definitionId, definition } = keys.licence
  const making = api.RevocationRegistryDefinition.create({
    definitionId,
    definition,
    tag: '1',
    size: 2 ** 20 + 1,
    tailsDirectory: folder,
  })
  return expect(making).rejects.toEqual(withCode('LIMIT_EXCEEDED'))
})

test.each([
  ['a UUID as its nonce', /UUID/, { nonce: '8709812d-64e9-49ae-80a4-3c911209062b' }],
  [
    'a bound over 32 bits',
    /p_value.*expected an integer from/,
    { requested_predicates: { p: { name: 'a', p_type: '>', p_value: 11111111111 } } },
  ],
  [
    'a bound that nothing exceeds',
    /No 32-bit integer/,
    { requested_predicates: { p: { name: 'a', p_type: '>', p_value: 2 ** 31 - 1 } } },
  ],
  [
    'a bound that nothing is below',
    /No 32-bit integer/,
    { requested_predicates: { p: { name: 'a', p_type: '<', p_value: -(2 ** 31) } } },
  ],
  ['both name and names', /exactly one/, { requested_attributes: { a: { name: 'a', names: ['b'] } } }],
  ['nothing to answer', /nothing/, { requested_attributes: {} }],
  ['a reversed interval', /ends before/, { non_revoked: { from: 2, to: 1 } }],
  [
    'an unknown operator',
    /operator/,
    { requested_attributes: { a: { name: 'a', restrictions: { schema_name: { $regex: 'a' } } } } },
  ],
  ['an unknown referent in a set', /not a referent/, { same_credential: [['a', 'b']] }],
])('a request with %s is refused, with the cause', (_, message, fields) => {
  expect(() => request(fields)).toThrow(withCode('MALFORMED', message))
})

test.each([
  ['a misspelt option', { from: { issuerId: 'a:b' }, reveal: ['a'], notRevokd: true }],
  ['no source', { reveal: ['a'] }],
  ['an empty list of sources', { from: [], reveal: ['a'] }],
  ['a schema alone as its source', { from: { schemaId: 'a:b' }, reveal: ['a'] }],
  ['an undefined source', { from: { definitionId: undefined }, reveal: ['a'] }],
  ['a switch given as text', { from: { issuerId: 'a:b' }, reveal: ['a'], notRevoked: 'false' }],
  ['a future date', { from: { issuerId: 'a:b' }, reveal: ['a'], notRevoked: new Date('2999-01-01') }],
  ['a predicate on a revealed value', { from: { issuerId: 'a:b' }, reveal: ['a'], prove: [['A', '>', 1]] }],
  ['misspelt restrictions', { requested_attributes: { a: { name: 'a', restriction: [] } } }],
  ['a misspelt interval', { requested_attributes: { a: { name: 'a' } }, non_revoked: { since: 1 } }],
  [
    'an undefined restriction',
    { requested_attributes: { a: { name: 'a', restrictions: [{ cred_def_id: undefined }] } } },
  ],
])('a verifier cannot make a request with %s', (_, options) => {
  expect(() => api.PresentationRequest.create(options)).toThrow(withCode('INVALID_ARGUMENT'))
})

describe('a bad presentation is a verdict', () => {
  let exchange, verify
  beforeAll(async () => {
    exchange = await soundExchange(folder)
    const verifier = new api.Verifier({ ledger: api.MemoryLedger.fromJSON(exchange.ledger) })
    verify = async (presentation, request = exchange.request) =>
      (await verifier.verify({ request, presentation })).reason?.code
  })
  const cyclic = {}
  cyclic.self = cyclic

  test.each([
    [undefined],
    [null],
    [7],
    [''],
    ['{'],
    ['"@context"'],
    [{}],
    [[]],
    [{ '@context': 1 }],
    [cyclic],
    [{ proof: 1n }],
    [() => {}],
  ])('%p', async (presentation) => {
    expect(await verify(presentation)).toBe('MALFORMED_PRESENTATION')
  })

  test('past a limit', async () => {
    const { proof } = exchange.presentation
    const crowded = wire(proof.proofs[0])
    crowded.primary_proof.ge_proofs = Array(65).fill(crowded.primary_proof.ge_proofs[0])
    for (const proofs of [Array(33).fill(proof.proofs[1]), [crowded]]) {
      expect(await verify({ ...exchange.presentation, proof: { ...proof, proofs } })).toBe('LIMIT_EXCEEDED')
    }
    expect(await verify('['.repeat(1e6))).toBe('LIMIT_EXCEEDED')
    expect(await verify(JSON.parse(`${'['.repeat(1e5)}${']'.repeat(1e5)}`))).toBe('LIMIT_EXCEEDED')
  })

  test('with a proof value that nests deeply, claims a huge length or has bytes to spare', async () => {
    const document = toW3cForm(exchange.presentation, exchange.request)
    const { aggregated_proof: aggregated } = exchange.presentation.proof
    const withValue = (bytes) =>
      verify({ ...document, proof: { ...document.proof, proofValue: `u${bytes.toString('base64url')}` } })
    expect(await withValue(pack([3, { aggregated }]))).toBeUndefined()
    for (const bytes of [
      Buffer.concat([Buffer.from('920381a178', 'hex'), Buffer.alloc(500_000, 0x91)]),
      Buffer.from('920381dbffffffff', 'hex'),
      Buffer.concat([pack([3, { aggregated }]), Buffer.of(0)]),
      pack([2, { aggregated }]),
    ]) {
      expect(await withValue(bytes)).toBe('MALFORMED_PRESENTATION')
    }
  })

  test('with claims inside a string, which one option of the JSON library would unpack', async () => {
    const document = toW3cForm(exchange.presentation, exchange.request)
    const [first] = document.verifiableCredential
    first.credentialSubject = { '$serde_json::private::RawValue': JSON.stringify(first.credentialSubject) }
    expect(await verify(document)).toBe('CLAIM_MISMATCH')
  })

  test('but a W3C document keeps its fractions, which another proof may sign', () => {
    const fractions = Array.from({ length: 200 }, (_, index) => Math.sqrt(index) * 13)
    const document = { ...toW3cForm(exchange.presentation, exchange.request), fractions }
    expect(api.W3cPresentation.fromJSON(document).toJSON().fractions).toEqual(fractions)
  })

  test('but a bad request throws', () =>
    expect(verify(exchange.presentation, {})).rejects.toEqual(withCode('MALFORMED')))

  test.each(['@context', '__proto__'])('a referent named %s is only a referent', async (name) => {
    const rename = (value) => JSON.stringify(value).replace('"hidden":', `"${name}":`)
    expect(await verify(rename(exchange.presentation), rename(exchange.request))).toBeUndefined()
  })
})
