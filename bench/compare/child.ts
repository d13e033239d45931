// One contender's process. It does what it is asked, and times only that.
import { loadOfficial, loadOurs } from '../support/libraries'
import { time } from '../support/measure'
import type { Answer, Question } from './contender'
import { Work } from './work'

const work = new Work(process.argv[2] === 'official' ? loadOfficial() : loadOurs())

async function answer({ step, args }: Question): Promise<Answer> {
  try {
    let result: unknown
    const cost = await time(async () => {
      result = await (work[step] as (...args: unknown[]) => unknown)(...args)
    })
    return { cost, result }
  } catch (error) {
    return { failure: String(error) }
  }
}

process.on('message', (question: Question) => void answer(question).then((reply) => process.send?.(reply)))
