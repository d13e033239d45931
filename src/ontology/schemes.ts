import { invalidArgument } from '../support/arguments'

/** These are the signature schemes. A scheme's place here is the byte that starts its signatures. */
export const ALGORITHMS = Object.freeze([
  'ES224',
  'ES256',
  'ES384',
  'ES512',
  'ES3-224',
  'ES3-256',
  'ES3-384',
  'ES3-512',
  'ER160',
  'SM',
  'EDS512',
] as const)

/** This is a signature scheme. It fixes the hash and the family of keys; unlike in JOSE, the key fixes the curve. */
export type Algorithm = (typeof ALGORITHMS)[number]

/** These are the curves that a key can be on. */
export const CURVES = Object.freeze([
  'P-224',
  'P-256',
  'P-384',
  'P-521',
  'secp256k1',
  'SM2',
  'Ed25519',
] as const)

/** This is one of {@link CURVES}. */
export type Curve = (typeof CURVES)[number]

/** Each curve's default scheme, its names in the SDKs' key JSON, and its encoded keys' prefix. @internal */
export const CURVE_FACTS: Record<
  Curve,
  { algorithm: Algorithm; family: string; label: string; prefix: string }
> = {
  'P-224': { algorithm: 'ES224', family: 'ECDSA', label: 'P-224', prefix: '1201' },
  'P-256': { algorithm: 'ES256', family: 'ECDSA', label: 'P-256', prefix: '1202' },
  'P-384': { algorithm: 'ES384', family: 'ECDSA', label: 'P-384', prefix: '1203' },
  'P-521': { algorithm: 'ES512', family: 'ECDSA', label: 'P-521', prefix: '1204' },
  secp256k1: { algorithm: 'ES256', family: 'ECDSA', label: 'secp256k1', prefix: '1205' },
  SM2: { algorithm: 'SM', family: 'SM2', label: 'sm2p256v1', prefix: '1314' },
  Ed25519: { algorithm: 'EDS512', family: 'EDDSA', label: 'ed25519', prefix: '1419' },
}

/** @internal */
export function checkChoice<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T
  throw invalidArgument(name, `one of ${choices.join(', ')}`, value)
}
