// Values that wait in an offer until they are signed.
import { type AttributeValue, type EncodedValue, encodeValues } from '../../objects'
import { native } from '../../support/addon'
import { isRecord, quote } from '../../support/arguments'
import { digest } from '../../support/digest'
import { AnonCredsError } from '../../support/errors'
import type { OwnDefinition } from './definitions'

/** Values as JSON can hold them. A number stays one, because a W3C credential writes it as one. */
export type OfferValues = Record<string, string | number | EncodedValue>

/** Checks that values are those of a definition's attributes, and can be signed. */
export function checkValues(own: OwnDefinition, values: Record<string, AttributeValue>): OfferValues {
  const refuse = (name: string, why: string) =>
    new AnonCredsError('INVALID_VALUE', `The value of ${quote(name)} ${why}`)
  const wanted = new Set(own.attributes.map((name) => native.normalizeName(name)))
  const missing = new Set(wanted)
  const entries = Object.entries(encodeValues(values)).map(([name, encoded]) => {
    const [given, attribute] = [values[name], native.normalizeName(name)]
    if (!wanted.has(attribute)) throw refuse(name, "is for none of the schema's attributes")
    if (!missing.delete(attribute)) throw refuse(name, 'is given twice')
    return [name, typeof given === 'number' ? given : isRecord(given) ? encoded : encoded.raw] as const
  })
  for (const name of missing) throw refuse(name, "is missing; give '' to sign an empty one")
  return Object.fromEntries(entries)
}

/** The same for all spellings of values that give the same signature. */
export function valuesDigest(values: Record<string, AttributeValue>): string {
  const signed = Object.entries(encodeValues(values)).map(([name, { raw, encoded }]) =>
    JSON.stringify([native.normalizeName(name), raw, encoded]),
  )
  return digest(...signed.sort())
}

/** Each value as the text that people read. */
export function readableValues(values: Record<string, AttributeValue>): Record<string, string> {
  return Object.fromEntries(Object.entries(encodeValues(values)).map(([name, { raw }]) => [name, raw]))
}
