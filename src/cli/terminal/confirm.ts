import { createInterface } from 'node:readline'
import { AnonCredsError } from '../../support/errors'
import { printable } from './print'

/** Whether a person is there to answer a question. */
export function canConfirm(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true
}

/** Asks until the answer is yes or no. There is no default, as either answer is final. */
export async function confirm(question: string): Promise<boolean> {
  const prompt = `${printable(question)} [y/n] `
  const reader = createInterface({ input: process.stdin, output: process.stderr, prompt, historySize: 0 })
  try {
    reader.on('SIGINT', () => reader.close()).prompt()
    for await (const line of reader) {
      if (/^\s*(?:y|yes|n|no)\s*$/i.test(line)) return /y/i.test(line)
      reader.prompt()
    }
  } finally {
    reader.close()
  }
  process.stderr.write('\n')
  throw new AnonCredsError('ABORTED', 'No answer was given')
}
