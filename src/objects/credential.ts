import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { checkFlag, checkOptions } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import { runInPool } from '../support/jobs'
import { CredentialDefinition } from './credential-definition'
import { CredentialDefinitionPrivate } from './credential-definition-private'
import { CredentialOffer } from './credential-offer'
import { CredentialRequest } from './credential-request'
import { CredentialRequestMetadata } from './credential-request-metadata'
import { LinkSecret } from './link-secret'
import { RevocationRegistryDefinition } from './revocation-registry-definition'
import { RevocationRegistryPrivate } from './revocation-registry-private'
import { checkIndex, RevocationStatusList } from './revocation-status-list'
import { type AttributeValue, type EncodedValue, encodeValues } from './values'
import { type Input, read, readInPool, type SecretInput } from './wire'
import { WireObject } from './wire-object'

/** A credential on the wire. */
export interface CredentialJson {
  schema_id: string
  cred_def_id: string
  rev_reg_id?: string | null
  values: Record<string, EncodedValue>
  signature: {
    p_credential: Record<string, string>
    r_credential?: { i: number; [field: string]: unknown } | null
  }
  signature_correctness_proof: { se: string; c: string }
  rev_reg?: { accum: string } | null
  witness?: { omega: string } | null
}

/** What {@link Credential.issue} takes. */
export interface IssueCredentialOptions {
  definition: Input<CredentialDefinition>
  privateKey: SecretInput<CredentialDefinitionPrivate>
  offer: Input<CredentialOffer>
  request: Input<CredentialRequest>
  /** One value for each of the schema's attributes. */
  values: Record<string, AttributeValue>
  /** Needed exactly when the definition is revocable. */
  revocation?: {
    registry: Input<RevocationRegistryDefinition>
    privateKey: SecretInput<RevocationRegistryPrivate>
    /** The registry's current list. */
    statusList: Input<RevocationStatusList>
    /** From 1 to the registry's size. Not every wallet can use the last. Never give two credentials the same. */
    index: number
  }
}

/** What accepting a credential takes. */
export interface AcceptCredentialOptions {
  definition: Input<CredentialDefinition>
  metadata: SecretInput<CredentialRequestMetadata>
  linkSecret: SecretInput<LinkSecret>
  /** Needed for a revocable credential. */
  registry?: Input<RevocationRegistryDefinition>
  /** Accepts readable values that are not the signed ones, for issuers with a private encoding. */
  dangerouslyAcceptUnprovenRawValues?: boolean
}

/** What checking an accepted credential takes. */
export type CheckCredentialOptions = Omit<AcceptCredentialOptions, 'metadata'>

/**
 * Signed attribute values. It holds personal data, but is of no use without its link secret.
 *
 * @example
 * const issued = await Credential.issue({ definition, privateKey, offer, request, values: { name: 'Ada', age: 28 } })
 * const credential = await issued.accept({ definition, metadata, linkSecret })
 */
export class Credential extends WireObject<CredentialJson> {
  /** @internal */
  static readonly kind = 'Credential'

  /** Checks the holder's request, and signs the values. */
  static async issue(options: IssueCredentialOptions): Promise<Credential> {
    const { privateKey, offer, request, values, revocation } = checkOptions(options, [
      'definition',
      'privateKey',
      'offer',
      'request',
      'values',
      'revocation',
    ])
    const definition = read(CredentialDefinition, options.definition)
    if (definition.revocable !== (revocation !== undefined)) {
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        'Give `revocation` exactly when the definition is revocable',
      )
    }
    const pairs = Object.entries(encodeValues(values)).map(([name, { raw, encoded }]) => [
      name,
      [raw, encoded],
    ])
    const job = native.signCredential(
      definition.handle,
      read(CredentialDefinitionPrivate, privateKey).handle,
      read(CredentialOffer, offer).handle,
      read(CredentialRequest, request).handle,
      JSON.stringify(Object.fromEntries(pairs)),
      revocation && (await slotOf(revocation)),
    )
    return new Credential(await runInPool(job))
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): Credential {
    return read(Credential, json)
  }

  /** The holder's check of a credential as issued. Store and present the one that it returns. */
  async accept(options: AcceptCredentialOptions): Promise<Credential> {
    return new Credential(await accept(this.handle, options))
  }

  /**
   * Checks a credential that another agent accepted, and throws if a wallet should not keep it. It makes every check
   * of `accept` except that of the signature's correctness proof, which needs the original request.
   *
   * @example
   * await credential.check({ definition, linkSecret })
   */
  check(options: CheckCredentialOptions): Promise<void> {
    return checkAccepted(this.handle, options)
  }

  get schemaId(): string {
    return this.fields.schema_id
  }

  get definitionId(): string {
    return this.fields.cred_def_id
  }

  get registryId(): string | undefined {
    return this.fields.rev_reg_id ?? undefined
  }

  get revocationIndex(): number | undefined {
    return this.fields.signature.r_credential?.i
  }

  /** The readable values, by name. */
  get values(): Record<string, string> {
    return rawValues(this.fields.values)
  }
}

/** @internal */
export function rawValues(values: Record<string, EncodedValue>): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, { raw }]) => [name, raw]))
}

/** Accepts a credential of either form. @internal */
export function accept(credential: Handle, options: AcceptCredentialOptions): Promise<Handle> {
  const { definition, metadata, linkSecret, registry } = checkOptions(options, [
    'definition',
    'metadata',
    'linkSecret',
    'registry',
    'dangerouslyAcceptUnprovenRawValues',
  ])
  return runInPool(
    native.acceptCredential(
      credential,
      read(CredentialDefinition, definition).handle,
      read(CredentialRequestMetadata, metadata).handle,
      LinkSecret.import(linkSecret).handle,
      checkFlag(options.dangerouslyAcceptUnprovenRawValues, 'dangerouslyAcceptUnprovenRawValues'),
      registry === undefined ? undefined : read(RevocationRegistryDefinition, registry).handle,
    ),
  )
}

/** Checks an accepted credential of either form. @internal */
export async function checkAccepted(credential: Handle, options: CheckCredentialOptions): Promise<void> {
  const { definition, linkSecret, registry } = checkOptions(options, [
    'definition',
    'linkSecret',
    'registry',
    'dangerouslyAcceptUnprovenRawValues',
  ])
  await runInPool(
    native.checkCredential(
      credential,
      read(CredentialDefinition, definition).handle,
      LinkSecret.import(linkSecret).handle,
      checkFlag(options.dangerouslyAcceptUnprovenRawValues, 'dangerouslyAcceptUnprovenRawValues'),
      registry === undefined ? undefined : read(RevocationRegistryDefinition, registry).handle,
    ),
  )
}

async function slotOf(
  revocation: NonNullable<IssueCredentialOptions['revocation']>,
): Promise<[Handle, Handle, Handle, number]> {
  const { registry, privateKey, statusList, index } = checkOptions(
    revocation,
    ['registry', 'privateKey', 'statusList', 'index'],
    'revocation',
  )
  return [
    read(RevocationRegistryDefinition, registry).handle,
    read(RevocationRegistryPrivate, privateKey).handle,
    (await readInPool(RevocationStatusList, statusList)).handle,
    checkIndex(index, 'index'),
  ]
}
