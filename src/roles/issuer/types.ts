// What the issuer's calls take and give.
import type { Ledger } from '../../ledger'
import type { AttributeValue, CredentialOffer, CredentialRequest, Input } from '../../objects'
import type { Store } from '../../store'
import type { Abortable, LongJobOptions } from '../../support/jobs'
import type { Form } from '../options'

/** What an {@link Issuer} is made with. */
export interface IssuerOptions {
  /** The issuer's DID or other URI. */
  id: string
  /** The ledger on which the issuer publishes. */
  ledger: Ledger
  /** Holds its keys, its records and its revocations. The default store is in memory, and loses them at exit. */
  store?: Store
  /** Whether the record of each credential keeps its values, so that you can search by them. The default is `false`. */
  keepValues?: boolean
  /** How long one call to the ledger may take; one minute by default. Uploading a tails file may take ten times that. */
  ledgerTimeoutMs?: number
}

/** What {@link Issuer.publishDefinition} takes. */
export interface PublishDefinitionOptions extends LongJobOptions {
  /** The id of a schema, which may be another issuer's. */
  schemaId: string
  /** Tells it from the issuer's other definitions for the schema. `'default'` by default. */
  tag?: string
  /** Whether its credentials can be revoked. It cannot be changed later. */
  revocable?: boolean
  /** Entries in each registry; 10,000 by default. A holder hides among these, and downloads 256 bytes for each. */
  registrySize?: number
}

/** A schema that the issuer has published. */
export interface IssuerSchema {
  /** Its id on the ledger. */
  schemaId: string
  /** The name that it was published with. */
  name: string
  /** The version that it was published with. */
  version: string
  /** The names of its attributes, in the order in which they were first published. */
  attributes: string[]
}

/** A definition for which the issuer has keys. */
export interface IssuerDefinition {
  /** Its id on the ledger. */
  definitionId: string
  /** The id of its schema. */
  schemaId: string
  /** The tag that tells it from the issuer's other definitions for the schema. */
  tag: string
  /** Whether its credentials can be revoked. */
  revocable: boolean
  /** This is present once {@link Issuer.retireDefinition} has been called for it. */
  retired?: true
}

/** What an offer can carry. Both stay in the issuer's store, and neither is part of the message. */
export interface OfferContent {
  /** The values to sign, one for each of the schema's attributes. They are checked when the offer is made. */
  values?: Record<string, AttributeValue>
  /** Your own name for the credential, such as a member's number. Several credentials can share one. */
  reference?: string
}

/** What every call that makes offers takes. */
export interface OfferOptions extends Abortable {
  /** One of the issuer's definitions. */
  definitionId: string
  /** How many seconds an offer stays open; a week by default. */
  expiresIn?: number
}

/** What {@link Issuer.issue} takes. */
export interface IssueOptions<F extends Form = Form> extends Abortable {
  /** The offer that the holder answers. */
  offer: Input<CredentialOffer>
  /** The holder's answer. */
  request: Input<CredentialRequest>
  /** One value for each of the schema's attributes. Leave it out if the offer carries them. */
  values?: Record<string, AttributeValue>
  /** Your own name for the credential, if the offer has none. */
  reference?: string
  /** The form to write the credential in; `'legacy'` by default. */
  form?: F
  /** Overrides the issuer's `keepValues` for this credential. */
  keepValues?: boolean
}

/** Which credentials to revoke or reinstate: one, a batch, or all that have a reference. */
export type RevocationTarget = Abortable &
  (
    | { revocationId: string | undefined }
    | { revocationIds: readonly string[] }
    | { reference: string; definitionId?: string }
  )

/** The issuer's record of one credential. */
export interface IssuedCredential {
  /** The id by which to revoke it. Only a credential of a revocable definition has one. */
  revocationId?: string
  /** The definition that it was signed with. */
  definitionId: string
  /** Your own name for it, if you gave one. */
  reference?: string
  /** When it was issued, in ISO 8601 form. */
  issuedAt: string
  /** Whether the issuer has revoked it. */
  revoked: boolean
  /** Its values as text, if the issuer kept them. */
  values?: Record<string, string>
}

/** Which records {@link Issuer.listIssued} gives. A record must match every field that is given. */
export interface IssuedQuery extends Abortable {
  /** Only credentials of this definition. */
  definitionId?: string
  /** Only credentials with this reference. */
  reference?: string
  /** Only credentials whose kept values include exactly these. */
  values?: Record<string, AttributeValue>
  /** Only credentials that can be revoked, or only those that cannot. */
  revocable?: boolean
  /** Only revoked credentials, or only the others. */
  revoked?: boolean
  /** The `next` of the page before. */
  after?: string
  /** The most records in the page, up to 1,000. The default is 100. */
  limit?: number
}

/** One page of an issuer's records, with the newest first. */
export interface IssuedPage {
  /** The records of this page. */
  items: IssuedCredential[]
  /** Pass this as `after` to get the next page. The last page has none. */
  next?: string
}

/** What {@link Issuer.recover} did. */
export interface Recovery {
  /** The fresh registries from which new credentials come, one for each revocable definition that is not retired. */
  registryIds: string[]
}
