import { setTimeout as sleep } from 'node:timers/promises'
import {
  type AttributeValue,
  Credential,
  type CredentialOffer,
  type CredentialRequest,
  type IssueCredentialOptions,
  W3cCredential,
} from '../../objects'
import type { StoreChange } from '../../store'
import { newOrderedId } from '../../store/records'
import { AnonCredsError } from '../../support/errors'
import { throwIfAborted, untilAborted } from '../../support/jobs'
import { type Form, w3cVersionOf } from '../options'
import type { Ticket } from '../tickets'
import type { Answer } from './answers'
import type { OwnDefinition } from './definitions'
import { readableValues, valuesDigest } from './offer-values'
import { offerNotOpen, type OpenOffer } from './offers'
import type { Parts } from './parts'
import { type Place, seriesOf, slotOf } from './places'
import { definitionPrint, registryPrint, writeRevocationId } from './revocation-id'
import type { OwnRegistry } from './status-lists'

/** A commit whose connection dropped may still be under way. */
const READ_BACK_PAUSES_MS = [0, 50, 250]
const MOST_RESTORES_IN_A_CALL = 4

/** A checked call of `issue`. */
export interface IssueCall {
  offer: CredentialOffer
  request: CredentialRequest
  values: Record<string, AttributeValue> | undefined
  reference: string | undefined
  form: Form
  keepValues: boolean
  signal: AbortSignal | undefined
}

/** Where one credential goes, with all that signing it there takes. */
interface Seat {
  place: Place
  registry: OwnRegistry
  revocation: IssueCredentialOptions['revocation']
}

/** One call of `issue`. Of several on one offer only one gets past the last commit; the others' signatures never leave. */
export class Issuance {
  /** A place that this call took from the counter, and that nothing records yet. */
  #taken: Place | undefined

  constructor(
    private readonly parts: Parts,
    private readonly call: IssueCall,
  ) {}

  run(): Promise<Answer> {
    return this.parts.offers.inTurn(this.call.offer, () => this.#attempt())
  }

  async #attempt(): Promise<Answer> {
    const ticket = await this.parts.offers.find(this.call.offer)
    if (!ticket) return this.#repeat()
    const own = await this.parts.definitions.active(this.call.offer.definitionId)
    const { values, reference } = termsOf(this.call, ticket.value)
    const { credential, seat } = await this.#sign(own, ticket, values).catch(async (error: unknown) => {
      await this.#park(own, ticket).catch(() => {})
      throw error
    })

    const { offers, answers, records } = this.parts
    const { offer, request, form, keepValues } = this.call
    const recordId = newOrderedId()
    const revocationId = seat && (await this.#revocationId(own, seat, recordId))
    const changes = [
      records.adding(recordId, {
        revocationId,
        definitionId: own.id,
        reference,
        issuedAt: new Date(Date.now()).toISOString(),
        values: keepValues ? readableValues(values) : undefined,
        place: seat?.place,
      }),
    ]
    if (reference !== undefined) {
      const kept = { credential, revocationId, reference, form, valuesDigest: valuesDigest(values) }
      const where = { key: offers.keyOf(offer), expiry: ticket.expiry }
      changes.push(...(await answers.keeping(where, request, recordId, kept)))
    }
    // A bad request for the same offer changes its ticket, and must not make this one fail.
    for (let open: Ticket<OpenOffer> | undefined = ticket; open; open = await offers.find(offer)) {
      if (await this.#commit([open.change(null), ...changes], recordId)) return { credential, revocationId }
    }
    if (this.#taken) this.parts.places.giveBack(own, this.#taken)
    return this.#repeat()
  }

  /** The answer that the same call was given before. */
  async #repeat(): Promise<Answer> {
    const { offer, request, values, reference, form } = this.call
    const kept = await this.parts.answers.find(this.parts.offers.keyOf(offer), request)
    if (kept?.form !== form || (reference !== undefined && reference !== kept.reference)) throw offerNotOpen()
    if (values !== undefined && valuesDigest(values) !== kept.valuesDigest) throw offerNotOpen()
    return { credential: kept.credential, revocationId: kept.revocationId }
  }

  async #sign(own: OwnDefinition, ticket: Ticket<OpenOffer>, values: Record<string, AttributeValue>) {
    const { offer, request, form, signal } = this.call
    const { definition, privateKey } = own
    const seat = definition.revocable ? await this.#findSeat(own, ticket.value) : undefined
    const signing = { definition, privateKey, offer, request, values, revocation: seat?.revocation }
    const version = w3cVersionOf(form)
    throwIfAborted(signal)
    const credential = await (version
      ? W3cCredential.issue({ ...signing, version })
      : Credential.issue(signing))
    throwIfAborted(signal)
    return { credential, seat }
  }

  /** Opening a registry, or reading its list, may show that the store is an old copy. The search then starts again. */
  async #findSeat(own: OwnDefinition, parked: OpenOffer): Promise<Seat> {
    const { context } = this.parts
    let mark = await context.restoreMark()
    for (let tries = 0; tries < MOST_RESTORES_IN_A_CALL; tries++) {
      const [before, [found]] = [mark, await Promise.allSettled([this.#seatUnder(own, parked, mark)])]
      mark = await context.restoreMark()
      if (mark !== before) continue
      if (found.status === 'rejected') throw found.reason
      return found.value
    }
    throw new AnonCredsError('STORE_BUSY', 'The store was restored again and again during this call')
  }

  async #seatUnder(own: OwnDefinition, parked: OpenOffer, mark: string): Promise<Seat> {
    const { context, places, registries, lists } = this.parts
    const series = seriesOf(own, mark)
    const serial = (parked.series ?? '') === series ? parked.serial : undefined
    const place = serial === undefined ? (this.#taken = await places.take(own, series)) : { series, serial }
    const { sequence, index } = slotOf(own, place.serial)
    const opening = context.calls.track(registries.ensure({ own, series, sequence }, mark))
    const registry = await untilAborted(opening, this.call.signal)
    const statusList = await untilAborted(lists.current(registry, mark), this.call.signal)
    // A place that is revoked before it is given out was given out in a history that the store has lost.
    if (serial === undefined && statusList.isRevoked(index) && mark === (await context.restoreMark()))
      await context.markRestored(registry.id)
    // Whoever takes the middle index opens the next registry. If that fails, its first credential does.
    else if (index === Math.floor(own.registrySize / 2))
      registries.prepare({ own, series, sequence: sequence + 1 })
    const { registry: definition, privateKey } = registry.keys
    return { place, registry, revocation: { registry: definition, privateKey, statusList, index } }
  }

  /** Leaves an unused place with the offer, for its next attempt in whichever process. */
  async #park(own: OwnDefinition, ticket: Ticket<OpenOffer>): Promise<void> {
    const place = this.#taken
    if (place && !(await this.parts.context.store.commit([ticket.change({ ...ticket.value, ...place })])))
      this.parts.places.giveBack(own, place)
  }

  async #revocationId(own: OwnDefinition, { place, registry }: Seat, recordId: string): Promise<string> {
    const secret = await this.parts.context.secret()
    if (!secret) throw new AnonCredsError('STORE_DAMAGED', "The issuer's identity is missing from the store")
    const prints = { definitionPrint: definitionPrint(own.id), registryPrint: registryPrint(registry) }
    return writeRevocationId(secret, { ...place, ...prints, recordId })
  }

  /** A commit that throws may have been stored, if only its answer was lost. The record then shows it. */
  async #commit(changes: StoreChange[], recordId: string): Promise<boolean> {
    try {
      return await this.parts.context.store.commit(changes)
    } catch (error) {
      for (const pause of READ_BACK_PAUSES_MS) {
        await sleep(pause)
        if (await this.parts.records.get(recordId).catch(() => undefined)) return true
      }
      throw error
    }
  }
}

/** What the call and its offer say together. They must not disagree. */
function termsOf(call: IssueCall, offered: OpenOffer) {
  const values = offered.values ?? call.values
  if (values === undefined)
    throw new AnonCredsError('INVALID_ARGUMENT', 'Give `values`, since the offer carries none')
  if (offered.values && call.values !== undefined && valuesDigest(call.values) !== valuesDigest(values))
    throw new AnonCredsError('INVALID_VALUE', 'The offer carries other values; leave `values` out')
  const reference = offered.reference ?? call.reference
  if (reference !== (call.reference ?? reference))
    throw new AnonCredsError('INVALID_ARGUMENT', 'The offer has another reference; leave `reference` out')
  return { values, reference }
}
