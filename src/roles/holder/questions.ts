import { AnonCredsError } from '../../support/errors'
import type { PresentationRequest } from '../../objects'
import type { DescribedQuestion } from '../../objects/presentation-request'
import { checkArray, invalidArgument, isRecord, quote } from '../../support/arguments'

/** The holder's own choices. Whatever is left out, the wallet picks. */
export interface Choices {
  /** The credential to use, by referent. */
  use?: Record<string, string>
  /** Attribute referents to prove that the credential has, without showing them. */
  withhold?: readonly string[]
  /** Answers in the holder's own words, for unrestricted `name` referents. */
  selfAttested?: Record<string, string>
}

/** A question with the holder's choices. @internal */
export interface Question extends DescribedQuestion {
  position: number
  answer: 'reveal' | 'withhold' | 'prove' | 'self-attest'
  credentialId?: string
}

/** @internal */
export function questionsOf(
  request: PresentationRequest,
  { use = {}, withhold = [], selfAttested = {} }: Choices,
): Question[] {
  const described = request.questions
  const [chosen, attested] = [textMap(use, 'use'), textMap(selfAttested, 'selfAttested')]
  const checkKnown = (
    referents: Iterable<string>,
    option: string,
    kind: string,
    fits: (question: DescribedQuestion) => boolean,
  ) => {
    for (const referent of referents) {
      if (described.some((question) => referentsOf(question).includes(referent) && fits(question))) continue
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        `\`${option}\` names ${quote(String(referent))}, which is not ${kind} of the request`,
      )
    }
  }
  checkKnown(chosen.keys(), 'use', 'a referent', () => true)
  checkKnown(
    checkArray(withhold, 'withhold'),
    'withhold',
    'an attribute referent',
    (question) => !question.isPredicate,
  )
  checkKnown(
    attested.keys(),
    'selfAttested',
    'an unrestricted `name` referent',
    (question) => question.allowsSelfAttestation,
  )

  return described.map((question, position) => {
    const { referent, wireReferent, isPredicate } = question
    const answer = isPredicate
      ? 'prove'
      : attested.has(referent)
        ? 'self-attest'
        : referentsOf(question).some((name) => withhold.includes(name))
          ? 'withhold'
          : 'reveal'
    return { ...question, position, answer, credentialId: chosen.get(referent) ?? chosen.get(wireReferent) }
  })
}

/** The questions that need a credential, in sets that must each share one. @internal */
export function groupsOf(questions: Question[]): Question[][] {
  const groups = new Map<unknown, Question[]>()
  for (const question of questions) {
    const { set } = question
    if (question.answer !== 'self-attest')
      groups.set(set ?? question, [...(groups.get(set ?? question) ?? []), question])
    else if (set !== undefined)
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        `${quote(question.referent)} must come from a credential, so it cannot be self-attested`,
      )
  }
  return [...groups.values()]
}

/** A caller may name a question as it was asked for, or as it is on the wire. */
function referentsOf({ referent, wireReferent }: DescribedQuestion): string[] {
  return [referent, wireReferent]
}

function textMap(record: Record<string, string>, name: string): Map<string, string> {
  if (isRecord(record) && Object.values(record).every((value) => typeof value === 'string'))
    return new Map(Object.entries(record))
  throw invalidArgument(name, 'an object of strings', record)
}
