import { setTimeout as sleep } from 'node:timers/promises'
import { AnonCredsError } from '../../support/errors'
import { HttpClient, isTransient, type NetworkOptions } from '../../support/net'
import { invalidArgument, isRecord, quote } from '../../support/arguments'
import { JsonBudget } from '../../support/json-budget'
import { HostLimit } from './host-limit'
import type { WebDid } from './web-did'

const DEFAULT_TIMEOUT_MS = 10_000
/** The longest pause before each new attempt. */
const RETRY_PAUSES_MS = [200, 800]
/** Far more than any document has. One presentation can lead to a hundred answers at once. */
const MOST_PARTS = 20_000
const HEADERS = { accept: 'application/json, application/did+json, */*;q=0.1', 'cache-control': 'no-cache' }

/** Fetches the URLs that a DID leads to. Each method gives `undefined` if the server says that there is none. @internal */
export class Fetcher {
  readonly allowsHttp: boolean
  readonly #http: HttpClient
  readonly #limit: HostLimit
  readonly #timeoutMs: number

  constructor(network: NetworkOptions) {
    const given: unknown = network
    if (!isRecord(given)) throw invalidArgument('network', 'an object', given)
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = network
    this.#http = new HttpClient({ ...network, timeoutMs })
    this.#limit = new HostLimit(timeoutMs)
    this.#timeoutMs = timeoutMs
    this.allowsHttp = network.dangerouslyAllowHttp === true
  }

  /** The JSON object at a path under an endpoint. */
  async json(
    did: WebDid,
    endpoint: string,
    path: string,
    maxBytes: number,
  ): Promise<Record<string, unknown> | undefined> {
    const text = await this.text(did, endpoint, path, maxBytes)
    return text === undefined ? undefined : parseAnswer(did, text)
  }

  /** The text at a path under an endpoint. */
  async text(did: WebDid, endpoint: string, path: string, maxBytes: number): Promise<string | undefined> {
    if (/[?#]/.test(endpoint)) throw badAnswer(did, 'names an endpoint with a query or a fragment')
    const url = this.#check(did, endpoint)
    url.pathname = url.pathname.replace(/\/$/, '') + path
    const body = await this.#limit.run(url.hostname, () =>
      withRetries(this.#timeoutMs, (timeoutMs) =>
        this.#http.get(url, { maxBytes, timeoutMs, headers: HEADERS }),
      ),
    )
    try {
      return body && new TextDecoder('utf-8', { fatal: true }).decode(body)
    } catch {
      throw badAnswer(did, 'answered with something other than text')
    }
  }

  async stream(
    did: WebDid,
    text: string,
    limits: { maxBytes: number; timeoutMs: number },
  ): Promise<AsyncIterable<Buffer> | undefined> {
    const url = this.#check(did, text)
    return withRetries(limits.timeoutMs, (timeoutMs) => this.#http.stream(url, { ...limits, timeoutMs }))
  }

  #check(did: WebDid, text: string): URL {
    const url = this.#http.checkUrl(text)
    if (url.protocol === 'https:' || did.isLocalhost) return url
    throw new AnonCredsError(
      'URL_REFUSED',
      `${quote(url.origin)} is not HTTPS, which only a localhost DID may do without`,
    )
  }
}

/** A server's answer, which must be a JSON object. @internal */
export function parseAnswer(did: WebDid, text: string, mostParts = MOST_PARTS): Record<string, unknown> {
  new JsonBudget(mostParts).spend(text, `The answer of ${quote(did.id)}`)
  const json = parseOrUndefined(text)
  if (isRecord(json)) return json
  throw badAnswer(did, 'answered with something other than a JSON object')
}

/** The parser's own error would quote the stranger's text. @internal */
export function parseOrUndefined(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** A server that answers wrongly has not said whether the object exists. @internal */
export function badAnswer(did: WebDid, what: string): AnonCredsError {
  return new AnonCredsError('LEDGER_UNAVAILABLE', `The server of ${quote(did.id)} ${what}`)
}

/** All attempts share one time limit. */
async function withRetries<T>(timeoutMs: number, attempt: (timeoutMs: number) => Promise<T>): Promise<T> {
  const end = performance.now() + timeoutMs
  const left = () => Math.min(timeoutMs, Math.max(1, Math.ceil(end - performance.now())))
  for (const longestPause of RETRY_PAUSES_MS) {
    try {
      return await attempt(left())
    } catch (error) {
      if (!isTransient(error) || left() < 2 * longestPause) throw error
      await sleep(longestPause * (0.5 + Math.random() / 2))
    }
  }
  return attempt(left())
}
