import { AnonCredsError } from '../errors'

/** The end of one fetch: its time limit or its caller's signal, whichever comes first. @internal */
export class Deadline {
  readonly #controller = new AbortController()
  readonly #timer: NodeJS.Timeout
  readonly #callerSignal: AbortSignal | undefined
  readonly #onAbort = () =>
    this.#end(
      new AnonCredsError('ABORTED', 'The operation was aborted', { cause: this.#callerSignal?.reason }),
    )

  constructor(origin: string, timeoutMs: number, signal: AbortSignal | undefined) {
    const late = `${origin} did not answer in full within ${timeoutMs} ms`
    signal?.addEventListener('abort', this.#onAbort)
    this.#callerSignal = signal
    this.#timer = setTimeout(() => this.#end(new AnonCredsError('NETWORK_TIMEOUT', late)), timeoutMs)
  }

  /** Aborts with the error to report. */
  get signal(): AbortSignal {
    return this.#controller.signal
  }

  /** Stops waiting for work that cannot itself be cancelled. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const stop = () => reject(this.signal.reason as Error)
      if (this.signal.aborted) stop()
      this.signal.addEventListener('abort', stop)
      void work.then(resolve, reject).finally(() => this.signal.removeEventListener('abort', stop))
    })
  }

  release(): void {
    clearTimeout(this.#timer)
    this.#callerSignal?.removeEventListener('abort', this.#onAbort)
  }

  #end(reason: AnonCredsError): void {
    this.release()
    this.#controller.abort(reason)
  }
}
