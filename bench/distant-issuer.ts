// 1,000 verifications at once, with the issuer's objects in this process and then on a server 200 ms away.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import {
  DidWebLedger,
  DidWebvhLedger,
  Holder,
  Issuer,
  type Ledger,
  MemoryStore,
  Verifier,
} from 'anoncreds-napi'

import { figure, time } from './support/measure'
import { printTable } from './support/report'

const AT_ONCE = Number(process.argv[2] ?? 1000)
const DELAY_MS = 200
/** Requests are made in different seconds, so that their verifications ask about different times. */
const REQUESTS = 5
const network = {
  dangerouslyAllowHttp: true,
  dangerouslyAllowPrivateAddresses: ['127.0.0.1'],
  lookup: async () => ['127.0.0.1'],
}

async function measure(method: 'did:web' | 'did:webvh'): Promise<string[]> {
  const [server, store] = [createServer(), new MemoryStore()]
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo
  const [WebLedger, id] =
    method === 'did:web'
      ? [DidWebLedger, `did:web:localhost%3A${port}`]
      : [DidWebvhLedger, await DidWebvhLedger.createDid({ location: `localhost:${port}/bench/main`, store })]
  const local = new WebLedger({ host: { issuerId: id, store }, network })
  const handler = local.handler()
  let [fetches, connections] = [0, 0]
  server.on('connection', () => connections++)
  server.on('request', (request, response) => {
    fetches++
    setTimeout(() => handler(request, response), DELAY_MS)
  })

  const exchanges = await makeExchanges(new Issuer({ id, ledger: local, store }), local)
  const burst = async (ledger: Ledger, count: number) => {
    const verifier = new Verifier({ ledger })
    const { wall } = await time(async () => {
      const all = Array.from({ length: count }, (_, index) => verifier.verify(exchanges[index % REQUESTS]))
      if (!(await Promise.all(all)).every(({ verified }) => verified))
        throw new Error('A presentation did not verify')
    })
    return wall / 1000
  }
  await burst(local, 50)
  const near = await burst(local, AT_ONCE)
  // A new ledger, so the time includes resolving the DID and every object.
  const far = await burst(new WebLedger({ allowedIssuers: [id], network }), AT_ONCE)
  server.close().closeAllConnections()
  const allowed = 1.5 * near + 2
  if (far > allowed) process.exitCode = 1
  return [
    method,
    ...[near, far, allowed].map((seconds) => `${figure(seconds)} s`),
    `${fetches}`,
    `${connections}`,
  ]
}

async function makeExchanges(issuer: Issuer, ledger: Ledger) {
  const [holder, verifier] = [new Holder({ ledger }), new Verifier({ ledger })]
  const schemaId = await issuer.publishSchema({ name: 'bench', version: '1', attributes: ['name'] })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true })
  const offer = await issuer.offer({ definitionId })
  const asked = await holder.request({ offer })
  const { credential } = await issuer.issue({ offer, request: asked, values: { name: 'Ada' } })
  await holder.accept({ request: asked, credential })
  const exchanges = []
  while (exchanges.length < REQUESTS) {
    await sleep(1000)
    const request = await verifier.request({ from: { definitionId }, reveal: ['name'], notRevoked: true })
    exchanges.push({ request, presentation: JSON.stringify(await holder.present({ request })) })
  }
  return exchanges
}

async function main(): Promise<void> {
  const heading = [
    `${figure(AT_ONCE)} verifications at once`,
    'Local ledger',
    `${DELAY_MS} ms away`,
    'Target',
    'Fetches',
    'Connections',
  ]
  await printTable([heading, await measure('did:web'), await measure('did:webvh')])
}

void main()
