// Reads the official argument shapes. Unknown fields are passed over: the official classes send some.
import type { Handle } from '../../../binding'
import { native } from '../../support/addon'
import { checkText, invalidArgument, isRecord, isWellFormed } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { badInput } from '../error'
import { objectOf } from '../handles'
import type { Kind } from '../kinds'
import type { ObjectHandle } from '../object-handle'

const URI = /^[a-z][a-z0-9+.-]*:.+$/i
const INDY_ID = /^([1-9A-HJ-NP-Za-km-z]{21,22}|[1-9A-HJ-NP-Za-km-z]{43,44})(:.+)?$/

/** Checks for a string, which may be empty. */
export function checkString(value: unknown, name: string): string {
  if (typeof value === 'string' && isWellFormed(value)) return value
  throw invalidArgument(name, 'a string of valid Unicode', value)
}

/** Checks for a URI or an unqualified Indy id. */
export function checkId(value: unknown, name: string): string {
  const id = checkText(value, name)
  if (URI.test(id) || INDY_ID.test(id)) return id
  throw badInput(`\`${name}\` must be a URI or an unqualified Indy id`)
}

/** The entries of an object whose fields the caller names. */
export function entriesOf<T>(value: Record<string, T>, name: string): [string, T][] {
  if (isRecord(value)) return Object.entries(value)
  throw invalidArgument(name, 'an object', value)
}

/** The object behind a handle that may be left out. The number 0 stands for none. */
export function optionalObjectOf(handle: ObjectHandle | undefined, kind: Kind): Handle | undefined {
  return handle == null || isNone(handle) ? undefined : objectOf(handle, kind)
}

// Reads the field, since reading `handle` would count as lending the number out.
function isNone(handle: ObjectHandle): boolean {
  return (handle as unknown as { _handle?: number })._handle === 0
}

/** A native object's wire form. */
export function fieldsOf<T>(object: Handle): T {
  return JSON.parse(runNow(native.writeObject(object))) as T
}

/** Lends a link secret to a job that is being made, and frees this copy at once. */
export function withLinkSecret<T>(secret: string, use: (secret: Handle) => T): T {
  const object = runNow(native.parseObject('LinkSecret', JSON.stringify(checkText(secret, 'linkSecret'))))
  try {
    return use(object)
  } finally {
    native.release(object)
  }
}

/** The addon's `w3c::Style`, writing numbers as the official library does. */
export function w3cStyle(version: string | undefined): string {
  if (version != null && version !== '1.1' && version !== '2.0') {
    throw badInput('`w3cVersion` must be "1.1" or "2.0"')
  }
  return JSON.stringify({ version: version ?? '1.1', date: new Date().toISOString(), numbers: 'all' })
}
