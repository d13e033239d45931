import { CredentialRequest, PresentationRequest, type VerificationResult } from '../../objects'
import { rejected } from '../../objects/verification-result'
import type { Issuer, Verifier } from '../../roles'
import { AnonCredsError, codeOf, type ErrorCode } from '../../support/errors'
import { writeService } from '../wire/address'
import { newKey, type Received } from '../wire/envelope'
import { writeConnected } from '../wire/handshake'
import { HANDSHAKE, ISSUING, type Json, PROVING, type Thread, writeAck, writeProblem } from '../wire/message'
import { readPayload, writePayload } from '../wire/payloads'
import { ended, errorFields, type Exchange, FINISH_MS, isDone } from './exchange'
import { subjectOf } from './opening'

/** A presentation can name any ledger, so one link must not buy unlimited fetches. */
const MOST_TROUBLES = 5
/** The failures of signing that another try cannot mend. */
const FINAL: readonly (ErrorCode | undefined)[] = [
  'MALFORMED',
  'LIMIT_EXCEEDED',
  'MISMATCH',
  'INVALID_ARGUMENT',
  'INVALID_REQUEST',
  'INVALID_VALUE',
  'OFFER_NOT_OPEN',
  'DEFINITION_RETIRED',
]

/** Where a step leaves an exchange, and what the wallet is told. */
export interface Move {
  exchange: Exchange
  reply?: Json
  /** What kept the step from being finished. The wallet may send its message again. */
  trouble?: unknown
}

/** The issuer's and the verifier's side of each protocol. A step writes nothing of the exchange, so it can be run again. */
export class Steps {
  constructor(private readonly roles: { issuer?: Issuer; verifier?: Verifier }) {}

  role<Name extends 'issuer' | 'verifier'>(name: Name) {
    const role = this.roles[name]
    if (role) return role
    throw new AnonCredsError('INVALID_ARGUMENT', `This agent was made without the option \`${name}\``)
  }

  /** Handles a message that screening found to be the next one. */
  async take(exchange: Exchange, message: Received): Promise<Move> {
    switch (message.kind) {
      case 'connect':
        return connect(exchange, message)
      case 'complete': {
        const connection = exchange.connection && { ...exchange.connection, complete: true }
        return { exchange: { ...exchange, connection }, reply: exchange.opening }
      }
      case 'request':
        return keepRequest(exchange, message)
      case 'presentation':
        return this.#judge(exchange, message)
      case 'ack':
        return { exchange: ended(exchange, 'accepted') }
      case 'proposal':
        return {
          exchange: ended(exchange, 'declined'),
          reply: problem(exchange, 'The terms cannot be changed'),
        }
      default:
        return { exchange: ended(exchange, 'declined') }
    }
  }

  /** Signs for a stored request. The issuer gives the same credential however often this runs. */
  async sign(exchange: Exchange, request: string): Promise<Move> {
    const [issuer, offer] = [this.role('issuer'), subjectOf(exchange)]
    try {
      const { credential, revocationId } = await issuer.issue({ offer, request })
      const payload = { format: exchange.format, text: credential.jsonText }
      return {
        exchange: ended(exchange, 'issued', { revocationId, deadline: Date.now() + FINISH_MS }),
        reply: addressed(exchange, writePayload('credential', payload, threadOf(exchange))),
      }
    } catch (error) {
      if (!FINAL.includes(codeOf(error))) throw error
      return refuseRequest(exchange, error)
    }
  }

  async #judge(exchange: Exchange, message: Received): Promise<Move> {
    const verifier = this.role('verifier')
    let result: VerificationResult
    try {
      result = await check(verifier, exchange, message)
    } catch (trouble) {
      const [error, troubles] = [errorFields(trouble), (exchange.troubles ?? 0) + 1]
      if (troubles < MOST_TROUBLES)
        return { exchange: { ...exchange, state: 'opened', error, troubles }, trouble }
      const reply = problem(exchange, 'The presentation could not be checked')
      return { exchange: ended(exchange, 'failed', { error }), reply }
    }
    // Whoever waited has been told by now that it expired.
    if (isDone(exchange)) result = rejected('REQUEST_EXPIRED', 'The request has expired')
    return result.verified
      ? {
          exchange: ended(exchange, 'verified', { result }),
          reply: addressed(exchange, writeAck(PROVING, threadOf(exchange))),
        }
      : {
          exchange: ended(exchange, isDone(exchange) ? 'expired' : 'rejected', { result }),
          reply: problem(exchange, `The presentation was rejected (${result.reason.code})`),
        }
  }
}

/** What a wallet that comes too late is told, in the thread of its own message. */
export function lateReply(exchange: Exchange, { kind, threadId }: Received): Json {
  const text = 'The invitation is used or has expired'
  if (kind !== 'connect') return problem(exchange, text)
  return writeProblem(HANDSHAKE, text, { thid: threadId, pthid: exchange.invitationId })
}

function connect(exchange: Exchange, { threadId }: Received): Move {
  const connection = { key: newKey(), threadId, complete: false }
  const thread = { thid: threadId, pthid: exchange.invitationId }
  return {
    exchange: { ...exchange, state: 'opened', connection },
    reply: writeConnected(exchange.key, connection.key, exchange.endpoint, thread),
  }
}

function keepRequest(exchange: Exchange, message: Received): Move {
  try {
    const { format, text } = readPayload('request', message)
    // Read now, so that only a request of bounded size is stored.
    const pending = { messageId: message.id, request: CredentialRequest.fromJSON(text).jsonText }
    return { exchange: { ...exchange, state: 'opened', format, pending } }
  } catch (error) {
    return refuseRequest(exchange, error)
  }
}

function refuseRequest(exchange: Exchange, cause: unknown): Move {
  const error = errorFields(cause)
  return {
    exchange: ended(exchange, 'failed', { error }),
    reply: problem(exchange, `The credential was not issued (${error.code})`),
  }
}

async function check(verifier: Verifier, exchange: Exchange, message: Received): Promise<VerificationResult> {
  let presentation: string
  try {
    presentation = readPayload('presentation', message).text
  } catch (error) {
    return rejected('MALFORMED_PRESENTATION', errorFields(error).message)
  }
  const request = PresentationRequest.fromJSON(subjectOf(exchange))
  return verifier.check(
    { request, presentation },
    exchange.allowWithheld ? {} : { rejectWithheldAttributes: true },
  )
}

function problem(exchange: Exchange, text: string): Json {
  return addressed(
    exchange,
    writeProblem(exchange.kind === 'ask' ? PROVING : ISSUING, text, threadOf(exchange)),
  )
}

function threadOf({ connect, threadId, invitationId }: Exchange): Thread {
  return connect ? { thid: threadId } : { thid: threadId, pthid: invitationId }
}

/** Without a connection, each message says where its answer goes. */
function addressed({ connect, key, endpoint }: Exchange, message: Json): Json {
  return connect ? message : { ...message, ...writeService(key.name, endpoint) }
}
