import { randomUUID } from 'node:crypto'
import { isRecord, quote } from '../../support/arguments'
import { JsonBudget } from '../../support/json-budget'
import { malformed, placeOf, readInput } from './text'

const MOST_DIGITS = 15
/** Finding a fault takes some twenty parses, which is too many for a huge file. */
const LONGEST_TEXT_TO_SEARCH = 1 << 20
/** Starts the text that stands for a long integer. It is random, so that no file can hold it. */
const LONG_INTEGER = randomUUID()

/** Reads a file that holds one JSON object. */
export function readJsonObject<T = Record<string, unknown>>(
  file: string,
  check = (json: Record<string, unknown>) => json as T,
): Promise<T> {
  return readInput(file, (text) => check(parseJsonObject(text)))
}

export function parseJsonObject(text: string): Record<string, unknown> {
  const json = parseJson(text)
  if (isRecord(json)) return json
  throw malformed('It is JSON, but not an object')
}

/** Parses JSON that has one meaning. The parser's own message is never shown, since it quotes the text. */
export function parseJson(text: string, budget = new JsonBudget()): unknown {
  return parse(text, budget, (_, at) => {
    throw tooLong(text, at)
  })
}

/**
 * Parses JSON that may hold integers too long for JavaScript, as every reply of an Indy ledger does. Each becomes a
 * marked string, which {@link exactText} turns back into its digits.
 */
export function parseExactJson(text: string, budget = new JsonBudget()): unknown {
  let [marked, end] = ['', 0]
  const json = parse(text, budget, (token, at) => {
    if (!/^-?\d+$/.test(token)) throw tooLong(text, at)
    marked += `${text.slice(end, at)}"${LONG_INTEGER}${token}"`
    end = at + token.length
  })
  return end === 0 ? json : JSON.parse(marked + text.slice(end))
}

/** The text of what {@link parseExactJson} gave, or of a part of it. */
export function exactText(json: unknown): string {
  return JSON.stringify(json).replace(new RegExp(`"${LONG_INTEGER}(-?\\d+)"`, 'g'), '$1')
}

type OnRounded = (token: string, at: number) => void

function tooLong(text: string, at: number): Error {
  return malformed(`The number at ${placeOf(text, at)} is too long to be read exactly. Put it in quotes`)
}

function parse(text: string, budget: JsonBudget, onRounded: OnRounded): unknown {
  budget.spend(text, 'It')
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch {
    throw malformed(`It is not JSON: ${describeFault(text)}`)
  }
  checkUnambiguous(text, onRounded)
  return json
}

/** The brackets, strings and numbers of a text, each with its place. */
function* tokens(text: string): Generator<[token: string, at: number]> {
  const next = /["{}[\]]|-?\d[\d.eE+-]*/g
  for (let match; (match = next.exec(text));) {
    if (match[0] === '"') {
      while (next.lastIndex < text.length && text[next.lastIndex] !== '"')
        next.lastIndex += text[next.lastIndex] === '\\' ? 2 : 1
      next.lastIndex++
    }
    yield [text.slice(match.index, next.lastIndex), match.index]
  }
}

/** `JSON.parse` silently keeps the last of two equal names, and rounds long numbers. Either could end up signed. */
function checkUnambiguous(text: string, onRounded: OnRounded): void {
  const open: Set<string>[] = []
  const colon = /\s*:/y
  for (const [token, at] of tokens(text)) {
    if (token === '{') open.push(new Set())
    else if (token === '}') open.pop()
    else if (token.startsWith('"')) {
      colon.lastIndex = at + token.length
      if (!colon.test(text)) continue
      const [name, names] = [JSON.parse(token) as string, open.at(-1)]
      if (names?.has(name)) throw malformed(`The name ${quote(name)} is given twice, at ${placeOf(text, at)}`)
      names?.add(name)
    } else if (token !== '[' && token !== ']' && isRounded(token)) {
      onRounded(token, at)
    }
  }
}

function isRounded(token: string): boolean {
  const value = Number(token)
  if (!Number.isFinite(value)) return true
  return token.length > MOST_DIGITS && /^-?\d+$/.test(token) && !Number.isSafeInteger(value)
}

function describeFault(text: string): string {
  if (/^\s*</.test(text)) return 'it looks like HTML or XML'
  if (/^\s*```/.test(text)) return 'it is inside a Markdown code fence; remove the lines of backticks'
  if (isUnfinished(text)) return 'it ends too early, as if cut short'
  if (text.length > LONGEST_TEXT_TO_SEARCH) return 'it has a syntax error'
  // The longest start of the text that could still become JSON.
  let [good, bad] = [0, text.length]
  while (bad - good > 1) {
    const middle = (good + bad) >> 1
    if (isUnfinished(text.slice(0, middle))) good = middle
    else bad = middle
  }
  return `${nameFault(text.slice(0, good).trimEnd().slice(-1), text.slice(good, good + 10))} at ${placeOf(text, good)}`
}

function isUnfinished(start: string): boolean {
  try {
    JSON.parse(start)
    return true
  } catch (error) {
    const { message } = error as Error
    const position = / at position (\d+)(?: \(line \d+ column \d+\))?$/.exec(message)?.[1]
    return message.startsWith('Unexpected end') || Number(position) >= start.length
  }
}

function nameFault(before: string, rest: string): string {
  const character = rest.charAt(0)
  if (/^(?:NaN|Infinity|undefined|None|True|False)\b/.test(rest))
    return 'it has a word other than true, false or null'
  if (/['‘’“”]/.test(character)) return 'it has a quotation mark other than "'
  if (character === '/' || character === '#') return 'it has a comment'
  if (before === ',' && /[}\]]/.test(character)) return 'it has a comma before the closing bracket'
  if (before === '}' && character === '{') return 'a second object starts'
  if (/\s/.test(character)) return 'it has a line break, a tab or a special space where none may be'
  return 'it has an unexpected character'
}
