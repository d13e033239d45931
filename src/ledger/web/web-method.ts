import type {
  CredentialDefinition,
  KeyPrivacyProof,
  RevocationRegistryDefinition,
  RevocationStatusList,
  Schema,
} from '../../objects'
import type { Store } from '../../store'
import type { Fetcher } from './fetcher'
import type { Site } from './site'
import type { ObjectId, WebDid } from './web-did'

/** What did:web and did:webvh do differently. @internal */
export interface WebMethod {
  parseDid(id: string): WebDid | undefined
  /** Checks a DID from the caller's own settings. */
  checkDid(id: string, name: string): WebDid
  parseObjectId(id: string): ObjectId | undefined
  createSite(did: WebDid, origin: string, store: Store): Site
  createResolver(fetcher: Fetcher, cacheSeconds: number): RemoteResolver
}

/** Resolves other issuers' objects, and checks that each is the one that its id names, from that issuer. @internal */
export interface RemoteResolver {
  schema(id: ObjectId): Promise<Schema | undefined>
  definition(id: ObjectId): Promise<CredentialDefinition | undefined>
  keyPrivacyProof(definitionId: ObjectId): Promise<KeyPrivacyProof | undefined>
  registry(id: ObjectId): Promise<RevocationRegistryDefinition | undefined>
  statusList(id: ObjectId, at: number): Promise<RevocationStatusList | undefined>
}
