// Where a peer takes messages, read from a service: a `~service`, an invitation's, or a DID document's.
import { fromBase58, fromMultikey, toBase58, toMultikey } from '../../support/multibase'
import { type Json, listIn, malformed, objectIn } from './message'

/** Each mediator makes a message a third larger. */
const MOST_MEDIATORS = 4
const MOST_ENDPOINT_LENGTH = 2048
export const MOST_ENTRIES = 16

/** What a party that has no endpoint writes in its place. */
export const NO_ENDPOINT = 'didcomm:transport/queue'

export interface Address {
  key: string
  routingKeys: string[]
  /** Absent if the peer has no HTTP endpoint, and so can be reached only in reply to its own request. */
  endpoint?: string
}

/** A peer's address, and every key with which it may speak. */
export interface Party {
  address: Address
  keys: string[]
}

/** A key given as base58, as a multikey or as a did:key, or `undefined` if it is no Ed25519 key. */
export function readKey(text: unknown): string | undefined {
  if (typeof text !== 'string') return undefined
  const bytes = fromMultikey(/^did:key:([^#]*)/.exec(text)?.[1] ?? text) ?? fromBase58(text)
  return bytes?.length === 32 ? toBase58(bytes) : undefined
}

export function multikeyOf(key: string): string {
  return toMultikey(fromBase58(key) as Buffer)
}

/** Picks the first service that takes HTTPS, or else HTTP. `keys` holds a document's keys by their fragments. */
export function readServices(services: unknown[], keys = new Map<string, string>()): Party {
  const all = services.slice(0, MOST_ENTRIES).map(objectIn)
  const withScheme = (scheme: RegExp) =>
    all.find(({ serviceEndpoint: url }) => typeof url === 'string' && scheme.test(url))
  const reachable = withScheme(/^https:/i) ?? withScheme(/^http:/i)
  const endpoint = reachable?.serviceEndpoint as string | undefined
  if (endpoint && endpoint.length > MOST_ENDPOINT_LENGTH)
    throw malformed(`An endpoint is over ${MOST_ENDPOINT_LENGTH} characters long`)

  const { recipientKeys, routingKeys } = reachable ?? all[0] ?? {}
  const resolve = (reference: unknown) =>
    readKey(reference) ?? (typeof reference === 'string' ? keys.get(fragmentOf(reference)) : undefined)
  const named = listIn(recipientKeys).slice(0, MOST_ENTRIES).map(resolve)
  const usable = [...named.filter((key) => key !== undefined), ...keys.values()]
  if (usable[0] === undefined) throw malformed('The peer names no Ed25519 key')

  if (listIn(routingKeys).length > MOST_MEDIATORS)
    throw malformed(`The peer names over ${MOST_MEDIATORS} mediators`)
  const mediators = listIn(routingKeys).map(resolve)
  if (!mediators.every((key) => key !== undefined)) throw malformed('A routing key is not an Ed25519 key')
  return { address: { key: usable[0], routingKeys: mediators, endpoint }, keys: usable }
}

export function fragmentOf(id: string): string {
  return id.slice(id.indexOf('#') + 1)
}

/** The decorator by which a message without a connection says where to reply. */
export function writeService(key: string, endpoint: string): Json {
  return { '~service': { recipientKeys: [key], routingKeys: [], serviceEndpoint: endpoint } }
}

/** The address of a party that has just sent a message, which must come from one of its keys. */
export function addressOfSender({ address, keys }: Party, sender: string): Address {
  if (keys.includes(sender)) return { ...address, key: sender }
  throw malformed('The message was sealed by another key than the one that it names')
}
