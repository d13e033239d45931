import { randomBytes } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { Credential, CredentialOffer, encodeValues, PresentationRequest } from '../objects'
import { rawValues } from '../objects/credential'
import { Lookup } from '../objects/lookup'
import { type Choices, Holder } from '../roles'
import { MemoryStore } from '../store'
import { checkStore } from '../store/option'
import { native } from '../support/addon'
import { checkOptions, checkText, invalidArgument } from '../support/arguments'
import { Calls } from '../support/calls'
import { AnonCredsError, codeOf } from '../support/errors'
import { type Abortable, checkSignal, type LongJobOptions, untilAborted } from '../support/jobs'
import { toBase58 } from '../support/multibase'
import type { HttpClient } from '../support/net'
import type { Accepted, DidCommWalletOptions, OpenedInvitation } from './wallet-options'
import { Channel, type Handshake, type Line, noReply, problemOf } from './wallet/channel'
import { fetchInvitation } from './wallet/link'
import { type Opened, threadOf, type Visit, Visits } from './wallet/visits'
import { ISSUING, type Json, type Message, PROVING, writeAck, writeProblem } from './wire/message'
import { isIndyDefinition, type Payload, readPayload, readPreview, writePayload } from './wire/payloads'
import { clientFor, DEFAULT_TIMEOUT_MS } from './wire/transport'

/**
 * The holder's side of DIDComm v1, for a desktop wallet. Replies come back in HTTP responses, so it needs neither an
 * endpoint nor a mediator. Each exchange has keys and connections of its own.
 *
 * @example
 * const wallet = new DidCommWallet({ holder, ledger, store })
 * const opened = await wallet.open({ url })
 * // Show `opened.values` or `opened.preview`, and let the person decide.
 * await wallet.accept({ id: opened.id })
 */
export class DidCommWallet {
  readonly #calls = new Calls('wallet')
  readonly #holder: Holder
  readonly #lookup: Lookup
  readonly #visits: Visits
  readonly #newClient: () => HttpClient
  readonly #label: string
  readonly #waitMs: number

  constructor(options: DidCommWalletOptions) {
    const known = ['holder', 'ledger', 'store', 'label', 'network'] as const
    const {
      holder,
      ledger,
      store = new MemoryStore(),
      label = 'Wallet',
      network,
    } = checkOptions(options, known)
    if (!(holder instanceof Holder)) throw invalidArgument('holder', 'a Holder', holder)
    this.#holder = holder
    this.#lookup = new Lookup(ledger)
    this.#visits = new Visits(checkStore(store))
    // A connection that outlived its call would tell an agent that two exchanges have one wallet.
    this.#newClient = () => clientFor(network)
    // Bad options fail here, and not at the first link.
    this.#newClient()
    this.#label = checkText(label, 'label')
    this.#waitMs = network?.timeoutMs ?? DEFAULT_TIMEOUT_MS
  }

  /**
   * Opens an invitation's link, short or long, and says what it offers or asks. It connects if the invitation wants
   * that, but sends the agent nothing about the holder or its credentials. A preview can fetch status lists from the
   * ledger. Opening a link again carries on where its exchange stopped.
   *
   * @example
   * const opened = await wallet.open({ url })
   * console.log(opened.origin, opened.kind === 'offer' ? opened.values : opened.preview.disclosures)
   */
  open(options: { url: string } & Abortable): Promise<OpenedInvitation> {
    return this.#calls.run('open', async () => {
      const signal = checkSignal(checkOptions(options, ['url', 'signal']).signal)
      const url = checkText(options.url, 'url').trim()
      const fetch = () => fetchInvitation(this.#newClient(), url, signal)
      return this.#visits.begin(url, fetch, async (visit) => {
        const channel = this.#channel(visit.line, signal)
        if (visit.handshake) await this.#connect(visit, visit.handshake, channel)
        if (!visit.message) throw noReply('offer or request')
        const base = { id: visit.id, origin: new URL(channel.endpoint).origin, label: visit.label }
        const opened = await untilAborted(this.#describe(visit.message), signal)
        const shown = opened.kind === 'offer' ? opened.values : opened.preview.use
        await this.#visits.save({ ...visit, shown })
        return { ...base, ...opened }
      })
    })
  }

  /**
   * Takes the offered credential, or sends the presentation that the preview showed. `use`, `withhold` and
   * `selfAttested` change the answer as they do for `holder.present`. If the network fails, call it again: it sends
   * the same answer.
   *
   * @example
   * const accepted = await wallet.accept({ id: opened.id })
   */
  accept(options: { id: string } & Choices & LongJobOptions): Promise<Accepted> {
    return this.#calls.run('accept', () => {
      const known = ['id', 'use', 'withhold', 'selfAttested', 'signal', 'onProgress'] as const
      const { id, ...choices } = checkOptions(options, known)
      return this.#finish(id, choices.signal, (opened, channel) =>
        opened.message.kind === 'offer'
          ? this.#take(opened, channel, choices)
          : this.#prove(opened, channel, choices),
      )
    })
  }

  /** Forgets an opened invitation, and tells the agent if it can be reached. It never says why. */
  decline(options: { id: string } & Abortable): Promise<void> {
    return this.#calls.run('decline', () => {
      const { id, signal } = checkOptions(options, ['id', 'signal'])
      return this.#finish(id, signal, (opened, channel) =>
        tell(
          channel,
          writeProblem(opened.message.kind === 'offer' ? ISSUING : PROVING, 'Declined', threadOf(opened)),
        ),
      )
    })
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. It leaves the store and the holder open. */
  close(): Promise<void> {
    return this.#calls.close()
  }

  /** Each stage is stored before the next, as a connection uses up the invitation. */
  async #connect(visit: Visit, handshake: Handshake, channel: Channel): Promise<void> {
    if (!visit.line.connected) {
      await this.#visits.save(visit)
      await channel.connect(handshake, this.#label)
      await this.#visits.save(Object.assign(visit, { line: channel.line }))
    }
    const first = await channel.complete(handshake)
    visit.message ??= await channel.expect(['offer', 'ask', 'unknown'], first)
    if (visit.message) await this.#visits.save(Object.assign(visit, { handshake: undefined }))
  }

  async #describe(message: Message) {
    if (message.kind !== 'offer' && message.kind !== 'ask')
      throw new AnonCredsError(
        'UNSUPPORTED_PROTOCOL',
        'The agent sent no offer or request of the protocols 2.0',
      )
    const { text } = readPayload(message.kind, message)
    if (message.kind === 'ask') {
      const request = PresentationRequest.fromJSON(text)
      return { kind: 'ask' as const, request, preview: await this.#holder.preview({ request }) }
    }
    const { schemaId, definitionId } = CredentialOffer.fromJSON(text)
    const values = readPreview(message)
    const [{ name: schemaName, version: schemaVersion }, { issuerId, revocable }] = await Promise.all([
      this.#lookup.need('schema', schemaId),
      this.#lookup.need('definition', definitionId),
    ])
    return {
      kind: 'offer' as const,
      issuerId,
      definitionId,
      schemaId,
      schemaName,
      schemaVersion,
      revocable,
      values,
    }
  }

  async #take(opened: Opened, channel: Channel, choices: Choices & Abortable): Promise<Accepted> {
    const [payload, thread] = [readPayload('offer', opened.message), threadOf(opened)]
    const { signal } = choices
    if (choices.use ?? choices.withhold ?? choices.selfAttested)
      throw new AnonCredsError('INVALID_ARGUMENT', 'An offer takes no `use`, `withhold` or `selfAttested`')
    if (!opened.answer) {
      const proverDid = proverDidFor(payload)
      const request = (await this.#holder.request({ offer: payload.text, proverDid, signal })).jsonText
      const message = writePayload('request', { ...payload, text: request }, thread)
      await this.#visits.save(Object.assign(opened, { answer: { message, request } }))
    }
    const { message, request } = opened.answer as Required<NonNullable<Opened['answer']>>
    if (!opened.credential) {
      const reply = await channel.expect(['credential'], await channel.send(message), thread.thid)
      if (!reply) throw noReply('credential')
      await this.#visits.save(Object.assign(opened, { credential: readPayload('credential', reply).text }))
    }
    try {
      const issued = Credential.fromJSON(opened.credential)
      if (!isDeepStrictEqual(comparable(rawValues(issued.toJSON().values)), comparable(opened.shown)))
        throw new AnonCredsError('MISMATCH', 'The credential has other values than its offer showed')
      const credential = await this.#holder.accept({ request, credential: issued, signal })
      await tell(channel, writeAck(ISSUING, thread))
      return { kind: 'offer', credential }
    } catch (error) {
      if (['MALFORMED', 'MISMATCH', 'INVALID_CREDENTIAL'].includes(codeOf(error) as string))
        await tell(channel, writeProblem(ISSUING, 'The credential is not the one that was offered', thread))
      throw error
    }
  }

  async #prove(opened: Opened, channel: Channel, choices: Choices & LongJobOptions): Promise<Accepted> {
    const [payload, thread] = [readPayload('ask', opened.message), threadOf(opened)]
    const isChosen = (choices.use ?? choices.withhold ?? choices.selfAttested) !== undefined
    const use = isChosen ? choices.use : opened.shown
    // Choices that differ from the first try's must not be answered with its presentation.
    const chosen = JSON.stringify([use, choices.withhold, choices.selfAttested])
    if (!opened.answer || opened.answer.chosen !== chosen) {
      const { jsonText: text } = await this.#holder.present({ ...choices, use, request: payload.text })
      opened.answer = { message: writePayload('presentation', { ...payload, text }, thread), chosen }
      await this.#visits.save(opened)
    }
    const reply = await channel.send(opened.answer.message)
    if (!reply || reply.threadId !== thread.thid) return { kind: 'ask', reply: 'none' }
    if (reply.kind === 'problem') return { kind: 'ask', reply: 'refused', problem: problemOf(reply) }
    return { kind: 'ask', reply: reply.kind === 'ack' ? 'acknowledged' : 'none' }
  }

  /** Runs the last steps of an opened invitation, and forgets it once they succeed. */
  #finish<T>(
    id: string,
    signal: AbortSignal | undefined,
    work: (opened: Opened, channel: Channel) => Promise<T>,
  ) {
    return this.#visits.finish(checkText(id, 'id'), (opened) =>
      work(opened, this.#channel(opened.line, checkSignal(signal))),
    )
  }

  #channel(line: Line, signal: AbortSignal | undefined): Channel {
    return new Channel(this.#newClient(), line, { waitMs: this.#waitMs, signal })
  }
}

/** Sends a last word. The outcome stands whether or not the agent hears it. */
async function tell(channel: Channel, message: Json): Promise<void> {
  await channel.send(message).catch(() => {})
}

/** Values as they are signed, so that the spelling of a name or an integer makes no difference. */
function comparable(values: Record<string, string>): string[] {
  return Object.entries(encodeValues(values))
    .map(([name, { encoded }]) => `${encoded} ${native.normalizeName(name)}`)
    .sort()
}

/** Indy issuers demand a DID in a request. One that is made up afresh links nothing. */
function proverDidFor({ format, text }: Payload): string | undefined {
  const isIndy = format === 'hlindy' && isIndyDefinition(CredentialOffer.fromJSON(text).definitionId)
  return isIndy ? toBase58(randomBytes(16)) : undefined
}
