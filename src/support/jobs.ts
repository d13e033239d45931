import type { JobOf } from '../../binding'
import { invalidArgument } from './arguments'
import { refuseIfFull } from './capacity'
import { AnonCredsError, type ErrorCode } from './errors'

/** Options of calls that may wait for a ledger or for the addon's threads. */
export interface Abortable {
  /** Stops the work; the call then rejects with `ABORTED`. */
  signal?: AbortSignal
}

/** Options of calls that can take seconds. */
export interface LongJobOptions {
  /** Stops the work; the call then rejects with `ABORTED`. */
  signal?: AbortSignal
  /** Called about ten times a second with the share that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void
}

const PROGRESS_INTERVAL_MS = 100
/** A role refuses calls at its door first, so that one that was let in has room for its jobs. */
const JOBS_FOR_EACH_CALL = 8

// The addon cancels a job that JavaScript lets go of, so running ones are held here.
const running = new Set<unknown>()

/** Runs native work of under a millisecond on this thread. @internal */
export function runNow<T>(job: JobOf<T>): T {
  try {
    return job.run() as T
  } catch (error) {
    throw translate(error)
  }
}

/** Runs native work on the addon's threads. @internal */
export async function runInPool<T>(job: JobOf<T>, { signal, onProgress }: LongJobOptions = {}): Promise<T> {
  throwIfAborted(signal)
  refuseIfFull(running.size, JOBS_FOR_EACH_CALL)
  const cancel = () => job.cancel()
  let listenerFailure: { error: unknown } | undefined
  const report = () => {
    try {
      onProgress?.(job.progress())
    } catch (error) {
      // Thrown from a timer, it would end the process.
      listenerFailure ??= { error }
      cancel()
    }
  }
  const timer = onProgress && setInterval(report, PROGRESS_INTERVAL_MS)
  signal?.addEventListener('abort', cancel)
  running.add(job)
  let result: T
  try {
    result = (await job.start()) as T
  } catch (error) {
    throwIfAborted(signal)
    throw listenerFailure ? listenerFailure.error : translate(error)
  } finally {
    running.delete(job)
    clearInterval(timer)
    signal?.removeEventListener('abort', cancel)
  }
  if (listenerFailure) throw listenerFailure.error
  throwIfAborted(signal)
  onProgress?.(1)
  return result
}

/** Checks a call's `signal`, and throws if it has fired already. @internal */
export function checkSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    throw invalidArgument('signal', 'an AbortSignal', signal)
  throwIfAborted(signal)
  return signal
}

/** @internal */
export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw aborted(signal)
}

function translate(error: unknown): AnonCredsError {
  const [, code, message] = /^\[([A-Z0-9_]+)\] (.*)$/s.exec((error as Error).message) ?? []
  if (code && message) return new AnonCredsError(code as ErrorCode, message)
  return new AnonCredsError('INTERNAL', 'The addon could not finish this call', { cause: error })
}

/** Stops waiting for shared work when a signal fires. The work goes on for the others. @internal */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work
  return new Promise((resolve, reject) => {
    const stop = () => reject(aborted(signal))
    signal.addEventListener('abort', stop)
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', stop))
    if (signal.aborted) stop()
  })
}

function aborted(signal: AbortSignal): AnonCredsError {
  return new AnonCredsError('ABORTED', 'The operation was aborted', { cause: signal.reason })
}
