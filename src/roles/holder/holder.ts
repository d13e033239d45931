import { AnonCredsError } from '../../support/errors'
import type { Ledger } from '../../ledger'
import {
  type AnyCredentialInput,
  type Credential,
  CredentialOffer,
  CredentialRequest,
  type Input,
  LinkSecret,
  Presentation,
  PresentationRequest,
  type PresentedCredential,
  type Restrictions,
  type SecretInput,
  verifyPresentation,
  type W3cCredential,
  W3cPresentation,
} from '../../objects'
import { checkQuery } from '../../objects/request-checks'
import { Lookup } from '../../objects/lookup'
import { readAnyCredential, readAsLegacy } from '../../objects/w3c-credential'
import { toJsonText } from '../../objects/wire'
import { MemoryStore, type Store } from '../../store'
import { checkStore } from '../../store/option'
import { native } from '../../support/addon'
import { checkFlag, checkInteger, checkOptions, checkText, quote } from '../../support/arguments'
import { Calls } from '../../support/calls'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import {
  type Abortable,
  checkSignal,
  type LongJobOptions,
  runNow,
  throwIfAborted,
  untilAborted,
} from '../../support/jobs'
import { type Form, type PresentationIn, w3cVersionOf } from '../options'
import { DEFAULT_LIFETIME_SECONDS, PendingRequests } from './pending-requests'
import { Planner, type Use } from './planner'
import { buildPreview, type Preview } from './preview'
import { type Choices, groupsOf, questionsOf } from './questions'
import { describe, type HeldCredential, isCredentialId, Wallet } from './wallet'
import { Witnesses } from './witnesses'

/** What a {@link Holder} is made with. */
export interface HolderOptions {
  ledger: Ledger
  /** Holds its link secret and credentials; one holder a store. In memory by default, which loses them at exit. */
  store?: Store
  /** Where tails files are kept. By default a temporary folder, so they are fetched again after a restart. */
  tailsDirectory?: string
  /** Accepts readable values that are not the signed ones, for issuers with a private encoding. */
  dangerouslyAcceptUnprovenRawValues?: boolean
}

/** What {@link Holder.present} takes. */
export interface PresentOptions<F extends Form = Form> extends Choices, LongJobOptions {
  request: Input<PresentationRequest>
  /** `'legacy'` by default. Credentials of either form can be presented in either. */
  form?: F
}

const CHOICES = ['use', 'withhold', 'selfAttested'] as const

/**
 * A wallet: it requests, keeps and presents credentials under one link secret.
 *
 * @example
 * const request = await holder.request({ offer })
 * await holder.accept({ request, credential })
 * const presentation = await holder.present({ request: presentationRequest })
 */
export class Holder {
  readonly #calls = new Calls('holder')
  readonly #ledger: Ledger
  readonly #lookup: Lookup
  readonly #store: Store
  readonly #requests: PendingRequests
  readonly #wallet: Wallet
  readonly #witnesses: Witnesses
  readonly #policy: { dangerouslyAcceptUnprovenRawValues: boolean }

  constructor(options: HolderOptions) {
    const {
      ledger,
      store = new MemoryStore(),
      tailsDirectory,
    } = checkOptions(options, ['ledger', 'store', 'tailsDirectory', 'dangerouslyAcceptUnprovenRawValues'])
    if (tailsDirectory !== undefined) checkText(tailsDirectory, 'tailsDirectory')
    this.#ledger = ledger
    this.#lookup = new Lookup(ledger)
    this.#store = checkStore(store)
    this.#requests = new PendingRequests(store)
    this.#wallet = new Wallet(store)
    this.#witnesses = new Witnesses(store, ledger, this.#lookup, tailsDirectory)
    this.#policy = {
      dangerouslyAcceptUnprovenRawValues: checkFlag(
        options.dangerouslyAcceptUnprovenRawValues,
        'dangerouslyAcceptUnprovenRawValues',
      ),
    }
  }

  /** Checks an offer and the issuer's key, and answers it. */
  async request(
    options: Abortable & {
      offer: Input<CredentialOffer>
      /** Give it only to old Indy issuers that need a particular one. */
      proverDid?: string
      /** For how many seconds at least the wallet can accept the credential. The default is a year. */
      expiresIn?: number
    },
  ): Promise<CredentialRequest> {
    return this.#calls.run('request', async () => {
      const { proverDid, expiresIn = DEFAULT_LIFETIME_SECONDS } = checkOptions(options, [
        'offer',
        'proverDid',
        'expiresIn',
        'signal',
      ])
      checkInteger(expiresIn, 'expiresIn', 1)
      const signal = checkSignal(options.signal)
      const offer = CredentialOffer.fromJSON(options.offer)
      const { definition } = await untilAborted(this.#resolve(offer), signal)
      const { request, metadata } = await CredentialRequest.create({
        definition,
        offer,
        linkSecret: await this.#wallet.linkSecret(),
        proverDid,
      })
      throwIfAborted(signal)
      const pending = { definitionId: offer.definitionId, metadata: metadata.export() }
      await this.#requests.open(digest(request.nonce), pending, expiresIn)
      return request
    })
  }

  /** Checks a credential, in either form, against the request that asked for it, and stores it. Repeating the call is harmless. */
  async accept(
    options: Abortable & {
      request: Input<CredentialRequest>
      credential: AnyCredentialInput
    },
  ): Promise<HeldCredential> {
    return this.#calls.run('accept', async () => {
      const signal = checkSignal(checkOptions(options, ['request', 'credential', 'signal']).signal)
      const id = digest(CredentialRequest.fromJSON(options.request).nonce)
      const issued = readAnyCredential(options.credential)
      const legacy = readAsLegacy(issued)
      const origin = digest(id, legacy.jsonText)

      const pending = await this.#requests.find(id)
      if (pending) {
        const { definitionId, metadata } = pending.request
        if (!native.sameId(legacy.definitionId, definitionId))
          throw new AnonCredsError('MISMATCH', 'The credential is of another definition than the request')
        const { schema, definition } = await untilAborted(this.#resolve(legacy), signal)
        const registry =
          legacy.registryId === undefined
            ? undefined
            : await untilAborted(this.#lookup.need('registry', legacy.registryId), signal)
        const credential = await issued.accept({
          definition,
          metadata,
          linkSecret: await this.#wallet.linkSecret(),
          registry,
          ...this.#policy,
        })
        const { entry, change } = this.#wallet.prepare(credential, schema, definition, origin)
        throwIfAborted(signal)
        if (await this.#store.commit([change, pending.useUp])) return describe(entry)
      }
      const earlier = await this.#wallet.byOrigin(origin)
      if (!earlier)
        throw new AnonCredsError(
          'NOT_FOUND',
          'The request is not one that this wallet has open: it is unknown or already answered',
        )
      return describe(earlier)
    })
  }

  /** Takes in a credential that another agent accepted. The wallet adopts the link secret if it has none; otherwise they must be equal. */
  async importCredential(
    options: Abortable & {
      credential: AnyCredentialInput
      linkSecret: SecretInput<LinkSecret>
    },
  ): Promise<HeldCredential> {
    return this.#calls.run('importCredential', async () => {
      const signal = checkSignal(checkOptions(options, ['credential', 'linkSecret', 'signal']).signal)
      const [credential, linkSecret] = [
        readAnyCredential(options.credential),
        LinkSecret.import(options.linkSecret),
      ]
      const legacy = readAsLegacy(credential)
      const { schema, definition } = await untilAborted(this.#resolve(legacy), signal)

      // Its request's metadata is gone, so the way to check it is to present it.
      const request = PresentationRequest.create({
        requested_attributes: { all: { names: schema.attributes } },
      })
      const presentation = await Presentation.create({
        request,
        linkSecret,
        credentials: [{ credential, definition, reveal: ['all'] }],
      })
      const result = await verifyPresentation({
        request,
        presentation,
        ledger: this.#ledger,
        signal,
        ...this.#policy,
      })
      if (!result.verified)
        throw new AnonCredsError(
          'INVALID_CREDENTIAL',
          `The credential does not hold under this link secret (${result.reason.code})`,
        )
      if ((await this.#wallet.linkSecret(linkSecret)).export() !== linkSecret.export())
        throw new AnonCredsError('MISMATCH', 'The wallet already has another link secret')

      const origin = digest(legacy.jsonText)
      const earlier = await this.#wallet.byOrigin(origin)
      if (earlier) return describe(earlier)
      const { entry, change } = this.#wallet.prepare(credential, schema, definition, origin)
      await this.#store.commit([change])
      return describe(entry)
    })
  }

  /**
   * The wallet's credentials, newest first. `query` is in the Wallet Query Language, with the keys of restrictions
   * and also `$gt`, `$gte`, `$lt`, `$lte` and `$like`. For the next page, pass the last `credentialId` as `after`.
   */
  async list(
    options: Abortable & { query?: Restrictions; limit?: number; after?: string } = {},
  ): Promise<HeldCredential[]> {
    return this.#calls.run('list', async () => {
      const {
        query = {},
        limit = Number.MAX_SAFE_INTEGER,
        after,
      } = checkOptions(options, ['query', 'limit', 'after', 'signal'])
      const signal = checkSignal(options.signal)
      checkInteger(limit, 'limit', 1)
      if (after !== undefined && !isCredentialId(after))
        throw new AnonCredsError('INVALID_ARGUMENT', '`after` must be a credential id')
      checkQuery(query, 'query')
      const [search, plans] = runNow(native.parseSearch(toJsonText(query, 'query')))
      const found: HeldCredential[] = []
      for await (const entry of this.#wallet.candidates(plans, after)) {
        throwIfAborted(signal)
        if (
          runNow(native.searchMatches(search, JSON.stringify(entry.summary))) &&
          found.push(describe(entry)) === limit
        )
          break
      }
      return found
    })
  }

  /** One credential's description. */
  async get(options: { credentialId: string }): Promise<HeldCredential> {
    return this.#calls.run('get', async () => {
      return describe(await this.#wallet.get(checkOptions(options, ['credentialId']).credentialId))
    })
  }

  /** A credential itself, in the form that it came in, and the link secret that it needs: for moving to another agent. */
  async exportCredential(options: {
    credentialId: string
  }): Promise<{ credential: Credential | W3cCredential; linkSecret: LinkSecret }> {
    return this.#calls.run('exportCredential', async () => {
      const entry = await this.#wallet.get(checkOptions(options, ['credentialId']).credentialId)
      return { credential: readAnyCredential(entry.credential), linkSecret: await this.#wallet.linkSecret() }
    })
  }

  /** Deletes a credential for good. */
  async remove(options: { credentialId: string }): Promise<void> {
    return this.#calls.run('remove', async () => {
      await this.#wallet.remove(checkOptions(options, ['credentialId']).credentialId)
    })
  }

  /** Whether the ledger shows a credential as revoked now. */
  async isRevoked(options: Abortable & { credentialId: string }): Promise<boolean> {
    return this.#calls.run('isRevoked', async () => {
      const signal = checkSignal(checkOptions(options, ['credentialId', 'signal']).signal)
      const {
        index,
        summary: { registryId },
      } = await this.#wallet.get(options.credentialId)
      if (registryId === undefined || index === undefined) return false
      const list = await untilAborted(this.#lookup.statusList(registryId, nowInSeconds()), signal)
      if (!list)
        throw new AnonCredsError('NOT_FOUND', `The ledger has no status list for ${quote(registryId)}`)
      return list.isRevoked(index)
    })
  }

  /** Shows which credentials could answer a request, up to `limit` (20) a referent, and what `present` would disclose. */
  async preview(
    options: Choices & Abortable & { request: Input<PresentationRequest>; limit?: number },
  ): Promise<Preview> {
    return this.#calls.run('preview', async () => {
      const { limit = 20 } = checkOptions(options, ['request', 'limit', 'signal', ...CHOICES])
      const signal = checkSignal(options.signal)
      const request = PresentationRequest.fromJSON(options.request)
      const preview = buildPreview(
        request,
        questionsOf(request, options),
        new Planner(request, this.#wallet, this.#lookup, signal),
        checkInteger(limit, 'limit', 1),
      )
      return untilAborted(preview, signal)
    })
  }

  /** Answers a request. Fails with `CANNOT_PRESENT` or `CREDENTIAL_REVOKED`, naming the referent and the cause. */
  async present<F extends Form = 'legacy'>(options: PresentOptions<F>): Promise<PresentationIn<F>> {
    return this.#calls.run('present', async () => {
      const {
        selfAttested = {},
        form,
        signal,
        onProgress,
      } = checkOptions(options, ['request', 'form', 'signal', 'onProgress', ...CHOICES])
      checkSignal(signal)
      const [request, version] = [PresentationRequest.fromJSON(options.request), w3cVersionOf(form)]
      const groups = groupsOf(questionsOf(request, options))
      if (version && Object.keys(selfAttested).length > 0)
        throw new AnonCredsError('INVALID_ARGUMENT', 'The W3C form has no self-attested values')
      const { uses, obstacles } = await untilAborted(
        new Planner(request, this.#wallet, this.#lookup, signal).plan(groups),
        signal,
      )
      if (obstacles[0])
        throw new AnonCredsError(obstacles[0].code, obstacles.map(({ message }) => message).join('. '))

      const credentials: PresentedCredential[] = []
      for (const use of uses)
        credentials.push(await untilAborted(this.#prepare(use, { signal, onProgress }), signal))
      throwIfAborted(signal)
      const common = { request, linkSecret: await this.#wallet.linkSecret(), credentials }
      return (await (version
        ? W3cPresentation.create({ ...common, version })
        : Presentation.create({ ...common, selfAttested }))) as PresentationIn<F>
    })
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. It leaves the store open, as others may share it. */
  close(): Promise<void> {
    return this.#calls.close()
  }

  async #prepare({ entry, questions, statusList }: Use, job: LongJobOptions): Promise<PresentedCredential> {
    const definition = await this.#lookup.need('definition', entry.summary.definitionId)
    const referents = (wanted: string) =>
      questions.filter(({ answer }) => answer === wanted).map(({ referent }) => referent)
    return {
      credential: entry.credential,
      definition,
      reveal: referents('reveal'),
      withhold: referents('withhold'),
      prove: referents('prove'),
      revocation: statusList && (await this.#witnesses.forList(entry, definition, statusList, job)),
    }
  }

  async #resolve({ schemaId, definitionId }: { schemaId: string; definitionId: string }) {
    const [schema, definition] = await Promise.all([
      this.#lookup.need('schema', schemaId),
      this.#lookup.need('definition', definitionId),
    ])
    if (runNow(native.definitionFitsSchema(definitionId, definition.handle, schemaId, schema.handle)))
      return { schema, definition }
    throw new AnonCredsError(
      'MISMATCH',
      `The definition ${quote(definitionId)} is not for the schema ${quote(schemaId)}`,
    )
  }
}
