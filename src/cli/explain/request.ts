import type { NonRevokedInterval, PresentationRequest, Restrictions } from '../../objects'
import { isRecord } from '../../support/arguments'
import { indent, quoted, timeText } from '../terminal/print'

const FIELDS = new Map([
  ['cred_def_id', 'the definition'],
  ['issuer_did', 'the issuer'],
  ['issuer_id', 'the issuer'],
  ['schema_id', 'the schema'],
  ['schema_name', "the schema's name"],
  ['schema_version', "the schema's version"],
  ['schema_issuer_did', "the schema's author"],
  ['schema_issuer_id', "the schema's author"],
  ['rev_reg_id', 'the registry'],
])
const TESTS = new Map([
  ['$neq', 'is not'],
  ['$in', 'is one of'],
])

export function describeRequest(request: PresentationRequest): string[] {
  const { name, requested_attributes, requested_predicates, non_revoked } = request.toJSON()
  const { questions } = request
  const referentsOf = (key: string, isPredicate: boolean) => {
    const own = questions.filter((one) => one.wireReferent === key && one.isPredicate === isPredicate)
    return `${own.length > 1 ? 'referents' : 'referent'} ${own.map(({ referent }) => quoted(referent)).join(', ')}`
  }
  const sets = [...new Set(questions.flatMap(({ set }) => set ?? []))].map((set) =>
    questions.filter((one) => one.set === set).map(({ referent }) => referent),
  )
  const conditions = (
    asked: { restrictions?: Restrictions; non_revoked?: NonRevokedInterval },
    otherwise: string,
  ) => {
    const [source, interval] = [describeQuery(asked.restrictions), asked.non_revoked ?? non_revoked]
    return indent([
      source ? `from a credential where ${source}` : otherwise,
      interval ? `not revoked ${describeInterval(interval)}` : 'revoked or not',
    ])
  }
  const anyone = 'from any credential, even one that the holder made'
  return [
    `Under the title ${quoted(name)}, it asks the holder to:`,
    ...Object.entries(requested_attributes ?? {}).flatMap(([referent, asked]) => [
      `show ${(asked.names ?? [asked.name]).map(quoted).join(' and ')} (${referentsOf(referent, false)})`,
      ...conditions(asked, asked.names ? anyone : "from any credential, or in the holder's own words"),
    ]),
    ...Object.entries(requested_predicates ?? {}).flatMap(([referent, asked]) => [
      `prove ${quoted(asked.name)} ${asked.p_type} ${asked.p_value} (${referentsOf(referent, true)})`,
      ...conditions(asked, anyone),
    ]),
    ...sets.map((set) => `answer ${set.map(quoted).join(' and ')} from one credential`),
  ]
}

function describeInterval({ from, to }: NonRevokedInterval): string {
  if (from == null)
    return to == null ? 'at some time, however long ago' : `at some time up to ${timeText(to)}`
  if (to == null) return `at some time since ${timeText(from)}`
  return from === to ? `at ${timeText(to)}` : `at some time from ${timeText(from)} to ${timeText(to)}`
}

/** Empty for a query that has no condition. A blank alternative is left out, as the verifier leaves it out. */
function describeQuery(query: unknown): string {
  if (Array.isArray(query)) return join(query.map(describeQuery), 'or')
  if (!isRecord(query)) return ''
  const conditions = Object.entries(query).filter(([, value]) => value !== null)
  return join(conditions.map(describeCondition), 'and')
}

function describeCondition([key, value]: [string, unknown]): string {
  if (key === '$not') return `not (${describeQuery(value) || 'anything'})`
  if (key === '$or') return describeQuery(value)
  if (key === '$and') return join([value].flat().map(describeQuery), 'and')
  const [, attribute, part] = /^attr::(.*)::(value|marker)$/s.exec(key) ?? []
  if (part === 'marker' && !isRecord(value)) return `there is an attribute ${quoted(attribute)}`
  const field = part === 'value' ? `the value of ${quoted(attribute)}` : (FIELDS.get(key) ?? quoted(key))
  if (!isRecord(value)) return `${field} is ${quoted(value)}`
  const tests = Object.entries(value).map(
    ([test, operand]) => `${field} ${TESTS.get(test) ?? test} ${quoted(operand)}`,
  )
  return join(tests, 'and')
}

function join(parts: string[], word: string): string {
  const said = parts.filter((part) => part !== '')
  return said.length > 1 ? `(${said.join(` ${word} `)})` : (said[0] ?? '')
}
