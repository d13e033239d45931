import { native } from '../support/addon'
import { invalidArgument, isWellFormed } from '../support/arguments'
import { runNow } from '../support/jobs'
import { hasCode } from './bytes'

const PREFIX = 'did:ont:'
const ADDRESS_VERSION = 0x17
const ADDRESS_BYTES = 20
const MAX_CREDENTIAL_ID_BYTES = 255

/**
 * Tells whether a value is an ONT ID with the right length and checksum. It need not be registered.
 *
 * @example
 * isOntId('did:ont:TRAtosUZHNSiLhzBdHacyxMX4Bg3cjWy3r') // true
 */
export function isOntId(value: unknown): boolean {
  if (typeof value !== 'string' || !/^did:ont:[1-9A-Za-z]{21,35}$/.test(value)) return false
  try {
    return runNow(native.ontologyFromBase58Check(value.slice(PREFIX.length))).length === 21
  } catch (error) {
    if (hasCode(error, 'MALFORMED')) return false
    throw error
  }
}

/** Gives the parts of a key id, `<ONT ID>#keys-<index>`, or `undefined` if the value is not one. */
export function parseKeyId(value: unknown): { id: string; index: number } | undefined {
  // Nodes cut an index to 32 bits, so a longer one would be another name for a key.
  const [, id, index] = (typeof value === 'string' && /^([^#]+)#keys-([1-9]\d{0,8})$/.exec(value)) || []
  return id !== undefined && isOntId(id) ? { id, index: Number(index) } : undefined
}

/** @internal */
export function ontIdOf(address: Uint8Array): string {
  return PREFIX + addressText(address)
}

/**
 * Names the attester in a contract's bytes. Most SDKs write an ONT ID as text, and Python's writes an address as 20
 * bytes, which this gives in Base58.
 * @internal
 */
export function readAttester(bytes: Buffer): string {
  if (bytes.length === ADDRESS_BYTES) return addressText(bytes)
  const text = bytes.toString()
  // To the contract, an address's spelling is another attester than its bytes, so the two must not read alike.
  return addressBytes(text) ? `"${text}"` : text
}

/** The reverse of {@link readAttester}, for an ONT ID or an address. @internal */
export function writeAttester(attester: string): Buffer {
  return addressBytes(attester) ?? Buffer.from(checkOntId(attester, 'attester'))
}

/** An address in Base58, as wallets show it. @internal */
export function addressText(address: Uint8Array): string {
  return native.ontologyToBase58Check(Buffer.from([ADDRESS_VERSION, ...address]))
}

function addressBytes(text: string): Buffer | undefined {
  if (typeof text !== 'string' || !isOntId(PREFIX + text)) return undefined
  const bytes = runNow(native.ontologyFromBase58Check(text))
  return bytes[0] === ADDRESS_VERSION ? bytes.subarray(1) : undefined
}

/** @internal */
export function checkOntId(value: unknown, name: string): string {
  if (isOntId(value)) return value as string
  throw invalidArgument(name, 'an ONT ID with a valid checksum', value)
}

/** @internal */
export function checkKeyId(value: unknown, name = 'keyId'): { id: string; index: number } {
  const parts = parseKeyId(value)
  if (parts) return parts
  throw invalidArgument(name, 'a key id of the form did:ont:…#keys-1', value)
}

/** The contract keys its records by UTF-8, in which ill-formed ids would collide. @internal */
export function isCredentialId(value: unknown): value is string {
  if (typeof value !== 'string' || value === '') return false
  return Buffer.byteLength(value) <= MAX_CREDENTIAL_ID_BYTES && isWellFormed(value)
}

/** @internal */
export function checkCredentialId(value: unknown, name = 'credentialId'): string {
  if (isCredentialId(value)) return value
  throw invalidArgument(name, `text of 1 to ${MAX_CREDENTIAL_ID_BYTES} bytes`, value)
}
