import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { checkFlag, checkOptions, invalidArgument } from '../../support/arguments'
import { type Reply, textReply } from './replies'
import type { Site } from './site'

/** A listener for `node:http`, and middleware for Express. Other paths go to `next`, or get a 404. */
export type RequestHandler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void

/** What the `handler` of a `DidWebLedger` or a `DidWebvhLedger` takes. */
export interface RequestHandlerOptions {
  /** Set it to `false` to serve `did.json` or `did.jsonl` yourself, as when a did:web DID has other services too. */
  didDocument?: boolean
  /** Hears of a failure of the store. The client gets a 503 with no detail. */
  onError?: (error: unknown) => void
}

const NOT_FOUND = { ...textReply('{"error":"not found"}', 'no-store'), status: 404 }
const UNAVAILABLE = { ...textReply('{"error":"unavailable"}', 'no-store'), status: 503 }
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
    const route = servesDocument && path === site.documentPath ? () => site.documentReply() : site.route(path)
    if (!route && next) return next()

    const answer = async (): Promise<Reply> => {
      if (!route) return NOT_FOUND
      if (request.method !== 'GET' && request.method !== 'HEAD') return WRONG_METHOD
      return (await route()) ?? NOT_FOUND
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
