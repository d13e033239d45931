import type { NativeCredentialProve } from '../methods/presenting'
import type { NativeNonRevokedIntervalOverride } from '../methods/verifying'
import { AnoncredsObject, asText, type Borrow, borrowing, type JsonObject, lib } from './base'
import { Credential, W3cCredential } from './issuance'
import { CredentialRevocationState, RevocationRegistryDefinition, RevocationStatusList } from './revocation'
import { CredentialDefinition, Schema } from './setup'

export type CredentialProve = NativeCredentialProve
export type NonRevokedIntervalOverride = NativeNonRevokedIntervalOverride

type Entry<Form> = {
  credential: Form | JsonObject
  timestamp?: number
  revocationState?: CredentialRevocationState | JsonObject
}

export type CredentialEntry = Entry<Credential>
export type W3cCredentialEntry = Entry<W3cCredential>

type PublicObjects = {
  presentationRequest: PresentationRequest | JsonObject
  schemas: Record<string, Schema | JsonObject>
  credentialDefinitions: Record<string, CredentialDefinition | JsonObject>
}

type Presenting<Form> = PublicObjects & {
  credentials: Entry<Form>[]
  credentialsProve: CredentialProve[]
  linkSecret: string
}

export type CreatePresentationOptions = Presenting<Credential> & { selfAttest: Record<string, string> }
export type CreateW3cPresentationOptions = Presenting<W3cCredential>

export type VerifyPresentationOptions = PublicObjects & {
  revocationRegistryDefinitions?: Record<string, RevocationRegistryDefinition | JsonObject>
  revocationStatusLists?: (RevocationStatusList | JsonObject)[]
  nonRevokedIntervalOverrides?: NonRevokedIntervalOverride[]
}

export type VerifyW3cPresentationOptions = VerifyPresentationOptions

/** What a verifier asks. */
export class PresentationRequest extends AnoncredsObject {
  static fromJson(json: JsonObject): PresentationRequest {
    return new PresentationRequest(lib().presentationRequestFromJson(asText(json)).handle)
  }
}

/** A holder's answer to a request. */
export class Presentation extends AnoncredsObject {
  static create(options: CreatePresentationOptions): Presentation {
    const made = borrowing((borrow) =>
      lib().createPresentation({ ...options, ...presentingHandles(options, Credential, borrow) }),
    )
    return new Presentation(made.handle)
  }

  static fromJson(json: JsonObject): Presentation {
    return new Presentation(lib().presentationFromJson(asText(json)).handle)
  }

  /** A presentation is good only if this gives `true`: a bad one gives `false` or throws. */
  verify(options: VerifyPresentationOptions): boolean {
    return borrowing((borrow) => lib().verifyPresentation(verifyingHandles(this, options, borrow)))
  }
}

/** A presentation in W3C form. */
export class W3cPresentation extends AnoncredsObject {
  static create(options: CreateW3cPresentationOptions): W3cPresentation {
    const made = borrowing((borrow) =>
      lib().createW3cPresentation({ ...options, ...presentingHandles(options, W3cCredential, borrow) }),
    )
    return new W3cPresentation(made.handle)
  }

  static fromJson(json: JsonObject): W3cPresentation {
    return new W3cPresentation(lib().w3cPresentationFromJson(asText(json)).handle)
  }

  /** A presentation is good only if this gives `true`: a bad one gives `false` or throws. */
  verify(options: VerifyW3cPresentationOptions): boolean {
    return borrowing((borrow) => lib().verifyW3cPresentation(verifyingHandles(this, options, borrow)))
  }
}

function presentingHandles(
  options: Presenting<AnoncredsObject>,
  form: Parameters<Borrow>[0],
  borrow: Borrow,
) {
  const byId = (type: Parameters<Borrow>[0], objects: Record<string, AnoncredsObject | JsonObject>) =>
    Object.fromEntries(Object.entries(objects).map(([id, object]) => [id, borrow(type, object)]))
  return {
    presentationRequest: borrow(PresentationRequest, options.presentationRequest),
    schemas: byId(Schema, options.schemas),
    credentialDefinitions: byId(CredentialDefinition, options.credentialDefinitions),
    credentials: options.credentials.map(({ credential, timestamp, revocationState }) => ({
      credential: borrow(form, credential),
      timestamp,
      revocationState: revocationState && borrow(CredentialRevocationState, revocationState),
    })),
  }
}

function verifyingHandles(presentation: AnoncredsObject, options: VerifyPresentationOptions, borrow: Borrow) {
  const { schemas, credentialDefinitions, revocationRegistryDefinitions: registries = {} } = options
  return {
    presentation: presentation.handle,
    presentationRequest: borrow(PresentationRequest, options.presentationRequest),
    schemaIds: Object.keys(schemas),
    schemas: Object.values(schemas).map((one) => borrow(Schema, one)),
    credentialDefinitionIds: Object.keys(credentialDefinitions),
    credentialDefinitions: Object.values(credentialDefinitions).map((one) =>
      borrow(CredentialDefinition, one),
    ),
    revocationRegistryDefinitionIds: Object.keys(registries),
    revocationRegistryDefinitions: Object.values(registries).map((one) =>
      borrow(RevocationRegistryDefinition, one),
    ),
    revocationStatusLists: options.revocationStatusLists?.map((one) => borrow(RevocationStatusList, one)),
    nonRevokedIntervalOverrides: options.nonRevokedIntervalOverrides,
  }
}
