import {
  type Credential,
  type CredentialOffer,
  CredentialRequest,
  type LinkSecret,
  type W3cCredential,
} from '../../objects'
import type { Lookup } from '../../objects/lookup'
import { readAsLegacy } from '../../objects/w3c-credential'
import type { Store } from '../../store'
import { native } from '../../support/addon'
import { quote } from '../../support/arguments'
import { digest } from '../../support/digest'
import { AnonCredsError } from '../../support/errors'
import { runNow, throwIfAborted, untilAborted } from '../../support/jobs'
import { CommonIds } from './common-ids'
import type { IssuerKeys } from './issuer-keys'
import type { HolderPolicy } from './options'
import { PendingRequests } from './pending-requests'
import type { Entry, Wallet } from './wallet'

/** How credentials come into a wallet: from an issuer, in answer to a request, or from another agent. */
export class Intake {
  readonly #requests: PendingRequests

  constructor(
    private readonly store: Store,
    private readonly lookup: Lookup,
    private readonly wallet: Wallet,
    private readonly keys: IssuerKeys,
    private readonly policy: HolderPolicy,
  ) {
    this.#requests = new PendingRequests(store)
  }

  async request(
    offer: CredentialOffer,
    { proverDid, expiresIn }: { proverDid?: string; expiresIn: number },
    signal: AbortSignal | undefined,
  ): Promise<CredentialRequest> {
    const { definition } = await untilAborted(this.#resolveKey(offer), signal)
    const { request, metadata } = await CredentialRequest.create({
      definition,
      offer,
      linkSecret: await this.wallet.linkSecret(),
      proverDid,
      dangerouslyAcceptIncompleteKeyProofs: this.policy.dangerouslyAcceptIncompleteKeyProofs,
    })
    throwIfAborted(signal)
    const pending = { definitionId: offer.definitionId, metadata: metadata.export() }
    await this.#requests.open(digest(request.nonce), pending, expiresIn)
    return request
  }

  async accept(
    request: CredentialRequest,
    issued: Credential | W3cCredential,
    signal: AbortSignal | undefined,
  ): Promise<Entry> {
    const [id, legacy] = [digest(request.nonce), readAsLegacy(issued)]
    const origin = digest(id, legacy.jsonText)
    const pending = await this.#requests.find(id)
    if (pending) {
      const { definitionId, metadata } = pending.request
      if (!native.sameId(legacy.definitionId, definitionId))
        throw new AnonCredsError('MISMATCH', 'The credential is of another definition than the request')
      const { checks, published } = await untilAborted(this.#resolve(legacy), signal)
      const credential = await issued.accept({
        ...checks,
        metadata,
        linkSecret: await this.wallet.linkSecret(),
      })
      const { entry, change } = this.wallet.prepare(credential, published, origin)
      throwIfAborted(signal)
      if (await this.store.commit([change, pending.useUp])) return entry
    }
    const earlier = await this.wallet.byOrigin(origin)
    if (earlier) return earlier
    throw new AnonCredsError(
      'NOT_FOUND',
      'The request is not one that this wallet has open: it is unknown or already answered',
    )
  }

  async import(
    credential: Credential | W3cCredential,
    linkSecret: LinkSecret,
    signal: AbortSignal | undefined,
  ): Promise<Entry> {
    const legacy = readAsLegacy(credential)
    const { checks, published } = await untilAborted(this.#resolve(legacy), signal)
    await credential.check({ ...checks, linkSecret }).catch((error: unknown) => {
      // The values are the credential's, not the caller's.
      const isValue = error instanceof AnonCredsError && error.code === 'INVALID_VALUE'
      throw isValue ? new AnonCredsError('INVALID_CREDENTIAL', error.message) : error
    })
    throwIfAborted(signal)
    if ((await this.wallet.linkSecret(linkSecret)).export() !== linkSecret.export())
      throw new AnonCredsError('MISMATCH', 'The wallet already has another link secret')

    const origin = digest(legacy.jsonText)
    const earlier = await this.wallet.byOrigin(origin)
    if (earlier) return earlier
    const { entry, change } = this.wallet.prepare(credential, published, origin)
    await this.store.commit([change])
    return entry
  }

  /** What a credential is checked against, and what it is filed with. */
  async #resolve(credential: Credential) {
    const { schemaId, definitionId, registryId } = credential
    const { schema, definition, keyProven } = await this.#resolveKey(credential)
    const registry = registryId === undefined ? undefined : await this.lookup.need('registry', registryId)
    const ids = await new CommonIds(this.lookup).toKeep({ schemaId, definitionId, registryId }, definition)
    const { dangerouslyAcceptUnprovenRawValues } = this.policy
    return {
      checks: { definition, registry, dangerouslyAcceptUnprovenRawValues },
      published: { ids, schema, definition, keyProven },
    }
  }

  async #resolveKey({ schemaId, definitionId }: { schemaId: string; definitionId: string }) {
    const [schema, definition] = await Promise.all([
      this.lookup.need('schema', schemaId),
      this.lookup.need('definition', definitionId),
    ])
    if (!runNow(native.definitionFitsSchema(definitionId, definition.handle, schemaId, schema.handle)))
      throw new AnonCredsError(
        'MISMATCH',
        `The definition ${quote(definitionId)} is not for the schema ${quote(schemaId)}`,
      )
    return { schema, definition, keyProven: await this.keys.admit(definitionId, definition) }
  }
}
