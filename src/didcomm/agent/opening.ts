// The first record of an exchange.
import { randomBytes, randomUUID } from 'node:crypto'
import { checkFlag, checkInteger, invalidArgument } from '../../support/arguments'
import type { InvitationOptions } from '../agent-options'
import { newKey } from '../wire/envelope'
import { type Json, readMessage } from '../wire/message'
import { FORMATS, readPayload, writePayload } from '../wire/payloads'
import { type Exchange, newExchangeId } from './exchange'

const DEFAULT_SECONDS = { ask: 600, offer: 24 * 3600 }
export const LONGEST_SECONDS = 366 * 24 * 3600

/** Checks the options, and gives an exchange that still lacks its first message. */
export function draftExchange(
  kind: Exchange['kind'],
  { expiresIn = DEFAULT_SECONDS[kind], connect, format = 'anoncreds' }: InvitationOptions,
  agent: Pick<Exchange, 'label' | 'endpoint'>,
): Exchange {
  if (!FORMATS.includes(format)) throw invalidArgument('format', "'anoncreds' or 'hlindy'", format)
  const deadline = Date.now() + 1000 * checkInteger(expiresIn, 'expiresIn', 1, LONGEST_SECONDS)
  return {
    id: newExchangeId(deadline),
    kind,
    state: 'waiting',
    deadline,
    link: randomBytes(16).toString('base64url'),
    invitationId: randomUUID(),
    threadId: randomUUID(),
    ...agent,
    format,
    connect: checkFlag(connect, 'connect'),
    key: newKey(),
  }
}

/** Adds the first message, around the JSON text of an offer or a request. */
export function withOpening(exchange: Exchange, text: string, fields: Json): Exchange {
  const { kind, format, connect, threadId, invitationId } = exchange
  // ACA-Py drops a message in an invitation unless it names that invitation.
  const thread = connect ? undefined : { thid: threadId, pthid: invitationId }
  const message = { ...writePayload(kind, { format, text }, thread), '@id': threadId, ...fields }
  return { ...exchange, opening: message }
}

/** Our own copy of the offer or the request, as JSON text. */
export function subjectOf({ kind, opening = {} }: Exchange): string {
  return readPayload(kind, readMessage(opening)).text
}
