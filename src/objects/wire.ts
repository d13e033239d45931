import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { invalidArgument, isRecord } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import { runInPool, runNow } from '../support/jobs'
import { refuseRedacted } from '../support/redacted'
import { Secret } from './secret'
import { WireObject } from './wire-object'

/** An object, its wire form, or that form as JSON text. Every call that takes an object takes any of these. */
export type Input<T extends { toJSON(): unknown }> = T | ReturnType<T['toJSON']> | string

/** A secret, or what its `export()` gave. */
export type SecretInput<T extends { export(): unknown }> = T | ReturnType<T['export']>

const MOST_JSON_BYTES = 16 << 20

interface Kind<T> {
  new (handle: Handle): T
  /** The addon's name for the type. A class's own name would not survive a minifier. */
  readonly kind: string
}

/** An object of a class, from itself, its wire form or JSON text. @internal */
export function read<T>(type: Kind<T>, input: unknown): T {
  return input instanceof type
    ? input
    : new type(runNow(native.parseObject(type.kind, textOfKind(input, type.kind))))
}

/** The same on the pool, for objects that can be large. @internal */
export async function readInPool<T>(type: Kind<T>, input: unknown): Promise<T> {
  return input instanceof type
    ? input
    : new type(await runInPool(native.parseObject(type.kind, textOfKind(input, type.kind))))
}

/** The same as a bare handle, for a caller that the class itself imports. @internal */
export function readHandle(kind: string, input: unknown): Handle {
  return input instanceof WireObject && (input.constructor as Kind<unknown>).kind === kind
    ? input.handle
    : runNow(native.parseObject(kind, textOfKind(input, kind)))
}

/** Names the mistake when two arguments are swapped, which the parser would report as a missing field. */
function textOfKind(input: unknown, kind: string): string {
  if (input instanceof WireObject || input instanceof Secret) {
    const given = (input.constructor as Kind<unknown>).kind
    throw new AnonCredsError('MALFORMED', `A ${given} was given where a ${kind} belongs`)
  }
  refuseRedacted(input)
  return toJsonText(input, kind)
}

/** JSON text for the addon, which checks it. @internal */
export function toJsonText(input: unknown, name: string): string {
  if (typeof input !== 'string' && !isRecord(input) && !Array.isArray(input)) {
    throw invalidArgument(name, 'an object or JSON text', input)
  }
  const text = typeof input === 'string' ? input : stringify(input, name)
  // Checked before the addon copies it. The addon has the exact count of bytes.
  if (text.length > MOST_JSON_BYTES) {
    throw new AnonCredsError(
      'LIMIT_EXCEEDED',
      `The ${name} is over the limit of ${MOST_JSON_BYTES} bytes of JSON`,
    )
  }
  return text
}

function stringify(input: object, name: string): string {
  try {
    return JSON.stringify(input) ?? ''
  } catch (error) {
    // A RangeError is the stack or the string running out; any other is a cycle or a BigInt.
    const tooLarge = (error as Error).name === 'RangeError'
    throw new AnonCredsError(
      tooLarge ? 'LIMIT_EXCEEDED' : 'MALFORMED',
      `The ${name} ${tooLarge ? 'is nested too deeply or too long' : 'cannot be written as JSON'}`,
    )
  }
}

/** Reads whichever of two forms an input is in. Only the W3C form has a `@context`. @internal */
export function isW3c(input: unknown): boolean {
  if (typeof input !== 'string') return typeof input === 'object' && input !== null && '@context' in input
  return (
    input.length <= MOST_JSON_BYTES && input.includes('"@context"') && hasTopLevelKey(input, '"@context"')
  )
}

/** Looks without parsing, since the text is not yet bounded. The same name deeper down is only a referent or an attribute. */
function hasTopLevelKey(text: string, quotedKey: string): boolean {
  for (let at = 0, depth = 0, inString = false; at < text.length; at++) {
    const character = text[at]
    if (inString) {
      if (character === '\\') at++
      inString = character !== '"'
    } else if (character === '"') {
      if (depth === 1 && text.startsWith(quotedKey, at)) return true
      inString = true
    } else if (character === '{' || character === '[') depth++
    else if (character === '}' || character === ']') depth--
  }
  return false
}
