// From what a person scanned or pasted to the invitation in it.
import { AnonCredsError } from '../../support/errors'
import type { HttpClient } from '../../support/net'
import { attachedText, textInUrl } from '../carried'
import { DEFAULT_MESSAGE_BYTES } from '../wire/envelope'
import { type Invitation, readInvitation } from '../wire/invitation'
import { checkStatus } from '../wire/transport'

const MOST_REDIRECTS = 3
const REDIRECTS = [301, 302, 303, 307, 308]

/** Reads a link that holds an invitation, or fetches a short one, which may redirect to one that does. */
export async function fetchInvitation(
  http: HttpClient,
  link: string,
  signal?: AbortSignal,
): Promise<Invitation> {
  if (link.length > DEFAULT_MESSAGE_BYTES)
    throw new AnonCredsError('LIMIT_EXCEEDED', 'The link is over 2 MiB long')
  let [next, url]: [string, URL?] = [unwrap(link)]
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const carried = textInUrl(next)
    if (carried !== undefined) return readInvitation(carried)
    const wasSecure = url?.protocol === 'https:'
    url = http.checkUrl(next, url)
    if (wasSecure && url.protocol === 'http:')
      throw new AnonCredsError('URL_REFUSED', 'The link redirects from HTTPS to HTTP')
    const options = { headers: { accept: 'application/json' }, maxBytes: DEFAULT_MESSAGE_BYTES, signal }
    const { status, headers, body } = await http.request(url, options)
    if (!REDIRECTS.includes(status) || !headers.location) {
      checkStatus(status, url)
      return readInvitation(body.toString())
    }
    next = headers.location
  }
  throw new AnonCredsError('LIMIT_EXCEEDED', `The link was redirected more than ${MOST_REDIRECTS} times`)
}

/** A wallet's own scheme carries the real link in `_url`. */
function unwrap(link: string): string {
  const encoded = /^https?:/i.test(link) ? null : new URLSearchParams(/\?([^#]*)/.exec(link)?.[1]).get('_url')
  return encoded ? attachedText(encoded) : link
}
