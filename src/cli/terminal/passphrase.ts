import { openSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import { ReadStream } from 'node:tty'
import { AnonCredsError } from '../../support/errors'
import { usage } from '../outcome'
import { printable } from './print'

/** A passphrase from a variable of the environment, or else from the terminal. A new one is typed twice. */
export async function getPassphrase(variable: string, purpose: string, isNew: boolean): Promise<string> {
  const given = process.env[variable]
  if (given) return given
  const terminal = openTerminal()
  if (!terminal) throw usage(`There is no terminal to ask for the passphrase of ${purpose}; set ${variable}`)

  // Readline edits the line and echoes it to its output, which here goes nowhere.
  const output = new Writable({ write: (_chunk, _encoding, done) => done() })
  const reader = createInterface({ input: terminal, output, terminal: true, historySize: 0 })
  const lines = reader.on('SIGINT', () => reader.close())[Symbol.asyncIterator]()
  const ask = async (prompt: string) => {
    process.stderr.write(`${printable(prompt)}: `)
    const line = await lines.next()
    process.stderr.write('\n')
    if (line.done) throw new AnonCredsError('ABORTED', 'No passphrase was given')
    return line.value
  }
  try {
    const passphrase = await ask(`${isNew ? 'New passphrase' : 'Passphrase'} for ${purpose}`)
    if (passphrase === '') throw usage('The passphrase is empty')
    if (isNew && (await ask('The same again')) !== passphrase) throw usage('The two passphrases differ')
    return passphrase
  } finally {
    reader.close()
    if (terminal !== process.stdin) terminal.destroy()
  }
}

/** Standard input may be a pipe that carries a message, while a person is still at the keyboard. */
function openTerminal(): ReadStream | undefined {
  if (!process.stderr.isTTY) return undefined
  if (process.stdin.isTTY) return process.stdin
  try {
    return new ReadStream(openSync(process.platform === 'win32' ? '\\\\.\\CONIN$' : '/dev/tty', 'r+'))
  } catch {
    return undefined
  }
}
