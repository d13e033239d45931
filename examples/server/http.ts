// The little that the example needs on top of node:http.
import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage, ServerResponse } from 'node:http'

const MOST_BODY_BYTES = 512 * 1024

/** A refusal whose message is meant for the client. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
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

export function sendJson(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/json', 'cache-control': 'no-store' })
  response.end(JSON.stringify(body))
}

/** Refuses a request without the operator's token. If there is no such token, it refuses them all. */
export function requireToken(request: IncomingMessage, token: string | undefined): void {
  const hash = (text = '') => createHash('sha256').update(text).digest()
  if (!token || !timingSafeEqual(hash(request.headers.authorization), hash(`Bearer ${token}`)))
    throw new HttpError(401, "This needs the operator's token")
}
