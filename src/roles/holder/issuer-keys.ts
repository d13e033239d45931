import { auditPublished } from '../../objects/audit'
import type { CredentialDefinition, KeyAudit } from '../../objects'
import { keyAuditOf } from '../../objects/key-audit'
import type { Lookup } from '../../objects/lookup'
import type { Store } from '../../store'
import { newOrderedId } from '../../store/records'
import { quote } from '../../support/arguments'
import { AnonCredsError, codeOf } from '../../support/errors'
import { publishNotice } from '../../support/events'

/** One empty record for each proven key. The fingerprint is a tag, because a store does not hide its ids. */
const PROVEN_KEYS = 'holder.proven-keys'

/** What a wallet knows of its issuers' keys. It goes by a key's content, since a ledger could give an id a new key. */
export class IssuerKeys {
  constructor(
    private readonly store: Store,
    private readonly lookup: Lookup,
    private readonly requireProven: boolean,
  ) {}

  /** Checks a key and its proof, unless the wallet has seen that proof hold before. */
  async audit(definitionId: string, definition: CredentialDefinition): Promise<KeyAudit> {
    const tags = [definition.keyFingerprint]
    const [known] = await this.store.find(PROVEN_KEYS, { tags, limit: 1 })
    if (known) return keyAuditOf({ status: 'proven' })
    const audit = await auditPublished(this.lookup, definitionId, definition)
    if (audit.proven)
      await this.store.commit([{ collection: PROVEN_KEYS, id: newOrderedId(), value: '', tags }])
    return audit
  }

  /** Whether a key is proven. It throws if the wallet may not take a credential under it. */
  async admit(definitionId: string, definition: CredentialDefinition): Promise<boolean> {
    let audit: KeyAudit
    try {
      audit = await this.audit(definitionId, definition)
    } catch (error) {
      // A wallet that takes unproven keys has no need of the proof, so it does not fail for want of one.
      if (this.requireProven || codeOf(error) !== 'LEDGER_UNAVAILABLE') throw error
      publishNotice({
        role: 'holder',
        notice: 'key-proof-unavailable',
        code: codeOf(error),
        id: definitionId,
      })
      return false
    }
    if (audit.status === 'weak-key') throw new AnonCredsError('WEAK_KEY', audit.message)
    if (audit.proven || !this.requireProven) return audit.proven
    throw new AnonCredsError(
      'UNPROVEN_KEY',
      `${audit.message}. \`requireProvenKeys\` refuses the definition ${quote(definitionId)}`,
    )
  }
}
