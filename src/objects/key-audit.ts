/** What checking an issuer's key found. */
export interface KeyAudit {
  /** Whether the key is proven unable to mark a holder's presentations. */
  proven: boolean
  /**
   * Why it is or is not. `'no-proof'` is usual for older keys and those of other software, and is no sign of
   * cheating. With `'invalid-proof'` the published proof does not hold. Wallets refuse a `'weak-key'` outright.
   */
  status: 'proven' | 'no-proof' | 'invalid-proof' | 'weak-key'
  /** The same in a sentence, for people. */
  message: string
}

const MESSAGES = {
  proven: "The issuer's key is proven unable to mark a holder's presentations",
  'no-proof': "The issuer's key has no privacy proof, so holders must trust that it was made honestly",
  'invalid-proof': "The privacy proof does not hold for the issuer's key",
}

/** The addon's `key_privacy::Audit`. @internal */
export type KeyFinding = { status: keyof typeof MESSAGES } | { status: 'weak-key'; flaw: string }

/** @internal */
export function keyAuditOf(finding: KeyFinding): KeyAudit {
  const message = finding.status === 'weak-key' ? finding.flaw : MESSAGES[finding.status]
  return { proven: finding.status === 'proven', status: finding.status, message }
}
