import * as http from 'node:http'
import * as https from 'node:https'
import { isIP, type LookupFunction } from 'node:net'
import { AnonCredsError } from '../errors'
import { quote } from '../arguments'
import type { Deadline } from './deadline'
import { refused } from './failures'
import type { NetworkPolicy } from './options'

/** Node gives each of a host's addresses but the last only 250 ms, so a distant host can be out of reach for good. */
const CONNECTING = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 1500 }
/** An idle connection does not hold the process open. Node closes it sooner if the server announces a shorter wait. */
const KEEPING = { keepAlive: true, timeout: 30_000, maxFreeSockets: 8 }
/** A resumed TLS session tells a server that it has seen this client before, even from another address. */
const SECURING = { rejectUnauthorized: true, maxCachedSessions: 0 }
const MOST_IDLE = 256

interface Message {
  headers?: Readonly<Record<string, string>>
  body?: string
  repeatable?: boolean
}

/**
 * One client's connections, each made to an address that its policy allows. They are never shared between clients:
 * a common agent could hand over a proxy, or a socket that another policy let through.
 * @internal
 */
export class Connections {
  readonly #kept = new Map<string, http.Agent>()

  constructor(private readonly policy: NetworkPolicy) {}

  /** Refuses a URL whose host is an address that is not allowed. Node asks no resolver about those. */
  checkLiteral(url: URL): void {
    const host = url.hostname.replace(/^\[(.*)\]$/, '$1')
    if (isIP(host)) this.#checkAddress(host, url)
  }

  /** Resolves once the headers have come. */
  send(url: URL, message: Message, deadline: Deadline): Promise<http.IncomingMessage> {
    this.checkLiteral(url)
    const { headers, body, repeatable = body === undefined } = message
    const attempt = (agent: http.Agent) =>
      new Promise<http.IncomingMessage>((resolve, reject) => {
        const request = (url.protocol === 'https:' ? https : http).request(url, {
          agent,
          lookup: this.#checkedLookup(url),
          method: body === undefined ? 'GET' : 'POST',
          headers: { 'user-agent': 'anoncreds-napi', ...headers, 'accept-encoding': 'identity' },
          signal: deadline.signal,
        })
        let isSettled = false
        const settle = (outcome: () => void) => {
          if (!isSettled) outcome()
          isSettled = true
        }
        // A server may close an idle connection just as it is used again.
        const fail = (error: Error) =>
          request.reusedSocket && !deadline.signal.aborted
            ? resolve(attempt(this.#newAgent(url)))
            : reject(error)
        request.on('response', (response) => settle(() => resolve(response)))
        request.on('error', (error) => settle(() => fail(error)))
        // An answer that switches protocols ends in `close` alone.
        request.on('close', () => settle(() => reject(new Error('The connection closed'))))
        request.end(body)
      })
    return deadline.race(attempt(repeatable ? this.#keptAgent(url) : this.#newAgent(url)))
  }

  #keptAgent(url: URL): http.Agent {
    const agent = this.#kept.get(url.protocol) ?? this.#newAgent(url, KEEPING)
    this.#kept.set(url.protocol, agent)
    // Strangers name the hosts, so the limit for each host bounds nothing.
    const idle = Object.values(agent.freeSockets).flat()
    for (const socket of idle.slice(0, Math.max(0, idle.length - MOST_IDLE))) socket?.destroy()
    return agent
  }

  #newAgent(url: URL, options: http.AgentOptions = {}): http.Agent {
    const { secureContext } = this.policy
    return url.protocol === 'https:'
      ? new https.Agent({ ...CONNECTING, ...options, ...SECURING, secureContext })
      : new http.Agent({ ...CONNECTING, ...options })
  }

  /** The socket gets the addresses that were checked, so DNS has no second chance to answer otherwise. */
  #checkedLookup(url: URL): LookupFunction {
    const resolve = async () => {
      const addresses = [...(await this.policy.lookup(url.hostname))]
      if (addresses.length === 0 || !addresses.every((address) => isIP(address)))
        throw new AnonCredsError('NETWORK_ERROR', `${quote(url.origin)} has no IP address`)
      for (const address of addresses) this.#checkAddress(address, url)
      return addresses.map((address) => ({ address, family: isIP(address) }))
    }
    // Called back at once, a failure to connect would be emitted before the request listens for it.
    return (_hostname, options, callback) =>
      void resolve().then(
        (all) =>
          setImmediate(() =>
            options.all ? callback(null, all) : callback(null, all[0]?.address ?? '', all[0]?.family),
          ),
        (error: unknown) => setImmediate(() => callback((error ?? new Error('No address')) as Error, [])),
      )
  }

  #checkAddress(address: string, url: URL): void {
    if (this.policy.allowsAddress(address)) return
    throw refused(
      `${quote(url.origin)} is at a private or special address that \`dangerouslyAllowPrivateAddresses\` does not allow`,
    )
  }
}
