// The protocol's steps. As in Credo, each takes plain JSON, returns plain JSON and frees what it made.
import type { AnoncredsObject, JsonObject } from '@hyperledger/anoncreds-shared'
import type { Library } from './libraries'

export const issuerId = 'did:web:bench.example'
export const schemaId = `${issuerId}/schema`
export const definitionId = `${issuerId}/definition`
export const registryId = `${issuerId}/registry`
const linkSecret = '21578029250517794450984707538122537192839006240802068037273983354680998203845'
const timestamp = 1_700_000_000
const registryIndex = 7

export const values = {
  name: 'Ada',
  city: 'London',
  age: '28',
  street: '12 Example Square',
  postcode: 'EX1 2MP',
  country: 'GB',
  email: 'ada@bench.example',
  document: 'X-4815162342',
  issued: '20240101',
  expires: '20340101',
}
export const schema = { issuerId, name: 'identity', version: '1.0', attrNames: Object.keys(values) }

export interface Keys {
  definition: JsonObject
  secret: JsonObject
  proof: JsonObject
}

export interface Registry {
  definition: JsonObject
  secret: JsonObject
  tailsPath: string
}

export interface Revocation extends Registry {
  list: JsonObject
}

/** A presentation with everything that a verifier needs. */
export interface Claim {
  request: JsonObject
  presentation: JsonObject
  definition: JsonObject
  revocation?: Revocation
}

/** Asks for two revealed attributes, and perhaps more. */
export function presentationRequest({ predicate = false, notRevoked = false } = {}): JsonObject {
  const restrictions = [{ cred_def_id: definitionId }]
  return {
    name: 'bench',
    version: '1.0',
    nonce: '526193306511429638192053',
    requested_attributes: { name: { name: 'name', restrictions }, city: { name: 'city', restrictions } },
    requested_predicates: predicate
      ? { adult: { name: 'age', p_type: '>=', p_value: 18, restrictions } }
      : {},
    ...(notRevoked && { non_revoked: { from: timestamp, to: timestamp } }),
  }
}

export class Steps {
  constructor(private readonly library: Library) {}

  createKeys(supportRevocation = false): Keys {
    const options = { issuerId, schemaId, schema, tag: 'bench', signatureType: 'CL', supportRevocation }
    const made = this.library.CredentialDefinition.create(options)
    return {
      definition: take(made.credentialDefinition),
      secret: take(made.credentialDefinitionPrivate),
      proof: take(made.keyCorrectnessProof),
    }
  }

  createRegistry(keys: Keys, size: number, tailsDirectoryPath: string): Registry {
    const made = this.library.RevocationRegistryDefinition.create({
      issuerId,
      credentialDefinitionId: definitionId,
      credentialDefinition: keys.definition,
      tag: 'bench',
      revocationRegistryType: 'CL_ACCUM',
      maximumCredentialNumber: size,
      tailsDirectoryPath,
    })
    return {
      tailsPath: made.revocationRegistryDefinition.getTailsLocation(),
      definition: take(made.revocationRegistryDefinition),
      secret: take(made.revocationRegistryDefinitionPrivate),
    }
  }

  createList(keys: Keys, registry: Registry): Revocation {
    const list = this.library.RevocationStatusList.create({
      issuerId,
      credentialDefinition: keys.definition,
      revocationRegistryDefinitionId: registryId,
      revocationRegistryDefinition: registry.definition,
      revocationRegistryDefinitionPrivate: registry.secret,
      issuanceByDefault: true,
      timestamp,
    })
    return { ...registry, list: take(list) }
  }

  witness({ definition, list, tailsPath }: Revocation): JsonObject {
    const parsed = {
      revocationRegistryDefinition: this.library.RevocationRegistryDefinition.fromJson(definition),
      revocationStatusList: this.library.RevocationStatusList.fromJson(list),
    }
    const options = { ...parsed, revocationRegistryIndex: registryIndex, tailsPath }
    const state = take(this.library.CredentialRevocationState.create(options))
    for (const object of Object.values(parsed)) object.handle.clear()
    return state
  }

  offer(keys: Keys): JsonObject {
    const options = { schemaId, credentialDefinitionId: definitionId, keyCorrectnessProof: keys.proof }
    return take(this.library.CredentialOffer.create(options))
  }

  request(keys: Keys, offer: JsonObject) {
    const made = this.library.CredentialRequest.create({
      entropy: 'bench',
      credentialDefinition: keys.definition,
      credentialOffer: offer,
      linkSecret,
      linkSecretId: 'main',
    })
    return { request: take(made.credentialRequest), metadata: take(made.credentialRequestMetadata) }
  }

  issue(keys: Keys, offer: JsonObject, request: JsonObject, revocation?: Revocation): JsonObject {
    const { library } = this
    const revocationConfiguration =
      revocation &&
      new library.CredentialRevocationConfig({
        registryDefinition: library.RevocationRegistryDefinition.fromJson(revocation.definition),
        registryDefinitionPrivate: library.RevocationRegistryDefinitionPrivate.fromJson(revocation.secret),
        statusList: library.RevocationStatusList.fromJson(revocation.list),
        registryIndex,
      })
    const credential = library.Credential.create({
      credentialDefinition: keys.definition,
      credentialDefinitionPrivate: keys.secret,
      credentialOffer: offer,
      credentialRequest: request,
      attributeRawValues: values,
      revocationConfiguration,
    })
    revocationConfiguration?.clear()
    return take(credential)
  }

  accept(keys: Keys, credential: JsonObject, metadata: JsonObject, revocation?: Revocation): JsonObject {
    return take(
      this.library.Credential.fromJson(credential).process({
        credentialDefinition: keys.definition,
        credentialRequestMetadata: metadata,
        linkSecret,
        revocationRegistryDefinition: revocation?.definition,
      }),
    )
  }

  /** Offer, request, issue and accept. */
  obtain(keys: Keys, revocation?: Revocation): JsonObject {
    const offer = this.offer(keys)
    const { request, metadata } = this.request(keys, offer)
    return this.accept(keys, this.issue(keys, offer, request, revocation), metadata, revocation)
  }

  prove(definition: JsonObject, credential: JsonObject, request: JsonObject, state?: JsonObject): Claim {
    const answers = (questions: unknown, isPredicate: boolean) =>
      Object.keys(questions as object).map((referent) => ({
        entryIndex: 0,
        referent,
        isPredicate,
        reveal: true,
      }))
    const presentation = this.library.Presentation.create({
      presentationRequest: request,
      credentials: [{ credential, ...(state && { revocationState: state, timestamp }) }],
      credentialsProve: [
        ...answers(request.requested_attributes, false),
        ...answers(request.requested_predicates, true),
      ],
      selfAttest: {},
      linkSecret,
      schemas: { [schemaId]: schema },
      credentialDefinitions: { [definitionId]: definition },
    })
    return { request, presentation: take(presentation), definition }
  }

  /** Throws unless the claim holds, so that a quick refusal is never timed as a verification. */
  verify({ request, presentation, definition, revocation }: Claim): void {
    const parsed = this.library.Presentation.fromJson(presentation)
    const verified = parsed.verify({
      presentationRequest: request,
      schemas: { [schemaId]: schema },
      credentialDefinitions: { [definitionId]: definition },
      revocationRegistryDefinitions: revocation && { [registryId]: revocation.definition },
      revocationStatusLists: revocation && [revocation.list],
    })
    parsed.handle.clear()
    if (!verified) throw new Error('A valid presentation was refused')
  }
}

function take(object: AnoncredsObject): JsonObject {
  const json = object.toJson()
  object.handle.clear()
  return json
}
