// Numbered objects that the garbage collector can still free.
//
// An object is owned by the `ObjectHandle`s that carry its number; the table from numbers to objects is weak.
// Within one turn of the event loop that frees nothing: a WeakRef keeps its target, and no finalizer runs. So the
// turn's objects wait in a short list instead, and those that overflow it become JSON text until they are next used.
import { setImmediate } from 'node:timers'
import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { runNow } from '../support/jobs'
import { badInput } from './error'
import { type Kind, KINDS, type TypeName } from './kinds'
import { ObjectHandle } from './object-handle'

interface Entry {
  readonly number: number
  readonly kind: TypeName
  /** A cleared entry has neither this nor `json`. */
  object?: Handle
  json?: string
  /** Whether the addon has no form for it. */
  readonly onlyJson: boolean
  /** How many more times its number was read than wrapped. Above 0, a caller may come back with the number. */
  lent: number
}

const MOST_RECENT = 256

const owners = new WeakMap<object, Entry>()
const recent = new Map<number, Entry>()
const older = new Map<number, WeakRef<Entry>>()
const collected = new FinalizationRegistry<number>((number) => older.delete(number))
/** Every uncleared entry, if a future `ObjectHandle` cannot be watched: a leak is better than a lost object. */
const kept = watchObjectHandles() ? undefined : new Set<Entry>()
let lastNumber = 0
let turnWatched = false

/** Numbers an object: a native one, with its source if it was parsed, or one that is only JSON. @internal */
export function createHandle(kind: TypeName, object: Handle | undefined, json?: string): ObjectHandle {
  for (const oldest of recent.values()) {
    if (recent.size < MOST_RECENT) break
    putAside(oldest)
  }
  const entry: Entry = { number: ++lastNumber, kind, object, json, onlyJson: !object, lent: 1 }
  addRecent(entry)
  kept?.add(entry)
  return new ObjectHandle(entry.number)
}

/** The native object behind a handle, which must be of the given kind. @internal */
export function objectOf(handle: ObjectHandle, kind: Kind): Handle {
  const entry = liveEntry(handle, kind)
  if (!entry.object) {
    entry.object = runNow(native.parseObject(KINDS[kind], entry.json as string))
    addRecent(entry)
  }
  return entry.object
}

/** The wire form of the object behind a handle. @internal */
export function jsonOf(handle: ObjectHandle, kind?: TypeName): string {
  const entry = liveEntry(handle, kind)
  if (entry.onlyJson) return entry.json as string
  return runNow(native.writeObject(objectOf(handle, entry.kind as Kind)))
}

/** @internal */
export function kindOf(handle: ObjectHandle): TypeName {
  return liveEntry(handle).kind
}

/** Frees an object. An unknown or cleared handle is passed over, as in the official library. @internal */
export function freeHandle(handle: ObjectHandle): void {
  const entry = findEntry(handle)
  if (!entry) return
  if (entry.object) native.release(entry.object)
  entry.object = entry.json = undefined
  recent.delete(entry.number)
  older.delete(entry.number)
  kept?.delete(entry)
}

function liveEntry(handle: ObjectHandle, kind?: TypeName): Entry {
  const entry = findEntry(handle)
  if (!entry || isCleared(entry)) throw badInput('Invalid object handle')
  if (kind && entry.kind !== kind) throw badInput(`Expected a ${kind}, but the handle is for a ${entry.kind}`)
  return entry
}

function isCleared(entry: Entry): boolean {
  return entry.object === undefined && entry.json === undefined
}

function findEntry(handle: ObjectHandle | undefined): Entry | undefined {
  return handle && (owners.get(handle) ?? byNumber(handle.handle))
}

function byNumber(number: number): Entry | undefined {
  return recent.get(number) ?? older.get(number)?.deref()
}

function addRecent(entry: Entry): void {
  recent.set(entry.number, entry)
  if (turnWatched) return
  turnWatched = true
  setImmediate(endTurn).unref()
}

function endTurn(): void {
  for (const entry of recent.values()) {
    if (entry.object) entry.json = undefined
    addOlder(entry)
  }
  recent.clear()
  turnWatched = false
}

function addOlder(entry: Entry): void {
  if (older.has(entry.number)) return
  older.set(entry.number, new WeakRef(entry))
  collected.register(entry, entry.number)
}

function putAside(entry: Entry): void {
  if (entry.object) {
    entry.json ??= runNow(native.writeObject(entry.object))
    native.release(entry.object)
    entry.object = undefined
  }
  recent.delete(entry.number)
  if (entry.lent > 0 || kept) addOlder(entry)
}

/**
 * The official classes keep only a handle's number, and wrap it anew. Its constructor's assignment is the one
 * place to learn of the new owner. Gives whether that assignment is seen.
 */
function watchObjectHandles(): boolean {
  let seen = false
  const prototype = ObjectHandle.prototype as object
  // Another copy of this module may be watching too.
  const earlier = Object.getOwnPropertyDescriptor(prototype, '_handle')
  const readNumber = Object.getOwnPropertyDescriptor(prototype, 'handle')
  if (!readNumber?.get) return false
  Object.defineProperty(prototype, '_handle', {
    configurable: true,
    set(this: object, number: number) {
      seen = true
      earlier?.set?.call(this, number)
      Object.defineProperty(this, '_handle', { value: number, enumerable: true, configurable: true })
      const entry = byNumber(number)
      if (!entry) return
      owners.set(this, entry)
      entry.lent--
    },
  })
  Object.defineProperty(prototype, 'handle', {
    configurable: true,
    get(this: object): unknown {
      const entry = owners.get(this)
      if (entry) {
        entry.lent++
        if (!recent.has(entry.number) && !isCleared(entry)) addOlder(entry)
      }
      return readNumber.get?.call(this)
    },
  })
  new ObjectHandle(0)
  return seen
}
