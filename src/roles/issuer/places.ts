import { readJson, retryOnConflict } from '../../store/records'
import { digest } from '../../support/digest'
import { KeyedQueue } from '../../support/keyed-queue'
import type { OwnDefinition } from './definitions'
import type { IssuerContext } from './issuer-context'

const COUNTERS = 'issuer.counters'
const MOST_AT_ONCE = 64
/** A process that ends loses the places that it holds, so it holds at most this share of a registry. */
const MOST_SHARE = 1 / 100

/** Where a credential sits among its definition's registries. */
export interface Place {
  /** Each restore starts a new series of registries, named by its mark. The first series has an empty name. */
  series: string
  /** Counts the credentials of the series from 0. */
  serial: number
}

/** The places of one series that this process has taken from the counter, and not yet given out. */
interface Stock {
  series: string
  serials: number[]
  /** How many to take next time. */
  size: number
  /** Where this process left the counter. */
  end: number
}

/** Which registry of its series a place is in, and at which index. */
export function slotOf({ registrySize }: OwnDefinition, serial: number): { sequence: number; index: number } {
  const capacity = registrySize - 1
  return { sequence: Math.floor(serial / capacity), index: (serial % capacity) + 1 }
}

/** The series from which a definition's new credentials come, while the store has this restore mark. */
export function seriesOf(own: OwnDefinition, mark: string): string {
  return mark === own.mark ? '' : mark
}

/**
 * Gives out each place once. One counter for each series is all that processes must agree on. A process takes one
 * place at a time until it collides with another, and then more, so that they seldom collide again.
 */
export class Places {
  readonly #taking = new KeyedQueue()
  readonly #stocks = new Map<string, Stock>()

  constructor(private readonly context: IssuerContext) {}

  take(own: OwnDefinition, series: string): Promise<Place> {
    return this.#taking.run(own.id, async () => {
      const held = this.#stocks.get(own.id)
      const stock = held?.series === series ? held : { series, serials: [], size: 1, end: 0 }
      this.#stocks.set(own.id, stock)
      if (stock.serials.length === 0) await retryOnConflict(() => this.#refill(own, stock))
      return { series, serial: stock.serials.shift() as number }
    })
  }

  /** Takes back a place that no credential, and no offer, can have. */
  giveBack(own: OwnDefinition, { series, serial }: Place): void {
    const stock = this.#stocks.get(own.id)
    if (stock?.series === series) stock.serials.unshift(serial)
  }

  async #refill(own: OwnDefinition, stock: Stock): Promise<boolean> {
    const { store, key } = this.context
    const id = stock.series === '' ? digest(key, own.id) : digest(key, own.id, stock.series)
    const counter = await readJson<number>(store, COUNTERS, id)
    const start = counter?.value ?? 0
    // The store went back under this process. The caller sees the new mark, and drops the place that it gets.
    if (start < stock.end) await this.context.markRestored(own.id)
    const end = start + stock.size
    const ifRevision = counter?.revision ?? null
    if (!(await store.commit([{ collection: COUNTERS, id, value: String(end), ifRevision }]))) {
      const most = Math.min(MOST_AT_ONCE, Math.ceil(own.registrySize * MOST_SHARE))
      stock.size = Math.min(4 * stock.size, most)
      return false
    }
    for (let serial = start; serial < end; serial++) stock.serials.push(serial)
    stock.end = end
    return true
  }
}
