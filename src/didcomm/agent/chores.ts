import type { Calls } from '../../support/calls'
import { codeOf } from '../../support/errors'
import { publishNotice } from '../../support/events'
import type { Exchanges } from './exchanges'
import type { Outbox } from './outbox'

const RETRY_EVERY_MS = 1000
const SWEEP_EVERY_MS = 60_000

/** What a serving process does by itself: it retries replies, and deletes old exchanges. Its timers keep no process alive. */
export class Chores {
  readonly #timers = new Map<string, NodeJS.Timeout>()
  #started = false

  constructor(
    private readonly calls: Calls,
    private readonly outbox: Outbox,
    private readonly exchanges: Exchanges,
    private readonly keepMs: number,
  ) {}

  start(): void {
    if (this.#started || this.calls.closed) return
    this.#started = true
    // The first round takes what a killed process left, without waiting for its turn to run out.
    let rounds = 0
    this.#repeat('retries', RETRY_EVERY_MS, () =>
      this.outbox.runStored(rounds++ === 0, () => this.calls.closed),
    )
    this.#repeat('sweep', SWEEP_EVERY_MS, async () => {
      while (!this.calls.closed && (await this.exchanges.sweep(Date.now() - this.keepMs)));
    })
  }

  stop(): void {
    for (const timer of this.#timers.values()) clearTimeout(timer)
  }

  #repeat(name: string, everyMs: number, chore: () => Promise<void>): void {
    const again = (error?: unknown) => {
      if (this.calls.closed || codeOf(error) === 'STORE_CLOSED') return
      if (error) publishNotice({ role: 'agent', notice: `${name}-failed`, code: codeOf(error) })
      this.#timers.set(name, setTimeout(() => this.#repeat(name, everyMs, chore), everyMs).unref())
    }
    this.calls.track(chore()).then(() => again(), again)
  }
}
