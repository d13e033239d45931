import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import { AnonCredsError } from '../errors'
import { checkInteger, invalidArgument, quote } from '../arguments'
import { throwIfAborted } from '../jobs'
import { Connections } from './connections'
import { Deadline } from './deadline'
import { badStatus, failure, refused, tooLarge } from './failures'
import { checkTimeout, networkPolicy, type NetworkOptions, type NetworkPolicy } from './options'

const MAX_URL_LENGTH = 8192
const REDIRECTS = new Set([301, 302, 303, 307, 308])
const ABSENT = new Set([404, 410])

/** Options of one fetch. */
export interface HttpReadOptions {
  /** The largest body to accept. */
  maxBytes: number
  /** Replaces the client's time limit, as a large download needs. */
  timeoutMs?: number
  /** Sent to every host that a redirect names, so a GET's headers must hold no secret. */
  headers?: Readonly<Record<string, string>>
  signal?: AbortSignal
}

/** Options of {@link HttpClient.request}. */
export interface HttpRequestOptions extends HttpReadOptions {
  /** Makes the request a POST. Name its type in `headers`. */
  body?: string
  /** Says that the POST may arrive twice, which lets it use a connection that is already open. */
  repeatable?: boolean
}

/** What a server answered. */
export interface HttpAnswer {
  status: number
  headers: IncomingHttpHeaders
  /** Empty unless the status is from 200 to 299. */
  body: Buffer
}

/**
 * Fetches URLs that cannot be trusted. It throws `URL_REFUSED` (nothing was sent to that URL), `LIMIT_EXCEEDED`,
 * `NETWORK_TIMEOUT`, `NETWORK_ERROR` or `ABORTED`. Messages name a URL's origin only, as a path can hold a key.
 */
export class HttpClient {
  readonly #policy: NetworkPolicy
  readonly #connections: Connections

  constructor(options: NetworkOptions = {}) {
    this.#policy = networkPolicy(options)
    this.#connections = new Connections(this.#policy)
  }

  /** The whole body, or `undefined` if the server says that there is none (404 or 410). */
  async get(url: string | URL, options: HttpReadOptions): Promise<Buffer | undefined> {
    const chunks = await this.stream(url, options)
    return chunks && collect(chunks)
  }

  /** Like {@link get}, in chunks. Iterate at once: the time limit runs on, and leaving the loop disconnects. */
  async stream(url: string | URL, options: HttpReadOptions): Promise<AsyncIterable<Buffer> | undefined> {
    return this.#fetch(this.checkUrl(url), options)
  }

  /** Posts text, as JSON unless `headers` say otherwise. It follows no redirect, and a 404 is a failure. */
  async post(url: string | URL, body: string, options: HttpReadOptions): Promise<Buffer> {
    const headers = { 'content-type': 'application/json', ...options.headers }
    return collect((await this.#fetch(this.checkUrl(url), { ...options, headers }, body)) ?? [])
  }

  /** One GET or POST, for a caller that judges the status itself. It follows no redirect. */
  async request(target: string | URL, options: HttpRequestOptions): Promise<HttpAnswer> {
    const url = this.checkUrl(target)
    const deadline = this.#deadlineFor(url, options)
    try {
      const response = await this.#connections.send(url, options, deadline)
      const { statusCode: status = 0, headers } = response
      const isSuccess = status >= 200 && status < 300
      if (!isSuccess) response.destroy()
      const body = await collect(isSuccess ? readBody(response, url, options.maxBytes, deadline) : [])
      return { status, headers, body }
    } catch (error) {
      throw failure(error, url, deadline)
    } finally {
      deadline.release()
    }
  }

  /** Parses a URL, and refuses it for any fault that shows without DNS. */
  checkUrl(text: string | URL, base?: URL): URL {
    if (typeof text !== 'string' && !(text instanceof URL)) throw invalidArgument('url', 'a URL', text)
    if (String(text).length > MAX_URL_LENGTH) throw refused(`A URL is over ${MAX_URL_LENGTH} characters long`)
    if (!URL.canParse(String(text), base?.href)) throw refused('A URL is malformed')
    const url = new URL(text, base)
    if (url.protocol !== 'https:' && url.protocol !== 'http:') throw refused('A URL must start with https:')
    if (url.protocol === 'http:' && !this.#policy.allowsHttp)
      throw refused(`${quote(url.origin)} is not HTTPS, and \`dangerouslyAllowHttp\` is not set`)
    if (url.username || url.password)
      throw refused(`A URL of ${quote(url.origin)} holds a user name or password`)
    this.#connections.checkLiteral(url)
    return url
  }

  async #fetch(
    url: URL,
    options: HttpReadOptions,
    body?: string,
  ): Promise<AsyncIterable<Buffer> | undefined> {
    const deadline = this.#deadlineFor(url, options)
    try {
      for (let redirects = 0; ; redirects++) {
        const response = await this.#connections.send(url, { headers: options.headers, body }, deadline)
        const { statusCode: status = 0, headers: received } = response
        if (status === 200) return readBody(response, url, options.maxBytes, deadline)
        response.destroy()
        if (body === undefined && ABSENT.has(status)) break
        if (body !== undefined || !REDIRECTS.has(status) || received.location === undefined)
          throw badStatus(url, status)
        if (redirects === this.#policy.maxRedirects)
          throw new AnonCredsError('LIMIT_EXCEEDED', `A URL was redirected more than ${redirects} times`)
        const next = this.checkUrl(received.location, url)
        if (url.protocol === 'https:' && next.protocol === 'http:')
          throw refused(`${quote(url.origin)} redirects from HTTPS to HTTP`)
        url = next
      }
    } catch (error) {
      deadline.release()
      throw failure(error, url, deadline)
    }
    deadline.release()
    return undefined
  }

  #deadlineFor(
    url: URL,
    { maxBytes, signal, timeoutMs = this.#policy.timeoutMs }: HttpReadOptions,
  ): Deadline {
    checkInteger(maxBytes, 'maxBytes')
    throwIfAborted(signal)
    return new Deadline(quote(url.origin), checkTimeout(timeoutMs), signal)
  }
}

function readBody(
  response: IncomingMessage,
  url: URL,
  maxBytes: number,
  deadline: Deadline,
): AsyncIterable<Buffer> {
  const { 'content-length': length, 'content-encoding': encoding = 'identity' } = response.headers
  const isCompressed = encoding.toLowerCase() !== 'identity'
  if (!isCompressed && !(Number(length) > maxBytes)) return chunksOf(response, url, maxBytes, deadline)
  response.destroy()
  if (!isCompressed) throw tooLarge(url, maxBytes)
  throw new AnonCredsError(
    'NETWORK_ERROR',
    `${quote(url.origin)} sent a compressed body, which was not asked for`,
  )
}

async function* chunksOf(
  response: IncomingMessage,
  url: URL,
  maxBytes: number,
  deadline: Deadline,
): AsyncGenerator<Buffer> {
  try {
    let size = 0
    for await (const chunk of response as AsyncIterable<Buffer>) {
      size += chunk.length
      if (size > maxBytes) throw tooLarge(url, maxBytes)
      yield chunk
    }
    // A body without a length ends when its socket closes, even if the deadline closed it.
    deadline.signal.throwIfAborted()
  } catch (error) {
    throw failure(error, url, deadline)
  } finally {
    deadline.release()
    response.destroy()
  }
}

async function collect(chunks: AsyncIterable<Buffer> | Buffer[]): Promise<Buffer> {
  const all = []
  for await (const chunk of chunks) all.push(chunk)
  return Buffer.concat(all)
}
