// Where our verdict may differ from ACA-Py's. Each entry quotes its `rule` from the migration guide, and applies
// `when` one of the answers has the feature that the rule is about. Either we reject with `code`, or we accept and
// ACA-Py `says` why it does not.
const { entriesMet, normal, valueOf, valueTerms } = require('./generator')

const RESTRICTION = /restriction validation failed/
const onlyMeets = (hasFeature) => (answer) =>
  entriesMet(answer).length > 0 && entriesMet(answer).every((entry) => hasFeature(entry, answer))
const namesOtherDid = (entry, { credential }) =>
  !credential.index && Object.keys(entry).some((key) => key.endsWith('_did'))
const testsOddName = (entry, { names }) =>
  valueTerms(entry).some(([name]) => name.includes(':') || !names.includes(name))
const testsPaddedInteger = (entry, { credential }) =>
  valueTerms(entry).some(([name, text]) => {
    const { encoded } = valueOf(credential, name)
    return encoded.length <= 11 && encoded !== text
  })
const isHashedNumber = ({ raw, encoded }) => encoded.length > 11 && /^\s*\p{Nd}[\p{Nd}_]{0,5}$/u.test(raw)

const DIFFERENCES = [
  {
    rule: 'The answers to a short-form request come from different sub-proofs',
    code: 'NOT_SAME_CREDENTIAL',
    when: ({ at }, [first]) => at !== first.at,
  },
  {
    rule: 'a status list that was not in force during the interval of every referent',
    code: 'TIMESTAMP_OUT_OF_RANGE',
    when: ({ interval, time }) => time < interval?.from || time > interval?.to,
  },
  {
    rule: 'no non-revocation proof, although an interval applies to one of its referents',
    code: 'REVOCATION_PROOF_MISSING',
    when: ({ credential, interval, time }) => credential.index && interval && time === undefined,
  },
  {
    rule: '`attr::x::value` needs `x` revealed',
    code: 'RESTRICTION_NOT_MET',
    when: ({ asked, shown }) =>
      asked.restrictions?.flatMap(valueTerms).some(([name]) => !shown.includes(normal(name))),
  },
  {
    rule: '`issuer_did` and `schema_issuer_did` match any kind of id',
    says: RESTRICTION,
    when: onlyMeets(namesOtherDid),
  },
  {
    rule: 'A restriction can test the value of any attribute that its sub-proof reveals',
    says: RESTRICTION,
    when: onlyMeets((entry, answer) => namesOtherDid(entry, answer) || testsOddName(entry, answer)),
  },
  {
    rule: 'A restriction on an integer matches every spelling of it',
    says: RESTRICTION,
    when: onlyMeets((entry, answer) => namesOtherDid(entry, answer) || testsPaddedInteger(entry, answer)),
  },
  {
    rule: 'Text that only Python reads as an integer',
    says: /Encoded representation mismatch/,
    when: ({ credential, shown }) => shown.some((name) => isHashedNumber(valueOf(credential, name))),
  },
  {
    rule: 'An older status list counts if it was still in force at `from`',
    says: /Invalid timestamp/,
    when: ({ interval, time }) => time < interval?.from,
  },
  {
    rule: "A referent's own interval replaces the request's, even if it is withheld",
    says: /Invalid timestamp/,
    when: ({ asked, answer }) => asked.non_revoked && answer === 'withhold',
  },
  {
    rule: 'A non-revocation proof may also cover referents that have no interval',
    says: /is superfluous/,
    when: ({ interval, time }) => !interval && time !== undefined,
  },
  {
    rule: 'A whole group may be withheld',
    says: /Missing requested attribute group/,
    when: ({ asked, answer }) => asked.names && answer === 'withhold',
  },
]

module.exports = { DIFFERENCES }
