// The agent's two routes: its endpoint, which takes envelopes, and the short links to its invitations.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { finished } from 'node:stream/promises'
import type { RequestHandler } from '../../ledger/did-web'
import { isRecord } from '../../support/arguments'
import { ENVELOPE_TYPE } from '../wire/envelope'
import type { Answer } from './inbox'

export const LINK_FOLDER = '/i/'
const BODY_TIMEOUT_MS = 30_000
/** For all the requests that one handler has in hand, in messages of the largest size. */
const MOST_MESSAGES_HELD = 32

const FOR_BROWSERS =
  'This is an invitation for a credential wallet. Open your wallet app, and scan the code from there.\n'

export interface Routes {
  /** The endpoint's path, without a slash at its end. */
  path: string
  maxMessageBytes: number
  receive(bytes: Buffer): Promise<Answer>
  /** The invitation's JSON, or the status to answer with. `isOpening` is false for a mere look. */
  invitation(link: string, isOpening: boolean): Promise<string | number>
  /** Makes `close` wait for some work. */
  track(work: Promise<void>): Promise<void>
  onError(error: unknown): void
}

interface Reply extends Pick<Answer, 'status' | 'afterwards'> {
  headers?: Record<string, string>
  body?: string
}

export function createHandler(routes: Routes): RequestHandler {
  const room = { bytes: routes.maxMessageBytes * MOST_MESSAGES_HELD }
  const report = (error: unknown) => {
    try {
      routes.onError(error)
    } catch {
      // A listener that throws must not end the server.
    }
  }

  return (request, response, next) => {
    // Express shortens `url` under a mount point, but an invitation fixes the whole path.
    const { originalUrl = request.url ?? '' } = request as { originalUrl?: string }
    const [path = ''] = originalUrl.split('?', 1)
    const isEndpoint = request.method === 'POST' && path.replace(/\/$/, '') === routes.path
    const isLink = path.startsWith(routes.path + LINK_FOLDER)
    if (!isEndpoint && !isLink) return next ? next() : void response.writeHead(404).end()

    const answering = isEndpoint
      ? takeEnvelope(request, routes, room)
      : serveLink(request, routes, path.slice(routes.path.length + LINK_FOLDER.length))
    answering
      .catch((error: unknown): Reply => (report(error), { status: 503, headers: { 'retry-after': '1' } }))
      .then((reply) => routes.track(send(reply, response)))
      .catch(report)
  }
}

async function takeEnvelope(
  request: IncomingMessage,
  routes: Routes,
  room: { bytes: number },
): Promise<Reply> {
  let held = 0
  const hold = (bytes: number) => {
    held += bytes
    room.bytes -= bytes
    if (held > routes.maxMessageBytes) return 413
    return room.bytes < 0 ? 503 : undefined
  }
  try {
    const body =
      Number(request.headers['content-length']) > routes.maxMessageBytes ? 413 : await readBody(request, hold)
    if (typeof body === 'number') return { status: body, headers: { connection: 'close' } }
    const { envelope, ...answer } = await routes.receive(body)
    return envelope ? { ...answer, headers: { 'content-type': ENVELOPE_TYPE }, body: envelope } : answer
  } finally {
    room.bytes += held
  }
}

/** The body, or the status that refuses it. `hold` is told of each part, and gives a status to stop with. */
async function readBody(request: IncomingMessage, hold: (bytes: number) => number | undefined) {
  if (request.readableEnded) {
    // A body parser came first.
    const { body = '' } = request as { body?: string | Buffer | object }
    const bytes = Buffer.from(isRecord(body) || Array.isArray(body) ? JSON.stringify(body) : (body as string))
    return hold(bytes.length) ?? bytes
  }
  return new Promise<Buffer | number>((resolve) => {
    const chunks: Buffer[] = []
    const stop = (outcome: Buffer | number) => {
      clearTimeout(timer)
      request.off('data', take)
      resolve(outcome)
    }
    const take = (chunk: Buffer) => {
      const refusal = hold(chunk.length)
      if (refusal) stop(refusal)
      else chunks.push(chunk)
    }
    const timer = setTimeout(stop, BODY_TIMEOUT_MS, 408).unref()
    request.on('data', take).on('end', () => stop(Buffer.concat(chunks)))
    request.on('error', () => stop(400)).on('close', () => stop(400))
  })
}

async function serveLink(request: IncomingMessage, routes: Routes, link: string): Promise<Reply> {
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return { status: 405, headers: { allow: 'GET, HEAD' } }
  if (!/^[\w-]{22}$/.test(link)) return { status: 404 }
  // A phone's camera opens the link in a browser, which can do nothing with an invitation.
  if (request.headers.accept?.startsWith('text/html,application/xhtml+xml'))
    return { status: 200, headers: { 'content-type': 'text/plain; charset=utf-8' }, body: FOR_BROWSERS }
  const found = await routes.invitation(link, request.method === 'GET')
  if (typeof found === 'number') return { status: found }
  return { status: 200, headers: { 'content-type': 'application/json' }, body: found }
}

async function send(
  { status, headers, body = '', afterwards }: Reply,
  response: ServerResponse,
): Promise<void> {
  // A response to a client that has gone can still look finished.
  const isConnected = response.socket?.writable === true
  response.writeHead(status, {
    ...headers,
    'content-length': Buffer.byteLength(body),
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
  })
  response.end(body)
  if (!afterwards) return
  const hasFinished = await finished(response, { signal: AbortSignal.timeout(BODY_TIMEOUT_MS) }).then(
    () => true,
    () => false,
  )
  await afterwards(isConnected && hasFinished)
}
