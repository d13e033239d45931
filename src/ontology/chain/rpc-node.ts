import { AnonCredsError } from '../../support/errors'
import { HttpClient, type NetworkOptions } from '../../support/net'
import { checkOptions, quote } from '../../support/arguments'
import { hasCode, malformed } from '../bytes'
import { parseObject } from '../json'

const MAX_REPLY_BYTES = 16 * 1024 * 1024

/** A node's error numbers. @internal */
export const NODE_ERRORS = {
  /** Session expired, too many requests, internal error, a full pool: asking again may work. */
  passing: [41001, 41002, 45001, 45016],
  /** The node has this very transaction already, in its pool or in a block. */
  duplicate: [45002, 45003, 45010],
  /** Invalid parameter (which is also said of an unknown hash or height), unknown transaction, unknown block. */
  absent: [42002, 44001, 44003],
  contractFailed: 47001,
}

/** A node's refusal of one call. @internal */
export class NodeError extends AnonCredsError {
  constructor(
    readonly number: number,
    method: string,
    detail: string,
  ) {
    const code = NODE_ERRORS.passing.includes(number) ? 'CHAIN_UNAVAILABLE' : 'CHAIN_ERROR'
    super(code, `The node answered ${method} with error ${number}: ${quote(detail)}`)
  }
}

/** JSON-RPC as Ontology's nodes speak it, with a number for `error`. @internal */
export class RpcNode {
  readonly #http: HttpClient
  readonly #url: URL

  constructor(url: string, network: Pick<NetworkOptions, 'timeoutMs' | 'lookup' | 'extraCa'>) {
    checkOptions(network, ['timeoutMs', 'lookup', 'extraCa'], 'network')
    // The URL is the caller's own choice, and a node of one's own is often private and plain HTTP.
    this.#http = new HttpClient({
      ...network,
      dangerouslyAllowHttp: true,
      dangerouslyAllowPrivateAddresses: true,
    })
    this.#url = this.#http.checkUrl(url)
  }

  /** Calls a method, and gives its result to `read`. */
  async call<T>(
    method: string,
    params: unknown[],
    read: (result: unknown) => T,
    signal?: AbortSignal,
  ): Promise<T> {
    try {
      const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })
      const reply = await this.#http.post(this.#url, body, { maxBytes: MAX_REPLY_BYTES, signal })
      const { error, desc, result } = parseObject(reply, 'The reply')
      if (error === 0) return read(result)
      if (typeof error !== 'number') throw malformed('The reply has no error number')
      throw new NodeError(error, method, [desc, result].filter((text) => typeof text === 'string').join(' '))
    } catch (cause) {
      if (hasCode(cause, 'NETWORK_ERROR', 'NETWORK_TIMEOUT'))
        throw new AnonCredsError('CHAIN_UNAVAILABLE', cause.message, { cause })
      if (hasCode(cause, 'MALFORMED', 'LIMIT_EXCEEDED'))
        throw new AnonCredsError(
          'CHAIN_ERROR',
          `The node's answer to ${method} is unusable. ${cause.message}`,
          { cause },
        )
      throw cause
    }
  }

  /** Like {@link call}, with `undefined` for what the node does not have. */
  async find<T>(
    method: string,
    params: unknown[],
    read: (result: unknown) => T,
    signal?: AbortSignal,
  ): Promise<T | undefined> {
    try {
      return await this.call(method, params, read, signal)
    } catch (error) {
      if (error instanceof NodeError && NODE_ERRORS.absent.includes(error.number)) return undefined
      throw error
    }
  }
}
