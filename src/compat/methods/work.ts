import type { JobOf } from '../../../binding'
import { runInPool, runNow } from '../../support/jobs'

/** A slow call whose arguments have been read. It owns its inputs, and can run on this thread or off it. */
export interface Work<T> {
  now(): T
  inPool(): Promise<T>
}

/** A native job, and the step that turns its output into the official result. @internal */
export function work<Output, T>(job: JobOf<Output>, finish: (output: Output) => T): Work<T> {
  return { now: () => finish(runNow(job)), inPool: async () => finish(await runInPool(job)) }
}
