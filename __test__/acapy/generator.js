// Seeded exchanges, and the verdict that the documented rules give each. The rules are worked out here from the
// credentials' plain facts, without the library.
const { PresentationRequest } = require('anoncreds-napi')
const { wire } = require('../support/world')
const { TIMELINE } = require('./world')

const INTERVALS = [
  { to: 2500 },
  { from: 1000, to: 1000 },
  { from: 1500, to: 1500 },
  { from: 2500, to: 2500 },
  { from: 0, to: 3500 },
  { from: 1500, to: 2500 },
  { from: 2100, to: 2900 },
  { from: 2000 },
  { from: 3000, to: 4_102_444_800 },
]
const normal = (name) => name.replaceAll(' ', '').toLowerCase()
const valueOf = ({ values }, name) =>
  Object.entries(values).find(([own]) => normal(own) === normal(name))?.[1]
const listAt = (time) => TIMELINE.findLast(([start]) => start <= time)?.[0]
const isRevokedAt = ({ index }, time) =>
  TIMELINE.some(([start, revoked]) => start <= time && revoked === index)

/**
 * One exchange: the `request`, its `questions` with the credential that answers each, and how the wallet may `cheat`.
 * `ours` says whether this library builds the request.
 */
function generate(random, credentials, { ours }) {
  const { below, pick } = random
  const chance = (percent) => below(100) < percent
  const take = (items) => items.splice(below(items.length), 1)[0]
  const spell = (name) => (chance(75) ? name : pick([name.toUpperCase(), normal(name), ` ${name}`]))
  const [members, identities] = [true, false].map((kind) =>
    credentials.filter(({ index }) => kind === !!index),
  )

  function predicateOn(credential, name) {
    const [value, p_type] = [Number(valueOf(credential, name).encoded), pick(['>=', '>', '<=', '<'])]
    const gap = pick([0, 1, 1000]) + (p_type.length === 1 ? 1 : 0)
    return { name, p_type, p_value: p_type[0] === '>' ? value - gap : value + gap }
  }

  function entryFor(credential, shown) {
    // Other verifiers read the `_did` keys only for Indy's issuers, so elsewhere they are kept rare.
    const terms = Object.entries(credential.facts).filter(
      ([key]) => credential.index || !key.endsWith('_did') || chance(15),
    )
    const entry = Object.fromEntries(Array.from({ length: 1 + below(2) }, () => take(terms)))
    if (chance(8)) entry[pick(Object.keys(entry))] += '9'
    if (shown.length > 0 && chance(20)) {
      const name = pick(shown)
      entry[`attr::${name}::value`] = chance(80) ? valueOf(credential, name).raw : 'other'
    } else if (!ours && chance(4)) entry['attr::age::value'] = valueOf(credential, 'age').raw
    return entry
  }

  function restrictionsFor(credential, shown) {
    const entries = [entryFor(credential, shown)]
    if (chance(20)) entries.splice(below(2), 0, { issuer_did: 'did:example:other' })
    // This library refuses to build a request with a blank entry, but reads one.
    if (!ours && chance(12)) entries.splice(below(2), 0, {})
    return entries
  }

  function fullForm() {
    const json = { requested_attributes: {}, requested_predicates: {} }
    if (chance(40)) json.non_revoked = pick(INTERVALS)
    const questions = []
    for (const credential of pick([[members], [members], [identities], [members, identities]]).map(pick)) {
      const names = Object.keys(credential.values).filter((name) => name !== 'age')
      const local = chance(30) && pick(INTERVALS)
      const add = (part, asked, answer, shown = []) => {
        const referent = `${pick(['r', 'a b', 'é', '0_', '"'])}${questions.length}`
        if (asked.names || chance(80)) asked.restrictions = restrictionsFor(credential, shown)
        if (local && chance(85)) asked.non_revoked = chance(85) ? local : pick(INTERVALS)
        json[part][referent] = asked
        questions.push({ referent, credential, answer })
      }
      const [withGroup, withPredicate] = [chance(40), chance(25)]
      if (withGroup) {
        const group = [take(names), take(names)].map(spell)
        add('requested_attributes', { names: group }, chance(8) ? 'withhold' : 'reveal', group)
      }
      if (!withGroup || chance(50)) {
        const [name, answer] = [spell(take(names)), chance(15) ? 'withhold' : 'reveal']
        add('requested_attributes', { name }, answer, [name])
      }
      if (withPredicate) add('requested_predicates', predicateOn(credential, spell('age')), 'prove')
    }
    if (chance(10)) {
      const restrictions = chance(30) && [{ issuer_did: 'did:example:other' }]
      json.requested_attributes.phone = { name: 'phone', ...(restrictions && { restrictions }) }
      questions.push({ referent: 'phone', answer: 'attest' })
    }
    const nonce = String(1 + below(2 ** 40))
    const request = ours
      ? wire(PresentationRequest.create(json))
      : { name: 'check', version: '1.0', nonce, ...json }
    return { request, questions }
  }

  function shortForm() {
    const credential = pick(pick([members, identities]))
    const names = Object.keys(credential.values).filter((name) => name !== 'age')
    const { name, p_type, p_value } = predicateOn(credential, 'age')
    const request = wire(
      PresentationRequest.create({
        from: chance(75)
          ? { definitionId: credential.facts.cred_def_id }
          : { issuerId: credential.facts.issuer_did },
        reveal: Array.from({ length: 1 + below(3) }, () => take(names)),
        prove: chance(50) ? [[name, p_type, p_value]] : [],
        notRevoked: pick([false, true, new Date(1_500_000), new Date(2_500_000)]),
      }),
    )
    // ACA-Py keeps one witness for a registry, so only an irrevocable credential is mixed with another.
    const shown = !credential.index && chance(40) ? pick(identities) : credential
    const questions = [
      ...Object.keys(request.requested_attributes).map((referent) => ({
        referent,
        credential: shown,
        answer: 'reveal',
      })),
      ...Object.keys(request.requested_predicates).map((referent) => ({
        referent,
        credential,
        answer: 'prove',
      })),
    ]
    return { request, questions, isShort: true }
  }

  const exchange = ours && chance(35) ? shortForm() : fullForm()
  for (const question of exchange.questions) {
    const part = question.answer === 'prove' ? 'requested_predicates' : 'requested_attributes'
    question.asked = exchange.request[part][question.referent]
    question.names = question.asked.names ?? [question.asked.name]
    question.interval = question.asked.non_revoked ?? exchange.request.non_revoked
  }
  const cheats = ['old list', 'no list']
  if (exchange.questions.some(({ answer }) => answer === 'prove')) cheats.push('easier bound')
  return { ...exchange, cheat: chance(25) ? pick(cheats) : undefined }
}

/** The request that a careless or dishonest wallet answers instead. It has no restrictions. */
function bend({ request }, cheat) {
  const bent = wire(request)
  for (const asked of [
    bent,
    ...Object.values(bent.requested_attributes),
    ...Object.values(bent.requested_predicates),
  ]) {
    delete asked.restrictions
    if (cheat === 'no list') delete asked.non_revoked
    if (cheat === 'old list' && asked.non_revoked) asked.non_revoked = { to: 1000 }
    if (cheat === 'easier bound' && asked.p_type) asked.p_value += asked.p_type[0] === '>' ? -1 : 1
  }
  return bent
}

/** The questions, each with the time of its sub-proof's status list and the signed names that the sub-proof shows. */
function answersIn({ questions }, { proof, requested_proof, identifiers }) {
  const given = Object.assign({}, ...Object.values(requested_proof))
  return questions.map((question) => {
    const at = given[question.referent].sub_proof_index
    const shown = Object.keys(proof.proofs[at]?.primary_proof.eq_proof.revealed_attrs ?? {})
    return { ...question, at, shown, time: identifiers[at]?.timestamp ?? undefined }
  })
}

/** The attribute and text of each restriction on a value. */
function valueTerms(entry) {
  return Object.entries(entry).flatMap(([key, text]) =>
    key.startsWith('attr::') ? [[key.slice('attr::'.length, -'::value'.length), text]] : [],
  )
}

/** The entries of an answer's restrictions that it meets. A blank one is not among them. */
function entriesMet({ asked, credential, shown }) {
  const meets = (entry) =>
    Object.keys(entry).length > 0 &&
    Object.entries(credential.facts).every(([key, fact]) => (entry[key] ?? fact) === fact) &&
    valueTerms(entry).every(
      ([name, text]) => shown.includes(normal(name)) && valueOf(credential, name).raw === text,
    )
  return (asked.restrictions ?? []).filter(meets)
}

/** The code of every rule that a presentation breaks. */
function brokenRules(exchange, presentation, cheat) {
  const [broken, answers] = [new Set(), answersIn(exchange, presentation)]
  for (const one of answers) {
    const { asked, credential, answer, interval, time } = one
    if (answer === 'attest') {
      if (asked.restrictions) broken.add('SELF_ATTESTATION_NOT_ALLOWED')
      continue
    }
    if (asked.restrictions && entriesMet(one).length === 0) broken.add('RESTRICTION_NOT_MET')
    if (answer === 'prove' && cheat === 'easier bound') broken.add('PREDICATE_MISMATCH')
    if (exchange.isShort && one.at !== answers[0].at) broken.add('NOT_SAME_CREDENTIAL')
    if (time !== undefined && isRevokedAt(credential, time)) broken.add('INVALID_PROOF')
    if (!credential.index || !interval) continue
    if (time === undefined) broken.add('REVOCATION_PROOF_MISSING')
    else if (time > interval.to || time < listAt(interval.from)) broken.add('TIMESTAMP_OUT_OF_RANGE')
  }
  return [...broken]
}

module.exports = { answersIn, bend, brokenRules, entriesMet, generate, normal, valueOf, valueTerms }
