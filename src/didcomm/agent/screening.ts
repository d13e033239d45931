// Decides, before any work is done, whether a message is the next step of its exchange.
import { type Address, addressOfSender, readServices } from '../wire/address'
import type { Received } from '../wire/envelope'
import { readConnect } from '../wire/handshake'
import { type Kind, malformed } from '../wire/message'
import { type Exchange, hasEnded, isDone } from './exchange'

export type Screened =
  /** It moves the exchange on, and ties it to this wallet. */
  | { is: 'next'; peer: Address }
  /** It is the last message that was handled, once more. */
  | { is: 'repeat' }
  /** It comes from the exchange's wallet, and there is nothing to do about it. */
  | { is: 'idle' }
  /** The invitation has expired, or another wallet has used it. */
  | { is: 'late' }

const NEED_REPLY: readonly Kind[] = ['connect', 'complete', 'request']

/** `recipient` is the key of ours that opened the message. Throws `MALFORMED` for one that has no place here. */
export function screen(exchange: Exchange, message: Received, recipient: string): Screened {
  const { peer, connection, last, pending } = exchange
  if (peer && peer.key !== message.sender) return { is: 'late' }
  if (message.id === (pending ?? last)?.messageId) return { is: 'repeat' }
  if (peer && (pending || hasEnded(exchange))) return { is: 'idle' }
  if (exchange.state !== 'issued' && isDone(exchange)) return { is: 'late' }

  const refusal = message.kind === 'problem' || message.kind === 'proposal'
  if (!refusal && message.kind !== expectedKind(exchange)) {
    if (peer) return { is: 'idle' }
    throw malformed('The message is not an answer to the invitation')
  }
  if (connection && !refusal && recipient !== connection.key.name)
    throw malformed("The message is not sealed for the connection's key")
  if (!isInThread(exchange, message)) throw malformed("The message is not in the exchange's thread")

  const address = peer ?? firstAddress(message)
  if (NEED_REPLY.includes(message.kind) && !address.endpoint && !message.wantsReturn)
    throw malformed('The wallet has no HTTP endpoint, and does not ask for the reply in the response')
  return { is: 'next', peer: address }
}

function expectedKind({ kind, state, connect, connection }: Exchange): Kind {
  if (connect && !connection?.complete) return connection ? 'complete' : 'connect'
  if (kind === 'ask') return 'presentation'
  return state === 'issued' ? 'ack' : 'request'
}

function isInThread({ invitationId, threadId, connection }: Exchange, message: Received): boolean {
  switch (message.kind) {
    case 'connect':
      return message.parentId === invitationId
    case 'complete':
      return message.threadId === connection?.threadId
    case 'problem':
      return [threadId, connection?.threadId].includes(message.threadId) || message.parentId === invitationId
    default:
      return message.threadId === threadId
  }
}

function firstAddress(message: Received): Address {
  if (message.kind === 'connect') return readConnect(message)
  const { sender, json } = message
  const service = json['~service']
  return service ? addressOfSender(readServices([service]), sender) : { key: sender, routingKeys: [] }
}
