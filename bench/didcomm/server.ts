// Our verifier in a process of its own, on SQLite, with two routes that stand for ACA-Py's admin API.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import { json } from 'node:stream/consumers'
import { MemoryLedger, SqliteStore, Verifier } from 'anoncreds-napi'
import { type AskOptions, DidCommAgent } from 'anoncreds-napi/didcomm'

async function main(): Promise<void> {
  const [{ path, published }] = await once(process, 'message')
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  const agent = new DidCommAgent({
    url: `${origin}/didcomm`,
    store: await SqliteStore.open({ path, key: randomBytes(32) }),
    verifier: new Verifier({ ledger: MemoryLedger.fromJSON(published) }),
    network: { dangerouslyAllowHttp: true },
  })
  const admin = async (request: IncomingMessage) =>
    request.method === 'POST'
      ? agent.ask((await json(request)) as AskOptions)
      : agent.result({ id: String(request.url).slice(1) })
  const handler = agent.handler({ onError: console.error })
  server.on('request', (request, response) =>
    handler(request, response, async () => response.end(JSON.stringify(await admin(request)))),
  )
  process.send?.(origin)
}

process.on('disconnect', () => process.exit())
void main()
