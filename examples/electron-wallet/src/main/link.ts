// Talks to the site behind a link, by the routes of examples/server.
import { WalletError } from './errors'

const MOST_ANSWER_BYTES = 512 * 1024
const TIMEOUT_MS = 60_000

export function parseLink(link: string, allowLocalhost: boolean): URL {
  const url = URL.canParse(link) ? new URL(link) : undefined
  const isLocal = allowLocalhost && url?.protocol === 'http:' && url.hostname === 'localhost'
  if (url && (url.protocol === 'https:' || isLocal) && !url.username && !url.password) return url
  throw new WalletError('That is not an https link.')
}

/** Fetches a link or, given a body, posts to it. */
export async function exchange(url: URL, body?: object): Promise<Record<string, unknown>> {
  let response: Response, answer: Record<string, unknown>
  try {
    response = await fetch(url, {
      // A redirect would send the answer somewhere that the user was not shown.
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
      ...(body && {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      }),
    })
    answer = { ...JSON.parse(await readBody(response)) }
  } catch {
    throw new WalletError(`${url.host} gave no answer that a wallet can use.`)
  }
  if (response.ok) return answer
  const reason = typeof answer.error === 'string' ? answer.error.slice(0, 200) : response.status
  throw new WalletError(`${url.host} refused: ${reason}`)
}

async function readBody(response: Response): Promise<string> {
  const chunks: Uint8Array[] = []
  let length = 0
  for await (const chunk of response.body as unknown as AsyncIterable<Uint8Array>) {
    if ((length += chunk.length) > MOST_ANSWER_BYTES) throw new RangeError('The answer is too large')
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString()
}
