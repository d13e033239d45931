import { AnonCredsError } from '../../support/errors'
import { HttpClient, type HttpReadOptions, type NetworkOptions } from '../../support/net'
import { invalidArgument, isRecord, quote } from '../../support/arguments'
import { JsonBudget } from '../../support/json-budget'
import { HostLimit } from './host-limit'
import type { WebDid } from './ids'

const DEFAULT_TIMEOUT_MS = 10_000
/** Far more than any document has. One presentation can lead to a hundred answers at once. */
const MOST_PARTS = 20_000

/** Fetches the URLs that a DID leads to. @internal */
export class Fetcher {
  readonly allowsHttp: boolean
  readonly #http: HttpClient
  readonly #limit: HostLimit

  constructor(network: NetworkOptions) {
    const given: unknown = network
    if (!isRecord(given)) throw invalidArgument('network', 'an object', given)
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = network
    this.#http = new HttpClient({ ...network, timeoutMs })
    this.#limit = new HostLimit(timeoutMs)
    this.allowsHttp = network.dangerouslyAllowHttp === true
  }

  /** The JSON object at a path under an endpoint, or `undefined` if the server says that there is none. */
  async json(
    did: WebDid,
    endpoint: string,
    path: string,
    maxBytes: number,
  ): Promise<Record<string, unknown> | undefined> {
    if (/[?#]/.test(endpoint)) throw badAnswer(did, 'names an endpoint with a query or a fragment')
    const url = this.#check(did, endpoint)
    url.pathname = url.pathname.replace(/\/$/, '') + path
    const headers = {
      accept: 'application/json, application/did+json, */*;q=0.1',
      'cache-control': 'no-cache',
    }
    const body = await this.#limit.run(url.hostname, () => this.#http.get(url, { maxBytes, headers }))
    if (!body) return undefined
    new JsonBudget(MOST_PARTS).spend(body.toString('latin1'), `The answer of ${quote(did.id)}`)
    try {
      const json: unknown = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body))
      if (isRecord(json)) return json
    } catch {
      // The parser's message would quote the stranger's text.
    }
    throw badAnswer(did, 'answered with something other than a JSON object')
  }

  async stream(
    did: WebDid,
    url: string,
    options: HttpReadOptions,
  ): Promise<AsyncIterable<Buffer> | undefined> {
    return this.#http.stream(this.#check(did, url), options)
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

/** A server that answers wrongly has not said whether the object exists. @internal */
export function badAnswer(did: WebDid, what: string): AnonCredsError {
  return new AnonCredsError('LEDGER_UNAVAILABLE', `The server of ${quote(did.id)} ${what}`)
}
