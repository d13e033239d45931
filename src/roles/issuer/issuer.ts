import { CredentialOffer, CredentialRequest, type Input, Schema } from '../../objects'
import { checkRegistrySize } from '../../objects/revocation-registry-definition'
import { MemoryStore, type Store } from '../../store'
import { checkStore } from '../../store/option'
import {
  checkArray,
  checkFlag,
  checkInteger,
  checkOptions,
  checkText,
  isRecord,
} from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { type Abortable, checkSignal, type LongJobOptions, untilAborted } from '../../support/jobs'
import { type CredentialIn, type Form, w3cVersionOf } from '../options'
import { CSV_FIELDS, type CsvOffer, type CsvOfferOptions, readOffers } from './csv/read-offers'
import type { OwnDefinition } from './definitions'
import { Issuance } from './issuance'
import { IssuerContext } from './issuer-context'
import { issuerIdsIn } from './known-issuers'
import { listIssued } from './listing'
import { Locator } from './locator'
import { checkReference } from './offers'
import { makeParts, type Parts } from './parts'
import { Revocations } from './revocations'
import type {
  IssuedPage,
  IssuedQuery,
  IssueOptions,
  IssuerDefinition,
  IssuerOptions,
  IssuerSchema,
  OfferContent,
  OfferOptions,
  PublishDefinitionOptions,
  Recovery,
  RevocationTarget,
} from './types'

const DEFAULT_REGISTRY_SIZE = 10_000
const DEFAULT_LEDGER_TIMEOUT_MS = 60_000
const OFFER_FIELDS = ['definitionId', 'expiresIn', 'signal'] as const

/**
 * Publishes keys, signs credentials and revokes them. Any number of processes can be one issuer by sharing its store.
 *
 * @example
 * const offer = await issuer.offer({ definitionId, values: { name: 'Ada', age: 28 }, reference: 'member-17' })
 * const { credential } = await issuer.issue({ offer, request })
 * await issuer.revoke({ reference: 'member-17' })
 */
export class Issuer {
  readonly #parts: Parts
  readonly #revocations: Revocations
  readonly #keepValues: boolean

  /** Starts, in the background, to publish any revocation that an earlier run stored but did not publish. */
  constructor(options: IssuerOptions) {
    const known = ['id', 'ledger', 'store', 'keepValues', 'ledgerTimeoutMs'] as const
    const {
      id,
      ledger,
      store = new MemoryStore(),
      keepValues,
      ledgerTimeoutMs,
    } = checkOptions(options, known)
    const timeoutMs = checkInteger(ledgerTimeoutMs ?? DEFAULT_LEDGER_TIMEOUT_MS, 'ledgerTimeoutMs', 1)
    this.#keepValues = checkFlag(keepValues, 'keepValues')
    this.#parts = makeParts(new IssuerContext(checkText(id, 'id'), ledger, checkStore(store), timeoutMs))
    this.#revocations = new Revocations(this.#parts)
    this.#revocations.catchUp()
  }

  /**
   * Gives the ids of the issuers that have used a store.
   *
   * @example
   * const [id] = await Issuer.idsIn({ store })
   */
  static async idsIn(options: { store: Store }): Promise<string[]> {
    return issuerIdsIn(checkStore(checkOptions(options, ['store']).store))
  }

  /** The issuer's DID or other URI. */
  get id(): string {
    return this.#parts.context.id
  }

  /** Publishes a schema, and gives its id. The same schema again, with its attributes in any order, gives the same id. */
  async publishSchema(
    options: Abortable & { name: string; version: string; attributes: readonly string[] },
  ): Promise<string> {
    return this.#run('publishSchema', options, () => {
      const { name, version, attributes } = checkOptions(options, ['name', 'version', 'attributes', 'signal'])
      return this.#parts.schemas.publish(Schema.create({ issuerId: this.id, name, version, attributes }))
    })
  }

  /**
   * Makes and publishes keys for a schema, and gives their id. Called again, it gives the same id, so it can run at
   * every start. After it was cancelled or failed, it can be tried again, also with another `registrySize`.
   */
  async publishDefinition(options: PublishDefinitionOptions): Promise<string> {
    return this.#run('publishDefinition', options, async () => {
      const known = ['schemaId', 'tag', 'revocable', 'registrySize', 'signal', 'onProgress'] as const
      const { signal, onProgress } = checkOptions(options, known)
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
      const openRegistry = async (own: OwnDefinition) =>
        (await this.#parts.registries.open({ own, series: '', sequence: 0 }, step(1))).keys.registry.size
      const own = await this.#parts.definitions.ensure(wanted, step(0), openRegistry)
      // Version 0.1 stored a definition as finished before it had a registry.
      if (wanted.revocable) await openRegistry(own)
      return own.id
    })
  }

  /** Gives the schemas that this issuer has published, sorted by name and version. */
  async schemas(options: Abortable = {}): Promise<IssuerSchema[]> {
    return this.#run('schemas', options, () => {
      checkOptions(options, ['signal'])
      return this.#parts.schemas.all()
    })
  }

  /** Gives the definitions that this issuer has keys for. */
  async definitions(): Promise<IssuerDefinition[]> {
    return this.#run('definitions', {}, async () => {
      const { definitions } = this.#parts
      const found: IssuerDefinition[] = []
      for await (const { id, definition } of definitions.all()) {
        const { schemaId, tag, revocable } = definition
        const retired = (await definitions.isRetired(id)) && { retired: true as const }
        found.push({ definitionId: id, schemaId, tag, revocable, ...retired })
      }
      return found
    })
  }

  /**
   * Stops offering and issuing with a definition for good, in every process, even for offers that are open. Its
   * credentials stay valid, and can still be revoked.
   */
  async retireDefinition(options: { definitionId: string }): Promise<void> {
    return this.#run('retireDefinition', {}, () => {
      const { definitionId } = checkOptions(options, ['definitionId'])
      return this.#parts.definitions.retire(checkText(definitionId, 'definitionId'))
    })
  }

  /**
   * Makes an offer that is good for one credential. Its `values` and `reference` wait in the store for `issue`.
   *
   * @example
   * const offer = await issuer.offer({ definitionId, values: { name: 'Ada', age: 28 }, reference: 'member-17' })
   */
  async offer(options: OfferOptions & OfferContent): Promise<CredentialOffer> {
    return this.#commit('offer', options, async () => {
      checkOptions(options, [...OFFER_FIELDS, 'values', 'reference'])
      const [offer] = await this.#parts.offers.open(await this.#offering(options), [options], options)
      return offer as CredentialOffer
    })
  }

  /**
   * Makes many offers, in the order given. If one is bad, the error names it and no offer is made.
   *
   * @example
   * const offers = await issuer.offerMany({ definitionId, offers: [{ values, reference: 'member-17' }] })
   */
  async offerMany(options: OfferOptions & { offers: readonly OfferContent[] }): Promise<CredentialOffer[]> {
    return this.#commit('offerMany', options, async () => {
      const nameOf = (position: number) => `offers[${position}]`
      const contents = Array.from(
        checkArray(checkOptions(options, [...OFFER_FIELDS, 'offers']).offers, 'offers'),
        (content, position) => checkOptions(content, ['values', 'reference'], nameOf(position)),
      )
      return this.#parts.offers.open(await this.#offering(options), contents, options, nameOf)
    })
  }

  /**
   * Makes an offer for each row of a CSV file, as a spreadsheet saves it. If any row is bad, the error names its line
   * and no offer is made.
   *
   * @example
   * const rows = await issuer.offerFromCsv({ definitionId, csv: await readFile('members.csv') })
   */
  async offerFromCsv(options: CsvOfferOptions): Promise<CsvOffer[]> {
    return this.#commit('offerFromCsv', options, async () => {
      const own = await this.#offering(checkOptions(options, [...OFFER_FIELDS, ...CSV_FIELDS]))
      const rows = readOffers(own.attributes, options)
      const offers = await this.#parts.offers.open(own, rows, options, (row) => `Line ${rows[row]?.line}`)
      return rows.map((row, position) => ({ ...row, offer: offers[position] as CredentialOffer }))
    })
  }

  /** Withdraws an offer, or every offer with a reference, and gives how many were still open. */
  async cancelOffer(options: { offer: Input<CredentialOffer> } | { reference: string }): Promise<number> {
    return this.#run('cancelOffer', {}, () => {
      const known = ['offer', 'reference'] as const
      const { offer, reference } = checkOptions<{ offer?: unknown; reference?: string }>(options, known)
      if ((offer === undefined) === (reference === undefined))
        throw new AnonCredsError('INVALID_ARGUMENT', 'Give `offer` or `reference`')
      return this.#parts.offers.cancel(
        offer === undefined ? checkReference(reference) : CredentialOffer.fromJSON(offer),
      )
    })
  }

  /**
   * Signs a credential, which uses up the offer. A revocable credential has a `revocationId`, which revokes it even
   * after a restore. With a reference, the same call gives the same answer again, at least until the offer expires.
   *
   * @example
   * const { credential, revocationId } = await issuer.issue({ offer, request })
   */
  async issue<F extends Form = 'legacy'>(
    options: IssueOptions<F>,
  ): Promise<{ credential: CredentialIn<F>; revocationId: string | undefined }> {
    return this.#commit('issue', options, async () => {
      const known = ['offer', 'request', 'values', 'reference', 'form', 'keepValues', 'signal'] as const
      const { values, reference, form = 'legacy', signal } = checkOptions(options, known)
      w3cVersionOf(form)
      const { credential, revocationId } = await new Issuance(this.#parts, {
        offer: CredentialOffer.fromJSON(options.offer),
        request: CredentialRequest.fromJSON(options.request),
        values,
        reference: reference === undefined ? undefined : checkReference(reference),
        form,
        keepValues: checkFlag(options.keepValues, 'keepValues', this.#keepValues),
        signal,
      }).run()
      return { credential: credential as CredentialIn<F>, revocationId }
    })
  }

  /**
   * Gives one page of the records of what was issued, with the newest first.
   *
   * @example
   * const { items, next } = await issuer.listIssued({ definitionId, revoked: true })
   */
  async listIssued(query: IssuedQuery = {}): Promise<IssuedPage> {
    return this.#run('listIssued', query, () => listIssued(this.#parts, query))
  }

  /**
   * Revokes credentials, and resolves once verifiers see it. If the ledger fails, or `signal` fires while the call
   * waits for it, the call throws, but the revocation is stored: `flush`, a later offer or revocation, or the next
   * start publishes it.
   *
   * @example
   * await issuer.revoke({ revocationId })
   */
  async revoke(target: RevocationTarget): Promise<void> {
    return this.#run('revoke', target, () => this.#revocations.change(target, 'revoke'))
  }

  /** Undoes a revocation, from now on. Unlike a revocation, it is not kept for later: if the call fails, repeat it. */
  async reinstate(target: RevocationTarget): Promise<void> {
    return this.#run('reinstate', target, () => this.#revocations.change(target, 'reinstate'))
  }

  /** Tells whether the issuer has revoked a credential, even if the ledger does not show that yet. */
  async isRevoked(options: Abortable & { revocationId: string }): Promise<boolean> {
    return this.#run('isRevoked', options, async () => {
      const { revocationId } = checkOptions(options, ['revocationId', 'signal'])
      const locator = new Locator(this.#parts)
      return locator.isRevoked(await locator.byId(revocationId))
    })
  }

  /**
   * Call this after putting back a copy of the store's file or database, before anything is issued. It takes in the
   * ledger's revocations, and moves every definition to a fresh registry, so that no index is used twice. Credentials
   * in `revocationIds` that the copy does not know get their records, and their registries, back.
   *
   * @example
   * await issuer.recover()
   */
  async recover(options: LongJobOptions & { revocationIds?: readonly string[] } = {}): Promise<Recovery> {
    return this.#run('recover', options, () => {
      const { revocationIds = [] } = checkOptions(options, ['revocationIds', 'signal', 'onProgress'])
      return this.#revocations.recover(checkArray(revocationIds, 'revocationIds'), options)
    })
  }

  /** Waits for background work, publishes any revocation that is still only stored, and removes expired offers. */
  async flush(options: Abortable = {}): Promise<void> {
    return this.#run('flush', options, async () => {
      checkOptions(options, ['signal'])
      const { context, offers, answers } = this.#parts
      await context.backgroundDone()
      await this.#revocations.settle()
      await offers.sweep()
      await answers.sweep()
    })
  }

  /**
   * Waits for the calls in hand and for background work, and makes later calls fail with `CLOSED`. It leaves the store
   * open, as others may share it.
   */
  close(): Promise<void> {
    return this.#parts.context.calls.close()
  }

  async #offering({ definitionId }: OfferOptions): Promise<OwnDefinition> {
    this.#revocations.catchUp()
    return this.#parts.definitions.active(checkText(definitionId, 'definitionId'))
  }

  /** Runs a call that is safe to repeat, so its signal can end the wait while the work goes on. */
  #run<T>(call: string, options: Abortable, work: () => Promise<T>): Promise<T> {
    return this.#commit(call, options, () =>
      untilAborted(this.#parts.context.calls.track(work()), options?.signal),
    )
  }

  /** Runs a call whose result must reach the caller once it is stored. The work itself watches the signal. */
  #commit<T>(call: string, options: Abortable, work: () => Promise<T>): Promise<T> {
    return this.#parts.context.calls.run(call, () => {
      checkSignal(isRecord(options) ? (options as Abortable).signal : undefined)
      return work()
    })
  }
}
