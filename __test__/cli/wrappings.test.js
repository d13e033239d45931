// What people hold: links, invitations, ledgers' replies and agents' records.
const { join } = require('node:path')
const { Holder, Issuer, MemoryLedger, Verifier } = require('anoncreds-napi')
const { readMessage, readMessages } = require('../../dist/cli/input/messages')
const { workspace } = require('./support')

const { cwd, write, run, succeed } = workspace()
const file = (content) => join(cwd, write('saved.json', content))
const base64 = (json, alphabet = 'base64') => Buffer.from(JSON.stringify(json)).toString(alphabet)
const attach = (data) => [{ '@id': '0', 'mime-type': 'application/json', data }]

// The name makes base64 that has both `+` and `/`.
const request = {
  name: 'Café >>>???>>>???~~~',
  version: '1.0',
  nonce: '1234',
  requested_attributes: { a: { name: 'name' } },
  requested_predicates: {},
}
const message = {
  '@type': 'request-presentation',
  comment: '{ only words',
  'request_presentations~attach': attach({ base64: base64(request) }),
  label: '>>>???>>>???~~~',
}
const invitation = (data) => ({
  '@type': 'https://didcomm.org/out-of-band/1.1/invitation',
  'requests~attach': data && attach(data),
})
const link = `https://door.example/?oob=${base64(invitation({ json: message }), 'base64url')}`

test.each([
  ['an invitation with JSON', invitation({ json: message })],
  ['an invitation with base64', invitation({ base64: base64(message) })],
  ['an ?oob= link', link],
  ['a link that mail has wrapped', ` ${link.replace(/.{70}/g, '$&\r\n')}`],
  ['a link as a JSON string', JSON.stringify(link)],
  ['an escaped ?d_m= link', `https://door.example/a?x=1&d_m=${encodeURIComponent(base64(message))}#top`],
  ['an unescaped link into an app', `bcwallet://aries_proof-request?c_i=${base64(message)}`],
  [
    "an invitation's record",
    { state: 'initial', invitation: invitation({ json: message }), invitation_url: link },
  ],
  [
    "ACA-Py's exchange record",
    { results: [{ pres_request: message, by_format: { pres_request: { indy: request } } }] },
  ],
  ["Credo's message record", { id: '1', role: 'receiver', message }],
  ["a wallet's row", { name: '1', tags: {}, value: JSON.stringify({ message }) }],
  [
    'a message with a photo',
    { ...message, '~attach': [{ 'mime-type': 'image/png', data: { base64: '/9j/' } }] },
  ],
])('the request is found in %s', async (_, content) => {
  expect((await readMessage(file(content), 'presentation request')).toJSON()).toMatchObject(request)
})

test.each([
  ['https://door.example/s/1a2b', /link with no message in it, and the command fetches nothing/],
  [link.slice(0, link.indexOf('=') + 41), /ends too early/],
  [`${link}!`, /link's message is not text in base64/],
  [`${link}&d_m=${base64(message)}`, /more than one message/],
  [invitation(), /invitation with no AnonCreds object attached/],
  [invitation({ links: ['https://door.example/1'] }), /only a link/],
  [{ protected: 'a', iv: 'a', ciphertext: 'a', tag: 'a' }, /encrypted DIDComm message/],
  [{ credential_preview: { attributes: [{ value: JSON.stringify(request) }] } }, /not an AnonCreds object/],
  [{ op: 'REQNACK', reason: 'client request invalid' }, /Indy ledger's refusal: "client request invalid"/],
  [{ op: 'REPLY', result: { type: '108', reqId: 1, data: null } }, /has no such object/],
  [
    { op: 'REPLY', result: { type: '107', reqId: 1, data: { name: 'a', version: '1' } } },
    /has no such object/,
  ],
  [{ txn: { type: '1', data: {} } }, /its type, "1", holds no AnonCreds object/],
  [Array(101).fill(request), /over 100 objects/],
])('a wrapping that gives no object says why (%#)', (content, cause) =>
  expect(readMessages(file(content))).rejects.toMatchObject({
    code: 'MALFORMED',
    message: expect.stringMatching(cause),
  }),
)

test('a long integer reaches the library with every digit', async () => {
  const text = JSON.stringify({ reqId: 0, message: request }).replace(
    '"reqId":0',
    '"reqId":1700000000123456789',
  )
  const asked = JSON.stringify({ ...request, non_revoked: { to: 0 } }).replace(
    '"to":0',
    '"to":9007199254740993',
  )
  expect((await readMessage(file(text), 'presentation request')).nonce).toBe('1234')
  const { exactText, parseExactJson } = require('../../dist/cli/input/json')
  expect(exactText(parseExactJson(asked))).toBe(asked)
})

test('a link can be the argument', async () => {
  expect(await succeed(['inspect', link])).toMatch(/well-formed presentation request[^]*"name"/)
})

describe('public objects and records', () => {
  const did = 'NcYxiDXkpYi6ov5FcYDi1e'
  const registryId = `${did}:4:${did}:3:CL:12:default:CL_ACCUM:1`
  let schema, definition, registry, record

  beforeAll(async () => {
    const ledger = new MemoryLedger()
    const [issuer, holder] = [new Issuer({ id: 'did:web:club.example', ledger }), new Holder({ ledger })]
    const schemaId = await issuer.publishSchema({ name: 'card', version: '1.0', attributes: ['name'] })
    const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 4 })
    const offer = await issuer.offer({ definitionId })
    const asked = await holder.request({ offer })
    const { credential } = await issuer.issue({ offer, request: asked, values: { name: 'Ada' } })
    const held = await holder.accept({ request: asked, credential })
    const question = await new Verifier({ ledger }).request({ from: { definitionId }, reveal: ['name'] })
    record = { presentation_request: question, presentation: await holder.present({ request: question }) }
    ;[schema, definition, registry] = (
      await Promise.all([
        ledger.getSchema(schemaId),
        ledger.getDefinition(definitionId),
        ledger.getRegistry(held.registryId),
      ])
    ).map((object) => object.toJSON())
  })

  async function only(content) {
    const messages = await readMessages(file(content))
    expect(messages).toHaveLength(1)
    return JSON.parse(JSON.stringify(messages[0].object))
  }

  test('are found in attested resources, and in the answers of Credo and ACA-Py', async () => {
    for (const [object, credo, acapy] of [
      [schema, 'schema', 'schema'],
      [definition, 'credentialDefinition', 'credential_definition'],
      [registry, 'revocationRegistryDefinition', 'result'],
    ])
      for (const content of [
        { type: ['AttestedResource'], content: object, links: [], proof: { type: 'DataIntegrityProof' } },
        { [credo]: object, [`${credo}Id`]: 'a', resolutionMetadata: {} },
        { [acapy]: object, [`${acapy}_id`]: 'a' },
      ])
        expect(await only(content)).toEqual(object)
  })

  test("are found in Indy's replies and transactions", async () => {
    const reply = (type, fields) => ({ op: 'REPLY', result: { type, reqId: 1, ...fields } })
    const written = (type, data) => ({
      txn: { type, data, metadata: { from: did } },
      txnMetadata: { seqNo: 12 },
    })
    const card = { data: { name: 'card', version: '1.0', attr_names: ['name'] } }
    const key = { ref: 12, signature_type: 'CL', tag: 'default', data: definition.value }
    const accumulator = {
      ...registry,
      issuerId: undefined,
      id: registryId,
      credDefId: `${did}:3:CL:12:default`,
    }
    const entry = { revocDefType: 'CL_ACCUM', revocRegDefId: registryId, value: { revoked: [1, 3] } }
    for (const [read, transaction, expected] of [
      [reply('107', { dest: did, ...card }), written('101', card), { ...schema, issuerId: did }],
      [
        reply('108', { origin: did, ...key }),
        written('102', key),
        { ...definition, issuerId: did, schemaId: '12' },
      ],
      [
        reply('115', { data: accumulator }),
        written('113', accumulator),
        { issuerId: did, value: registry.value },
      ],
      [
        reply('117', { revocRegDefId: registryId, data: entry }),
        written('114', entry),
        { registryId, issued: 0, revoked: 2 },
      ],
    ])
      for (const content of [
        read,
        read.result,
        transaction,
        { op: 'REPLY', result: transaction },
        reply('3', { data: transaction }),
      ])
        expect(await only(content)).toMatchObject(expected)
  })

  test('each object in a record is explained, and its secrets are not shown', async () => {
    const metadata = { link_secret_blinding_data: { v_prime: '31337' } }
    const { status, stdout } = await run(['inspect', write('record.json', { ...record, metadata }), '--json'])
    const { kind, objects } = JSON.parse(stdout)
    expect([status, kind, objects.map((one) => one.kind)]).toEqual([
      0,
      'several',
      ['presentation request', 'presentation', 'secret'],
    ])
    expect(stdout).not.toContain('v_prime')
    expect((await readMessage(file(record), 'presentation')).toJSON()).toEqual(record.presentation.toJSON())
  })
})
