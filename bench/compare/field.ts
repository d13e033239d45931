// The official wrapper and each kernel that this processor has, taking turns.
import { type Cost, inTurn, type Plan } from '../support/measure'
import type { Keys } from '../support/steps'
import { Contender, KERNELS, type Step } from './contender'
import type { Work } from './work'

export class Field {
  readonly official = new Contender('official')
  kernels: Contender[] = []

  get all(): Contender[] {
    return [this.official, ...this.kernels]
  }

  /** Enters each kernel that the library accepts here, or only the one that `ANONCREDS_KERNEL` names. */
  async findKernels(keys: Keys): Promise<void> {
    const named = process.env.ANONCREDS_KERNEL
    const offer = await this.official.run('offer', keys)
    for (const name of KERNELS.filter((name) => !named || name === named)) {
      const contender = new Contender(name)
      try {
        await contender.run('request', keys, offer)
        this.kernels.push(contender)
      } catch (error) {
        contender.stop()
        if (!String(error).includes('ANONCREDS_KERNEL')) throw error
        console.log(`This processor cannot run the ${name} kernel.`)
      }
    }
    if (this.kernels.length === 0) throw new Error(`No kernel is left. The names are ${KERNELS.join(', ')}.`)
  }

  /** Times one step, with the same arguments for all. `results` has what each made in the timed rounds. */
  async race<S extends Step>(plan: Plan, step: S, argsFor: (round: number) => Parameters<Work[S]>) {
    const results = this.all.map((): Awaited<ReturnType<Work[S]>>[] => [])
    const costs = await inTurn(plan, this.all, async (contender, round): Promise<Cost> => {
      const { cost, result } = await contender.timed(step, ...argsFor(round))
      if (round >= 0) results[this.all.indexOf(contender)].push(result)
      return cost
    })
    return { costs, results }
  }

  /** Empties this library's caches. */
  forgetKeys(): void {
    for (const contender of this.kernels) contender.stop()
  }

  stop(): void {
    for (const contender of this.all) contender.stop()
  }
}
