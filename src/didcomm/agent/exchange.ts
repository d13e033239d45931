// One exchange as it lies in the store. This is a stored format.
import { randomBytes } from 'node:crypto'
import type { VerificationResult } from '../../objects'
import { rejected } from '../../objects/verification-result'
import { AnonCredsError } from '../../support/errors'
import type { ExchangeState, ExchangeStatus } from '../exchange-status'
import type { Address } from '../wire/address'
import type { OwnKey } from '../wire/envelope'
import { writeInvitation } from '../wire/invitation'
import type { Json } from '../wire/message'
import type { AttachmentFormat } from '../wire/payloads'

/** How long a wallet has to confirm its credential. It is longer than all the tries to deliver it. */
export const FINISH_MS = 300_000
const UNFINISHED: readonly ExchangeState[] = ['waiting', 'opened', 'issued']

export interface Exchange {
  /** It starts with the link's expiry, so that old records are cheap to find. No wallet ever sees it. */
  id: string
  kind: 'ask' | 'offer'
  /** Expiry is not written: it follows from `deadline`. */
  state: ExchangeState
  /** When waiting ends, in milliseconds since 1970. */
  deadline: number
  /** The last part of the short URL. */
  link: string
  invitationId: string
  threadId: string
  label: string
  endpoint: string
  format: AttachmentFormat
  connect: boolean
  key: OwnKey
  /** The message that holds the offer or the request. It is dropped once it is answered. */
  opening?: Json
  allowWithheld?: boolean
  reference?: string
  /** The one wallet that may speak from now on. */
  peer?: Address
  connection?: { key: OwnKey; threadId: string; complete: boolean }
  /** A request for the credential, stored before it is signed so that any process can finish the work. */
  pending?: { messageId: string; request: string; taskId?: string }
  /** The last reply, which is given again if the same message comes again. */
  last?: { messageId: string; reply: Json }
  /** How many presentations could not be checked. */
  troubles?: number
  result?: VerificationResult
  revocationId?: string
  error?: ExchangeStatus['error']
}

/** The start of the ids of exchanges whose links expire at a time. */
export function idPrefix(time: number): string {
  return Math.max(0, time).toString(16).padStart(12, '0')
}

export function newExchangeId(expiry: number): string {
  return idPrefix(expiry) + randomBytes(16).toString('hex')
}

export function hasEnded({ state }: Exchange): boolean {
  return !UNFINISHED.includes(state)
}

export function isDone(exchange: Exchange): boolean {
  return hasEnded(exchange) || (!exchange.pending && Date.now() >= exchange.deadline)
}

/** An exchange in its last state, without what only its steps needed. */
export function ended(exchange: Exchange, state: ExchangeState, fields: Partial<Exchange> = {}): Exchange {
  const cleared = { opening: undefined, pending: undefined, last: undefined, error: undefined }
  return { ...exchange, ...cleared, state, ...fields }
}

/** What is kept of an error. One without a code may come from anywhere, so its text is left out. */
export function errorFields(error: unknown): NonNullable<Exchange['error']> {
  return error instanceof AnonCredsError
    ? { code: error.code, message: error.message }
    : { code: 'INTERNAL', message: 'The store or the ledger threw an error that has no code' }
}

export function invitationOf(exchange: Exchange): Json {
  const { invitationId: id, kind, label, key, endpoint, connect, opening } = exchange
  return writeInvitation({
    id,
    kind,
    label,
    key: key.name,
    endpoint,
    attached: connect ? undefined : opening,
  })
}

export function statusOf(exchange: Exchange): ExchangeStatus {
  const { id, kind, reference, revocationId, error } = exchange
  const done = isDone(exchange)
  const ranOut = done && !hasEnded(exchange) && exchange.state !== 'issued'
  // An answer that could not be checked must not look like no answer.
  const state = ranOut ? (error ? 'failed' : 'expired') : exchange.state
  const result = kind === 'ask' ? (exchange.result ?? verdictWithoutAnswer(state)) : undefined
  const expiresAt = new Date(Number.parseInt(id.slice(0, 12), 16)).toISOString()
  const known = Object.entries({ result, reference, revocationId, error }).filter(
    ([, value]) => value !== undefined,
  )
  return { id, kind, state, done, expiresAt, ...Object.fromEntries(known) }
}

function verdictWithoutAnswer(state: ExchangeState): VerificationResult | undefined {
  if (state === 'declined') return rejected('REQUEST_DECLINED', 'The wallet declined the request')
  return state === 'expired' ? rejected('REQUEST_EXPIRED', 'The request has expired') : undefined
}
