// The one place where users' files become text.
import { createReadStream } from 'node:fs'
import { AnonCredsError } from '../../support/errors'
import { quote } from '../../support/arguments'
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
export async function readInput<T>(file: string, parse: (text: string) => T): Promise<T> {
  const name = file === '-' ? 'Standard input' : quote(file)
  const source = file === '-' ? standardInput() : createReadStream(file)
  try {
    return parse(decodeText(await collect(source)))
  } catch (error) {
    if (error instanceof AnonCredsError) throw new AnonCredsError(error.code, `${name}: ${error.message}`)
    const { syscall, code = '' } = error as NodeJS.ErrnoException
    if (!syscall) throw error
    throw new AnonCredsError('FILE_ERROR', `${name} cannot be read: ${CAUSES[code] ?? code}`)
  }
}

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, and refuses to guess at anything else. */
export function decodeText(bytes: Buffer): string {
  const encoding = encodingOf(bytes)
  let text: string
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    if (encoding !== 'utf-8')
      throw malformed('It starts as UTF-16, but is cut short or damaged. Save it as UTF-8')
    const lossy = bytes.toString()
    const { line } = locate(lossy, lossy.indexOf('\uFFFD'))
    throw malformed(`Line ${line} is not UTF-8. If the file is in an older code page, save it as UTF-8`)
  }
  if (text.includes('\0'))
    throw malformed('It is binary, or text in neither UTF-8 nor UTF-16. Save it as UTF-8')
  // DOS tools end a file with Ctrl-Z.
  const content = (text.endsWith('\x1a') ? text.slice(0, -1) : text).trimEnd()
  if (content === '') throw malformed('It is empty')
  return content.replace(/^\uFEFF+/, '')
}

export function placeOf(text: string, at: number): string {
  const { line, column } = locate(text, at)
  return `line ${line}, column ${column}`
}

/** Counts, since a list of a huge file's lines would not fit in memory. */
function locate(text: string, at: number): { line: number; column: number } {
  let [line, start] = [1, 0]
  for (let next = 1; next <= at; next++) {
    const character = text[next - 1]
    if (character !== '\n' && (character !== '\r' || (next < at && text[next] === '\n'))) continue
    line++
    start = next
  }
  return { line, column: at - start + 1 }
}

export function malformed(message: string): AnonCredsError {
  return new AnonCredsError('MALFORMED', message)
}

/** Every format read here starts with an ASCII character, so a zero beside it shows UTF-16. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be'
  return 'utf-8'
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
