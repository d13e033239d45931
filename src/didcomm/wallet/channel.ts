import { setTimeout as sleep } from 'node:timers/promises'
import { quote } from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { untilAborted } from '../../support/jobs'
import type { HttpClient } from '../../support/net'
import { NO_ENDPOINT, type Party, writeService } from '../wire/address'
import {
  DEFAULT_MESSAGE_BYTES,
  type OwnKey,
  readEnvelope,
  type Received,
  seal,
  wrapForMediators,
} from '../wire/envelope'
import { readConnected, writeConnect } from '../wire/handshake'
import {
  type Json,
  type Kind,
  malformed,
  type Message,
  objectIn,
  type Thread,
  writeMessage,
} from '../wire/message'
import { postEnvelope } from '../wire/transport'

const POLL_MS = 500

/** The two ends of one exchange. This is part of a stored format. */
export interface Line {
  key: OwnKey
  party: Party
  connected: boolean
}

/** The ids of a DID exchange, fixed beforehand so that another try repeats the same messages. This is part of a stored format. */
export interface Handshake {
  thread: Required<Thread>
  completeId: string
}

/** A wallet's talk with one agent. It has no endpoint, so it hears only what comes back in a response. */
export class Channel {
  constructor(
    private readonly http: HttpClient,
    public line: Line,
    private readonly options: { waitMs: number; signal?: AbortSignal },
  ) {}

  /** Where its messages go. */
  get endpoint(): string {
    const { endpoint } = this.line.party.address
    if (endpoint) return this.http.checkUrl(endpoint).href
    throw new AnonCredsError('UNSUPPORTED_PROTOCOL', 'The agent has no HTTP endpoint')
  }

  /** Asks for a connection, and moves the line to the DID that the agent answers with. */
  async connect({ thread }: Handshake, label: string): Promise<void> {
    const response = await this.#post(writeConnect(this.line.key, label, thread))
    if (response?.kind === 'problem') throw refusal(this.#checkSender(response))
    if (response?.kind !== 'connected' || response.threadId !== thread.thid) throw noReply('connection')
    this.line = { ...this.line, party: readConnected(response, this.line.party.keys), connected: true }
  }

  /** Confirms the connection, and gives what the agent says first on it. */
  complete({ thread, completeId }: Handshake): Promise<Received | undefined> {
    return this.send(writeMessage('complete', { '@id': completeId }, thread))
  }

  async send(message: Json): Promise<Received | undefined> {
    const { key, connected } = this.line
    const reply = await this.#post(
      connected ? message : { ...message, ...writeService(key.name, NO_ENDPOINT) },
    )
    return reply && this.#checkSender(reply)
  }

  /**
   * The first message of some kinds, starting with one that has already come. Over a connection it asks again with
   * pings, which an agent that queues its messages answers with them.
   */
  async expect(kinds: Kind[], first: Received | undefined, threadId?: string): Promise<Received | undefined> {
    const until = performance.now() + this.options.waitMs
    for (
      let message = first;
      ;
      message = await this.send(writeMessage('ping', { response_requested: false }))
    ) {
      if (message && (threadId ?? message.threadId) === message.threadId) {
        if (message.kind === 'problem') throw refusal(message)
        if (kinds.includes(message.kind)) return message
      }
      if (!this.line.connected || performance.now() >= until) return undefined
      await untilAborted(sleep(POLL_MS), this.options.signal)
    }
  }

  async #post(message: Json): Promise<Received | undefined> {
    const { key, party } = this.line
    const sealed = await seal({ ...message, '~transport': { return_route: 'all' } }, party.address.key, key)
    const options = { maxBytes: DEFAULT_MESSAGE_BYTES, signal: this.options.signal }
    const body = await postEnvelope(
      this.http,
      this.endpoint,
      await wrapForMediators(sealed, party.address),
      options,
    )
    // Some agents answer with a word or an empty object where they have nothing to say.
    return body.includes('"protected"') ? (await readEnvelope(body)).open(key) : undefined
  }

  #checkSender(message: Received): Received {
    if (this.line.party.keys.includes(message.sender)) return message
    throw malformed("The reply was sealed by another key than the agent's")
  }
}

/** The words of a problem report, made safe to print. */
export function problemOf({ json }: Message): string {
  const { en, code } = objectIn(json.description)
  const [text] = [en, json.explain, code, json['problem-code']].filter((each) => typeof each === 'string')
  return quote(text ?? 'no reason given')
}

function refusal(message: Message): AnonCredsError {
  return new AnonCredsError('PEER_REFUSED', `The agent refused: ${problemOf(message)}`)
}

export function noReply(what: string): AnonCredsError {
  return new AnonCredsError(
    'NO_REPLY',
    `The agent sent no ${what} in its response, and this wallet has no endpoint`,
  )
}
