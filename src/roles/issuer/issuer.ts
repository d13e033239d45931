import { AnonCredsError } from '../../support/errors'
import type { Ledger } from '../../ledger'
import {
  type AttributeValue,
  Credential,
  CredentialOffer,
  CredentialRequest,
  type Input,
  Schema,
  W3cCredential,
} from '../../objects'
import { checkRegistrySize } from '../../objects/revocation-registry-definition'
import { MemoryStore, type Store } from '../../store'
import { checkStore } from '../../store/option'
import { newOrderedId, readJson, retryOnConflict } from '../../store/records'
import { checkArray, checkFlag, checkOptions, checkText, quote } from '../../support/arguments'
import { digest } from '../../support/digest'
import type { LongJobOptions } from '../../support/jobs'
import { KeyedQueue } from '../../support/keyed-queue'
import { type CredentialIn, type Form, w3cVersionOf } from '../options'
import { type Ticket, Tickets } from '../tickets'
import { IssuerContext } from './issuer-context'
import { Definitions, type OwnDefinition } from './definitions'
import { type OwnRegistry, Registries, slotOf } from './registries'
import { allSettledOrThrow, StatusLists } from './status-lists'

/** What an {@link Issuer} is made with. */
export interface IssuerOptions {
  /** The issuer's DID or other URI. */
  id: string
  ledger: Ledger
  /** Holds its keys and its revocations. In memory by default, which loses them at exit. */
  store?: Store
}

/** What {@link Issuer.publishDefinition} takes. */
export interface PublishDefinitionOptions extends LongJobOptions {
  schemaId: string
  /** Tells it from the issuer's other definitions for the schema. `'default'` by default. */
  tag?: string
  /** Whether its credentials can be revoked. It cannot be changed later. */
  revocable?: boolean
  /** Entries in each registry; 10,000 by default. A holder hides among these, and downloads 256 bytes for each. */
  registrySize?: number
}

/** What {@link Issuer.issue} takes. */
export interface IssueOptions<F extends Form = Form> {
  offer: Input<CredentialOffer>
  request: Input<CredentialRequest>
  /** One value for each of the schema's attributes. */
  values: Record<string, AttributeValue>
  /** `'legacy'` by default. */
  form?: F
}

/** Which credentials to revoke or reinstate: one, or a batch. */
export type RevocationTarget = { revocationId: string | undefined } | { revocationIds: readonly string[] }

const OFFERS = 'issuer.offers'
const COUNTERS = 'issuer.counters'
const ISSUED = 'issuer.issued'
const DEFAULT_OFFER_SECONDS = 7 * 24 * 3600
const DEFAULT_REGISTRY_SIZE = 10_000

/** The offer keeps the place that its first attempt took, so that bad requests cannot use up a registry. */
interface OpenOffer {
  serial?: number
}

interface Place {
  own: OwnDefinition
  registry: OwnRegistry
  index: number
}

interface IssuedRecord {
  definitionId: string
  serial: number
}

/**
 * Publishes keys, signs credentials and revokes them. Any number of processes can be one issuer by sharing its store.
 *
 * @example
 * const offer = await issuer.offer({ definitionId })
 * const { credential, revocationId } = await issuer.issue({ offer, request, values: { name: 'Ada', age: 28 } })
 * await issuer.revoke({ revocationId })
 */
export class Issuer {
  readonly #context: IssuerContext
  readonly #definitions: Definitions
  readonly #registries: Registries
  readonly #lists: StatusLists
  readonly #offers: Tickets<OpenOffer>
  readonly #counting = new KeyedQueue()
  readonly #background = new Set<Promise<unknown>>()
  /** Whether the ledger may lack a stored revocation. */
  #behind = true

  /** Starts, in the background, to publish any revocation that an earlier run stored but did not publish. */
  constructor(options: IssuerOptions) {
    const { id, ledger, store = new MemoryStore() } = checkOptions(options, ['id', 'ledger', 'store'])
    this.#context = new IssuerContext(checkText(id, 'id'), ledger, checkStore(store))
    this.#definitions = new Definitions(this.#context)
    this.#lists = new StatusLists(this.#context)
    this.#registries = new Registries(this.#context, this.#lists)
    this.#offers = new Tickets(store, OFFERS)
    this.#catchUp()
  }

  get id(): string {
    return this.#context.id
  }

  /** Publishes a schema, and gives its id. Publishing the same one again changes nothing. */
  async publishSchema(options: {
    name: string
    version: string
    attributes: readonly string[]
  }): Promise<string> {
    const schema = Schema.create({
      ...checkOptions(options, ['name', 'version', 'attributes']),
      issuerId: this.id,
    })
    return this.#context.publish((publisher) => publisher.publishSchema(schema))
  }

  /** Makes and publishes keys for a schema, and gives their id. Called again, it gives the same id, so it can run at every start. */
  async publishDefinition(options: PublishDefinitionOptions): Promise<string> {
    const { signal, onProgress } = checkOptions(options, [
      'schemaId',
      'tag',
      'revocable',
      'registrySize',
      'signal',
      'onProgress',
    ])
    const wanted = {
      schemaId: checkText(options.schemaId, 'schemaId'),
      tag: checkText(options.tag ?? 'default', 'tag'),
      revocable: checkFlag(options.revocable, 'revocable'),
      registrySize: checkRegistrySize(options.registrySize ?? DEFAULT_REGISTRY_SIZE, 'registrySize'),
    }
    if (options.registrySize !== undefined && !wanted.revocable)
      throw new AnonCredsError('INVALID_ARGUMENT', '`registrySize` needs `revocable: true`')
    const steps = wanted.revocable ? 2 : 1
    const step = (done: number) => ({
      signal,
      onProgress: onProgress && ((fraction: number) => onProgress((done + fraction) / steps)),
    })
    const own = await this.#definitions.ensure(wanted, step(0))
    if (wanted.revocable) await this.#registries.ensure(own, 0, step(1))
    return own.id
  }

  /** The definitions that it has keys for. */
  async definitions(): Promise<
    { definitionId: string; schemaId: string; tag: string; revocable: boolean }[]
  > {
    const found = []
    for await (const { id, definition } of this.#definitions.all()) {
      found.push({
        definitionId: id,
        schemaId: definition.schemaId,
        tag: definition.tag,
        revocable: definition.revocable,
      })
    }
    return found
  }

  /** Makes an offer that is good for one credential. `expiresIn` is in seconds; a week by default. */
  async offer(options: { definitionId: string; expiresIn?: number }): Promise<CredentialOffer> {
    const { definitionId, expiresIn = DEFAULT_OFFER_SECONDS } = checkOptions(options, [
      'definitionId',
      'expiresIn',
    ])
    const { definition, keyProof } = await this.#definitions.get(checkText(definitionId, 'definitionId'))
    const offer = CredentialOffer.create({ schemaId: definition.schemaId, definitionId, keyProof })
    await this.#offers.open(this.#keyOf(offer), {}, expiresIn)
    this.#catchUp()
    return offer
  }

  /** Signs a credential, using up the offer. Keep `revocationId`, which a revocable credential has, to revoke it. */
  async issue<F extends Form = 'legacy'>(
    options: IssueOptions<F>,
  ): Promise<{ credential: CredentialIn<F>; revocationId: string | undefined }> {
    const { values, form } = checkOptions(options, ['offer', 'request', 'values', 'form'])
    const [offer, request, version] = [
      CredentialOffer.fromJSON(options.offer),
      CredentialRequest.fromJSON(options.request),
      w3cVersionOf(form),
    ]
    await this.#openOffer(offer)
    const own = await this.#definitions.get(offer.definitionId)
    const serial = own.definition.revocable ? await this.#reserve(offer) : undefined
    const revocation = serial === undefined ? undefined : await this.#slot(own, serial)

    const signing = {
      definition: own.definition,
      privateKey: own.privateKey,
      offer,
      request,
      values,
      revocation,
    }
    const credential = await (version
      ? W3cCredential.issue({ ...signing, version })
      : Credential.issue(signing))

    // Of two calls on one offer only one gets past this commit; the other's signature never leaves.
    const revocationId = revocation && newOrderedId()
    const issued = revocationId
      ? [
          {
            collection: ISSUED,
            id: this.#issuedId(revocationId),
            value: JSON.stringify({ definitionId: own.id, serial }),
          },
        ]
      : []
    if (!(await this.#context.store.commit([(await this.#openOffer(offer)).change(null), ...issued])))
      throw offerNotOpen()
    return { credential: credential as CredentialIn<F>, revocationId }
  }

  /**
   * Revokes credentials, and resolves once verifiers see it. If the ledger fails, the call throws, but the revocation
   * is stored: `flush`, a later offer or revocation, or the next start publishes it.
   */
  revoke(target: RevocationTarget): Promise<void> {
    return this.#change(target, 'revoke')
  }

  /** Undoes a revocation, from now on. */
  reinstate(target: RevocationTarget): Promise<void> {
    return this.#change(target, 'issue')
  }

  /** Whether the issuer has revoked a credential. */
  async isRevoked(options: { revocationId: string }): Promise<boolean> {
    const { registry, index } = await this.#locate(checkOptions(options, ['revocationId']).revocationId)
    return (await this.#lists.current(registry.id)).isRevoked(index)
  }

  /** Waits for background work, and publishes any revocation that is still only stored. Call it before closing the store. */
  async flush(): Promise<void> {
    await Promise.all(this.#background)
    await this.#lists.publishPending()
  }

  async #openOffer(offer: CredentialOffer): Promise<Ticket<OpenOffer>> {
    const ticket = await this.#offers.find(this.#keyOf(offer))
    if (!ticket || ticket.expired) throw offerNotOpen()
    return ticket
  }

  #reserve(offer: CredentialOffer): Promise<number> {
    const { store, key } = this.#context
    const id = digest(key, offer.definitionId)
    const attempt = async () => {
      const ticket = await this.#openOffer(offer)
      if (ticket.value.serial !== undefined) return ticket.value.serial
      const counter = await readJson<number>(store, COUNTERS, id)
      const serial = counter?.value ?? 0
      const count = {
        collection: COUNTERS,
        id,
        value: String(serial + 1),
        ifRevision: counter?.revision ?? null,
      }
      return (await store.commit([count, ticket.change({ serial })])) && serial
    }
    return this.#counting.run(id, () => retryOnConflict(attempt))
  }

  async #slot(own: OwnDefinition, serial: number) {
    const { sequence, index } = slotOf(own, serial)
    const { id, registry, privateKey } = await this.#registries.ensure(own, sequence)
    // Whoever takes the middle index opens the next registry. If that fails, its first credential does.
    if (index === Math.floor(own.registrySize / 2))
      this.#inBackground(this.#registries.ensure(own, sequence + 1))
    return { registry, privateKey, statusList: await this.#lists.current(id), index }
  }

  async #change(target: RevocationTarget, action: 'revoke' | 'issue'): Promise<void> {
    const { revocationId, revocationIds } = checkOptions<{
      revocationId?: string
      revocationIds?: readonly string[]
    }>(target, ['revocationId', 'revocationIds'])
    if ((revocationId === undefined) === (revocationIds === undefined)) {
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        'Give `revocationId` or `revocationIds`. Only credentials of a revocable definition have one',
      )
    }
    // All are looked up first, so that one unknown id changes nothing.
    const batches = new Map<string, Place & { indexes: number[] }>()
    for (const id of checkArray(revocationIds ?? [revocationId as string], 'revocationIds')) {
      const place = await this.#locate(id)
      const batch = batches.get(place.registry.id) ?? { ...place, indexes: [] }
      batches.set(place.registry.id, batch)
      batch.indexes.push(place.index)
    }
    await allSettledOrThrow(
      [...batches.values()].map(async ({ own, registry: { id, ...keys }, indexes }) => {
        const version = await this.#lists.change(id, (list) =>
          list.update({ definition: own.definition, ...keys, [action]: indexes }),
        )
        await this.#lists.publish(id, version)
      }),
      // Even a commit that failed may have been stored, if only its answer was lost.
    ).catch((error) => this.#fallBehind(error))
    this.#catchUp()
  }

  async #locate(revocationId: string): Promise<Place> {
    const record = await readJson<IssuedRecord>(
      this.#context.store,
      ISSUED,
      this.#issuedId(checkText(revocationId, 'revocationId')),
    )
    if (!record)
      throw new AnonCredsError(
        'NOT_FOUND',
        `This issuer has no credential with the revocation id ${quote(revocationId)}`,
      )
    const own = await this.#definitions.get(record.value.definitionId)
    const { sequence, index } = slotOf(own, record.value.serial)
    return { own, registry: await this.#registries.ensure(own, sequence), index }
  }

  #issuedId(revocationId: string): string {
    return digest(this.#context.key, revocationId)
  }

  #keyOf({ schemaId, definitionId, nonce }: CredentialOffer): string {
    return digest(this.#context.key, schemaId, definitionId, nonce)
  }

  #catchUp(): void {
    if (!this.#behind) return
    this.#behind = false
    this.#inBackground(this.#lists.publishPending().catch((error) => this.#fallBehind(error)))
  }

  #fallBehind(error: unknown): never {
    this.#behind = true
    throw error
  }

  /** Each such task is retried when its result is needed, and fails there if it must. */
  #inBackground(work: Promise<unknown>): void {
    const settled: Promise<unknown> = work.catch(() => {}).then(() => this.#background.delete(settled))
    this.#background.add(settled)
  }
}

function offerNotOpen(): AnonCredsError {
  return new AnonCredsError(
    'OFFER_NOT_OPEN',
    'The offer is not one that this issuer has open: it is unknown, expired or already used',
  )
}
