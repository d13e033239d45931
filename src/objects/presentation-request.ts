import { native } from '../support/addon'
import { runNow } from '../support/jobs'
import type { FullRequest, NonRevokedInterval, PresentationRequestJson } from './presentation-request-json'
import { checkFullForm, refuseNearMisses } from './request-checks'
import { expandShortForm, isShortForm, type ShortRequest } from './short-request'
import { read } from './wire'
import { WireObject } from './wire-object'

/** The addon's `holder::Description`. @internal */
export interface DescribedQuestion {
  referent: string
  wireReferent: string
  /** Questions with the same number must be answered from one credential. */
  set?: number
  names: string[]
  normalNames: string[]
  isPredicate: boolean
  allowsSelfAttestation: boolean
  interval?: NonRevokedInterval
  restrictsRegistry: boolean
  plans: string[][]
  ranges?: string[]
}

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

  /** Reads a request from its wire form, or from that form as JSON text. */
  static fromJSON(json: unknown): PresentationRequest {
    return read(PresentationRequest, json)
  }

  /** The title that the holder sees. */
  get name(): string {
    return this.fields.name
  }

  /** The random number that ties a presentation to this request. */
  get nonce(): string {
    return this.fields.nonce
  }

  /** The distinct starts of its intervals. @internal */
  get intervalStarts(): number[] {
    const { non_revoked, requested_attributes, requested_predicates } = this.fields
    const questions = [...Object.values(requested_attributes), ...Object.values(requested_predicates)]
    const starts = questions.flatMap((question) => (question.non_revoked ?? non_revoked)?.from ?? [])
    return [...new Set(starts.map((from) => Math.min(from, Number.MAX_SAFE_INTEGER)))]
  }

  /** What it asks, under the referents that callers use. @internal */
  get questions(): DescribedQuestion[] {
    return JSON.parse(runNow(native.describeQuestions(this.handle))) as DescribedQuestion[]
  }
}

/** Builds a request. `taken` names options that the caller has already used, for a complaint to list. @internal */
export function buildRequest(options: ShortRequest | FullRequest, taken: string[] = []): PresentationRequest {
  const {
    name = 'Presentation request',
    version = '1.0',
    ...asked
  } = isShortForm(options) ? expandShortForm(options, taken) : checkFullForm(options, taken)
  const request = read(PresentationRequest, { name, version, ...asked, nonce: runNow(native.createNonce()) })
  runNow(native.checkRequestIntent(request.handle))
  return request
}

/** Reads the request that a presentation is to be checked against. @internal */
export function readOwnRequest(input: unknown): PresentationRequest {
  const request = read(PresentationRequest, input)
  if (request !== input) refuseNearMisses(input)
  return request
}
