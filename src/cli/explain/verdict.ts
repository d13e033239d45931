import type {
  AttributeResult,
  CredentialResult,
  ReasonCode,
  VerificationResult,
  Verified,
} from '../../objects'
import type { Outcome } from '../outcome'
import { indent, quoted, timeText } from '../terminal/print'

/** What usually lies behind a reason, where its message does not say. */
const HINTS: Partial<Record<ReasonCode, string>> = {
  UNKNOWN_OBJECT:
    'Either it was never published, or --allow-issuer leaves its issuer out, or it is not on did:web and needs --ledger.',
  INVALID_PROOF:
    'It was made for another request, or has been changed, or its credential is revoked or not genuine.',
  REQUEST_EXPIRED: 'Ask again, with a longer --expires-in if need be.',
}

export function verdictOutcome(result: VerificationResult): Outcome & { text: string[] } {
  if (result.verified) return { json: result, text: ['VALID. It proves:', ...indent(describeProven(result))] }
  const { code, message } = result.reason
  const hint = HINTS[code]
  return {
    json: result,
    text: [`INVALID (${code}): ${message}`, ...indent(hint ? [hint] : [])],
    invalid: true,
  }
}

function describeProven({ attributes, groups, predicates, credentials }: Verified): string[] {
  const answers = [attributes, ...Object.values(groups)].flatMap((group) => Object.values(group))
  const proven = credentials.flatMap(({ issuerId, definitionId, revocation }, position) => [
    `a credential from ${quoted(issuerId)}`,
    ...indent([
      ...answers
        .filter((one) => one.status !== 'self-attested' && one.credential === position)
        .map(describeAnswer),
      ...Object.values(predicates)
        .filter(({ credential }) => credential === position)
        .map(({ name, operator, bound }) => `${quoted(name)} ${operator} ${bound}`),
      describeRevocation(revocation),
      `definition: ${quoted(definitionId)}`,
    ]),
  ])
  const claimed = answers.filter(({ status }) => status === 'self-attested').map(describeAnswer)
  return [...(proven.length > 0 ? proven : ['nothing: no credential took part']), ...claimed]
}

function describeAnswer(answer: AttributeResult): string {
  const name = quoted(answer.name)
  if (answer.status === 'revealed') return `${name} = ${quoted(answer.value)}`
  if (answer.status === 'withheld') return `${name} is WITHHELD: it has one, but does not show it`
  return `NOT PROVEN, the holder's own word: ${name} = ${quoted(answer.claimed)}`
}

function describeRevocation(revocation: CredentialResult['revocation']): string {
  if (revocation.status === 'not-revoked')
    return `not revoked at ${timeText(revocation.at)}, by a ${revocation.binding}ly bound proof`
  return revocation.status === 'irrevocable' ? 'it cannot be revoked' : 'revocation was NOT CHECKED'
}
