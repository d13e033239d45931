import { AnonCredsError } from '../../support/errors'
import { quote } from '../../support/arguments'

const MOST_AT_ONCE = 8

interface Line {
  running: number
  waiting: Set<() => void>
}

/** Limits the fetches that run at once to each host. Hosts do not share a line, so a slow one delays no other. @internal */
export class HostLimit {
  readonly #lines = new Map<string, Line>()

  constructor(private readonly longestWaitMs: number) {}

  async run<T>(host: string, fetch: () => Promise<T>): Promise<T> {
    const line = this.#lines.get(host) ?? { running: 0, waiting: new Set() }
    this.#lines.set(host, line)
    if (line.running < MOST_AT_ONCE) line.running++
    else await this.#wait(line, host)
    try {
      return await fetch()
    } finally {
      const [next] = line.waiting
      if (next) next()
      else if (--line.running === 0) this.#lines.delete(host)
    }
  }

  #wait({ waiting }: Line, host: string): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = () => {
        waiting.delete(start)
        clearTimeout(timer)
        resolve()
      }
      const timer = setTimeout(() => {
        waiting.delete(start)
        reject(new AnonCredsError('NETWORK_TIMEOUT', `Too many fetches are waiting for ${quote(host)}`))
      }, this.longestWaitMs)
      waiting.add(start)
    })
  }
}
