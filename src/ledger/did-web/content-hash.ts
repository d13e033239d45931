import { createHash } from 'node:crypto'
import { BASE58_DIGIT, toBase58 } from '../../support/multibase'
import { canonicalJson } from '../web/canonical-json'

/** The pattern of 32 bytes in base58. @internal */
export const HASH_PATTERN = `${BASE58_DIGIT}{32,44}`

/** The method's object id: SHA-256 of the canonical JSON, in base58. @internal */
export function contentHash(json: unknown): string {
  return toBase58(createHash('sha256').update(canonicalJson(json)).digest())
}
