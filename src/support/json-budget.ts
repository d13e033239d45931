import { AnonCredsError } from './errors'

const MOST_NESTING = 64
/** Room for the longest status list. */
const MOST_VALUES = 1_100_000
const MOST_PARTS = 100_000

const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}')

/**
 * Bounds a stranger's JSON before `JSON.parse` sees it: `{}` takes twenty times its text in memory, and the parser
 * cannot be stopped. Texts that come wrapped in one another share a budget.
 * @internal
 */
export class JsonBudget {
  #values = 0
  #parts = 0

  /** Parts are the costly values: objects, arrays and strings, names included. */
  constructor(private readonly mostParts = MOST_PARTS) {}

  /** Counts a text, which need not be valid, and throws `LIMIT_EXCEEDED` once there is too much. */
  spend(text: string, what: string): void {
    const over = (excess: string) => new AnonCredsError('LIMIT_EXCEEDED', `${what} ${excess}`)
    this.#values++
    for (let at = 0, depth = 0; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (code === COMMA) this.#values++
      else if (code === QUOTE) {
        at = closingQuote(text, at)
        this.#parts++
      } else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
        if (++depth > MOST_NESTING) throw over(`is nested over ${MOST_NESTING} deep`)
        this.#values++
        this.#parts++
      } else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) depth--
    }
    if (this.#values > MOST_VALUES) throw over(`has over ${MOST_VALUES} values`)
    if (this.#parts > this.mostParts) throw over(`has over ${this.mostParts} objects, arrays and strings`)
  }
}

/** Where the string that opens at `start` ends. A search is far quicker than a loop over a long attachment. */
function closingQuote(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return at
  }
  return text.length
}
