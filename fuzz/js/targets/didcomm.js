// DIDComm's envelopes, links, invitations, peer DIDs and messages. Nothing is fetched or sent.
const assert = require('node:assert')
const { AnonCredsError } = require('anoncreds-napi')
const { byKind, checkMessage, internal, parseJson, unlessRefused } = require('../support')

const { screen } = internal('didcomm/agent/screening')
const { problemOf } = internal('didcomm/wallet/channel')
const { fetchInvitation } = internal('didcomm/wallet/link')
const { multikeyOf, writeService } = internal('didcomm/wire/address')
const { readEnvelope, seal } = internal('didcomm/wire/envelope')
const { readConnected, writeConnect, writeConnected } = internal('didcomm/wire/handshake')
const { readInvitation, writeInvitation } = internal('didcomm/wire/invitation')
const { parseObject, PROVING, readMessage, writeProblem } = internal('didcomm/wire/message')
const { readPayload, readPreview, writePayload, writePreview } = internal('didcomm/wire/payloads')
const { readPeerDid, writePeerDid } = internal('didcomm/wire/peer-did')
const { Ed25519Key } = internal('support/ed25519-key')
const { fromBase58, multihash, toBase58, toMultibase } = internal('support/multibase')

const REFUSALS = ['MALFORMED', 'LIMIT_EXCEEDED', 'UNSUPPORTED_PROTOCOL', 'URL_REFUSED']
const ENDPOINT = 'https://shop.example/didcomm'
const [agent, wallet, connection, mediator] = [1, 2, 3, 4].map((byte) => {
  const seed = Buffer.alloc(32, byte)
  return { name: toBase58(Ed25519Key.fromSeed(seed).publicKey), seed: seed.toString('base64') }
})
const thread = { thid: 'thread', pthid: 'invitation' }
const sealedMessage = { '@type': 'https://didcomm.org/trust_ping/1.0/ping', '@id': 'ping' }
const waiting = {
  kind: 'ask',
  state: 'waiting',
  deadline: Infinity,
  threadId: 'thread',
  invitationId: 'invitation',
}
const offline = {
  checkUrl() {
    throw new AnonCredsError('URL_REFUSED', 'Nothing is fetched')
  },
}

/** @param {{ key: string, routingKeys: string[], endpoint?: string }} address */
function checkAddress({ key, routingKeys, endpoint }) {
  assert(routingKeys.length <= 4 && [key, ...routingKeys].every((name) => fromBase58(name)?.length === 32))
  assert(endpoint === undefined || (/^https?:/i.test(endpoint) && endpoint.length <= 2048))
}

/** @type {(check: (input: Buffer) => unknown) => import('../support').Target} */
const accepts = (check) => async (input) =>
  (await unlessRefused(REFUSALS, async () => (await check(input)) !== false)) ?? false

/** @type {(input: Buffer, sender: string) => any} */
const received = (input, sender) => ({ ...readMessage(parseObject(String(input), 'The message')), sender })

/** @type {(connect: boolean) => import('../support').Target} */
const firstMessage = (connect) =>
  accepts((input) => {
    const message = received(input, wallet.name)
    const { is, peer } = screen({ ...waiting, connect }, message, agent.name)
    assert.deepEqual([is, peer.key], ['next', wallet.name])
    assert(message.threadId === thread.thid || message.parentId === thread.pthid, 'Took another thread')
    checkAddress(peer)
    const tied = { ...waiting, connect, peer: { key: connection.name, routingKeys: [] } }
    assert.equal(screen(tied, message, agent.name).is, 'late')
    if (message.kind === 'presentation') readPayload('presentation', message)
  })

async function start() {
  return byKind({
    envelope: accepts(async (input) => {
      const { json, sender } = await (await readEnvelope(input)).open(agent)
      assert.deepEqual([JSON.stringify(json), sender], [JSON.stringify(sealedMessage), wallet.name])
    }),
    link: accepts(async (input) =>
      checkAddress((await fetchInvitation(offline, String(input))).party.address),
    ),
    invitation: accepts((input) => {
      const { party, attached } = readInvitation(String(input))
      checkAddress(party.address)
      if (attached?.kind !== 'offer') return false
      assert.equal(typeof readPayload('offer', attached).text, 'string')
      assert(Object.values(readPreview(attached)).every((value) => typeof value === 'string'))
    }),
    did: accepts((input) => checkAddress(readPeerDid(String(input)).address)),
    service: accepts((input) => checkAddress(readPeerDid(peer2(input)).address)),
    // Hashed afresh, to reach the checks that follow the hash's.
    document: accepts((input) => {
      const encoded = toMultibase(Buffer.concat([Buffer.from([0x80, 0x04]), input.subarray(0, 5000)]))
      checkAddress(readPeerDid(`did:peer:4z${multihash(encoded)}:${encoded}`).address)
    }),
    connect: firstMessage(true),
    presentation: firstMessage(false),
    connected: accepts((input) => {
      const { address } = readConnected(received(input, connection.name), [agent.name])
      assert.deepEqual(
        [address.key, address.endpoint],
        [connection.name, ENDPOINT],
        'Took what nobody signed',
      )
    }),
    problem: accepts((input) => checkMessage(problemOf({ json: { ...parseJson(input) } }))),
  })
}

/** @param {Buffer} service */
const peer2 = (service) => `did:peer:2.V${multikeyOf(wallet.name)}.S${service.toString('base64url')}`

async function seeds() {
  const payload = { format: 'anoncreds', text: '{"nonce":"1"}' }
  const invite = { id: thread.pthid, kind: 'offer', label: 'Shop', key: agent.name, endpoint: ENDPOINT }
  const routingKeys = [`did:key:${multikeyOf(mediator.name)}#1`]
  const service = { t: 'did-communication', s: ENDPOINT, r: routingKeys, recipientKeys: ['#key-1'] }
  const x = fromBase58(connection.name).toString('base64url')
  const document = {
    verificationMethod: [{ id: '#1', type: 'JsonWebKey2020', publicKeyJwk: { crv: 'Ed25519', x } }],
    authentication: [{ id: '#2', type: 'Ed25519VerificationKey2018', publicKeyBase58: wallet.name }],
    service: ['wss://shop.example', ENDPOINT].map((serviceEndpoint) => ({
      ...{ type: 'did-communication', serviceEndpoint, recipientKeys: ['#2'], routingKeys },
    })),
  }
  const link = `${ENDPOINT}?oob=${Buffer.from(JSON.stringify(writeInvitation(invite))).toString('base64url')}`
  const connect = { ...writeConnect(wallet, 'Wallet', thread), '~transport': { return_route: 'all' } }
  const bodies = {
    envelope: await seal(sealedMessage, agent.name, wallet),
    link,
    'link.deep': `wallet://open?_url=${Buffer.from(link).toString('base64url')}`,
    invitation: writeInvitation({
      ...invite,
      attached: { ...writePayload('offer', payload, thread), ...writePreview({ name: 'Ada', age: '28' }) },
    }),
    'did.2': peer2(Buffer.from(JSON.stringify(service))),
    'did.4': writePeerDid(wallet.name, ENDPOINT),
    service,
    document,
    connect,
    'connect.attached': { ...connect, did: 'did:peer:1z', 'did_doc~attach': { data: { json: document } } },
    presentation: {
      ...writePayload('presentation', payload, thread),
      ...writeService(wallet.name, ENDPOINT),
    },
    connected: writeConnected(agent, connection, ENDPOINT, thread),
    problem: writeProblem(PROVING, 'Declined', thread),
  }
  return Object.fromEntries(
    Object.entries(bodies).map(([name, body]) => [
      name,
      `${name.split('.')[0]}\n${typeof body === 'string' ? body : JSON.stringify(body)}`,
    ]),
  )
}

module.exports = { start, seeds }
