import { AnonCredsError } from '../../support/errors'
import {
  type AnyCredentialInput,
  type Credential,
  CredentialOffer,
  CredentialRequest,
  type Input,
  type KeyAudit,
  LinkSecret,
  Presentation,
  PresentationRequest,
  type PresentedCredential,
  type Restrictions,
  RevocationRegistryDefinition,
  type SecretInput,
  type W3cCredential,
  W3cPresentation,
} from '../../objects'
import { checkQuery } from '../../objects/request-checks'
import { Lookup } from '../../objects/lookup'
import { readAnyCredential } from '../../objects/w3c-credential'
import { toJsonText } from '../../objects/wire'
import { MemoryStore } from '../../store'
import { checkStore } from '../../store/option'
import { native } from '../../support/addon'
import { checkInteger, checkOptions, checkText, quote } from '../../support/arguments'
import { Calls } from '../../support/calls'
import { nowInSeconds } from '../../support/clock'
import {
  type Abortable,
  checkSignal,
  type LongJobOptions,
  runNow,
  throwIfAborted,
  untilAborted,
} from '../../support/jobs'
import { type Form, type PresentationIn, w3cVersionOf } from '../options'
import { CommonIds } from './common-ids'
import { Intake } from './intake'
import { IssuerKeys } from './issuer-keys'
import { HOLDER_POLICY_FIELDS, type HolderOptions, type HolderPolicy, readHolderPolicy } from './options'
import { DEFAULT_LIFETIME_SECONDS } from './pending-requests'
import { Planner, type Use } from './planner'
import { buildPreview, type Preview } from './preview'
import { type Choices, groupsOf, questionsOf } from './questions'
import { describe, type HeldCredential, isCredentialId, Wallet } from './wallet'
import { Witnesses } from './witnesses'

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
  readonly #lookup: Lookup
  readonly #policy: Required<HolderPolicy>
  readonly #wallet: Wallet
  readonly #keys: IssuerKeys
  readonly #intake: Intake
  readonly #witnesses: Witnesses

  constructor(options: HolderOptions) {
    const {
      ledger,
      store = new MemoryStore(),
      tailsDirectory,
    } = checkOptions(options, ['ledger', 'store', 'tailsDirectory', ...HOLDER_POLICY_FIELDS])
    if (tailsDirectory !== undefined) checkText(tailsDirectory, 'tailsDirectory')
    this.#lookup = new Lookup(ledger)
    this.#policy = readHolderPolicy(options)
    this.#wallet = new Wallet(checkStore(store))
    this.#keys = new IssuerKeys(store, this.#lookup, this.#policy.requireProvenKeys)
    this.#intake = new Intake(store, this.#lookup, this.#wallet, this.#keys, this.#policy)
    this.#witnesses = new Witnesses(store, ledger, this.#lookup, tailsDirectory)
  }

  /**
   * Says whether an issuer's key is proven unable to mark the holder, for showing beside an offer. The wallet checks
   * each key's proof once, and remembers that it held. Credentials that it took while the proof could not be fetched
   * count as proven from then on.
   *
   * @example
   * const { proven, message } = await holder.auditKey({ definitionId: offer.definitionId })
   */
  async auditKey(options: Abortable & { definitionId: string }): Promise<KeyAudit> {
    return this.#calls.run('auditKey', async () => {
      const signal = checkSignal(checkOptions(options, ['definitionId', 'signal']).signal)
      const definitionId = checkText(options.definitionId, 'definitionId')
      const definition = await untilAborted(this.#lookup.need('definition', definitionId), signal)
      const audit = await untilAborted(this.#keys.audit(definitionId, definition), signal)
      if (audit.proven) await this.#wallet.markProven(definition)
      return audit
    })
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
      return this.#intake.request(CredentialOffer.fromJSON(options.offer), { proverDid, expiresIn }, signal)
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
      const request = CredentialRequest.fromJSON(options.request)
      return describe(await this.#intake.accept(request, readAnyCredential(options.credential), signal))
    })
  }

  /**
   * Takes in a credential that another agent accepted, with the checks of {@link Credential.check}. The wallet adopts
   * the link secret if it has none; otherwise they must be equal.
   */
  async importCredential(
    options: Abortable & {
      credential: AnyCredentialInput
      linkSecret: SecretInput<LinkSecret>
    },
  ): Promise<HeldCredential> {
    return this.#calls.run('importCredential', async () => {
      const signal = checkSignal(checkOptions(options, ['credential', 'linkSecret', 'signal']).signal)
      const credential = readAnyCredential(options.credential)
      return describe(await this.#intake.import(credential, LinkSecret.import(options.linkSecret), signal))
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
        this.#planner(request, signal),
        checkInteger(limit, 'limit', 1),
        this.#policy.dangerouslyKeepIntegerPadding,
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
      const { uses, obstacles } = await untilAborted(this.#planner(request, signal).plan(groups), signal)
      if (obstacles[0])
        throw new AnonCredsError(obstacles[0].code, obstacles.map(({ message }) => message).join('. '))

      const credentials: PresentedCredential[] = []
      for (const use of uses)
        credentials.push(await untilAborted(this.#prepare(use, request, { signal, onProgress }), signal))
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

  #planner(request: PresentationRequest, signal: AbortSignal | undefined): Planner {
    return new Planner(request, this.#wallet, this.#lookup, this.#policy.requireProvenKeys, signal)
  }

  async #prepare(
    { entry, questions, statusList }: Use,
    request: PresentationRequest,
    job: LongJobOptions,
  ): Promise<PresentedCredential> {
    const { definitionId, registryId } = entry.summary
    const definition = await this.#lookup.need('definition', definitionId)
    // Blinding under another key than the one that was checked could give the signature away.
    if ((entry.keyFingerprint ?? definition.keyFingerprint) !== definition.keyFingerprint)
      throw new AnonCredsError(
        'MISMATCH',
        `The ledger now gives another key for ${quote(definitionId)} than the credential was accepted under`,
      )
    const revocation = statusList && (await this.#witnesses.forList(entry, definition, statusList, job))
    const indyIds = await new CommonIds(this.#lookup).toSend(
      entry.summary,
      definition,
      request,
      statusList?.timestamp,
    )
    // A verifier holds a registry to the definition's id as the registry spells it.
    const registry = revocation && RevocationRegistryDefinition.fromJSON(revocation.registry)
    const fitsRegistry = !registry || native.sameId(registry.definitionId, definitionId)
    const referents = (wanted: string) =>
      questions.filter(({ answer }) => answer === wanted).map(({ referent }) => referent)
    return {
      credential: entry.credential,
      // The W3C form names the issuer, which an Indy ledger spells in the style that it is asked in.
      definition: indyIds ? await this.#lookup.need('definition', indyIds.definitionId) : definition,
      reveal: referents('reveal'),
      withhold: referents('withhold'),
      prove: referents('prove'),
      revocation,
      ids: indyIds ?? { registryId, ...(fitsRegistry && { definitionId }) },
      dangerouslyKeepIntegerPadding: this.#policy.dangerouslyKeepIntegerPadding,
    }
  }
}
