// What browsers ask of the site: its two pages, and the calls that they make.
import { readFile } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import type { ExchangeLink } from 'anoncreds-napi/didcomm'
import { renderSVG } from 'uqr'
import { HttpError, readJson, requireJsonType, requireToken, send, sendEvents, sendJson } from './http'
import { routePlain } from './plain-routes'
import { residentOf } from './resident'
import type { TownHall } from './town-hall'

const FILES = new Map<string, [name: string, type: string]>([
  ['/', ['desk.html', 'text/html']],
  ['/door', ['door.html', 'text/html']],
  ['/style.css', ['style.css', 'text/css']],
  ['/desk.js', ['desk.js', 'text/javascript']],
  ['/door.js', ['door.js', 'text/javascript']],
  ['/scan.js', ['scan.js', 'text/javascript']],
])
const VISIT_SECONDS = 3600
/** What the door guards. It leaves the server only for a visitor whose proof was verified. */
const TONIGHT = 'Tonight: the Riverton Trio at nine, and plum cider on tap.'

export interface Site {
  hall: TownHall
  origin: string
  /** Whether it is a trial on localhost, without TLS. */
  isLocal: boolean
  operatorToken?: string
}

export async function route(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { hall, isLocal, operatorToken } = site
  const [path = ''] = (request.url ?? '').split('?')
  const [name, type] = FILES.get(path) ?? []
  if (request.method === 'GET' && name && type)
    return send(response, 200, type, await readFile(join(__dirname, 'public', name)))

  if (!/^\/(cards(\/.*)?|checks|checks\/events|inside)$/.test(path))
    return sendJson(response, 200, await routePlain({ ...site, plain: hall.plain }, request))

  if (request.method === 'POST') {
    if (path.startsWith('/cards') && (operatorToken || !isLocal)) requireToken(request, operatorToken)
    requireJsonType(request)
  }
  const body = request.method === 'POST' ? await readJson(request) : {}
  const id = /(?<=\/cards\/)\w+/.exec(path)?.[0] ?? ':id'
  switch (`${request.method} ${path.replace(`/cards/${id}`, '/cards/:id')}`) {
    case 'POST /cards': {
      const offered = await hall.offer(residentOf(body))
      return sendJson(response, 200, { id: offered.id, ...forScanning(offered) })
    }
    case 'GET /cards/:id/events':
      return sendEvents(response, (signal) => progressOf(hall, id, signal))
    case 'POST /cards/:id/revoke':
      if (!(await hall.revoke(id))) throw new HttpError(409, 'No card has been issued on this offer')
      return sendJson(response, 200, { revoked: true })
    case 'POST /checks': {
      // The cookie ties the check to this browser. The link does not give the id away.
      const asked = await hall.check()
      const rules = `Max-Age=${VISIT_SECONDS}; Path=/; HttpOnly; SameSite=Strict${isLocal ? '' : '; Secure'}`
      response.setHeader('set-cookie', `check=${asked.id}; ${rules}`)
      return sendJson(response, 200, forScanning(asked))
    }
    case 'GET /checks/events':
      return sendEvents(response, (signal) => progressOf(hall, checkOf(request) ?? 'none', signal))
    case 'GET /inside':
      return sendJson(response, 200, (await isAdmitted(hall, checkOf(request))) ? { tonight: TONIGHT } : {})
    default:
      throw new HttpError(404, 'There is nothing here')
  }
}

function forScanning({ url }: ExchangeLink) {
  return { link: url, qr: `data:image/svg+xml,${encodeURIComponent(renderSVG(url, { border: 4 }))}` }
}

/** A status can hold revealed values and a revocation id, so a browser gets only these two fields. */
async function* progressOf(hall: TownHall, id: string, signal: AbortSignal) {
  for await (const { state, done } of hall.agent.watch({ id, signal })) yield { state, done }
}

function checkOf(request: IncomingMessage): string | undefined {
  return /(?:^|; )check=(\w+)/.exec(request.headers.cookie ?? '')?.[1]
}

async function isAdmitted(hall: TownHall, id: string | undefined): Promise<boolean> {
  if (id === undefined) return false
  try {
    const { result, expiresAt } = await hall.agent.status({ id })
    return result?.verified === true && Date.now() < Date.parse(expiresAt) + 1000 * VISIT_SECONDS
  } catch (error) {
    if ((error as { code?: string }).code === 'NOT_FOUND') return false
    throw error
  }
}
