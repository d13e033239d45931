// What all the JSON forms share: a type, a version, no other fields than their own, and bytes as base64url.
import { AnonCredsError } from '../support/errors'
import { isRecord, refusePromise } from '../support/arguments'
import { JsonBudget } from '../support/json-budget'
import { refuseRedacted } from '../support/redacted'

/** The length of a nonce, a key id and a scalar. @internal */
export const WORD_BYTES = 32
/** Room for the largest values, with every character escaped. */
const MOST_TEXT_LENGTH = 8 << 20

/** @internal */
export function malformed(message: string): AnonCredsError {
  return new AnonCredsError('MALFORMED', message)
}

/** Parses a message that came as JSON text, and passes on any other. @internal */
export function fromText(json: unknown): unknown {
  if (typeof json !== 'string') return json
  if (json.length > MOST_TEXT_LENGTH)
    throw new AnonCredsError(
      'LIMIT_EXCEEDED',
      `The message is over the limit of ${MOST_TEXT_LENGTH} characters`,
    )
  new JsonBudget().spend(json, 'The message')
  try {
    return JSON.parse(json)
  } catch {
    throw malformed('The message is text, but not JSON')
  }
}

/** Checks an object's type, version and field names. The fields' values are the caller's to check. @internal */
export function readFields<Field extends string>(
  json: unknown,
  type: string,
  fields: readonly Field[],
): Record<Field, unknown> {
  refusePromise(json, type)
  refuseRedacted(json)
  if (!isRecord(json) || json.type !== type) throw malformed(`Expected an object whose type is "${type}"`)
  if (json.version !== 1) throw malformed(`This release reads only version 1 of a ${type}`)
  const expected = ['type', 'version', ...fields]
  if (Object.keys(json).length !== expected.length || !expected.every((field) => Object.hasOwn(json, field)))
    throw malformed(`A ${type} has exactly these fields: ${expected.join(', ')}`)
  return json
}

/** Decodes unpadded base64url. Node's decoder skips what it does not know, so the text must also re-encode. @internal */
export function readBytes(text: unknown, name: string, min: number, max = min): Buffer {
  if (typeof text === 'string' && text.length <= Math.ceil((max * 4) / 3)) {
    // Memory of its own: a secret must not lie in the pool that Node's small buffers share.
    const bytes = Buffer.alloc(Math.floor((text.length * 3) / 4))
    bytes.write(text, 'base64url')
    if (bytes.length >= min && toText(bytes) === text) return bytes
  }
  throw malformed(`\`${name}\` must be ${min === max ? min : `${min} to ${max}`} bytes in unpadded base64url`)
}

/** Checks for a nonce or a key id. @internal */
export function readWord(text: unknown, name: string): string {
  return toText(readBytes(text, name, WORD_BYTES))
}

/** Lends a secret's bytes to `use`, and then wipes them. @internal */
export function readSecret<T>(text: unknown, length: number, use: (bytes: Buffer) => T): T {
  const bytes = readBytes(text, 'secret', length)
  try {
    return use(bytes)
  } finally {
    bytes.fill(0)
  }
}

/** Encodes a secret's bytes, and wipes them. @internal */
export function secretToText(bytes: Buffer): string {
  const text = toText(bytes)
  bytes.fill(0)
  return text
}

/** @internal */
export function toText(bytes: Buffer): string {
  return bytes.toString('base64url')
}

/** Decodes text that has been checked. @internal */
export function toBytes(text: string): Buffer {
  return Buffer.from(text, 'base64url')
}
