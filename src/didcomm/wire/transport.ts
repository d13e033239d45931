// Posting envelopes through the address guard.
import { invalidArgument, isRecord, quote } from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { HttpClient, type HttpReadOptions, type NetworkOptions } from '../../support/net'
import { ENVELOPE_TYPE } from './envelope'

export const DEFAULT_TIMEOUT_MS = 10_000

export function clientFor(network: NetworkOptions = {}): HttpClient {
  const given: unknown = network
  if (!isRecord(given)) throw invalidArgument('network', 'an object', given)
  return new HttpClient({ ...network, timeoutMs: network.timeoutMs ?? DEFAULT_TIMEOUT_MS })
}

/** Gives the body of the response, which is empty unless the peer replied in it. */
export async function postEnvelope(
  http: HttpClient,
  endpoint: string,
  envelope: string,
  options: HttpReadOptions,
): Promise<Buffer> {
  const headers = { 'content-type': ENVELOPE_TYPE }
  const { status, body } = await http.request(endpoint, {
    ...options,
    headers,
    body: envelope,
    repeatable: true,
  })
  checkStatus(status, endpoint)
  return body
}

export function checkStatus(status: number, url: string | URL): void {
  if (status >= 200 && status < 300) return
  const origin = quote(new URL(url).origin)
  throw status === 404 || status === 410
    ? new AnonCredsError(
        'INVITATION_NOT_OPEN',
        `${origin} does not know the exchange, or it is used or expired`,
      )
    : new AnonCredsError('NETWORK_ERROR', `${origin} answered with status ${status}`)
}
