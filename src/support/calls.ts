import { refuseIfFull } from './capacity'
import { AnonCredsError, codeOf } from './errors'
import { callChannel, type CallEvent } from './events'

type Outcome = Pick<CallEvent, 'outcome' | 'code'>

/** Of every role on this thread. */
let callsInHand = 0

/** The door of a role: it admits each call, reports how it ended, and lets the role close without losing work. @internal */
export class Calls {
  readonly #inHand = new Set<Promise<unknown>>()
  #closed = false

  constructor(private readonly role: string) {}

  /** Whether `close` was called. Loops in the background should stop when it is. */
  get closed(): boolean {
    return this.#closed
  }

  /** Runs one public call. It must not make another through this door, which would refuse it while closing. */
  async run<T>(call: string, work: () => Promise<T>): Promise<T> {
    const start = performance.now()
    const report = (outcome: Outcome) => {
      if (!callChannel.hasSubscribers) return
      const event: CallEvent = { role: this.role, call, ...outcome, durationMs: performance.now() - start }
      callChannel.publish(event)
    }
    try {
      if (this.#closed) throw new AnonCredsError('CLOSED', `This ${this.role} is closed`)
      refuseIfFull(callsInHand)
      callsInHand++
      try {
        const result = await this.track(work())
        report(outcomeOf(result))
        return result
      } finally {
        callsInHand--
      }
    } catch (error) {
      report({ outcome: 'failed', code: codeOf(error) })
      throw error
    }
  }

  /** Makes `close` wait for work that goes on after its call has returned. */
  track<T>(work: Promise<T>): Promise<T> {
    const forget = () => this.#inHand.delete(work)
    this.#inHand.add(work)
    work.then(forget, forget)
    return work
  }

  /** Refuses new calls, and resolves when the work in hand has ended. */
  async close(): Promise<void> {
    this.#closed = true
    while (this.#inHand.size > 0) await Promise.allSettled(this.#inHand)
  }
}

function outcomeOf(result: unknown): Outcome {
  const { verified, reason } = (result ?? {}) as { verified?: unknown; reason?: { code?: string } }
  return verified === false ? { outcome: 'rejected', code: reason?.code } : { outcome: 'ok' }
}
