import type { CreateCredentialRequestOptions } from '../objects'
import type { RejectionReason } from '../objects/verification-result'
import { nativePolicy, POLICY_FIELDS, type VerificationPolicy } from '../objects/verify'
import { checkFlag, checkOptions } from '../support/arguments'
import { withOfficialErrors } from './error'

let policy: VerificationPolicy = {}
let incompleteKeyProofs = false
let rejection: RejectionReason | undefined

/**
 * Gives up checks for every later call through `/compat` and `/credo`. Each call replaces the last; `{}` restores
 * every check.
 *
 * @example
 * setVerificationPolicy({ dangerouslyAcceptUnprovenRawValues: true })
 */
export function setVerificationPolicy(
  options: VerificationPolicy & Pick<CreateCredentialRequestOptions, 'dangerouslyAcceptIncompleteKeyProofs'>,
): void {
  withOfficialErrors(() => {
    const { dangerouslyAcceptIncompleteKeyProofs: incomplete, ...rest } = checkOptions(options, [
      ...POLICY_FIELDS,
      'dangerouslyAcceptIncompleteKeyProofs',
    ])
    nativePolicy(rest)
    incompleteKeyProofs = checkFlag(incomplete, 'dangerouslyAcceptIncompleteKeyProofs')
    policy = rest
  })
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
export function acceptsIncompleteKeyProofs(): boolean {
  return incompleteKeyProofs
}

/** @internal */
export function noteRejection(reason: RejectionReason | undefined): void {
  rejection = reason
}
