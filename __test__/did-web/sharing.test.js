// How fetches are shared and retried, which both methods do with the same code.
const { setTimeout: sleep } = require('node:timers/promises')
const { DidWebLedger, DidWebvhLedger } = require('anoncreds-napi')
const webvh = require('../did-webvh/support')
const web = require('./support')

const { network, issueTo } = web
const many = (count, call) => Promise.all(Array.from({ length: count }, (_, index) => call(index)))

describe.each([
  ['did:web', DidWebLedger, web.hostIssuer],
  ['did:webvh', DidWebvhLedger, webvh.hostIssuer],
])('%s', (_, Ledger, hostIssuer) => {
  const open = (more) => new Ledger({ network: { ...network, timeoutMs: 60_000, ...more } })
  let city, serveSite, registryId, revocationIds

  beforeAll(async () => {
    city = await hostIssuer()
    serveSite = city.server.handler
    const definitionId = await city.issuer.publishDefinition({
      schemaId: city.schemaId,
      revocable: true,
      registrySize: 8,
    })
    const issued = [
      await issueTo(city.ledger, city, definitionId),
      await issueTo(city.ledger, city, definitionId),
    ]
    ;[registryId, revocationIds] = [issued[0].registryId, issued.map(({ revocationId }) => revocationId)]
  })
  beforeEach(() => {
    city.server.handler = serveSite
    city.server.paths.length = 0
  })

  /** Holds back the answer to the next request, once it has been made. */
  function holdNextAnswer() {
    return new Promise((held) => {
      city.server.handler = (request, response) => {
        city.server.handler = serveSite
        const end = response.end.bind(response)
        response.end = (body) => held(() => end(body))
        serveSite(request, response)
      }
    })
  }

  test('a thousand callers share one fetch, on a connection that is already open', async () => {
    const ledger = open()
    const { timestamp } = await ledger.getStatusList(registryId)
    const [{ length: fetches }, { connections }] = [city.server.paths, city.server]
    const lists = await many(1000, () => ledger.getStatusList(registryId, timestamp))
    expect(new Set(lists.map((list) => list.timestamp))).toEqual(new Set([timestamp]))
    expect([city.server.paths.length, city.server.connections]).toEqual([fetches + 1, connections])
  })

  test('a caller who comes after a revocation gets no answer that was fetched before it', async () => {
    const [ledger, at] = [open(), Number.MAX_SAFE_INTEGER]
    await ledger.getStatusList(registryId)
    const holding = holdNextAnswer()
    const early = ledger.getStatusList(registryId, at)
    const release = await holding
    await city.issuer.revoke({ revocationId: revocationIds[0] })
    const late = ledger.getStatusList(registryId, at)
    await sleep(20)
    release()
    expect([(await early).isRevoked(1), (await late).isRevoked(1)]).toEqual([false, true])
  })

  test('callers who ask about different times each get the list of their time, in few fetches', async () => {
    await city.issuer.revoke({ revocationId: revocationIds[1] })
    const { timestamp } = await city.ledger.getStatusList(registryId)
    const ask = (ledger) =>
      many(400, async (index) => (await ledger.getStatusList(registryId, timestamp - 10 + index))?.timestamp)
    const expected = await ask(city.ledger)
    expect(new Set(expected).size).toBeGreaterThan(1)
    expect(await ask(open())).toEqual(expected)
    expect(city.server.paths.length).toBeLessThan(30)
  })

  test.each([
    ['a 503', (response) => response.writeHead(503).end()],
    ['a 429', (response) => response.writeHead(429).end()],
    ['a broken connection', (response) => response.destroy()],
  ])('%s is tried again, twice', async (_, fail) => {
    let failures = 2
    city.server.handler = (request, response) =>
      failures-- > 0 ? fail(response) : serveSite(request, response)
    expect((await open().getSchema(city.schemaId)).issuerId).toBe(city.id)
    ;[failures, city.server.paths.length] = [Infinity, 0]
    await expect(open().getSchema(city.schemaId)).rejects.toMatchObject({ code: 'NETWORK_ERROR' })
    expect(city.server.paths).toHaveLength(3)
  })

  test('a refusal is not tried again, and is not remembered', async () => {
    const ledger = open()
    city.server.handler = (_, response) => response.writeHead(403).end()
    await expect(ledger.getStatusList(registryId)).rejects.toMatchObject({ code: 'NETWORK_ERROR' })
    expect(city.server.paths).toHaveLength(1)
    city.server.handler = serveSite
    expect((await ledger.getStatusList(registryId)).registryId).toBe(registryId)
  })
})
