// The one place where the command reads users' files.
import { createReadStream } from 'node:fs'
import { AnonCredsError } from '../../support/errors'
import { quote } from '../../support/arguments'
import { decodeText, locate } from '../../support/text'
import { usage } from '../outcome'

/** The library's 16 MiB of JSON, as UTF-16. */
const MOST_BYTES = 32 << 20
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
}

let hasReadStandardInput = false

/** Reads a file, or standard input for `-`, and gives what `parse` makes of it. Any complaint names the file. */
export function readInput<T>(file: string, parse: (text: string) => T): Promise<T> {
  return readBytes(file, (bytes) => parse(decodeText(bytes)))
}

/** As `readInput`, for a reader that decodes the bytes itself. */
export async function readBytes<T>(file: string, parse: (bytes: Buffer) => T): Promise<T> {
  const name = file === '-' ? 'Standard input' : quote(file)
  const source = file === '-' ? standardInput() : createReadStream(file)
  try {
    return parse(await collect(source))
  } catch (error) {
    if (error instanceof AnonCredsError) throw new AnonCredsError(error.code, `${name}: ${error.message}`)
    const { syscall, code = '' } = error as NodeJS.ErrnoException
    if (!syscall) throw error
    throw new AnonCredsError('FILE_ERROR', `${name} cannot be read: ${CAUSES[code] ?? code}`)
  }
}

export function placeOf(text: string, at: number): string {
  const { line, column } = locate(text, at)
  return `line ${line}, column ${column}`
}

export function malformed(message: string): AnonCredsError {
  return new AnonCredsError('MALFORMED', message)
}

function standardInput(): AsyncIterable<Buffer> {
  if (hasReadStandardInput)
    throw usage('Only one input can come from standard input; name a file for the other')
  if (process.stdin.isTTY) throw usage('Name a file, or pipe one to standard input')
  hasReadStandardInput = true
  return process.stdin
}

async function collect(source: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks = []
  let length = 0
  for await (const chunk of source) {
    length += chunk.length
    if (length > MOST_BYTES)
      throw new AnonCredsError('LIMIT_EXCEEDED', `It is over the limit of ${MOST_BYTES} bytes`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}
