// Timing contenders in turn, so that a machine that speeds up or slows down treats them alike.

export type Side = 'official' | 'ours'
export type Pair<T> = Record<Side, T>

/** Milliseconds on the clock, and of processor time on all threads. */
export interface Cost {
  wall: number
  cpu: number
}

export interface Plan {
  rounds: number
  /** Untimed rounds that come first. */
  warmUp?: number
  /** The default is the median. */
  summary?: (samples: number[]) => number
}

export async function race(plan: Plan, work: (side: Side, round: number) => unknown): Promise<Pair<Cost>> {
  const sides: Side[] = ['official', 'ours']
  const [official, ours] = await inTurn(plan, sides, (side, round) => time(() => work(side, round)))
  return { official, ours }
}

/** Measures each contender once a round, starting with a different one each time. Untimed rounds are negative. */
export async function inTurn<T>(
  { rounds, warmUp = 0, summary = median }: Plan,
  contenders: T[],
  measure: (contender: T, round: number) => Promise<Cost>,
): Promise<Cost[]> {
  const samples = contenders.map((): Cost[] => [])
  for (let round = -warmUp; round < rounds; round++) {
    for (const turn of contenders.keys()) {
      const at = (warmUp + round + turn) % contenders.length
      const cost = await measure(contenders[at], round)
      if (round >= 0) samples[at].push(cost)
    }
  }
  return samples.map((costs) => ({
    wall: summary(costs.map(({ wall }) => wall)),
    cpu: summary(costs.map(({ cpu }) => cpu)),
  }))
}

export async function time(work: () => unknown): Promise<Cost> {
  const [used, start] = [process.cpuUsage(), performance.now()]
  await work()
  const [wall, { user, system }] = [performance.now() - start, process.cpuUsage(used)]
  return { wall, cpu: (user + system) / 1000 }
}

export function median(samples: number[]): number {
  const sorted = samples.toSorted((left, right) => left - right)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export function mean(samples: number[]): number {
  return samples.reduce((sum, sample) => sum + sample, 0) / samples.length
}

/** Three significant digits, without an exponent. */
export function figure(value: number): string {
  return value.toLocaleString('en', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 })
}
