// A library in a process of its own, since a process reads its choice of kernel only once.
import { type ChildProcess, fork } from 'node:child_process'
import { join } from 'node:path'

import type { Cost } from '../support/measure'
import type { Work } from './work'

export const KERNELS = ['ifma', 'avx2', 'portable'] as const
export type Kernel = (typeof KERNELS)[number]
export type Step = keyof Work

export interface Question {
  step: Step
  args: unknown[]
}

export type Answer = { cost: Cost; result: unknown } | { failure: string }

export class Contender {
  #child?: ChildProcess

  constructor(readonly name: Kernel | 'official') {}

  /** The step's result, and what it cost in the contender's process. */
  async timed<S extends Step>(step: S, ...args: Parameters<Work[S]>) {
    const child = (this.#child ??= fork(join(__dirname, 'child.ts'), [this.name], {
      env: { ...process.env, ...(this.name !== 'official' && { ANONCREDS_KERNEL: this.name }) },
      serialization: 'advanced',
    }))
    const answer = await new Promise<Answer>((resolve) => {
      const settle = (answer: Answer) => {
        child.off('exit', died).off('message', settle)
        resolve(answer)
      }
      const died = () => settle({ failure: 'Its process ended' })
      child.on('exit', died).on('message', settle).send({ step, args })
    })
    if ('failure' in answer) throw new Error(`${this.name} could not ${step}. ${answer.failure}`)
    return { cost: answer.cost, result: answer.result as Awaited<ReturnType<Work[S]>> }
  }

  async run<S extends Step>(step: S, ...args: Parameters<Work[S]>) {
    return (await this.timed(step, ...args)).result
  }

  /** Ends the process. The next step starts another, which has seen no key. */
  stop(): void {
    this.#child?.kill()
    this.#child = undefined
  }
}
