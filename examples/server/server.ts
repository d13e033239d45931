// The town hall's routes, beside the did:web handler that publishes its keys and revocation lists.
import { once } from 'node:events'
import { createServer, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import {
  AnonCredsError,
  type CredentialRequestJson,
  DidWebLedger,
  type ErrorCode,
  type Store,
} from 'anoncreds-napi'
import { HttpError, readJson, requireToken, sendJson } from './http'
import { type Resident, TownHall } from './town-hall'

export interface ServerOptions {
  store: Store
  /** 0 takes a free one. */
  port: number
  /** The HTTPS origin of the proxy in front of it. Without one, it is `http://localhost`, for trying it out. */
  origin?: string
  operatorToken?: string
}

/** The library's codes for what a wallet can get wrong. Any other failure is ours, and its message stays here. */
const WALLET_FAULTS: ErrorCode[] = [
  'INVALID_ARGUMENT',
  'MALFORMED',
  'LIMIT_EXCEEDED',
  'MISMATCH',
  'INVALID_REQUEST',
  'OFFER_NOT_OPEN',
]

export async function startServer(options: ServerOptions) {
  const { store, origin: given, operatorToken } = options
  const server = createServer().listen(options.port, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  const { origin, host } = new URL(given ?? `http://localhost:${port}`)
  const id = `did:web:${encodeURIComponent(host)}`
  const ledger = new DidWebLedger({
    host: { issuerId: id, store },
    allowedIssuers: [id],
    network: { dangerouslyAllowHttp: origin.startsWith('http:') },
  })
  const opening = TownHall.open({ id, ledger, store })

  const linkTo = (path: string, key: string) => ({ id: key, link: `${origin}/${path}/${key}` })
  const offer = async (resident: Resident) => linkTo('offers', await (await opening).createOffer(resident))
  const check = async () => linkTo('checks', await (await opening).createCheck())

  async function route(request: IncomingMessage): Promise<object> {
    const hall = await opening
    const path = request.url ?? ''
    const key = /[0-9a-f-]{36}/.exec(path)?.[0] ?? ':id'
    if (path.startsWith('/operator/')) requireToken(request, operatorToken)
    switch (`${request.method} ${path.replace(key, ':id')}`) {
      case 'GET /offers/:id':
        return hall.showOffer(key)
      case 'POST /offers/:id':
        return hall.issue(key, (await readJson(request)).request as CredentialRequestJson)
      case 'GET /checks/:id':
        return hall.showCheck(key)
      case 'POST /checks/:id':
        return hall.verify(key, (await readJson(request)).presentation)
      case 'POST /operator/offers':
        return offer(residentOf(await readJson(request)))
      case 'POST /operator/offers/:id/revoke':
        return hall.revoke(key)
      case 'POST /operator/checks':
        return check()
      case 'GET /operator/checks/:id':
        return hall.resultOf(key)
      default:
        throw new HttpError(404, 'There is nothing here')
    }
  }

  const publish = ledger.handler({ onError: console.error })
  server.on('request', (request, response) =>
    publish(request, response, async () => {
      try {
        sendJson(response, 200, await route(request))
      } catch (error) {
        const { status, message } = refusalFor(error)
        sendJson(response, status, { error: message })
      }
    }),
  )

  async function close(): Promise<void> {
    server.close().closeAllConnections()
    await once(server, 'close')
  }
  await opening.catch(async (error: unknown) => {
    await close()
    throw error
  })
  return { id, origin, port, offer, check, close }
}

function residentOf({ name, district, age }: Record<string, unknown>): Resident {
  const isText = (value: unknown): value is string => typeof value === 'string' && /^.{1,200}$/u.test(value)
  if (isText(name) && isText(district) && Number.isInteger(age) && Number(age) >= 0 && Number(age) < 200)
    return { name, district, age: Number(age) }
  throw new HttpError(400, 'Give `name` and `district` as short text, and `age` in whole years')
}

function refusalFor(error: unknown): HttpError {
  if (error instanceof HttpError) return error
  if (error instanceof AnonCredsError && WALLET_FAULTS.includes(error.code))
    return new HttpError(400, error.message)
  console.error(error)
  return new HttpError(500, 'The server could not finish this')
}
