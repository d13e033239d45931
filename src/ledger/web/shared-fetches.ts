import { setImmediate as nextTurn } from 'node:timers/promises'

/** The longest that a slow fetch holds back the next. */
const LONGEST_WAIT_MS = 1000

interface Round<T, Wish> {
  wishes: Wish[]
  result: Promise<T>
  hasStarted: boolean
}

/**
 * Shares fetches of something that changes. A caller never joins a fetch that has begun, as its answer could be from
 * before the call. Those who come during one share the next.
 * @internal
 */
export class SharedFetches<T, Wish = void> {
  readonly #last = new Map<string, Round<T, Wish>>()

  /** `fetch` is that of the round's first caller, and gets what each of them wished for. */
  run(key: string, wish: Wish, fetch: (wishes: Wish[]) => Promise<T>): Promise<T> {
    const last = this.#last.get(key)
    if (last && !last.hasStarted) {
      last.wishes.push(wish)
      return last.result
    }
    const start = () => {
      round.hasStarted = true
      return fetch(round.wishes)
    }
    const result = (last ? untilSettled(last.result) : nextTurn()).then(start).finally(() => {
      if (this.#last.get(key) === round) this.#last.delete(key)
    })
    const round: Round<T, Wish> = { wishes: [wish], result, hasStarted: false }
    this.#last.set(key, round)
    return result
  }
}

function untilSettled(work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const stop = () => {
      clearTimeout(timer)
      resolve()
    }
    const timer = setTimeout(stop, LONGEST_WAIT_MS)
    work.then(stop, stop)
  })
}
