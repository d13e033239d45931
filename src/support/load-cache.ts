/** A bounded cache of loads. Callers who ask for one key at once share one load; a failed one is not kept. */
export class LoadCache<T> {
  readonly #entries = new Map<string, Promise<T>>()

  constructor(private readonly capacity: number) {}

  /** The cached value, or the result of `load`. A result of `undefined` is not kept. */
  get(key: string, load: () => Promise<T>): Promise<T> {
    const cached = this.#entries.get(key)
    const entry = cached ?? load()
    if (!cached) {
      const forget = () => this.#entries.get(key) === entry && this.#entries.delete(key)
      entry.then((value) => value === undefined && forget(), forget)
    }
    // A map iterates in order of insertion, so the first key is the least recently used.
    this.#entries.delete(key)
    this.#entries.set(key, entry)
    if (this.#entries.size > this.capacity) this.#entries.delete(this.#entries.keys().next().value as string)
    return entry
  }

  /** Drops one entry. */
  delete(key: string): void {
    this.#entries.delete(key)
  }
}
