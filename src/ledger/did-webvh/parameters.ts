// The settings of a log. Each stays until an entry changes it.
import { isRecord } from '../../support/arguments'
import { fromMultikey } from '../../support/multibase'
import type { Demand } from './log-faults'

/** @internal */
export const METHOD_VERSION = 'did:webvh:1.0'
const MOST_ITEMS = 100

/** Who must approve entries, by multikey, and how many of them. @internal */
export interface Witnesses {
  threshold: number
  keys: string[]
}

/** @internal */
export interface Parameters {
  method: string
  scid: string
  updateKeys: string[]
  nextKeyHashes: string[]
  witness: Witnesses
  watchers: string[]
  portable: boolean
  deactivated: boolean
  ttl: number
}

/** @internal */
export const DEFAULTS: Parameters = {
  method: '',
  scid: '',
  updateKeys: [],
  nextKeyHashes: [],
  witness: { threshold: 0, keys: [] },
  watchers: [],
  portable: false,
  deactivated: false,
  ttl: 3600,
}

/** Each gives `undefined` for a value that the parameter cannot have. */
const READERS: { [Name in keyof Parameters]: (value: unknown) => Parameters[Name] | undefined } = {
  method: readText,
  scid: readText,
  updateKeys: readTexts,
  nextKeyHashes: readTexts,
  witness: readWitnesses,
  watchers: readTexts,
  portable: readFlag,
  deactivated: readFlag,
  ttl: (value) => (isCount(value) ? value : undefined),
}

/** The parameters that an entry states. Early writers used `null` for a default. @internal */
export function readParameters(given: Record<string, unknown>, demand: Demand): Partial<Parameters> {
  const entries = Object.entries(given).map(([text, value]) => {
    demand(Object.hasOwn(READERS, text), 'has an unknown parameter')
    const name = text as keyof Parameters
    const read = value === null ? DEFAULTS[name] : READERS[name](value)
    demand(read !== undefined, `has a malformed \`${name}\``)
    return [name, read]
  })
  return Object.fromEntries(entries) as Partial<Parameters>
}

function readWitnesses(value: unknown): Witnesses | undefined {
  if (!isRecord(value)) return undefined
  const { threshold = 0, witnesses = [] } = value
  if (!isCount(threshold) || !Array.isArray(witnesses) || witnesses.length > MOST_ITEMS) return undefined
  const keys = witnesses.map(
    (one) => (isRecord(one) && /^did:key:(.*)$/.exec(readText(one.id) ?? '')?.[1]) || '',
  )
  const isReachable = threshold <= keys.length && (threshold > 0 || keys.length === 0)
  const areDistinctKeys = keys.every((key) => fromMultikey(key)) && new Set(keys).size === keys.length
  return isReachable && areDistinctKeys ? { threshold, keys } : undefined
}

function readText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined
}

function readTexts(value: unknown): string[] | undefined {
  const areTexts = Array.isArray(value) && value.every((item) => typeof item === 'string')
  return areTexts && value.length <= MOST_ITEMS ? value : undefined
}

function readFlag(value: unknown): boolean | undefined {
  return typeof value === 'boolean' ? value : undefined
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0
}
