// Runs Credo's own services with their slow, synchronous calls moved off the event loop.
//
// When such a call has no result yet, it throws. The wrapper round the service method catches that, awaits the work
// on the addon's threads, and runs the method again; this time the call returns at once. Records, ids and errors
// therefore stay Credo's, in every release. Only methods that are safe to repeat are wrapped.
import { AsyncLocalStorage } from 'node:async_hooks'
import type { Anoncreds } from '../compat'
import { toOfficialError, withOfficialErrors } from '../compat/error'
import { freeHandle, jsonOf, kindOf, objectOf } from '../compat/handles'
import type { Kind } from '../compat/kinds'
import { library, slowWork } from '../compat/library'
import { parse } from '../compat/methods/objects'
import { headerOf } from '../compat/methods/revocation'
import type { Work } from '../compat/methods/work'
import { ObjectHandle } from '../compat/object-handle'

/** @internal */
export type SlowCall = keyof typeof slowWork

type Result = ObjectHandle | Record<string, ObjectHandle> | boolean
type Method = (...parameters: unknown[]) => Promise<unknown>

/** One run of a service method. */
interface Run {
  /** The calls that this method is known to make. Any other blocks, as it would without the module. */
  calls: readonly SlowCall[]
  /** What the earlier runs waited for. Each use gets new handles, since Credo clears them. */
  results: Map<string, () => Result>
  seen: SlowCall[]
  endsAtVerdict: boolean
  /** Timers and connections that the method began can outlive it, and still see its run. */
  state: { isOver: boolean }
}

/** A witness for each of a presentation's 32 credentials, the proof, and some to spare. The last run blocks. */
const MOST_RUNS = 40

const currentRun = new AsyncLocalStorage<Run>()

class Suspension extends Error {
  constructor(
    readonly key: string,
    readonly work: Work<Result>,
  ) {
    super('AnonCreds work was moved off the event loop, but nothing waited for it')
  }
}

/** `/compat`, with slow calls that suspend inside {@link offLoop} and block anywhere else. @internal */
export const suspendingLibrary: Anoncreds = {
  ...library,
  ...Object.fromEntries((Object.keys(slowWork) as SlowCall[]).map((name) => [name, suspending(name)])),
}

/**
 * A service method whose given calls run on the addon's threads. `endsAtVerdict` spares the second run of a method
 * that is known to return what verifying gives.
 * @internal
 */
export function offLoop(method: Method, calls: readonly SlowCall[], endsAtVerdict: boolean): Method {
  return async (...parameters) => {
    const results: Run['results'] = new Map()
    const state = { isOver: false }
    try {
      for (let count = 1; count < MOST_RUNS; count++) {
        try {
          return await currentRun.run(
            { calls, results, seen: [], endsAtVerdict, state },
            method,
            ...parameters,
          )
        } catch (error) {
          if (!(error instanceof Suspension)) throw error
          const result = await error.work.inPool()
          if (endsAtVerdict && typeof result === 'boolean') return result
          results.set(error.key, keep(result))
        }
      }
    } catch (error) {
      throw toOfficialError(error)
    } finally {
      state.isOver = true
      results.clear()
    }
    return method(...parameters)
  }
}

function suspending(name: SlowCall) {
  const prepare = (slowWork as Record<SlowCall, (options: never) => Work<Result>>)[name]
  return (options: never): Result =>
    withOfficialErrors(() => {
      const run = currentRun.getStore()
      if (!run || run.state.isOver || !run.calls.includes(name)) return prepare(options).now()
      const key = run.endsAtVerdict ? name : keyOf(name, options, run)
      const result = run.results.get(key)
      if (result) return result()
      throw new Suspension(key, prepare(options))
    })
}

/**
 * Most calls are told apart by their order, as some arguments are random. Witnesses come in any order, and a verdict
 * may only be found by a call with the very same inputs.
 */
function keyOf(name: SlowCall, options: unknown, run: Run): string {
  if (name === 'verifyPresentation' || name === 'verifyW3cPresentation') {
    const spell = (_: string, value: unknown) => (value instanceof ObjectHandle ? jsonOf(value) : value)
    return JSON.stringify([name, options], spell)
  }
  if (name !== 'createOrUpdateRevocationState') {
    run.seen.push(name)
    return `${name} ${run.seen.length}`
  }
  const given = options as Parameters<(typeof slowWork)[typeof name]>[0]
  const list = headerOf(objectOf(given.revocationStatusList, 'RevocationStatusList'))
  return JSON.stringify([list, given.revocationRegistryIndex, given.tailsPath])
}

function keep(result: Result): () => Result {
  if (typeof result === 'boolean') return () => result
  if (result instanceof ObjectHandle) return keepHandle(result)
  const fields = Object.entries(result).map(([name, handle]) => [name, keepHandle(handle)] as const)
  return () => Object.fromEntries(fields.map(([name, copy]) => [name, copy()]))
}

function keepHandle(handle: ObjectHandle): () => ObjectHandle {
  const [kind, json] = [kindOf(handle) as Kind, jsonOf(handle)]
  freeHandle(handle)
  return () => parse(kind, json)
}
