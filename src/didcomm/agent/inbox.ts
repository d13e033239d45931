import type { Store } from '../../store'
import { parseRecord } from '../../store/records'
import { codeOf, type ErrorCode } from '../../support/errors'
import { publishNotice } from '../../support/events'
import type { HttpClient } from '../../support/net'
import { type OwnKey, readEnvelope, type Received, seal, wrapForMediators } from '../wire/envelope'
import type { Json } from '../wire/message'
import { postEnvelope } from '../wire/transport'
import { ended, errorFields, type Exchange, hasEnded } from './exchange'
import type { Exchanges, Update } from './exchanges'
import { type Lease, Outbox, type Task } from './outbox'
import { screen, type Screened } from './screening'
import { lateReply, type Move, type Steps } from './steps'

/** Whatever a wallet's endpoint answers is thrown away. */
const MOST_ANSWER_BYTES = 64 << 10
const REFUSALS: readonly (ErrorCode | undefined)[] = ['MALFORMED', 'LIMIT_EXCEEDED', 'UNSUPPORTED_PROTOCOL']

/** How the request that brought an envelope is answered. */
export interface Answer {
  status: number
  envelope?: string
  /** What is left to do once the response has gone out, or has failed to. */
  afterwards?: (wasSent: boolean) => Promise<void>
}

interface Trouble {
  trouble: unknown
}

interface Committed extends Update, Move {
  /** The task that posts the reply. */
  delivery?: Lease
}

/** Takes wallets' envelopes. A step and the duty to send its reply are committed together, before either shows. */
export class Inbox {
  readonly outbox: Outbox

  constructor(
    private readonly exchanges: Exchanges,
    private readonly steps: Steps,
    private readonly http: HttpClient,
    options: { store: Store; leaseMs: number },
  ) {
    this.outbox = new Outbox(options.store, options.leaseMs, {
      perform: (task) => this.#perform(task),
      giveUp: (task, error) => this.#giveUp(task, error),
    })
  }

  /** A bad message gets a status. Only a failure on our side throws. */
  async receive(bytes: Buffer): Promise<Answer> {
    const outcome = await this.#route(bytes).catch((error: unknown) => {
      const code = codeOf(error)
      if (!REFUSALS.includes(code)) throw error
      publishNotice({ role: 'agent', notice: 'message-refused', code })
      return { status: 400 }
    })
    if ('trouble' in outcome) throw outcome.trouble
    return outcome
  }

  async #route(bytes: Buffer): Promise<Answer | Trouble> {
    const envelope = await readEnvelope(bytes)
    for (const name of envelope.recipients) {
      const record = await this.exchanges.find('key', name)
      if (!record) continue
      const { id, key, connection } = parseRecord<Exchange>(record)
      const own = connection?.key.name === name ? connection.key : key
      return this.#handle(id, await envelope.open(own), own)
    }
    return { status: 404 }
  }

  async #handle(id: string, message: Received, own: OwnKey): Promise<Answer | Trouble> {
    let seen: { exchange: Exchange; screened: Screened } | undefined
    let committed = await this.exchanges.update(id, async (exchange) => {
      const screened = screen(exchange, message, own.name)
      seen = { exchange, screened }
      if (screened.is !== 'next') return undefined
      // A routing key that nothing can be sealed for must show before the work is done, not after.
      if (!exchange.peer) await wrapForMediators('{}', screened.peer)
      return this.#prepare(await this.steps.take({ ...exchange, peer: screened.peer }, message), message.id)
    })
    if (!seen || seen.screened.is === 'late') {
      const isAnswerable = message.wantsReturn && message.kind !== 'problem'
      if (!seen || !isAnswerable) return { status: 410 }
      return { status: 200, envelope: await seal(lateReply(seen.exchange, message), message.sender, own) }
    }
    if (seen.screened.is === 'idle') return { status: 202 }
    if (committed && 'trouble' in committed) return { trouble: committed.trouble }

    let exchange: Exchange | undefined = (committed ?? seen).exchange
    if (exchange.pending) {
      committed = await this.#sign(id)
      exchange = committed?.exchange ?? (await this.exchanges.get(id))
    }
    const [delivery, { outbox }] = [committed?.delivery, this]
    if (!message.wantsReturn || exchange?.last?.messageId !== message.id)
      return { status: 202, afterwards: delivery && (() => outbox.run(delivery)) }
    return {
      status: 200,
      envelope: await sealReply(exchange, exchange.last.reply),
      afterwards: delivery && ((wasSent) => outbox.run(delivery, wasSent ? async () => {} : undefined)),
    }
  }

  /** Adds to a move the task that will finish it. */
  async #prepare(move: Move, messageId: string): Promise<Committed> {
    const { exchange, reply } = move
    const task = { exchangeId: exchange.id, messageId, tries: 0 }
    if (exchange.pending) {
      const { id: taskId, change } = this.outbox.lease(task)
      return { exchange: { ...exchange, pending: { ...exchange.pending, taskId } }, also: [change] }
    }
    if (!reply) return move
    const replied = { ...exchange, last: { messageId, reply } }
    if (!exchange.peer?.endpoint) return { exchange: replied }
    const envelope = await wrapForMediators(await sealReply(exchange, reply), exchange.peer)
    const delivery = this.outbox.lease({ ...task, send: { endpoint: exchange.peer.endpoint, envelope } })
    return { exchange: replied, delivery, also: [delivery.change] }
  }

  #sign(id: string): Promise<Committed | undefined> {
    return this.exchanges.update(id, async (exchange) => {
      if (!exchange.pending) return undefined
      const { request, messageId, taskId } = exchange.pending
      const { also = [], ...update } = await this.#prepare(
        await this.steps.sign(exchange, request),
        messageId,
      )
      return { ...update, also: taskId ? [...also, this.outbox.removal(taskId)] : also }
    })
  }

  async #perform({ exchangeId, send }: Task): Promise<void> {
    if (send)
      return void (await postEnvelope(this.http, send.endpoint, send.envelope, {
        maxBytes: MOST_ANSWER_BYTES,
      }))
    const delivery = (await this.#sign(exchangeId))?.delivery
    if (delivery) await this.outbox.run(delivery)
  }

  /** An exchange that has ended or moved on did not need the message. */
  async #giveUp({ exchangeId, messageId }: Task, error: unknown): Promise<void> {
    await this.exchanges.update(exchangeId, (exchange) =>
      hasEnded(exchange) || (exchange.pending ?? exchange.last)?.messageId !== messageId
        ? undefined
        : { exchange: ended(exchange, 'failed', { error: errorFields(error) }) },
    )
  }
}

function sealReply({ peer, connection, key }: Exchange, reply: Json): Promise<string> {
  return seal(reply, peer?.key as string, connection?.key ?? key)
}
