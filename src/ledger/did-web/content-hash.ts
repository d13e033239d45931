import { createHash } from 'node:crypto'
import { AnonCredsError } from '../../support/errors'
import { isRecord } from '../../support/arguments'

const BASE58 = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz'
const MOST_NESTING = 64

/** The pattern of 32 bytes in base58. @internal */
export const HASH_PATTERN = `[${BASE58}]{32,44}`

/** The method's object id: SHA-256 of the canonical JSON (RFC 8785), in base58. @internal */
export function contentHash(json: unknown): string {
  const bytes = createHash('sha256').update(canonical(json, 0)).digest()
  let digits = ''
  for (let rest = BigInt(`0x${bytes.toString('hex')}`); rest > 0n; rest /= 58n)
    digits = BASE58.charAt(Number(rest % 58n)) + digits
  return '1'.repeat(bytes.findIndex((byte) => byte !== 0)) + digits
}

/** RFC 8785 spells scalars as ECMAScript does, and sorts names by UTF-16 code units, as `sort` does. */
function canonical(json: unknown, depth: number): string {
  if (depth > MOST_NESTING)
    throw new AnonCredsError('LIMIT_EXCEEDED', `A published object is nested over ${MOST_NESTING} deep`)
  if (Array.isArray(json)) return `[${json.map((item) => canonical(item, depth + 1)).join(',')}]`
  if (!isRecord(json)) return JSON.stringify(json)
  const names = Object.keys(json).sort()
  return `{${names.map((name) => `${JSON.stringify(name)}:${canonical(json[name], depth + 1)}`).join(',')}}`
}
