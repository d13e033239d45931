import * as http from 'node:http'
import * as https from 'node:https'
import { isIP, type LookupFunction } from 'node:net'
import { AnonCredsError } from '../errors'
import { checkInteger, invalidArgument, quote } from '../arguments'
import { throwIfAborted } from '../jobs'
import { Deadline } from './deadline'
import { checkTimeout, networkPolicy, type NetworkOptions, type NetworkPolicy } from './options'

const MAX_URL_LENGTH = 8192
const REDIRECTS = new Set([301, 302, 303, 307, 308])
/** Node gives each of a host's addresses but the last only 250 ms, so a distant host can be out of reach for good. */
const CONNECTING = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 1500 }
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

/**
 * Fetches URLs that cannot be trusted. It throws `URL_REFUSED` (nothing was sent to that URL), `LIMIT_EXCEEDED`,
 * `NETWORK_TIMEOUT`, `NETWORK_ERROR` or `ABORTED`. Messages name a URL's origin only, as a path can hold a key.
 */
export class HttpClient {
  readonly #policy: NetworkPolicy

  constructor(options: NetworkOptions = {}) {
    this.#policy = networkPolicy(options)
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
    if (isIP(hostOf(url))) this.#checkAddress(hostOf(url), url)
    return url
  }

  async #fetch(
    url: URL,
    options: HttpReadOptions,
    body?: string,
  ): Promise<AsyncIterable<Buffer> | undefined> {
    const { headers, signal, timeoutMs = this.#policy.timeoutMs } = options
    const maxBytes = checkInteger(options.maxBytes, 'maxBytes')
    throwIfAborted(signal)
    const deadline = new Deadline(quote(url.origin), checkTimeout(timeoutMs), signal)
    let response: http.IncomingMessage | undefined
    try {
      for (let redirects = 0; ; redirects++) {
        response = await this.#send(url, deadline, headers, body)
        const { statusCode: status = 0, headers: received } = response
        if (status === 200) return readBody(checkHeaders(response, url, maxBytes), url, maxBytes, deadline)
        response.destroy()
        if (body === undefined && ABSENT.has(status)) break
        if (body !== undefined || !REDIRECTS.has(status) || received.location === undefined)
          throw new AnonCredsError('NETWORK_ERROR', `${quote(url.origin)} answered with status ${status}`)
        if (redirects === this.#policy.maxRedirects)
          throw new AnonCredsError('LIMIT_EXCEEDED', `A URL was redirected more than ${redirects} times`)
        const next = this.checkUrl(received.location, url)
        if (url.protocol === 'https:' && next.protocol === 'http:')
          throw refused(`${quote(url.origin)} redirects from HTTPS to HTTP`)
        url = next
      }
    } catch (error) {
      response?.destroy()
      deadline.release()
      throw failure(error, url, deadline)
    }
    deadline.release()
    return undefined
  }

  async #send(
    url: URL,
    deadline: Deadline,
    headers: HttpReadOptions['headers'],
    body: string | undefined,
  ): Promise<http.IncomingMessage> {
    const host = hostOf(url)
    const addresses = isIP(host)
      ? [host]
      : [...(await deadline.race(Promise.resolve(this.#policy.lookup(host))))]
    if (addresses.length === 0 || !addresses.every((address) => isIP(address)))
      throw new AnonCredsError('NETWORK_ERROR', `${quote(url.origin)} has no IP address`)
    for (const address of addresses) this.#checkAddress(address, url)

    // An agent of its own: a shared one could hand over a proxy, or a socket that was never checked.
    const { secureContext } = this.#policy
    const secure = url.protocol === 'https:'
    const agent = secure
      ? new https.Agent({ ...CONNECTING, secureContext, rejectUnauthorized: true })
      : new http.Agent(CONNECTING)
    return new Promise((resolve, reject) => {
      const request = (secure ? https : http).request(url, {
        agent,
        lookup: pinnedTo(addresses),
        method: body === undefined ? 'GET' : 'POST',
        headers: { 'user-agent': 'anoncreds-napi', ...headers, 'accept-encoding': 'identity' },
        signal: deadline.signal,
      })
      // An answer that switches protocols ends in `close` alone.
      request.on('close', () => reject(new Error('The connection closed')))
      request.on('response', resolve).on('error', reject).end(body)
    })
  }

  #checkAddress(address: string, url: URL): void {
    if (this.#policy.allowsAddress(address)) return
    throw refused(
      `${quote(url.origin)} is at a private or special address that \`dangerouslyAllowPrivateAddresses\` does not allow`,
    )
  }
}

/** The socket gets the addresses that were checked, so DNS has no second chance to answer otherwise. */
function pinnedTo(addresses: string[]): LookupFunction {
  const all = addresses.map((address) => ({ address, family: isIP(address) }))
  return (_hostname, options, callback) =>
    // Called back at once, a failure to connect would be emitted before the request listens for it.
    setImmediate(() =>
      options.all ? callback(null, all) : callback(null, addresses[0] ?? '', all[0]?.family),
    )
}

function checkHeaders(response: http.IncomingMessage, url: URL, maxBytes: number): http.IncomingMessage {
  const { 'content-length': length, 'content-encoding': encoding = 'identity' } = response.headers
  if (Number(length) > maxBytes) throw tooLarge(url, maxBytes)
  if (encoding.toLowerCase() === 'identity') return response
  throw new AnonCredsError(
    'NETWORK_ERROR',
    `${quote(url.origin)} sent a compressed body, which was not asked for`,
  )
}

async function* readBody(
  response: http.IncomingMessage,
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

function hostOf(url: URL): string {
  return url.hostname.replace(/^\[(.*)\]$/, '$1')
}

function failure(error: unknown, url: URL, deadline: Deadline): AnonCredsError {
  if (deadline.signal.aborted) return deadline.signal.reason as AnonCredsError
  if (error instanceof AnonCredsError) return error
  const code = (error as { code?: unknown } | undefined)?.code
  const detail = typeof code === 'string' && /^\w+$/.test(code) ? ` (${code})` : ''
  return new AnonCredsError('NETWORK_ERROR', `The connection to ${quote(url.origin)} failed${detail}`, {
    cause: error,
  })
}

function refused(message: string): AnonCredsError {
  return new AnonCredsError('URL_REFUSED', message)
}

function tooLarge(url: URL, maxBytes: number): AnonCredsError {
  return new AnonCredsError(
    'LIMIT_EXCEEDED',
    `The answer from ${quote(url.origin)} is over ${maxBytes} bytes`,
  )
}
