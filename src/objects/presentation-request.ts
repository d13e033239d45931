import { native } from '../support/addon'
import { runNow } from '../support/jobs'
import { checkFullForm, refuseNearMisses } from './request-checks'
import { expandShortForm, isShortForm, type ShortRequest } from './short-request'
import { read, WireObject } from './wire'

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
  /** This library's extension: sets of referents that must each come from one credential. Other agents ignore it. */
  same_credential?: string[][]
}

/** The wire form without its nonce. `name` and `version` have defaults. */
export type FullRequest = Partial<Omit<PresentationRequestJson, 'nonce'>>

/**
 * What a verifier asks.
 *
 * @example
 * PresentationRequest.create({ from: { definitionId }, reveal: ['name'], prove: [['age', '>=', 18]], notRevoked: true })
 */
export class PresentationRequest extends WireObject<PresentationRequestJson> {
  /** @internal */
  static readonly kind = 'PresentationRequest'

  /** Builds a request with a fresh nonce, from the short form or the full one. Use it for one presentation only. */
  static create(options: ShortRequest | FullRequest): PresentationRequest {
    return buildRequest(options)
  }

  static fromJSON(json: unknown): PresentationRequest {
    return read(PresentationRequest, json)
  }

  get name(): string {
    return this.fields.name
  }

  get nonce(): string {
    return this.fields.nonce
  }

  /** The distinct starts of its intervals. @internal */
  get intervalStarts(): number[] {
    const { non_revoked, requested_attributes, requested_predicates } = this.fields
    const questions = [...Object.values(requested_attributes), ...Object.values(requested_predicates)]
    return [...new Set(questions.flatMap((question) => (question.non_revoked ?? non_revoked)?.from ?? []))]
  }
}

/** Builds a request. `taken` names options that the caller has already used, for a complaint to list. @internal */
export function buildRequest(options: ShortRequest | FullRequest, taken: string[] = []): PresentationRequest {
  const {
    name = 'Presentation request',
    version = '1.0',
    ...asked
  } = isShortForm(options) ? expandShortForm(options, taken) : checkFullForm(options, taken)
  return read(PresentationRequest, { name, version, ...asked, nonce: runNow(native.createNonce()) })
}

/** Reads the request that a presentation is to be checked against. @internal */
export function readOwnRequest(input: unknown): PresentationRequest {
  const request = read(PresentationRequest, input)
  if (request !== input) refuseNearMisses(input)
  return request
}
