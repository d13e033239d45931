// The little that the example needs on top of node:http.
import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'

const MOST_BODY_BYTES = 512 * 1024
const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
}

/** A refusal whose message is meant for the client. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}

/** Another site's page cannot send this content type, so it cannot act in a visitor's name. */
export function requireJsonType(request: IncomingMessage): void {
  if (!/^application\/json\b/.test(request.headers['content-type'] ?? ''))
    throw new HttpError(415, 'The body must be sent as application/json')
}

export async function readJson(request: IncomingMessage): Promise<Record<string, unknown>> {
  const length = Number(request.headers['content-length'])
  if (Number.isNaN(length)) throw new HttpError(411, 'The body needs a Content-Length')
  if (length > MOST_BODY_BYTES) throw new HttpError(413, 'The body is too large')
  const chunks: Buffer[] = []
  try {
    for await (const chunk of request) chunks.push(chunk)
    const body: unknown = JSON.parse(Buffer.concat(chunks).toString())
    if (typeof body === 'object' && body !== null && !Array.isArray(body)) return { ...body }
  } catch {
    // The parser's own message would quote the body.
  }
  throw new HttpError(400, 'The body must be a JSON object')
}

export function send(response: ServerResponse, status: number, type: string, body: string | Buffer): void {
  response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body)
}

export function sendJson(response: ServerResponse, status: number, body: object): void {
  send(response, status, 'application/json', JSON.stringify(body))
}

/** Sends each item as a server-sent event, until they end or the visitor leaves. */
export async function sendEvents(
  response: ServerResponse,
  follow: (signal: AbortSignal) => AsyncIterable<object>,
): Promise<void> {
  const left = new AbortController()
  response.once('close', () => left.abort())
  try {
    for await (const item of follow(left.signal)) {
      if (!response.headersSent)
        response.writeHead(200, {
          ...HEADERS,
          'content-type': 'text/event-stream',
          'x-accel-buffering': 'no',
        })
      response.write(`data: ${JSON.stringify(item)}\n\n`)
    }
  } catch (error) {
    if (!left.signal.aborted) throw error
  }
  response.end()
}

/** Refuses a request without the operator's token. If there is no such token, it refuses them all. */
export function requireToken(request: IncomingMessage, token: string | undefined): void {
  const hash = (text = '') => createHash('sha256').update(text).digest()
  if (!token || !timingSafeEqual(hash(request.headers.authorization), hash(`Bearer ${token}`)))
    throw new HttpError(401, "This needs the operator's token")
}
