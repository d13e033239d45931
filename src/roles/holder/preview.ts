import type { PredicateOperator, PresentationRequest } from '../../objects'
import { native } from '../../support/addon'
import { runNow } from '../../support/jobs'
import type { Obstacle } from './obstacle'
import type { Planner, Use } from './planner'
import { groupsOf, type Question } from './questions'
import { describe, type HeldCredential } from './wallet'

/** What a presentation would hold, worked out before anything is sent. */
export interface Preview {
  canPresent: boolean
  /** What stands in the way; empty if `canPresent`. */
  obstacles: Obstacle[]
  /** Each of the request's referents, with the credentials that could answer it. */
  referents: ReferentPreview[]
  /** What the verifier would learn from each credential. */
  disclosures: Disclosure[]
  /** Pass it to `present`, with the same other choices, to send exactly this. */
  use: Record<string, string>
}

/** One referent of a request. */
export interface ReferentPreview {
  referent: string
  kind: 'attribute' | 'predicate'
  names: string[]
  /** Whether the holder may answer in its own words. */
  allowsSelfAttestation: boolean
  /** Newest first, and unrevoked where that is asked. */
  candidates: HeldCredential[]
}

/** What one credential would disclose, besides its issuer, schema and definition. */
export interface Disclosure {
  credential: HeldCredential
  /** The values that would be shown, by name. An integer is in its plain spelling, as it would be sent. */
  revealed: Record<string, string>
  /** Attributes that it would be shown to have. */
  withheld: string[]
  predicates: { name: string; operator: PredicateOperator; bound: number }[]
  /** Whether it would be shown to be unrevoked, which also names its registry. */
  provesNotRevoked: boolean
}

/** @internal */
export async function buildPreview(
  request: PresentationRequest,
  questions: Question[],
  planner: Planner,
  limit: number,
  keepPadding: boolean,
): Promise<Preview> {
  const groups = groupsOf(questions)
  await planner.fetchListsAhead(questions)
  const { uses, obstacles } = await planner.plan(groups)

  const candidates = new Map<Question, HeldCredential[]>()
  for (const group of [
    ...groups,
    ...questions.filter(({ answer }) => answer === 'self-attest').map((question) => [question]),
  ]) {
    const { found } = await planner.search(
      group.map((question) => ({ ...question, credentialId: undefined })),
      limit,
    )
    // A group may fit only beside another's revealed values, where a search for it alone finds nothing.
    const fitting =
      found.length > 0 ? found : uses.filter((use) => use.questions.includes(group[0] as Question))
    for (const question of group)
      candidates.set(
        question,
        fitting.map(({ entry }) => describe(entry)),
      )
  }

  return {
    canPresent: obstacles.length === 0,
    obstacles,
    referents: questions.map((question) => ({
      referent: question.referent,
      kind: question.isPredicate ? 'predicate' : 'attribute',
      names: question.names,
      allowsSelfAttestation: question.allowsSelfAttestation,
      candidates: candidates.get(question) ?? [],
    })),
    disclosures: uses.map((use) => disclosureOf(use, request, keepPadding)),
    use: Object.fromEntries(
      uses.flatMap(({ entry, questions }) => questions.map(({ referent }) => [referent, entry.id])),
    ),
  }
}

function disclosureOf(
  { entry, questions, statusList }: Use,
  request: PresentationRequest,
  keepPadding: boolean,
): Disclosure {
  const credential = describe(entry)
  const namesIn = (answer: Question['answer']) => {
    const asked = questions.flatMap((question) => (question.answer === answer ? question.normalNames : []))
    return Object.keys(credential.values).filter((name) => asked.includes(native.normalizeName(name)))
  }
  const revealed = namesIn('reveal')
  const proven = Object.entries(request.toJSON().requested_predicates).filter(([referent]) =>
    questions.some((question) => question.isPredicate && question.wireReferent === referent),
  )
  return {
    credential,
    revealed: Object.fromEntries(
      Object.entries(entry.summary.values)
        .filter(([name]) => revealed.includes(name))
        .map(([name, value]) => [name, runNow(native.revealedText(JSON.stringify(value), keepPadding))]),
    ),
    withheld: namesIn('withhold').filter((name) => !revealed.includes(name)),
    predicates: proven.map(([, { name, p_type, p_value }]) => ({ name, operator: p_type, bound: p_value })),
    provesNotRevoked: statusList !== undefined,
  }
}
