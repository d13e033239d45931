// What both methods check of an object that a server sent.
import { AnonCredsError } from '../../support/errors'
import { KeyPrivacyProof, type RevocationRegistryDefinition, RevocationStatusList } from '../../objects'
import { readInPool } from '../../objects/wire'
import { nowInSeconds } from '../../support/clock'
import { badAnswer, type Fetcher } from './fetcher'
import type { ObjectId, WebDid } from './web-did'

/** @internal */
export const MOST_OBJECT_BYTES = 512 << 10
/** @internal */
export const CACHED_OBJECTS = 256
/** @internal */
export const CACHED_LISTS = 32
const LIST_BYTES_AN_ENTRY = 4
const MOST_CLOCK_SKEW_SECONDS = 30

/** The class of a schema, a definition or a registry. @internal */
export interface IssuedKind<T extends { issuerId: string }> {
  kind: string
  fromJSON(json: string): T
}

/**
 * Reads content whose hash has been checked. If it is another issuer's, or of another kind, no retry can change that,
 * so its id names nothing.
 * @internal
 */
export function readIssued<T extends { issuerId: string }>(
  type: IssuedKind<T>,
  content: object,
  did: WebDid,
): T | undefined {
  try {
    const object = type.fromJSON(JSON.stringify(content))
    return object.issuerId === did.id ? object : undefined
  } catch (error) {
    return ifMalformed(error)
  }
}

/**
 * The proof at the URL that a definition's metadata gives. Neither method has a place for one, so the servers of other
 * implementations are not asked. It needs no signature, as a wallet checks it against the key.
 * @internal
 */
export async function fetchKeyPrivacyProof(
  fetcher: Fetcher,
  did: WebDid,
  endpoint: unknown,
): Promise<KeyPrivacyProof | undefined> {
  const json = typeof endpoint === 'string' && (await fetcher.json(did, endpoint, '', MOST_OBJECT_BYTES))
  if (!json) return undefined
  const proof = await readInPool(KeyPrivacyProof, json).catch(ifMalformed)
  if (!proof) throw badAnswer(did, 'sent a malformed key privacy proof')
  return proof
}

/** @internal */
export function mostListBytes(registry: RevocationRegistryDefinition): number {
  return MOST_OBJECT_BYTES + LIST_BYTES_AN_ENTRY * registry.size
}

/** Reads a list, which must be this registry's. @internal */
export async function readList(
  content: object,
  { id, did }: ObjectId,
  registry: RevocationRegistryDefinition,
): Promise<RevocationStatusList> {
  const list = await readInPool(RevocationStatusList, content).catch(ifMalformed)
  if (!list) throw badAnswer(did, 'sent a malformed status list')
  if (list.issuerId !== did.id || list.registryId !== id || !list.fitsSize(registry.size))
    throw badAnswer(did, "sent a status list that is not this registry's")
  return list
}

/** A list that is dated in the future may hold a revocation that its issuer thinks is in force. @internal */
export function refuseFutureList(did: WebDid, timestamp: number | undefined): void {
  if (timestamp !== undefined && timestamp > nowInSeconds() + MOST_CLOCK_SKEW_SECONDS)
    throw badAnswer(did, 'has a status list that is dated in the future; check the clocks')
}

/** @internal */
export function wentBack(did: WebDid): AnonCredsError {
  return badAnswer(did, 'went back to a status list that it had replaced')
}

function ifMalformed(error: unknown): undefined {
  if (error instanceof AnonCredsError && (error.code === 'MALFORMED' || error.code === 'LIMIT_EXCEEDED'))
    return undefined
  throw error
}
