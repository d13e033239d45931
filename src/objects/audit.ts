import { checkOptions, checkText } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import type { CredentialDefinition } from './credential-definition'
import { type KeyAudit, keyAuditOf } from './key-audit'
import type { KeyPrivacyProof } from './key-privacy-proof'
import { Lookup } from './lookup'
import type { Resolver } from './resolver'

/** What {@link auditDefinition} takes. */
export interface AuditDefinitionOptions {
  /** Where the definition and its proof are published. */
  ledger: Resolver
  /** The definition whose key to check. */
  definitionId: string
}

/**
 * Checks a published key as a wallet would, and says whether it is proven unable to mark a holder's presentations.
 * Anyone can run it. It throws if the ledger has no such definition, or cannot be reached.
 *
 * @example
 * const { proven, message } = await auditDefinition({ ledger, definitionId })
 */
export async function auditDefinition(options: AuditDefinitionOptions): Promise<KeyAudit> {
  const { ledger, definitionId } = checkOptions(options, ['ledger', 'definitionId'])
  const lookup = new Lookup(ledger)
  const definition = await lookup.need('definition', checkText(definitionId, 'definitionId'))
  return auditPublished(lookup, definitionId, definition)
}

/** The same for a definition that is already resolved. @internal */
export async function auditPublished(
  lookup: Lookup,
  definitionId: string,
  definition: CredentialDefinition,
): Promise<KeyAudit> {
  const alone = await definition.audit()
  if (alone.status === 'weak-key') return alone
  let privacyProof: KeyPrivacyProof | undefined
  try {
    privacyProof = await lookup.keyPrivacyProof(definitionId)
  } catch (error) {
    if (error instanceof AnonCredsError && (error.code === 'MALFORMED' || error.code === 'LIMIT_EXCEEDED'))
      return keyAuditOf({ status: 'invalid-proof' })
    throw error
  }
  return privacyProof ? definition.audit({ privacyProof }) : alone
}
