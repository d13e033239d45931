// Text that travels in base64: a message in a link, or an object in an attachment. Nothing here fetches.
import { AnonCredsError } from '../support/errors'

/** The query parameters in which agents put an invitation or a connectionless message. */
const MESSAGE_PARAMETERS = ['oob', '_oob', 'd_m', 'c_i', 'm']

/**
 * The text of the message in a link of any scheme, or `undefined` for a short link, which holds none.
 * @internal
 */
export function textInUrl(url: string): string | undefined {
  const parameters = new URLSearchParams(/\?([^#]*)/.exec(url)?.[1])
  const [encoded, other] = new Set(MESSAGE_PARAMETERS.flatMap((name) => parameters.getAll(name)))
  if (encoded === undefined) return undefined
  if (other !== undefined) throw new AnonCredsError('MALFORMED', 'The link holds more than one message')
  // Some agents leave `+` unescaped, which a query reads as a space.
  return decode(encoded.replaceAll(' ', '+'), "The link's message")
}

/** The text of an attachment's `data.base64`. @internal */
export function attachedText(base64: string): string {
  return decode(base64.replace(/[\r\n]/g, ''), 'An attachment')
}

/** Reads either alphabet, padded or not. Node's decoder alone would skip damage without a word. */
function decode(base64: string, what: string): string {
  const digits = base64.replace(/==?$/, '')
  const fault = () => new AnonCredsError('MALFORMED', `${what} is not text in base64`)
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1) throw fault()
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Buffer.from(digits, 'base64'))
  } catch {
    throw fault()
  }
}
