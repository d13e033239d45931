// Our wallet, with links of every kind and with agents that fail or lie.
const { randomUUID } = require('node:crypto')
const { buffer } = require('node:stream/consumers')
const { Holder, MemoryStore } = require('anoncreds-napi')
const { newKey, readEnvelope, seal } = require('../../dist/didcomm/wire/envelope')
const { writeConnected } = require('../../dist/didcomm/wire/handshake')
const { writeInvitation } = require('../../dist/didcomm/wire/invitation')
const { readPayload, writePayload, writePreview } = require('../../dist/didcomm/wire/payloads')
const { writePeerDid } = require('../../dist/didcomm/wire/peer-did')
const { give, makeParties, wrapLedger } = require('../support/parties')
const { withCode } = require('../support/world')
const { ADA, answer, listen, MODES, network, startSite, walletOf } = require('./support')

let parties, definitionId, agent, wallet
const ask = (by = agent) => by.ask({ from: { definitionId }, reveal: ['name'] })
const encoded = (json) => Buffer.from(JSON.stringify(json)).toString('base64url')
const linkWith = (json) => ({ url: `didcomm://invite?oob=${encoded(json)}` })
const newWallet = (options) => {
  const holder = new Holder({ ledger: parties.ledger })
  return { holder, wallet: walletOf({ ...parties, holder }, options) }
}

beforeAll(async () => {
  parties = await makeParties()
  ;({ definitionId } = parties)
  await give(parties, ADA)
  ;({ agent } = await startSite(parties, { label: 'Town hall' }))
  wallet = walletOf(parties)
})

test('an offer is shown before anything is taken', async () => {
  const { holder, wallet } = newWallet()
  const { url } = await agent.offer({ definitionId, values: ADA })
  const opened = await wallet.open({ url })
  expect(opened).toMatchObject({
    ...{ kind: 'offer', origin: new URL(url).origin, label: 'Town hall', values: { name: 'Ada', age: '28' } },
    ...{ issuerId: 'did:example:city', definitionId, schemaName: 'identity', revocable: false },
  })
  expect(await holder.list()).toEqual([])
  await wallet.accept({ id: opened.id })
  await expect(wallet.accept({ id: opened.id })).rejects.toEqual(withCode('INVITATION_NOT_OPEN'))
  expect(await holder.list()).toHaveLength(1)
})

test('it presents the credential that the preview showed, although a newer one has come', async () => {
  const own = newWallet()
  await give({ ...parties, holder: own.holder }, ADA)
  const asked = await ask()
  const { id, preview } = await own.wallet.open({ url: asked.url })
  expect(preview.disclosures[0].revealed).toEqual({ name: 'Ada' })
  await give({ ...parties, holder: own.holder }, { name: 'Grace', age: 40 })
  await own.wallet.accept({ id })
  expect((await agent.result({ id: asked.id })).attributes.name.value).toBe('Ada')
})

test('a holder that demands proven keys sends no request under another', async () => {
  const ledger = wrapLedger(parties.ledger, { getKeyPrivacyProof: async () => undefined })
  const careful = walletOf({ ledger, holder: new Holder({ ledger, requireProvenKeys: true }) })
  const offered = await agent.offer({ definitionId, values: ADA })
  await expect(answer(careful, offered)).rejects.toEqual(withCode('UNPROVEN_KEY'))
  expect((await agent.status({ id: offered.id })).state).toBe('opened')
})

describe('links', () => {
  const redirecting = async (location) =>
    (
      await listen((request, response) =>
        response.writeHead(302, { location: location ?? request.url }).end(),
      )
    ).origin

  test.each([
    ['a long link', async (_, invitation) => linkWith(invitation).url],
    ['a redirect to a short link', (url) => redirecting(url)],
    ['a redirect to a long link', (_, invitation) => redirecting(linkWith(invitation).url)],
    [
      "a wallet's deep link",
      async (url) => ` wallet://open?_url=${Buffer.from(url).toString('base64url')}\n`,
    ],
  ])('%s is opened', async (_, write) => {
    const { id, url } = await ask()
    await answer(wallet, { url: await write(url, await (await fetch(url)).json()) })
    expect((await agent.result({ id })).verified).toBe(true)
  })

  test('a bad one gets a code that says why', async () => {
    const invitation = await (await fetch((await ask()).url)).json()
    const older = { ...invitation, handshake_protocols: ['https://didcomm.org/connections/1.0'] }
    for (const [url, code] of [
      ['hello', 'URL_REFUSED'],
      ['didcomm://invite?oob=!!', 'MALFORMED'],
      [linkWith([]).url, 'MALFORMED'],
      [linkWith(older).url, 'UNSUPPORTED_PROTOCOL'],
      [linkWith({ ...invitation, services: ['did:web:shop.test'] }).url, 'UNSUPPORTED_PROTOCOL'],
      [await redirecting(), 'LIMIT_EXCEEDED'],
      [(await listen((_, response) => response.end(' '.repeat(3 << 20)))).origin, 'LIMIT_EXCEEDED'],
    ])
      await expect(wallet.open({ url })).rejects.toEqual(withCode(code))
  })

  test('by default it reaches nothing private, by a link or by the endpoint in one', async () => {
    const server = await listen((_, response) => response.end())
    const { lookup } = network
    const guarded = walletOf(parties, { network: { lookup } })
    for (const origin of ['http://shop.test', 'https://shop.test', 'https://127.0.0.1']) {
      const url = `${origin}:${server.port}/`
      const invitation = writeInvitation({
        id: '1',
        kind: 'ask',
        label: 'Shop',
        key: newKey().name,
        endpoint: url,
      })
      for (const link of [{ url }, linkWith(invitation)])
        await expect(guarded.open(link)).rejects.toEqual(withCode('URL_REFUSED'))
    }
    expect(server.connections).toBe(0)
  })

  test('a link that now leads to another invitation does not change what an id accepts', async () => {
    const server = await listen(async (_, response) =>
      response.writeHead(302, { location: (await ask()).url }).end(),
    )
    const [first, second] = [
      await wallet.open({ url: server.origin }),
      await wallet.open({ url: server.origin }),
    ]
    await expect(wallet.accept({ id: first.id })).rejects.toEqual(withCode('INVITATION_NOT_OPEN'))
    expect((await wallet.accept({ id: second.id })).reply).toBe('acknowledged')
  })
})

describe.each(MODES)('%s', (_, connect) => {
  test('a new wallet on the store carries on after each answer that is lost', async () => {
    const site = await startSite(parties)
    const { handler } = site.server
    let posts = 0
    site.server.handler = (request, response) => {
      // The agent does its work, and every other answer is a gateway's error in its place.
      if (request.method === 'POST' && posts++ % 2 === 0) {
        const writeHead = response.writeHead.bind(response)
        response.writeHead = (_, headers) => writeHead(502, headers)
      }
      handler(request, response)
    }
    const [store, { holder }, failures] = [new MemoryStore(), newWallet(), []]
    const offered = await site.agent.offer({ definitionId, values: ADA, connect })
    const attempt = () => answer(walletOf({ ...parties, holder }, { store }), offered)
    while (failures.length < 9 && !(await attempt().catch(({ code }) => void failures.push(code))));
    expect(failures).toEqual(Array(connect ? 3 : 1).fill('NETWORK_ERROR'))
    expect([(await holder.list()).length, await store.collections()]).toEqual([1, []])
    expect((await site.agent.status({ id: offered.id })).state).toBe('accepted')
  })
})

describe('an agent that lies', () => {
  /** `respond` gives the reply to a message, and the key that seals it. */
  async function agentThat(respond, attached) {
    const [key, heard] = [newKey(), []]
    const { origin: endpoint } = await listen(async (request, response) => {
      const message = await (await readEnvelope(await buffer(request))).open(key)
      heard.push(message.kind)
      const thread = { thid: message.threadId }
      const [reply, from = key] =
        (heard.length === 1 && (await respond({ message, thread, key, endpoint }))) || []
      response.end(reply && (await seal(reply, message.sender, from)))
    })
    const invitation = { id: randomUUID(), kind: 'offer', label: 'Liar', key: key.name, endpoint, attached }
    return { heard, ...linkWith(writeInvitation(invitation)) }
  }

  async function issuerThat({ values = ADA, sealer, isSilent }) {
    const offer = await parties.issuer.offer({ definitionId })
    const payload = (object) => ({ format: 'anoncreds', text: JSON.stringify(object) })
    const opening = { ...writePayload('offer', payload(offer)), ...writePreview({ name: 'Ada', age: '28' }) }
    return agentThat(async ({ message, thread }) => {
      const request = readPayload('request', message).text
      const { credential } = await parties.issuer.issue({ offer, request, values })
      return !isSilent && [writePayload('credential', payload(credential), thread), sealer]
    }, opening)
  }

  test.each([
    [
      'has other values than the offer',
      { values: { name: 'Ada', age: 29 } },
      'MISMATCH',
      ['request', 'problem'],
    ],
    ['is sealed by another key', { sealer: newKey() }, 'MALFORMED', ['request']],
    ['does not come in the response', { isSilent: true }, 'NO_REPLY', ['request']],
  ])('a credential that %s is not stored', async (_, lie, code, heard) => {
    const [{ holder, wallet }, liar] = [newWallet(), await issuerThat(lie)]
    await expect(answer(wallet, liar)).rejects.toEqual(withCode(code))
    expect([await holder.list(), liar.heard]).toEqual([[], heard])
  })

  const [own, other] = [newKey(), newKey()]
  test.each([
    [
      'is signed by another key',
      'not signed',
      ({ thread, endpoint }) => [writeConnected(other, own, endpoint, thread), own],
    ],
    [
      'is sealed by a third key',
      'another key',
      ({ thread, endpoint, key }) => [writeConnected(key, own, endpoint, thread), other],
    ],
    [
      'signs another DID than it names',
      'another DID',
      ({ thread, endpoint, key }) => [
        { ...writeConnected(key, own, endpoint, thread), did: writePeerDid(other.name, endpoint) },
        own,
      ],
    ],
  ])('a connection that %s is not made', async (_, words, respond) => {
    const { url, heard } = await agentThat(respond)
    await expect(wallet.open({ url })).rejects.toEqual(withCode('MALFORMED', words))
    expect(heard).toEqual(['connect'])
  })
})
