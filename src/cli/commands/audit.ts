import type { KeyAudit } from '../../objects'
import { auditPublished } from '../../objects/audit'
import { Lookup } from '../../objects/lookup'
import type { Subcommand } from '../command'
import { ledgerOptions, type LedgerOptions } from '../options'
import type { Outcome } from '../outcome'
import { openLedger } from '../session'
import { indent, quoted } from '../terminal/print'

const VERDICTS: Record<KeyAudit['status'], { title: string; advice: string }> = {
  proven: {
    title: 'PROVEN',
    advice:
      'A holder can still be known by the values shown, or by a definition or registry that few others share.',
  },
  'no-proof': {
    title: 'UNPROVEN',
    advice: "That is usual for older keys and other software's, and is no sign of cheating.",
  },
  'invalid-proof': {
    title: 'INVALID PROOF',
    advice: 'Wallets count the key as unproven. An honest issuer has no reason to publish such a proof.',
  },
  'weak-key': { title: 'WEAK KEY', advice: 'Wallets refuse its offers and its credentials.' },
}

export const auditCommand: Subcommand = {
  name: 'audit',
  summary: "check whether an issuer's key is proven unable to mark its holders; it needs no store",
  arguments: { '<definition-id>': 'the credential definition whose key to check' },
  options: ledgerOptions(),
  example: 'anoncreds audit "$definition"',
  async run(definitionId: string, options: LedgerOptions): Promise<Outcome> {
    const lookup = new Lookup(await openLedger(options))
    const definition = await lookup.need('definition', definitionId)
    const audit = await auditPublished(lookup, definitionId, definition)
    const [{ issuerId, keyFingerprint }, { title, advice }] = [definition, VERDICTS[audit.status]]
    return {
      json: { ...audit, definitionId, issuerId, keyFingerprint },
      text: [
        `${title}: ${audit.message}.`,
        ...indent([advice, `issuer: ${quoted(issuerId)}`, `key fingerprint: ${keyFingerprint}`]),
      ],
      invalid: !audit.proven,
    }
  },
}
