import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { AnonCredsError } from '../../support/errors'
import { checkFlag, checkOptions, invalidArgument } from '../../support/arguments'
import { HASH_PATTERN } from './content-hash'
import { documentPath } from './ids'
import type { Site } from './site'

/** A listener for `node:http`, and middleware for Express. Other paths go to `next`, or get a 404. */
export type RequestHandler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void

/** What `DidWebLedger.handler` takes. */
export interface RequestHandlerOptions {
  /** `false` leaves `did.json` to you, for a DID that has keys or other services too. */
  didDocument?: boolean
  /** Hears of a failure of the store. The client gets a 503 with no detail. */
  onError?: (error: unknown) => void
}

interface Reply {
  status: number
  headers: Record<string, string>
  body: string | AsyncIterable<Uint8Array>
}

const ROUTE = new RegExp(`^/(schema|credDef|revRegDef|revStatus|tails)/(${HASH_PATTERN})(?:/(\\d{1,20}))?$`)
/** A request may ask for any 64-bit time, as a way to say "the latest". */
const LAST_TIME = Number.MAX_SAFE_INTEGER
const UNCHANGING = 'public, max-age=86400, immutable'
const NOT_FOUND = json('{"error":"not found"}', 'no-store', 404)
const UNAVAILABLE = json('{"error":"unavailable"}', 'no-store', 503)
const WRONG_METHOD: Reply = { status: 405, headers: { allow: 'GET, HEAD' }, body: '' }

/** @internal */
export function createHandler(site: Site, options: RequestHandlerOptions): RequestHandler {
  const { didDocument, onError = () => {} } = checkOptions(options, ['didDocument', 'onError'])
  if (typeof onError !== 'function') throw invalidArgument('onError', 'a function', onError)
  const servesDocument = checkFlag(didDocument, 'didDocument', true)

  return (request, response, next) => {
    // Express shortens `url` under a mount point, but a DID fixes its whole path.
    const { originalUrl = request.url ?? '' } = request as { originalUrl?: string }
    const [path = ''] = originalUrl.split('?', 1)
    const isDocument = servesDocument && path === documentPath(site.did)
    const isService = path.startsWith(`${site.servicePath}/`)
    if (!isDocument && !isService && next) return next()

    const answer = async (): Promise<Reply> => {
      if (!isDocument && !isService) return NOT_FOUND
      if (request.method !== 'GET' && request.method !== 'HEAD') return WRONG_METHOD
      if (isDocument) return json(JSON.stringify(site.document), 'public, max-age=300')
      return (await route(site, path.slice(site.servicePath.length))) ?? NOT_FOUND
    }
    answer()
      .then((reply) => send(reply, request, response))
      .catch(async (error: unknown) => {
        if (response.headersSent) response.destroy()
        else await send(UNAVAILABLE, request, response)
        if ((error as { code?: string }).code !== 'ERR_STREAM_PREMATURE_CLOSE') onError(error)
      })
      // A listener that throws must not end the server.
      .catch(() => {})
  }
}

async function route(site: Site, path: string): Promise<Reply | undefined> {
  const [, folder, hash, time] = ROUTE.exec(path) ?? []
  if (!hash || (folder === 'revStatus') !== (time !== undefined)) return undefined
  switch (folder) {
    case 'schema':
      return resource(await site.getSchema(site.idOf(folder, hash)))
    case 'credDef':
      return resource(await site.getDefinition(site.idOf(folder, hash)))
    case 'revRegDef': {
      // The method's text has one name for the endpoint, and its deployed client reads another.
      const url = `${site.endpoint}/revStatus/${hash}`
      const metadata = { revocationStatusListEndpoint: url, statusListEndpoint: url }
      return resource(await site.getRegistry(site.idOf(folder, hash)), metadata)
    }
    case 'revStatus':
      return statusList(site, site.idOf('revRegDef', hash), Math.min(Number(time), LAST_TIME))
    default:
      return tails(site, hash)
  }
}

async function statusList(site: Site, registryId: string, at: number): Promise<Reply | undefined> {
  // In this order, no list can have come between the two: once there is a later one, the answer is final.
  const next = await site.listAfter(registryId, at)
  const list = await site.getStatusList(registryId, at)
  if (list?.timestamp === undefined) return undefined
  const previous = await site.listBefore(registryId, list.timestamp)
  const metadata = { previousVersionId: String(previous ?? ''), nextVersionId: String(next ?? '') }
  return resource(list, metadata, next === undefined ? 'no-store' : UNCHANGING)
}

async function tails(site: Site, hash: string): Promise<Reply | undefined> {
  const chunks = site.tailsByHash(hash)
  const first = await chunks.next().catch((error: unknown) => {
    if (error instanceof AnonCredsError && error.code === 'NOT_FOUND') return undefined
    throw error
  })
  if (!first || first.done) return undefined
  const body = (async function* () {
    yield first.value
    yield* chunks
  })()
  return {
    status: 200,
    headers: { 'content-type': 'application/octet-stream', 'cache-control': UNCHANGING },
    body,
  }
}

function resource(object?: { jsonText: string }, metadata = {}, caching = UNCHANGING): Reply | undefined {
  return (
    object && json(`{"resource":${object.jsonText},"resourceMetadata":${JSON.stringify(metadata)}}`, caching)
  )
}

function json(body: string, caching: string, status = 200): Reply {
  const length = String(Buffer.byteLength(body))
  const headers = { 'content-type': 'application/json', 'content-length': length, 'cache-control': caching }
  return { status, headers, body }
}

async function send({ status, headers, body }: Reply, request: IncomingMessage, response: ServerResponse) {
  response.writeHead(status, {
    ...headers,
    'access-control-allow-origin': '*',
    'x-content-type-options': 'nosniff',
  })
  if (request.method === 'HEAD') response.end()
  else if (typeof body === 'string') response.end(body)
  else await pipeline(body, response)
}
