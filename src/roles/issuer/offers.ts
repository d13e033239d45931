import { CredentialOffer } from '../../objects'
import type { StoreChange } from '../../store'
import { inBatches } from '../../store/batches'
import { checkText } from '../../support/arguments'
import { digest } from '../../support/digest'
import { AnonCredsError } from '../../support/errors'
import { throwIfAborted } from '../../support/jobs'
import { KeyedQueue } from '../../support/keyed-queue'
import { expiryAfter, type Ticket, Tickets } from '../tickets'
import type { OwnDefinition } from './definitions'
import type { IssuerContext } from './issuer-context'
import { checkValues, type OfferValues } from './offer-values'
import type { OfferContent, OfferOptions } from './types'

const OFFERS = 'issuer.offers'
const DEFAULT_OFFER_SECONDS = 7 * 24 * 3600
const MOST_REFERENCE_LENGTH = 1000
/** How long a bulk call may keep the event loop. */
const SLICE_MS = 5

/** What the issuer keeps of an offer until it is answered. */
export interface OpenOffer {
  values?: OfferValues
  reference?: string
  /** The place that a failed attempt took, which the next one uses, so that bad requests cannot use up a registry. */
  serial?: number
  series?: string
}

/** The offers that an issuer has open. */
export class Offers {
  readonly #tickets: Tickets<OpenOffer>
  readonly #answering = new KeyedQueue()

  constructor(private readonly context: IssuerContext) {
    this.#tickets = new Tickets(context.store, OFFERS)
  }

  /**
   * Opens an offer for each content, or none. `nameOf` says in a complaint which one is bad. A crash between two
   * batches leaves only offers that nobody has seen, which nobody can answer, and which expire.
   */
  async open(
    own: OwnDefinition,
    contents: readonly OfferContent[],
    { expiresIn = DEFAULT_OFFER_SECONDS, signal }: Omit<OfferOptions, 'definitionId'>,
    nameOf?: (position: number) => string,
  ): Promise<CredentialOffer[]> {
    const expiry = expiryAfter(expiresIn)
    const [offers, openings]: [CredentialOffer[], StoreChange[]] = [[], []]
    let pauseAt = performance.now() + SLICE_MS
    for (const [position, content] of contents.entries()) {
      const open = named(nameOf?.(position), () => checkContent(own, content))
      const { id: definitionId, definition, keyProof } = own
      const offer = CredentialOffer.create({ schemaId: definition.schemaId, definitionId, keyProof })
      const keys = [this.keyOf(offer), ...(open.reference ? [this.#referenceKey(open.reference)] : [])]
      offers.push(offer)
      openings.push(this.#tickets.opening(keys, open, expiry))
      if (performance.now() < pauseAt) continue
      await new Promise(setImmediate)
      throwIfAborted(signal)
      pauseAt = performance.now() + SLICE_MS
    }
    await this.#commitAll(openings, signal)
    return offers
  }

  /** Runs this process's attempts at one offer in turn, so that only the first good one takes a place and is signed. */
  inTurn<T>(offer: CredentialOffer, attempt: () => Promise<T>): Promise<T> {
    return this.#answering.run(this.keyOf(offer), attempt)
  }

  /** The ticket of an offer that can still be answered. */
  async find(offer: CredentialOffer): Promise<Ticket<OpenOffer> | undefined> {
    const ticket = await this.#tickets.find(this.keyOf(offer))
    return ticket?.expired ? undefined : ticket
  }

  /** Withdraws one offer, or all with a reference, and gives how many were still open. */
  async cancel(which: CredentialOffer | string): Promise<number> {
    const key = typeof which === 'string' ? this.#referenceKey(which) : this.keyOf(which)
    // A commit fails if an attempt at the offer has changed it, so the search is repeated.
    for (let cancelled = 0; ;) {
      const ticket = await this.#tickets.find(key)
      if (!ticket) return cancelled
      if ((await this.context.store.commit([ticket.change(null)])) && !ticket.expired) cancelled++
    }
  }

  sweep(): Promise<void> {
    return this.#tickets.sweep(() => this.context.calls.closed)
  }

  keyOf({ schemaId, definitionId, nonce }: CredentialOffer): string {
    return digest(this.context.key, schemaId, definitionId, nonce)
  }

  #referenceKey(reference: string): string {
    return digest(this.context.key, 'reference', reference)
  }

  async #commitAll(openings: StoreChange[], signal: AbortSignal | undefined): Promise<void> {
    const { store } = this.context
    const tried: StoreChange[][] = []
    try {
      for (const batch of inBatches(openings)) {
        throwIfAborted(signal)
        const stale = await this.#tickets.sweeping()
        tried.push(batch)
        await store.commit([...batch, ...stale])
      }
    } catch (error) {
      for (const batch of tried) {
        const removals = batch.map(({ collection, id }) => ({ collection, id, value: null }))
        // What a failing store does not remove expires unseen.
        if (!(await store.commit(removals).catch(() => false))) break
      }
      throw error
    }
  }
}

export function checkReference(reference: unknown): string {
  if (checkText(reference, 'reference').length <= MOST_REFERENCE_LENGTH) return reference as string
  throw new AnonCredsError('LIMIT_EXCEEDED', `\`reference\` is over ${MOST_REFERENCE_LENGTH} characters`)
}

export function offerNotOpen(): AnonCredsError {
  return new AnonCredsError(
    'OFFER_NOT_OPEN',
    'The offer is not one that this issuer has open: it is unknown, expired, cancelled or already used',
  )
}

function checkContent(own: OwnDefinition, { values, reference }: OfferContent): OpenOffer {
  return {
    values: values === undefined ? undefined : checkValues(own, values),
    reference: reference === undefined ? undefined : checkReference(reference),
  }
}

function named<T>(name: string | undefined, check: () => T): T {
  try {
    return check()
  } catch (error) {
    if (name === undefined || !(error instanceof AnonCredsError)) throw error
    throw new AnonCredsError(error.code, `${name}: ${error.message}`)
  }
}
