import { quote } from '../../support/arguments'

/** Why a referent cannot be answered. */
export interface Obstacle {
  /** The code of the error that `present` would throw. */
  code: 'CANNOT_PRESENT' | 'CREDENTIAL_REVOKED'
  /** The referent that cannot be answered. */
  referent: string
  /** The cause in a sentence. It holds no attribute's value. */
  message: string
  /** The cause as data, for a wallet to put in its own words. */
  cause: ObstacleCause
  /** The credential that comes nearest to answering, which `cause` is about. It is absent if none comes near. */
  credentialId?: string
}

/** What stops a credential from answering. Later releases may add kinds. */
export type ObstacleCause =
  /** No credential in the wallet comes near. */
  | { kind: 'no-credential' }
  /** The credential does not have this attribute. */
  | { kind: 'missing-attribute'; attribute: string }
  /** A restriction does not hold. `term` is its key, such as `'schema_name'`, and is absent if no credential could meet it. */
  | { kind: 'restriction-not-met'; term?: string }
  /** A restriction on this attribute's value holds, but the verifier can see that only if the value is revealed. */
  | { kind: 'value-not-revealed'; attribute: string }
  /** A predicate is asked of a value that is not a 32-bit integer. */
  | { kind: 'not-an-integer'; attribute: string }
  /** The value does not meet the predicate. */
  | { kind: 'predicate-not-met'; attribute: string }
  /** The value meets the predicate, but is 2^31 or more from its bound, which cannot be proven. */
  | { kind: 'bound-too-far'; attribute: string }
  /** One credential would have to reveal this attribute and prove a predicate on it. */
  | { kind: 'revealed-and-proven'; attribute: string }
  /** `use` picks different credentials for referents that must share one. */
  | { kind: 'conflicting-choice' }
  /** Non-revocation is asked, but the credential was issued without a registry. */
  | { kind: 'no-registry' }
  /** The credential's registry has no status list that fits the time asked. */
  | { kind: 'no-status-list' }
  /** The holder has `requireProvenKeys` on, and the key of the credential's issuer is not proven. */
  | { kind: 'unproven-key' }
  /** The credential is revoked. */
  | { kind: 'revoked' }

/** An obstacle before it is worded. This extends the addon's `holder::Obstacle`. @internal */
export interface Refusal {
  referent: string
  cause: ObstacleCause
  message: string
  /** How many things are wrong with the credential. */
  faults: number
  credentialId?: string
}

/** @internal */
export function toObstacle({ referent, cause, message, credentialId }: Refusal): Obstacle {
  return {
    code: cause.kind === 'revoked' ? 'CREDENTIAL_REVOKED' : 'CANNOT_PRESENT',
    referent,
    message: `Cannot answer ${quote(referent)}: ${message}`,
    cause,
    ...(credentialId !== undefined && { credentialId }),
  }
}
