// Input that is small as text, and would be huge in memory. bench/limits.ts measures what each case costs.
const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const api = require('anoncreds-napi')
const ont = require('anoncreds-napi/ontology')
const { readMessages } = require('../dist/cli/input/messages')
const { native } = require('../dist/support/addon')
const { runNow } = require('../dist/support/jobs')
const { JsonBudget } = require('../dist/support/json-budget')
const { serve } = require('./net/servers')
const { IDENTITY, issue, keys, ledgerJson, scratchFolder, wire, withCode } = require('./support/world')
const { pack } = require('./support/w3c-form')

const folder = scratchFolder()
const names = (count) => Array.from({ length: count }, (_, index) => `a${index}`)
const many = (count, value) => Object.fromEntries(names(count).map((name) => [name, value]))
const objects = (count) => `[${Array(count).fill('{}')}]`
const tooMany = (message) => withCode('LIMIT_EXCEEDED', message)
const ask = (requested_attributes) => api.PresentationRequest.create({ requested_attributes })

describe('a budget for JSON', () => {
  test('counts objects, arrays and strings, but nothing inside a string', () => {
    const text = String.raw`{"a":["[{\"[\\",1,2]}`
    new JsonBudget(4).spend(text, 'It')
    expect(() => new JsonBudget(3).spend(text, 'It')).toThrow(tooMany(/over 3 objects/))
  })

  test('counts numbers as values', () => {
    const zeros = (count) => `[${Array(count - 1).fill(0)}]`
    new JsonBudget().spend(zeros(1_100_000), 'It')
    expect(() => new JsonBudget().spend(zeros(1_100_001), 'It')).toThrow(tooMany(/values/))
  })

  test("is shared by a file's attachments", () => {
    const path = join(folder, 'attachments.json')
    writeFileSync(path, JSON.stringify(Array(2).fill(`{"a":${objects(60_000)}}`)))
    return expect(readMessages(path)).rejects.toEqual(tooMany(/objects/))
  })

  test("guards Ontology's lists and Indy's records", () => {
    const payload = Buffer.from(`{"revoked":${objects(520_000)}}`).toString('base64url')
    expect(() => ont.RevocationList.parse(`e30.${payload}.`)).toThrow(tooMany(/objects/))
    expect(() => api.indy.readLinkSecret(`{"a":${objects(100_000)}}`)).toThrow(tooMany(/objects/))
  })

  test("guards a did:web server's answers", async () => {
    const server = await serve((_, response) => response.end(`{"a":${objects(20_000)}}`))
    const ledger = new api.DidWebLedger({
      network: {
        lookup: async () => ['127.0.0.1'],
        dangerouslyAllowHttp: true,
        dangerouslyAllowPrivateAddresses: ['127.0.0.1'],
      },
    })
    const id = `did:web:localhost%3A${server.port}?service=anoncreds&relativeRef=/${'2'.repeat(44)}`
    await expect(ledger.getSchema(id).finally(server.close)).rejects.toEqual(tooMany(/objects/))
  })
})

describe('a short request', () => {
  const plansOf = (request) =>
    JSON.parse(runNow(native.describeQuestions(request.handle))).flatMap(({ plans }) => plans)

  test.each([
    ['a long value', { names: ['a'] }, { schema_name: 'x'.repeat(5000) }],
    ['a long name', { names: ['a'] }, { [`attr::${'x'.repeat(5000)}::value`]: 'a' }],
    ['many names', { names: names(125) }, {}],
  ])('cannot multiply %s by its alternatives', (_, question, shared) => {
    const a = { ...question, restrictions: { schema_id: { $in: names(64) }, ...shared } }
    const received = { name: 'n', version: '1', nonce: '1', requested_attributes: { a } }
    const plans = plansOf(api.PresentationRequest.fromJSON(received))
    expect(plans).toHaveLength(64)
    expect(plans.filter((tags) => tags.length > 16 || tags.join('').length > 1024)).toEqual([])
  })

  test('cannot have one long value copied without end', async () => {
    const [linkSecret, name] = [api.LinkSecret.create(), 'x'.repeat(1 << 20)]
    const holder = new api.Holder({ ledger: api.MemoryLedger.fromJSON(ledgerJson()) })
    const credential = await issue(keys.identity, linkSecret, { ...IDENTITY, name })
    await holder.importCredential({ credential, linkSecret })
    const presenting = holder.present({ request: ask(many(17, { name: 'name' })) })
    await expect(presenting).rejects.toEqual(tooMany(/revealed values/))
  })

  test('still finds a credential by a condition too long for the index', async () => {
    const linkSecret = api.LinkSecret.create()
    const holder = new api.Holder({ ledger: api.MemoryLedger.fromJSON(ledgerJson()) })
    await holder.importCredential({
      credential: await issue(keys.identity, linkSecret, IDENTITY),
      linkSecret,
    })
    const from = (...options) => ask({ a: { name: 'name', restrictions: { schema_name: { $in: options } } } })
    const long = 'x'.repeat(2000)
    expect(await holder.present({ request: from(long, 'identity') })).toBeInstanceOf(api.Presentation)
    await expect(holder.present({ request: from(long) })).rejects.toEqual(withCode('CANNOT_PRESENT'))
  })
})

describe('a W3C presentation', () => {
  let presentation, legacy
  beforeAll(async () => {
    const linkSecret = api.LinkSecret.create()
    const credential = await issue(keys.identity, linkSecret, IDENTITY)
    const credentials = [{ credential, definition: keys.identity.definition, reveal: ['a'] }]
    const options = { request: ask({ a: { name: 'name' } }), linkSecret, credentials }
    presentation = wire(await api.W3cPresentation.create(options))
    legacy = wire(await api.Presentation.create(options))
  })

  test('may have fewer values than a legacy one, since it is kept as a tree', () => {
    const padded = (json, count) => ({ ...json, extra: Array(count).fill(0) })
    expect(() => api.W3cPresentation.fromJSON(padded(presentation, 100_000))).toThrow(tooMany(/values/))
    expect(api.Presentation.fromJSON(padded(legacy, 390_000))).toBeDefined()
    expect(() => api.Presentation.fromJSON(padded(legacy, 400_000))).toThrow(tooMany(/values/))
  })

  test('is refused at its first oversized sub-proof, before the next is read', () => {
    const [sub_proof] = wire(legacy.proof.proofs)
    sub_proof.primary_proof.eq_proof.m = many(200, '1')
    const [credential] = wire(presentation.verifiableCredential)
    credential.proof.proofValue = `u${pack([2, { ...legacy.identifiers[0], sub_proof }]).toString('base64url')}`
    const reading = () =>
      api.W3cPresentation.fromJSON({ ...presentation, verifiableCredential: [credential, 0] })
    expect(reading).toThrow(tooMany(/attributes in a sub-proof/))
  })
})
