import type { RejectionReason } from '../objects/verification-result'
import { nativePolicy, POLICY_FIELDS, type VerificationPolicy } from '../objects/verify'
import { checkOptions } from '../support/arguments'
import { withOfficialErrors } from './error'

let policy: VerificationPolicy = {}
let rejection: RejectionReason | undefined

/**
 * Gives up checks for every later call through `/compat` and `/credo`. Each call replaces the last; `{}` restores
 * every check.
 *
 * @example
 * setVerificationPolicy({ dangerouslyAcceptUnprovenRawValues: true })
 */
export function setVerificationPolicy(options: VerificationPolicy): void {
  withOfficialErrors(() => nativePolicy(checkOptions(options, POLICY_FIELDS)))
  policy = { ...options }
}

/**
 * Why the latest verification gave `false` or threw; `undefined` if it passed, or never reached a verdict.
 *
 * @example
 * if (!presentation.verify(options)) console.log(lastRejection()?.code)
 */
export function lastRejection(): RejectionReason | undefined {
  return rejection
}

/** @internal */
export function currentPolicy(): VerificationPolicy {
  return policy
}

/** @internal */
export function noteRejection(reason: RejectionReason | undefined): void {
  rejection = reason
}
