// The comparison's rows in order, with their targets.
import { type Cost, figure } from '../support/measure'
import type { Contender, Kernel } from './contender'

const NAMES: Record<Contender['name'], string> = {
  official: 'Official',
  ifma: 'IFMA',
  avx2: 'AVX2',
  portable: 'Portable',
}

/** Times the official wrapper. */
const TARGETS = {
  Request: { ifma: 35, avx2: 30, portable: 20 },
  'Request, first use of a key': { ifma: 9, avx2: 5.5, portable: 2.8 },
  Issue: { ifma: 7, avx2: 3.3, portable: 2.7 },
  Accept: { ifma: 6, avx2: 5, portable: 2.7 },
  Prove: { ifma: 10, avx2: 7, portable: 4 },
  'Prove, first use of a key': { ifma: 5.5, avx2: 3.7, portable: 1.8 },
  'Prove with a predicate': { ifma: 13, avx2: 9, portable: 4.5 },
  'Prove with a predicate and non-revocation': { ifma: 9, avx2: 7, portable: 4.5 },
  Verify: { ifma: 13, avx2: 9 },
  'Verify, first use of a key': {},
  'Verify with a predicate': { ifma: 18, avx2: 10 },
  'Verify with a predicate and non-revocation': { ifma: 9, avx2: 7 },
  'Verify under load (main API)': {},
  'Verify with a predicate under load (main API)': {},
  'Create a credential definition': { ifma: 12, avx2: 6 },
  'Create a registry with tails, 10,000 entries': {},
  'Witness from tails, 10,000 entries': {},
} satisfies Record<string, Partial<Record<Kernel, number>>>

export type Label = keyof typeof TARGETS

/** Each row has a cost for each contender. The official wrapper comes first. */
export class Table {
  readonly #costs = new Map<string, Cost[]>()

  constructor(private readonly contenders: Contender[]) {}

  add(label: Label, costs: Cost[]): void {
    this.#costs.set(label, costs)
  }

  /** The official wrapper's time, and how many times as fast each kernel is, beside its target. */
  ratios(clock: keyof Cost): string[][] {
    const kernels = this.contenders.slice(1).map(({ name }) => name)
    const rows = this.#rows().map(({ label, targets, costs: [official, ...ours] }) => {
      const cells = ours.map((cost, at) => {
        const [ratio, target] = [official[clock] / cost[clock], targets[kernels[at]]]
        if (target === undefined) return `${figure(ratio)}×`
        return `${figure(ratio)}× (${target}${ratio < target ? ', missed' : ''})`
      })
      return [label, figure(official[clock]), ...cells]
    })
    return [['Work', 'Official (ms)', ...kernels.map((name) => `${NAMES[name]} (target)`)], ...rows]
  }

  milliseconds(clock: keyof Cost): string[][] {
    const rows = this.#rows().map(({ label, costs }) => [label, ...costs.map((cost) => figure(cost[clock]))])
    return [['Work', ...this.contenders.map(({ name }) => `${NAMES[name]} (ms)`)], ...rows]
  }

  /** For the fastest kernel, which is the default. */
  bars(): { label: string; ratio: number }[] {
    return this.#rows().map(({ label, costs: [official, ours] }) => ({
      label,
      ratio: official.wall / ours.wall,
    }))
  }

  #rows() {
    return Object.entries<Partial<Record<string, number>>>(TARGETS).flatMap(([label, targets]) => {
      const costs = this.#costs.get(label)
      return costs ? [{ label, targets, costs }] : []
    })
  }
}
