import { invalidArgument } from '../support/arguments'
import { throwIfAborted, type LongJobOptions } from '../support/jobs'

const REPORT_INTERVAL_MS = 100

/** Gives work that goes in steps a function to call at each, which throws once the work is aborted. @internal */
export function stepper({ signal, onProgress }: LongJobOptions): (done: number, total: number) => void {
  if (onProgress !== undefined && typeof onProgress !== 'function')
    throw invalidArgument('onProgress', 'a function', onProgress)
  throwIfAborted(signal)
  let reportedAt = -Infinity
  return (done, total) => {
    if (done >= total || performance.now() - reportedAt >= REPORT_INTERVAL_MS) {
      reportedAt = performance.now()
      onProgress?.(done >= total ? 1 : done / total)
    }
    throwIfAborted(signal)
  }
}
