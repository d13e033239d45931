// What every plaintext message has: a type, an id, a thread, and perhaps attachments.
import { randomUUID } from 'node:crypto'
import { isRecord } from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { JsonBudget } from '../../support/json-budget'
import { attachedText } from '../carried'

export type Json = Record<string, unknown>

const PREFIX = 'https://didcomm.org/'
const TYPE =
  /^(?:https:\/\/didcomm\.org\/|did:sov:BzCbsNYhMrjHiqZDTUASHg;spec\/)([\w.-]+)\/(\d+)\.\d+\/([\w.-]+)$/
const MOST_ID_LENGTH = 256

export const HANDSHAKE = 'didexchange/1.1'
export const ISSUING = 'issue-credential/2.0'
export const PROVING = 'present-proof/2.0'

const TYPES = {
  invitation: 'out-of-band/1.1/invitation',
  forward: 'routing/1.0/forward',
  ping: 'trust_ping/1.0/ping',
  connect: `${HANDSHAKE}/request`,
  connected: `${HANDSHAKE}/response`,
  complete: `${HANDSHAKE}/complete`,
  offer: `${ISSUING}/offer-credential`,
  request: `${ISSUING}/request-credential`,
  credential: `${ISSUING}/issue-credential`,
  ask: `${PROVING}/request-presentation`,
  presentation: `${PROVING}/presentation`,
} as const

/** Each protocol has an ack and a problem report of its own. They are read alike. */
export type Kind = keyof typeof TYPES | 'ack' | 'problem' | 'proposal' | 'unknown'

/** A message whose common fields have been checked. The rest of `json` is still a stranger's word. */
export interface Message {
  kind: Kind
  /** Its protocol with the major version, such as `present-proof/2`. */
  protocol: string
  id: string
  threadId: string
  parentId?: string
  /** Whether its sender takes the reply in the HTTP response. */
  wantsReturn: boolean
  json: Json
}

export interface Thread {
  thid?: string
  pthid?: string
}

export function malformed(message: string): AnonCredsError {
  return new AnonCredsError('MALFORMED', message)
}

/** Parses a stranger's JSON object, within bounds. */
export function parseObject(text: string, what: string): Json {
  new JsonBudget().spend(text, what)
  try {
    const json: unknown = JSON.parse(text)
    if (isRecord(json)) return json
  } catch {
    // The parser's message would quote the stranger's text.
  }
  throw malformed(`${what} is not a JSON object`)
}

/** A field's object, or an empty one if it is anything else. */
export function objectIn(value: unknown): Json {
  return isRecord(value) ? value : {}
}

/** A field's list, or an empty one if it is anything else. */
export function listIn(value: unknown): unknown[] {
  return Array.isArray(value) ? value : []
}

export function readMessage(json: Json): Message {
  const [, family, major, name = ''] = (typeof json['@type'] === 'string' && TYPE.exec(json['@type'])) || []
  if (!family) throw malformed('A message has no DIDComm v1 `@type`')
  const { thid, pthid } = objectIn(json['~thread'])
  const { return_route: route } = objectIn(json['~transport'])
  const [protocol, id] = [`${family}/${major}`, readId(json['@id'])]
  return {
    kind: kindOf(protocol, name),
    protocol,
    id,
    threadId: readId(thid ?? id),
    parentId: pthid == null ? undefined : readId(pthid),
    wantsReturn: route === 'all' || route === 'thread',
    json,
  }
}

function readId(id: unknown): string {
  if (typeof id === 'string' && id !== '' && id.length <= MOST_ID_LENGTH) return id
  throw malformed(`The id of a message or thread is not a text of 1 to ${MOST_ID_LENGTH} characters`)
}

function kindOf(protocol: string, name: string): Kind {
  if (name === 'ack') return 'ack'
  if (name === 'problem-report' || name === 'problem_report') return 'problem'
  if (name.startsWith('propose-')) return 'proposal'
  // Minor versions of a protocol understand each other.
  const found = Object.entries(TYPES).find(
    ([, type]) => type.replace(/\.\d+\//, '/') === `${protocol}/${name}`,
  )
  return (found?.[0] as Kind | undefined) ?? 'unknown'
}

/** A protocol's or a message's full name. */
export function typeUri(name: string): string {
  return PREFIX + name
}

export function writeMessage(kind: keyof typeof TYPES, fields: Json, thread?: Thread): Json {
  return write(TYPES[kind], fields, thread)
}

export function writeAck(protocol: string, thread: Thread): Json {
  return write(`${protocol}/ack`, { status: 'OK' }, thread)
}

export function writeProblem(protocol: string, text: string, thread: Thread): Json {
  if (protocol === HANDSHAKE)
    return write(
      `${protocol}/problem_report`,
      { description: { code: 'request_not_accepted', en: text } },
      thread,
    )
  const code = protocol === ISSUING ? 'issuance-abandoned' : 'abandoned'
  return write(`${protocol}/problem-report`, { description: { code, en: text } }, thread)
}

function write(type: string, fields: Json, thread?: Thread): Json {
  return { '@type': typeUri(type), '@id': randomUUID(), ...(thread && { '~thread': thread }), ...fields }
}

/** The JSON text in an attachment. */
export function readAttachment(attachment: unknown): string {
  const { base64, json } = objectIn(objectIn(attachment).data)
  if (typeof base64 === 'string') return attachedText(base64)
  if (isRecord(json)) return JSON.stringify(json)
  throw malformed('An attachment holds neither `base64` nor `json`')
}
