// What both pages share: the panel with the QR code and its live status.

/** @typedef {import('anoncreds-napi/didcomm').ExchangeState} State */
/** @typedef {Partial<Record<State, string>>} Sentences */

/** @type {Sentences} */
const COMMON = {
  waiting: 'Scan this code with your wallet.',
  opened: 'Your wallet has opened it. Answer there.',
  expired: 'This code has expired.',
}

/** @type {EventSource | undefined} */
let events

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id))
}

/**
 * Calls the server: a POST if there is a body. A refusal throws, with the server's words and status.
 * @param {string} path
 * @param {object} [body]
 * @param {string} [token]
 */
export async function call(path, body, token) {
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) }
  const response = await fetch(path, body && { method: 'POST', headers, body: JSON.stringify(body) }).catch(
    () => {
      throw new Error('The server cannot be reached')
    },
  )
  const answer = await response.json().catch(() => ({ error: 'The server gave no answer' }))
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status })
  return answer
}

/**
 * @param {State | 'revoked'} state
 * @param {string} sentence
 */
export function show(state, sentence) {
  const isOpen = state === 'waiting' || state === 'opened'
  if (!isOpen && state !== 'issued') events?.close()
  byId('scan').dataset.state = state
  byId('status').textContent = sentence
  byId('qr').hidden = byId('copying').hidden = !isOpen
}

/** @param {unknown} error */
export function showFailure(error) {
  show('failed', `${/** @type {Error} */ (error).message}.`)
}

/**
 * Shows a code, and tells `onState` of each state of its exchange. A later code replaces it.
 * @param {{ link: string, qr: string }} code
 * @param {{ path: string, sentences: Sentences, onState: (state: State, done: boolean) => void }} following
 */
export function showCode({ link, qr }, { path, sentences, onState }) {
  byId('qr').setAttribute('src', qr)
  byId('link').setAttribute('value', link)
  byId('copy').textContent = 'Copy link'
  events?.close()
  const source = (events = new EventSource(path))
  /** @param {{ state: State, done: boolean }} status */
  const take = ({ state, done }) => {
    if (done) source.close()
    show(state, sentences[state] ?? COMMON[state] ?? 'Something went wrong. Please try again.')
    onState(state, done)
  }
  source.onmessage = ({ data }) => take(JSON.parse(data))
  // The browser reconnects by itself, unless the server has refused.
  source.onerror = () => source.readyState === EventSource.CLOSED && take({ state: 'failed', done: true })
}

byId('copy').addEventListener('click', async () => {
  const link = /** @type {HTMLInputElement} */ (byId('link'))
  link.select()
  await navigator.clipboard.writeText(link.value)
  byId('copy').textContent = 'Copied'
})
