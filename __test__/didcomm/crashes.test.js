// The server is killed on each side of each commit of an exchange, and started again at the same address.
const { fork } = require('node:child_process')
const { once } = require('node:events')
const { connect: dial, createServer } = require('node:net')
const { pipeline } = require('node:stream')
const { Holder } = require('anoncreds-napi')
const { DidCommAgent } = require('anoncreds-napi/didcomm')
const { openAt } = require('../store/open')
const { partiesOn, publishRevocable } = require('../store/parties')
const { give } = require('../support/parties')
const { scratchFolder } = require('../support/world')
const { Phone } = require('./phone')
const { closeLater, eventually, MODES, network } = require('./support')

const place = { path: `${scratchFolder()}/store.db` }
let store, parties, definitionId, agent, url, server, prover
let [deaths, isOver] = [0, false]

function startServer() {
  const child = fork(require.resolve('./doomed-server'), [JSON.stringify({ place, url })], { execArgv: [] })
  const exited = once(child, 'exit').then(([, signal]) => {
    if (isOver) return
    expect(signal).toBe('SIGKILL')
    deaths++
    startServer()
  })
  server = { child, exited, port: once(child, 'message').then(([port]) => port) }
}

async function setDeath(dieAfter) {
  const { child, exited, port } = server
  await port
  child.send({ dieAfter }, () => {})
  await Promise.race([once(child, 'message'), exited])
}

/** A wallet sends a message again only if its request failed. */
const send = (...request) => eventually(() => fetch(...request).catch(() => undefined))

beforeAll(async () => {
  const front = createServer(async (socket) =>
    pipeline(socket, dial(await server.port, '127.0.0.1'), socket, () => {}),
  )
  await once(front.listen(0, '127.0.0.1'), 'listening')
  closeLater(() => front.unref().close())
  url = `http://127.0.0.1:${front.address().port}/didcomm`
  store = await openAt(place)
  parties = partiesOn(store)
  definitionId = await publishRevocable(parties, 256)
  prover = new Holder({ ledger: parties.ledger })
  await give({ ...parties, definitionId, holder: prover }, { number: 7 })
  // It has no handler, so it finishes nothing for the server.
  agent = new DidCommAgent({ url, store, issuer: parties.issuer, verifier: parties.verifier, network })
  startServer()
})

afterAll(async () => {
  isOver = true
  server.child.kill('SIGKILL')
  await server.exited
  await store.close()
})

/** Runs an exchange for each moment at which the server can die, and gives how many there were. */
async function atEachMoment(exchange) {
  for (let moment = 0; ; moment++) {
    const before = deaths
    await setDeath(moment)
    await exchange()
    await eventually(async () => (await store.find('didcomm.outbox')).length === 0)
    await setDeath(undefined)
    if (deaths === before) return moment
  }
}

describe.each([
  ['in the response', { send }],
  ['at its endpoint', { send, listening: true, mediators: 1 }],
])('a wallet that takes replies %s', (_, reach) => {
  test.each(MODES)('gets exactly one credential, %s', async (_, connect) => {
    const holder = new Holder({ ledger: parties.ledger })
    const places = []
    const moments = await atEachMoment(async () => {
      const [number, reference] = [places.length, `${connect}/${reach.listening}/${places.length}`]
      const offered = await agent.offer({ definitionId, values: { number }, reference, connect })
      const phone = await Phone.scan(offered, { holder, ...reach })
      expect((await phone.finish()).values).toEqual({ number: String(number) })
      const { state, revocationId } = await agent.status({ id: offered.id })
      expect([state, phone.credentials.length]).toEqual(['accepted', 1])
      expect((await parties.issuer.listIssued({ reference })).items).toMatchObject([{ revocationId }])
      const { rev_reg_id, signature } = JSON.parse(phone.credentials[0])
      places.push(`${rev_reg_id} ${signature.r_credential.i}`)
    })
    expect(moments).toBeGreaterThanOrEqual(10)
    expect(new Set(places).size).toBe(places.length)
  })

  test.each(MODES)('has its presentation verified, %s', async (_, connect) => {
    const moments = await atEachMoment(async () => {
      const asked = await agent.ask({ from: { definitionId }, reveal: ['number'], connect })
      await (await Phone.scan(asked, { holder: prover, ...reach })).finish()
      expect((await agent.result({ id: asked.id })).attributes.number.value).toBe('7')
    })
    expect(moments).toBeGreaterThanOrEqual(4)
  })
})
