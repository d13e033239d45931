// One HTTP server for wallets and browsers alike.
import { once } from 'node:events'
import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { AnonCredsError, type Store } from 'anoncreds-napi'
import { HttpError, sendJson } from './http'
import { route } from './routes'
import { TownHall } from './town-hall'

export interface ServerOptions {
  store: Store
  /** 0 takes a free one. */
  port: number
  /** The HTTPS origin of the proxy in front of it. Without one, it is `http://localhost`, for trying it out. */
  origin?: string
  /** Guards issuing and revoking. Without it they are closed, except through the site's own page on localhost. */
  operatorToken?: string
}

export async function startServer({ store, operatorToken, ...address }: ServerOptions) {
  const server = createServer().listen(address.port, '127.0.0.1')
  await once(server, 'listening')
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections())
  try {
    const { port } = server.address() as AddressInfo
    const { origin } = new URL(address.origin ?? `http://localhost:${port}`)
    const opening = TownHall.open({ origin, store }).then((hall) => ({ hall, forWallets: hall.handler() }))
    // A visitor who comes while the keys are being made waits for them.
    server.on('request', (request, response) => {
      const fail = (error: unknown) => refuse(response, error)
      opening.then(({ hall, forWallets }) => {
        const site = { hall, origin, operatorToken, isLocal: address.origin === undefined }
        forWallets(request, response, () => route(site, request, response).catch(fail))
      }, fail)
    })
    const { hall } = await opening
    return { hall, origin, port, close: () => stop().then(() => hall.close()) }
  } catch (error) {
    await stop()
    throw error
  }
}

function refuse(response: ServerResponse, error: unknown): void {
  const { status, message } = refusalFor(error)
  if (response.headersSent) response.end()
  else sendJson(response, status, { error: message })
}

/** Any other failure is ours, and its message stays here. */
function refusalFor(error: unknown): HttpError {
  if (error instanceof HttpError) return error
  const code = error instanceof AnonCredsError ? error.code : undefined
  if (code === 'NOT_FOUND') return new HttpError(404, 'This code is not known, or is too old')
  if (code === 'LIMIT_EXCEEDED') return new HttpError(503, 'Too many codes are open; try again later')
  console.error(error)
  return new HttpError(500, 'The server could not finish this')
}
