// Base58, and the self-describing forms that DIDs build on it.
import { createHash } from 'node:crypto'
import { native } from './addon'

const ED25519_PREFIX = Buffer.from([0xed, 0x01])
const SHA256_PREFIX = Buffer.from([0x12, 0x20])
const KEY_BYTES = 32

/** The pattern of one Base58 digit. @internal */
export const BASE58_DIGIT = '[1-9A-HJ-NP-Za-km-z]'

/** @internal */
export function toBase58(bytes: Uint8Array): string {
  return native.base58Encode(bytes)
}

/** `undefined` for anything but Base58 of at most so many digits. Decoding takes quadratic time. @internal */
export function fromBase58(text: unknown, mostDigits = 128): Buffer | undefined {
  return (typeof text === 'string' && text.length <= mostDigits && native.base58Decode(text)) || undefined
}

/** `z`, then Base58. @internal */
export function toMultibase(bytes: Uint8Array): string {
  return `z${toBase58(bytes)}`
}

/** Reads what {@link toMultibase} writes, or gives `undefined`. @internal */
export function fromMultibase(text: unknown, mostDigits?: number): Buffer | undefined {
  return typeof text === 'string' && text.startsWith('z') ? fromBase58(text.slice(1), mostDigits) : undefined
}

/** An Ed25519 public key as `z6Mk…`. @internal */
export function toMultikey(publicKey: Uint8Array): string {
  return toMultibase(Buffer.concat([ED25519_PREFIX, publicKey]))
}

/** The 32 bytes of an Ed25519 multikey, or `undefined` for anything else. @internal */
export function fromMultikey(text: unknown): Buffer | undefined {
  const bytes = fromMultibase(text)
  const isKey = bytes?.length === ED25519_PREFIX.length + KEY_BYTES && bytes.indexOf(ED25519_PREFIX) === 0
  return isKey ? bytes.subarray(ED25519_PREFIX.length) : undefined
}

/** The SHA-256 multihash of a text, as `Qm…`. @internal */
export function multihash(text: string): string {
  return toBase58(Buffer.concat([SHA256_PREFIX, createHash('sha256').update(text).digest()]))
}
