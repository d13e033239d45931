import { LoadCache } from '../../support/load-cache'

/** Which stretch of so many seconds this is. @internal */
export function currentPeriod(seconds: number): number {
  return Math.floor(Date.now() / 1000 / seconds)
}

/** A cache of loads that starts afresh every so many seconds, so that what an issuer withdraws is forgotten. @internal */
export class PeriodCache {
  readonly #loads: LoadCache<unknown>

  constructor(
    capacity: number,
    private readonly seconds: number,
  ) {
    this.#loads = new LoadCache(capacity)
  }

  /** Each key must always be loaded as one type. */
  get<T>(key: string, load: () => Promise<T>): Promise<T> {
    return this.#loads.get(`${currentPeriod(this.seconds)} ${key}`, load) as Promise<T>
  }
}
