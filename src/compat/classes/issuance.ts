import type { ObjectHandle } from '../object-handle'
import { AnoncredsObject, asText, type Borrow, borrowing, type JsonObject, lib } from './base'
import {
  type CredentialRevocationConfig,
  RevocationRegistryDefinition,
  type RevocationStatusList,
} from './revocation'
import { CredentialDefinition, CredentialDefinitionPrivate, KeyCorrectnessProof } from './setup'

export type CreateCredentialOfferOptions = {
  schemaId: string
  credentialDefinitionId: string
  keyCorrectnessProof: KeyCorrectnessProof | JsonObject
}

export type CreateCredentialRequestOptions = {
  entropy?: string
  proverDid?: string
  credentialDefinition: CredentialDefinition | JsonObject
  linkSecret: string
  linkSecretId: string
  credentialOffer: CredentialOffer | JsonObject
}

type Signing = {
  credentialDefinition: CredentialDefinition | JsonObject
  credentialDefinitionPrivate: CredentialDefinitionPrivate | JsonObject
  credentialOffer: CredentialOffer | JsonObject
  credentialRequest: CredentialRequest | JsonObject
  attributeRawValues: Record<string, string>
  revocationConfiguration?: CredentialRevocationConfig
  /** Not read: the list in `revocationConfiguration` names the registry. */
  revocationRegistryId?: string
  /** Not read. */
  revocationStatusList?: RevocationStatusList | JsonObject
}

export type CreateCredentialOptions = Signing & { attributeEncodedValues?: Record<string, string> }
export type CreateW3cCredentialOptions = Signing & { w3cVersion?: string }

export type ProcessCredentialOptions = {
  credentialRequestMetadata: CredentialRequestMetadata | JsonObject
  linkSecret: string
  credentialDefinition: CredentialDefinition | JsonObject
  revocationRegistryDefinition?: RevocationRegistryDefinition | JsonObject
}

export type ProcessW3cCredentialOptions = ProcessCredentialOptions
export type CredentialToW3cOptions = { issuerId: string; w3cVersion?: string }
export type CredentialFromW3cOptions = { credential: W3cCredential }
export type W3cCredentialFromLegacyOptions = CredentialToW3cOptions & { credential: Credential }

/** The issuer's first message. */
export class CredentialOffer extends AnoncredsObject {
  static create(options: CreateCredentialOfferOptions): CredentialOffer {
    const made = borrowing((borrow) =>
      lib().createCredentialOffer({
        ...options,
        keyCorrectnessProof: borrow(KeyCorrectnessProof, options.keyCorrectnessProof),
      }),
    )
    return new CredentialOffer(made.handle)
  }

  static fromJson(json: JsonObject): CredentialOffer {
    return new CredentialOffer(lib().credentialOfferFromJson(asText(json)).handle)
  }
}

/** The holder's answer to an offer. */
export class CredentialRequest extends AnoncredsObject {
  static create(options: CreateCredentialRequestOptions) {
    const made = borrowing((borrow) =>
      lib().createCredentialRequest({
        ...options,
        credentialDefinition: borrow(CredentialDefinition, options.credentialDefinition),
        credentialOffer: borrow(CredentialOffer, options.credentialOffer),
      }),
    )
    return {
      credentialRequest: new CredentialRequest(made.credentialRequest.handle),
      credentialRequestMetadata: new CredentialRequestMetadata(made.credentialRequestMetadata.handle),
    }
  }

  static fromJson(json: JsonObject): CredentialRequest {
    return new CredentialRequest(lib().credentialRequestFromJson(asText(json)).handle)
  }
}

/** What the holder keeps from a request, to unblind the credential. */
export class CredentialRequestMetadata extends AnoncredsObject {
  static fromJson(json: JsonObject): CredentialRequestMetadata {
    return new CredentialRequestMetadata(lib().credentialRequestMetadataFromJson(asText(json)).handle)
  }
}

/** What both forms of a credential do. */
abstract class AnyCredential extends AnoncredsObject {
  /** Checks it as issued, and unblinds it in place. */
  process(options: ProcessCredentialOptions): this {
    const { revocationRegistryDefinition: registry } = options
    const accepted = borrowing((borrow) =>
      lib()[this instanceof W3cCredential ? 'processW3cCredential' : 'processCredential']({
        credential: this.handle,
        linkSecret: options.linkSecret,
        credentialDefinition: borrow(CredentialDefinition, options.credentialDefinition),
        credentialRequestMetadata: borrow(CredentialRequestMetadata, options.credentialRequestMetadata),
        revocationRegistryDefinition: registry && borrow(RevocationRegistryDefinition, registry),
      }),
    )
    this.handle.clear()
    this.handle = accepted
    return this
  }

  get schemaId(): string {
    return attributeOf(this, 'schema_id') as string
  }

  get credentialDefinitionId(): string {
    return attributeOf(this, 'cred_def_id') as string
  }

  get revocationRegistryId(): string | undefined {
    return attributeOf(this, 'rev_reg_id') ?? undefined
  }

  get revocationRegistryIndex(): number | undefined {
    return numberOf(this, 'rev_reg_index')
  }
}

/** Signed attribute values. */
export class Credential extends AnyCredential {
  static create(options: CreateCredentialOptions): Credential {
    const made = borrowing((borrow) =>
      lib().createCredential({ ...options, ...signingHandles(options, borrow) }),
    )
    return new Credential(made.handle)
  }

  static fromJson(json: JsonObject): Credential {
    return new Credential(lib().credentialFromJson(asText(json)).handle)
  }

  static fromW3c({ credential }: CredentialFromW3cOptions): Credential {
    return credential.toLegacy()
  }

  toW3c(options: CredentialToW3cOptions): W3cCredential {
    return new W3cCredential(lib().credentialToW3c({ ...options, objectHandle: this.handle }).handle)
  }
}

/** A credential in W3C form. */
export class W3cCredential extends AnyCredential {
  static create(options: CreateW3cCredentialOptions): W3cCredential {
    const made = borrowing((borrow) =>
      lib().createW3cCredential({ ...options, ...signingHandles(options, borrow) }),
    )
    return new W3cCredential(made.handle)
  }

  static fromJson(json: JsonObject): W3cCredential {
    return new W3cCredential(lib().w3cCredentialFromJson(asText(json)).handle)
  }

  static fromLegacy({ credential, ...options }: W3cCredentialFromLegacyOptions): W3cCredential {
    return credential.toW3c(options)
  }

  get timestamp(): number | undefined {
    return numberOf(this, 'timestamp')
  }

  toLegacy(): Credential {
    return new Credential(lib().credentialFromW3c({ objectHandle: this.handle }).handle)
  }
}

function signingHandles(options: Signing, borrow: Borrow) {
  return {
    credentialDefinition: borrow(CredentialDefinition, options.credentialDefinition),
    credentialDefinitionPrivate: borrow(CredentialDefinitionPrivate, options.credentialDefinitionPrivate),
    credentialOffer: borrow(CredentialOffer, options.credentialOffer),
    credentialRequest: borrow(CredentialRequest, options.credentialRequest),
    revocationConfiguration: options.revocationConfiguration?.native,
  }
}

function attributeOf(credential: AnyCredential, name: string): string | null {
  const objectHandle: ObjectHandle = credential.handle
  if (!(credential instanceof W3cCredential)) return lib().credentialGetAttribute({ objectHandle, name })
  const details = lib().w3cCredentialGetIntegrityProofDetails({ objectHandle })
  try {
    return lib().w3cCredentialProofGetAttribute({ objectHandle: details, name })
  } finally {
    details.clear()
  }
}

function numberOf(credential: AnyCredential, name: string): number | undefined {
  const text = attributeOf(credential, name)
  return text === null ? undefined : Number(text)
}
