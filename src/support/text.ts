// How users' files become text.
import { AnonCredsError } from './errors'

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark, and refuses to guess at anything else. */
export function decodeText(bytes: Buffer, remedy = 'save it as UTF-8'): string {
  const encoding = encodingOf(bytes)
  let text: string
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    if (encoding !== 'utf-8')
      throw malformed('It starts as UTF-16, but is cut short or damaged. Save it as UTF-8')
    const lossy = bytes.toString()
    const { line } = locate(lossy, lossy.indexOf('\uFFFD'))
    throw malformed(`Line ${line} is not UTF-8. If the file is in an older code page, ${remedy}`)
  }
  if (text.includes('\0'))
    throw malformed('It is binary, or text in neither UTF-8 nor UTF-16. Save it as UTF-8')
  // DOS tools end a file with Ctrl-Z.
  const content = (text.endsWith('\x1a') ? text.slice(0, -1) : text).trimEnd()
  if (content === '') throw malformed('It is empty')
  return content.replace(/^\uFEFF+/, '')
}

/** Counts, since a list of a huge file's lines would not fit in memory. */
export function locate(text: string, at: number): { line: number; column: number } {
  let [line, start] = [1, 0]
  for (let next = 1; next <= at; next++) {
    const character = text[next - 1]
    if (character !== '\n' && (character !== '\r' || (next < at && text[next] === '\n'))) continue
    line++
    start = next
  }
  return { line, column: at - start + 1 }
}

/** Every format read here starts with an ASCII character, so a zero beside it shows UTF-16. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be'
  return 'utf-8'
}

function malformed(message: string): AnonCredsError {
  return new AnonCredsError('MALFORMED', message)
}
