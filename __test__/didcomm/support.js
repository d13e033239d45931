// A site with an agent, and a wallet. Every name resolves to 127.0.0.1, where only the tests' own servers are called.
const { setTimeout: sleep } = require('node:timers/promises')
const { MemoryStore } = require('anoncreds-napi')
const { DidCommAgent, DidCommWallet } = require('anoncreds-napi/didcomm')
const { serve } = require('../net/servers')

const network = {
  lookup: async () => ['127.0.0.1'],
  dangerouslyAllowHttp: true,
  dangerouslyAllowPrivateAddresses: ['127.0.0.1'],
  timeoutMs: 120_000,
}
const ADA = { name: 'Ada', age: 28 }
const MODES = [
  ['without a connection', false],
  ['with a connection', true],
]

const closers = []
afterAll(async () => {
  for (const close of closers.reverse()) await close()
})
const closeLater = (close) => void closers.push(close)

/** A server whose `handler` can be replaced. */
async function listen(handler) {
  const server = await serve((request, response) => server.handler(request, response))
  closeLater(server.close)
  return Object.assign(server, { handler, origin: `http://127.0.0.1:${server.port}` })
}

async function startSite({ issuer, verifier }, { store = new MemoryStore(), onError, ...options } = {}) {
  const server = await listen()
  const endpoint = `${server.origin}/didcomm`
  const agent = new DidCommAgent({ url: endpoint, store, issuer, verifier, network, ...options })
  server.handler = agent.handler({ onError })
  closeLater(() => agent.close())
  return { agent, server, store, endpoint }
}

const walletOf = ({ holder, ledger }, options) => new DidCommWallet({ holder, ledger, network, ...options })

/** Opens a link and accepts what is behind it. */
async function answer(wallet, { url }, choices) {
  return wallet.accept({ id: (await wallet.open({ url })).id, ...choices })
}

/** The first truthy result of a question that is asked again and again. */
async function eventually(ask) {
  for (
    const until = performance.now() + Number(process.env.PEER_WAIT ?? 200_000);
    performance.now() < until;
    await sleep(25)
  ) {
    const found = await ask()
    if (found) return found
  }
  throw new Error(`This never came true: ${ask}`)
}

/** Waits for the next whole second, as status lists and requests count time in those. */
const nextSecond = () => sleep(1010 - (Date.now() % 1000))

/** Moves the clock on by some seconds, until the test's mocks are restored. */
function skipTime(seconds) {
  const before = Date.now.getMockImplementation?.() ?? Date.now
  jest.spyOn(Date, 'now').mockImplementation(() => before() + 1000 * seconds)
}

module.exports = {
  ADA,
  MODES,
  skipTime,
  network,
  closeLater,
  listen,
  startSite,
  walletOf,
  answer,
  eventually,
  nextSecond,
}
