/** The four predicates. They work on 32-bit integers. */
export type PredicateOperator = '>=' | '<=' | '>' | '<'

/** When a credential must not have been revoked, in seconds since 1970. Give `from` and `to` alike to mean one moment: without `from`, any earlier time will do. */
export interface NonRevokedInterval {
  from?: number
  to?: number
}

/** A query in the Wallet Query Language. Fields are ANDed; `$and`, `$or`, `$not`, `$in` and `$neq` combine them. */
export type WalletQuery = Record<string, unknown>

/** Which credentials may answer: one query, or a list of which any one suffices. */
export type Restrictions = WalletQuery | WalletQuery[]

/** One entry of `requested_attributes`. It has `name` or `names`, and without restrictions may be self-attested. */
export interface RequestedAttributeJson {
  name?: string
  names?: string[]
  restrictions?: Restrictions
  non_revoked?: NonRevokedInterval
}

/** One entry of `requested_predicates`. */
export interface RequestedPredicateJson {
  name: string
  p_type: PredicateOperator
  p_value: number
  restrictions?: Restrictions
  non_revoked?: NonRevokedInterval
}

/** A presentation request on the wire. */
export interface PresentationRequestJson {
  name: string
  version: string
  nonce: string
  requested_attributes: Record<string, RequestedAttributeJson>
  requested_predicates: Record<string, RequestedPredicateJson>
  non_revoked?: NonRevokedInterval
  ver?: string
  /**
   * This library's extension: sets of referents that must each come from one credential. Some agents refuse a request
   * that has it. The short form keeps the same rule with standard fields alone.
   */
  same_credential?: string[][]
}

/** The wire form without its nonce. `name` and `version` have defaults. */
export type FullRequest = Partial<Omit<PresentationRequestJson, 'nonce'>>
