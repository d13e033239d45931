// Timing two contenders in turn, so that a machine that speeds up or slows down treats both alike.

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

export async function race(
  { rounds, warmUp = 0, summary = median }: Plan,
  work: (side: Side, round: number) => unknown,
): Promise<Pair<Cost>> {
  const samples: Pair<Cost[]> = { official: [], ours: [] }
  for (let round = -warmUp; round < rounds; round++) {
    const order: Side[] = round % 2 === 0 ? ['official', 'ours'] : ['ours', 'official']
    for (const side of order) {
      const cost = await time(() => work(side, round))
      if (round >= 0) samples[side].push(cost)
    }
  }
  const summarise = (costs: Cost[]) => ({
    wall: summary(costs.map(({ wall }) => wall)),
    cpu: summary(costs.map(({ cpu }) => cpu)),
  })
  return { official: summarise(samples.official), ours: summarise(samples.ours) }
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
