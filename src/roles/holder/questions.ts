import { AnonCredsError } from '../../support/errors'
import type { NonRevokedInterval, PresentationRequest } from '../../objects'
import { native } from '../../support/addon'
import { checkArray, invalidArgument, isRecord, quote } from '../../support/arguments'
import { runNow } from '../../support/jobs'

/** The holder's own choices. Whatever is left out, the wallet picks. */
export interface Choices {
  /** The credential to use, by referent. */
  use?: Record<string, string>
  /** Attribute referents to prove that the credential has, without showing them. */
  withhold?: readonly string[]
  /** Answers in the holder's own words, for unrestricted `name` referents. */
  selfAttested?: Record<string, string>
}

/** The addon's `holder::Description`, with the holder's choices. */
export interface Question {
  position: number
  referent: string
  names: string[]
  normalNames: string[]
  isPredicate: boolean
  allowsSelfAttestation: boolean
  interval?: NonRevokedInterval
  restrictsRegistry: boolean
  plans: string[][]
  ranges?: string[]
  answer: 'reveal' | 'withhold' | 'prove' | 'self-attest'
  credentialId?: string
}

export function questionsOf(
  request: PresentationRequest,
  { use = {}, withhold = [], selfAttested = {} }: Choices,
): Question[] {
  const described = JSON.parse(runNow(native.describeQuestions(request.handle))) as Omit<
    Question,
    'position' | 'answer'
  >[]
  const [chosen, attested] = [textMap(use, 'use'), textMap(selfAttested, 'selfAttested')]
  const checkKnown = (
    referents: Iterable<string>,
    option: string,
    kind: string,
    fits: (question: (typeof described)[number]) => boolean,
  ) => {
    for (const referent of referents) {
      if (described.some((question) => question.referent === referent && fits(question))) continue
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
    const { referent, isPredicate } = question
    const answer = isPredicate
      ? 'prove'
      : attested.has(referent)
        ? 'self-attest'
        : withhold.includes(referent)
          ? 'withhold'
          : 'reveal'
    return { ...question, position, answer, credentialId: chosen.get(referent) }
  })
}

/** The questions that need a credential, in sets that must each share one. */
export function groupsOf(request: PresentationRequest, questions: Question[]): Question[][] {
  const sets = request.toJSON().same_credential ?? []
  const groups = new Map<unknown, Question[]>()
  for (const question of questions) {
    const set = sets.find((referents) => referents.includes(question.referent))
    if (question.answer !== 'self-attest')
      groups.set(set ?? question, [...(groups.get(set ?? question) ?? []), question])
    else if (set)
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        `${quote(question.referent)} must come from a credential, so it cannot be self-attested`,
      )
  }
  return [...groups.values()]
}

function textMap(record: Record<string, string>, name: string): Map<string, string> {
  if (isRecord(record) && Object.values(record).every((value) => typeof value === 'string'))
    return new Map(Object.entries(record))
  throw invalidArgument(name, 'an object of strings', record)
}
