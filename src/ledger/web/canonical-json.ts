import { AnonCredsError } from '../../support/errors'
import { isRecord } from '../../support/arguments'

const MOST_NESTING = 64

/** RFC 8785, which spells scalars as ECMAScript does, and sorts names by UTF-16 code units, as `sort` does. @internal */
export function canonicalJson(json: unknown, depth = 0): string {
  if (depth > MOST_NESTING)
    throw new AnonCredsError('LIMIT_EXCEEDED', `A published object is nested over ${MOST_NESTING} deep`)
  if (typeof json !== 'object' || json === null) return JSON.stringify(json)
  const inner = (value: unknown) => canonicalJson(value, depth + 1)
  if (!isRecord(json)) {
    const items = json as unknown[]
    // A status list has up to a million numbers.
    return items.every((item) => typeof item === 'number')
      ? JSON.stringify(items)
      : `[${items.map(inner).join(',')}]`
  }
  const names = Object.keys(json).sort()
  return `{${names.map((name) => `${JSON.stringify(name)}:${inner(json[name])}`).join(',')}}`
}
