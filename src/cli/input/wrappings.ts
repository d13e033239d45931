// Finds AnonCreds objects in whatever holds them: a link, an invitation, a message, a ledger's reply or an agent's
// record. It fetches nothing.
import { attachedText, textInUrl } from '../../didcomm/carried'
import { isRecord } from '../../support/arguments'
import { JsonBudget } from '../../support/json-budget'
import { fromIndyLedger } from './indy-ledger'
import { parseExactJson } from './json'
import { type Found, kindOf } from './kinds'
import { decodeText } from '../../support/text'
import { malformed } from './text'

const MOST_DEPTH = 32
const MOST_OBJECTS = 100
/** Fields whose text may be JSON. Text anywhere else is someone's words, however much it looks like an object. */
const TEXT_HOLDERS = /~attach$|^(?:attachments|data|json|resource|credential|message)$/
const LINK_HOLDERS = /^invitation_?url$/i

/** Whether text is a link of any scheme, such as a QR code holds. */
export function isLink(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:(?:\/\/|[^\s?]*\?)/i.test(text)
}

/** Every object in a text. If there is none and the wrapping shows why, it throws that. */
export function findObjects(text: string): Found[] {
  const search = new Search()
  const decoded = fromBase64(text)
  if (isLink(text.trimStart())) search.openLink(text)
  else search.openJson(decoded && /^\s*[{[]/.test(decoded) ? decoded : text)
  if (search.found.length === 0 && search.whyEmpty) throw malformed(search.whyEmpty)
  return search.found
}

class Search {
  readonly found: Found[] = []
  whyEmpty: string | undefined
  readonly #budget = new JsonBudget()

  openJson(text: string, depth = 0): void {
    this.#visit(parseExactJson(text, this.#budget), depth, true)
  }

  openLink(link: string, depth = 0): void {
    // Mail and terminals break long links into lines.
    const message = textInUrl(
      link
        .split(/[\r\n]+/)
        .map((line) => line.trim())
        .join(''),
    )
    if (message !== undefined) return this.openJson(message, depth)
    this.whyEmpty ??=
      'It is a link with no message in it, and the command fetches nothing. Save the JSON or the longer link that it leads to'
  }

  #visit(json: unknown, depth: number, mayHoldText: boolean): void {
    if (depth > MOST_DEPTH) return
    if (Array.isArray(json)) for (const item of json) this.#visit(item, depth + 1, mayHoldText)
    else if (isRecord(json)) this.#visitRecord(json, depth + 1)
    else if (typeof json === 'string' && mayHoldText && json.startsWith('{')) this.openJson(json, depth + 1)
    else if (typeof json === 'string' && depth === 0 && isLink(json)) this.openLink(json, depth + 1)
  }

  #visitRecord(json: Record<string, unknown>, depth: number): void {
    const onLedger = fromIndyLedger(json)
    if (onLedger) return this.#visit(onLedger, depth, false)
    const kind = kindOf(json)
    if (kind) {
      if (this.found.push({ kind, json }) <= MOST_OBJECTS) return
      throw malformed(`It holds over ${MOST_OBJECTS} objects. Save the one that you mean by itself`)
    }
    if (typeof json.base64 === 'string') return this.openJson(attachedText(json.base64), depth)
    const mediaType = json['mime-type'] ?? json.media_type
    if (typeof mediaType === 'string' && /^(?:image|audio|video)\/|^application\/pdf/.test(mediaType)) return

    for (const [name, value] of Object.entries(json)) {
      if (LINK_HOLDERS.test(name) && typeof value === 'string') this.openLink(value, depth)
      // A wallet's row is its tags and a `value` of JSON text.
      else this.#visit(value, depth, TEXT_HOLDERS.test(name) || (name === 'value' && 'tags' in json))
    }
    this.whyEmpty ??= whyEmpty(json)
  }
}

function whyEmpty(json: Record<string, unknown>): string | undefined {
  const type = json['@type'] ?? json.type
  if (isRecord(json.data) && 'links' in json.data)
    return 'Its attachment is only a link, and the command fetches nothing. Save what that link leads to'
  if (typeof type === 'string' && type.endsWith('/invitation'))
    return 'It is an invitation with no AnonCreds object attached. Its sender sends one after an agent has connected'
  if ('protected' in json && 'ciphertext' in json)
    return 'It is an encrypted DIDComm message, which only the agent that it is addressed to can open'
  return undefined
}

function fromBase64(text: string): string | undefined {
  if (/[^\w+/=\s-]/.test(text)) return undefined
  try {
    return decodeText(Buffer.from(text, 'base64'))
  } catch {
    return undefined
  }
}
