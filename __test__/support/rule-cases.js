// One sound presentation, and a fault for each of the verifier's checks. docs/verification.md numbers the rules.
const api = require('anoncreds-napi')
const { G1_IDENTITY, G2_IDENTITY, GT_IDENTITY, OUTSIDE_SUBGROUP } = require('./twist')
const { toW3cForm } = require('./w3c-form')
const { IDENTITY, issue, keys, ledgerJson, LICENCE, makeRegistry, wire } = require('./world')

const REGISTRY = 'did:example:roads/registries/1'
const INDY_DID = 'NcYxiDXkpYi6ov5FcYDi1e'

/** Sub-proof 0 is an irrevocable identity; 1 is a licence, proven unrevoked in the list of 2000. Lists follow at 3000. */
async function soundExchange(folder) {
  const linkSecret = api.LinkSecret.create()
  const place = await makeRegistry(folder)
  const second = await place.list.update({ ...place.signer, revoke: [3], timestamp: 2000 })
  const third = await second.update({ ...place.signer, revoke: [2], timestamp: 3000 })
  const identity = await issue(keys.identity, linkSecret, IDENTITY)
  const licence = await issue(keys.licence, linkSecret, LICENCE, { ...place, index: 2 })
  const { definition } = keys.licence
  const { registry, tails } = place
  const state = await api.RevocationState.create({
    credential: licence,
    definition,
    registry,
    statusList: second,
    tails,
  })
  const request = api.PresentationRequest.create({
    requested_attributes: {
      zip: { name: 'zipcode' },
      group: { names: ['class', 'name'] },
      hidden: { name: 'balance' },
    },
    requested_predicates: { adult: { name: 'age', p_type: '>=', p_value: 18 } },
    non_revoked: { from: 2000, to: 2500 },
  })
  const credentials = [
    {
      credential: identity,
      definition: keys.identity.definition,
      reveal: ['zip'],
      withhold: ['hidden'],
      prove: ['adult'],
    },
    { credential: licence, definition, reveal: ['group'], revocation: { state, registry } },
  ]
  const presentation = await api.Presentation.create({ request, linkSecret, credentials })
  return wire({ request, presentation, ledger: ledgerJson([place], [place.list, second, third]) })
}

/** A copy of the exchange with one case's change, in one form. */
function applyCase(exchange, { change, changeDocument }, form) {
  const { request, presentation, ledger } = wire(exchange)
  const [first, second] = presentation.proof.proofs
  change?.({
    request,
    asked: request.requested_attributes,
    adult: request.requested_predicates.adult,
    presentation,
    answers: presentation.requested_proof,
    ids: presentation.identifiers,
    aggregated: presentation.proof.aggregated_proof,
    eq: first.primary_proof.eq_proof,
    ge: first.primary_proof.ge_proofs[0],
    first,
    second,
    nrp: second.non_revoc_proof,
    ledger,
    definition: ledger.credentialDefinitions[keys.identity.definitionId],
    revocationKey: ledger.credentialDefinitions[keys.licence.definitionId].value.revocation,
    registry: ledger.revocationRegistryDefinitions[REGISTRY],
    list: ledger.revocationStatusLists[1],
  })
  if (form === 'legacy') return { request, presentation, ledger }
  const document = toW3cForm(presentation, exchange.request)
  changeDocument?.(document, document.verifiableCredential[0])
  return { request, presentation: document, ledger }
}

const twoTo = (bits) => String(2n ** BigInt(bits))
const plusOne = (number) => String(BigInt(number) + 1n)
const modulus = keys.identity.definition.value.primary.n
const factor = String(2n * BigInt(keys.identity.privateKey.value.p_key.p) + 1n)

const inBoth = (name, code, change) => ({ name, code, change, forms: ['legacy', 'w3c'] })
const inLegacy = (name, code, change) => ({ name, code, change, forms: ['legacy'] })
const inW3c = (name, code, changeDocument, change) => ({ name, code, change, changeDocument, forms: ['w3c'] })

/** Just inside a limit only the equation objects; at it, the size check does. */
const sizeCases = (name, bits, set, inside = 'INVALID_PROOF') => [
  inBoth(`1: ${name} just under 2^${bits}`, inside, (parts) => set(parts, String(2n ** BigInt(bits) - 1n))),
  inBoth(`1: ${name} of 2^${bits}`, 'NUMBER_OUT_OF_RANGE', (parts) => set(parts, twoTo(bits))),
  inBoth(`1: ${name} of -2^${bits}`, 'NUMBER_OUT_OF_RANGE', (parts) => set(parts, `-${twoTo(bits)}`)),
]

const restricted = (name, met, restrictions, referent = 'zip') =>
  inBoth(
    `11: ${name}`,
    met ? undefined : 'RESTRICTION_NOT_MET',
    ({ asked }) => (asked[referent].restrictions = restrictions),
  )

const interval = (name, code, non_revoked, timestamp = 2000) => ({
  ...inBoth(`15: ${name}`, code, ({ request, ids }) => {
    request.non_revoked = non_revoked
    ids[1].timestamp = timestamp
  }),
  needsLedger: true,
})

/** Moves the identity's objects to Indy ids, as the presentation and the ledger each spell them. */
const onIndy = (
  { ledger, ids, definition },
  { schemaId, definitionId, namedSchema = schemaId, issuerId = definitionId.split(/\/|:3:/)[0] },
) => {
  ledger.schemas[schemaId] = { ...keys.identity.schema, issuerId: INDY_DID, seqNo: 12 }
  ledger.credentialDefinitions[definitionId] = { ...definition, issuerId, schemaId: namedSchema }
  Object.assign(ids[0], { schema_id: schemaId, cred_def_id: definitionId })
}
const UNQUALIFIED = { schemaId: `${INDY_DID}:2:identity:1.0`, definitionId: `${INDY_DID}:3:CL:12:tag` }
const qualified = (network) => ({
  schemaId: `did:indy:${network}:${INDY_DID}/anoncreds/v0/SCHEMA/identity/1.0`,
  definitionId: `did:indy:${network}:${INDY_DID}/anoncreds/v0/CLAIM_DEF/12/tag`,
})
const indyRestricted = (name, code, objects, restriction) =>
  inLegacy(`12: ${name}`, code, (parts) => {
    onIndy(parts, objects)
    parts.asked.zip.restrictions = [restriction]
  })

const CASES = [
  inBoth('the sound presentation', undefined),
  inBoth(
    'another challenge hash',
    'INVALID_PROOF',
    ({ aggregated }) => (aggregated.c_hash = plusOne(aggregated.c_hash)),
  ),
  inLegacy('another nonce', 'INVALID_PROOF', ({ request }) => (request.nonce = plusOne(request.nonce))),

  ...sizeCases('the challenge', 256, ({ aggregated }, value) => (aggregated.c_hash = value)),
  ...sizeCases('e', 457, ({ eq }, value) => (eq.e = value)),
  ...sizeCases('m', 594, ({ eq }, value) => (eq.m.balance = value)),
  ...sizeCases('v', 3061, ({ eq }, value) => (eq.v = value)),
  ...sizeCases('m2', 2433, ({ eq }, value) => (eq.m2 = value)),
  ...sizeCases('u', 593, ({ ge }, value) => (ge.u[3] = value)),
  ...sizeCases('r', 2385, ({ ge }, value) => (ge.r.DELTA = value)),
  ...sizeCases('alpha', 2788, ({ ge }, value) => (ge.alpha = value)),
  inBoth('1: a negative e', 'NUMBER_OUT_OF_RANGE', ({ eq }) => (eq.e = '-1')),
  inBoth('1: a negative r', 'NUMBER_OUT_OF_RANGE', ({ ge }) => (ge.r.DELTA = `-${ge.r.DELTA}`)),
  inBoth(
    '1: a revealed value of 2^256',
    'NUMBER_OUT_OF_RANGE',
    ({ eq }) => (eq.revealed_attrs.zipcode = twoTo(256)),
  ),
  inBoth(
    '1: a number of half a million digits',
    'MALFORMED_PRESENTATION',
    ({ eq }) => (eq.v = '9'.repeat(500_000)),
  ),
  inBoth('1: digits with a tail', 'MALFORMED_PRESENTATION', ({ eq }) => (eq.v += 'x')),

  ...Object.entries({
    zero: '0',
    'the modulus': modulus,
    'a factor': factor,
    negative: '-2',
    unreduced: plusOne(modulus),
  }).flatMap(([name, value]) => [
    inBoth(`2: a_prime is ${name}`, 'INVALID_GROUP_ELEMENT', ({ eq }) => (eq.a_prime = value)),
    inBoth(`2: a t is ${name}`, 'INVALID_GROUP_ELEMENT', ({ ge }) => (ge.t.DELTA = value)),
  ]),
  ...['e', 'd', 'a', 'g'].map((point) =>
    inBoth(
      `2: ${point} is the identity`,
      'INVALID_GROUP_ELEMENT',
      ({ nrp }) => (nrp.c_list[point] = G1_IDENTITY),
    ),
  ),
  ...['w', 's', 'u'].flatMap((point) => [
    inBoth(
      `2: ${point} is the identity`,
      'INVALID_GROUP_ELEMENT',
      ({ nrp }) => (nrp.c_list[point] = G2_IDENTITY),
    ),
    inBoth(
      `2: ${point} is outside the subgroup`,
      'INVALID_GROUP_ELEMENT',
      ({ nrp }) => (nrp.c_list[point] = OUTSIDE_SUBGROUP),
    ),
  ]),
  inBoth(
    '2: a point off the curve',
    'MALFORMED_PRESENTATION',
    ({ nrp }) => (nrp.c_list.w = OUTSIDE_SUBGROUP.with(127, OUTSIDE_SUBGROUP[127] ^ 1)),
  ),
  inBoth(
    '2: a key with a short modulus',
    'INVALID_KEY',
    ({ definition }) => (definition.value.primary.n = factor),
  ),
  inBoth(
    '2: a key with a base of 1',
    'INVALID_KEY',
    ({ definition }) => (definition.value.primary.r.age = '1'),
  ),
  inBoth(
    '2: a key with a base that is no unit',
    'INVALID_KEY',
    ({ definition }) => (definition.value.primary.z = factor),
  ),
  inBoth(
    '2: a key with one base twice',
    'INVALID_KEY',
    ({ definition: { value } }) => (value.primary.r.age = value.primary.s),
  ),
  inBoth(
    '2: a revocation key with the identity',
    'INVALID_KEY',
    ({ revocationKey }) => (revocationKey.h1 = G1_IDENTITY),
  ),
  inBoth(
    '2: a revocation key outside the subgroup',
    'INVALID_KEY',
    ({ revocationKey }) => (revocationKey.y = OUTSIDE_SUBGROUP),
  ),
  inBoth(
    '2: a registry key of 1',
    'INVALID_KEY',
    ({ registry }) => (registry.value.publicKeys.accumKey.z = GT_IDENTITY),
  ),
  inBoth(
    '2: an accumulator outside the subgroup',
    'INVALID_KEY',
    ({ list }) => (list.currentAccumulator = OUTSIDE_SUBGROUP),
  ),

  inBoth(
    '3: c_list has a changed byte',
    'COMMITMENT_MISMATCH',
    ({ aggregated }) => (aggregated.c_list[0][5] ^= 1),
  ),
  inBoth('3: c_list has an empty extra', 'COMMITMENT_MISMATCH', ({ aggregated }) =>
    aggregated.c_list.push([]),
  ),
  inBoth('3: c_list has the same bytes, cut otherwise', 'COMMITMENT_MISMATCH', ({ aggregated: { c_list } }) =>
    c_list[1].unshift(c_list[0].pop()),
  ),
  inBoth('3: a t is not in c_list', 'COMMITMENT_MISMATCH', ({ ge }) => (ge.t[0] = plusOne(ge.t[0]))),
  inBoth('3: a point is not in c_list', 'COMMITMENT_MISMATCH', ({ nrp }) => (nrp.c_list.e = nrp.c_list.d)),

  inBoth("4: mj is not the attribute's m", 'PREDICATE_NOT_BOUND', ({ ge }) => (ge.mj = plusOne(ge.mj))),
  inBoth(
    '4: a predicate on a revealed attribute',
    'PREDICATE_NOT_BOUND',
    ({ ge }) => (ge.predicate.attr_name = 'zipcode'),
  ),
  inBoth(
    '4: a spare m for a revealed attribute',
    'SUB_PROOF_MISMATCH',
    ({ eq, ge }) => (eq.m.zipcode = ge.mj),
  ),
  inBoth('4: a spare m for no attribute', 'SUB_PROOF_MISMATCH', ({ eq, ge }) => (eq.m.other = ge.mj)),
  inBoth(
    '4: an m under another name',
    'SUB_PROOF_MISMATCH',
    ({ eq }) => (eq.m = { ...eq.m, other: eq.m.name, name: undefined }),
  ),

  inBoth(
    '5: the link secrets differ',
    'LINK_SECRET_MISMATCH',
    ({ eq }) => (eq.m.master_secret = plusOne(eq.m.master_secret)),
  ),
  inBoth('5: the link secret is revealed', 'LINK_SECRET_MISMATCH', ({ first, second }) => {
    for (const { eq_proof } of [first.primary_proof, second.primary_proof]) {
      eq_proof.revealed_attrs.master_secret = '1'
      delete eq_proof.m.master_secret
    }
  }),

  inBoth(
    '6: the non-revocation proof has its own m2',
    'LEGACY_REVOCATION_PROOF',
    ({ nrp }) => (nrp.x_list.m2 = nrp.x_list.m),
  ),
  inBoth(
    '6: a changed non-revocation response',
    'INVALID_PROOF',
    ({ nrp }) => (nrp.x_list.rho = nrp.x_list.m),
  ),

  inBoth(
    '7: an attribute has no answer',
    'REFERENT_MISSING',
    ({ asked }) => (asked.more = { name: 'height' }),
  ),
  inLegacy(
    '7: a predicate has no answer',
    'REFERENT_MISSING',
    ({ answers }) => delete answers.predicates.adult,
  ),
  inLegacy('7: two answers', 'REFERENT_UNEXPECTED', ({ answers }) => (answers.self_attested_attrs.zip = '1')),
  inLegacy(
    '7: an attribute that was not asked',
    'REFERENT_UNEXPECTED',
    ({ answers }) => (answers.self_attested_attrs.admin = 'yes'),
  ),
  inLegacy(
    '7: a predicate referent that was not asked',
    'REFERENT_UNEXPECTED',
    ({ answers }) => (answers.predicates.zip = { sub_proof_index: 0 }),
  ),
  inLegacy(
    '7: a value for a group',
    'REFERENT_UNEXPECTED',
    ({ asked }) => (asked.zip = { names: ['zipcode'] }),
  ),
  inLegacy(
    '7: a group lacks a value',
    'REFERENT_UNEXPECTED',
    ({ answers }) => delete answers.revealed_attr_groups.group.values.name,
  ),
  inLegacy(
    '7: an index out of range',
    'SUB_PROOF_MISMATCH',
    ({ answers }) => (answers.unrevealed_attrs.hidden.sub_proof_index = 2),
  ),
  inLegacy('7: a spare identifier', 'SUB_PROOF_MISMATCH', ({ ids }) => ids.push(ids[0])),
  inLegacy('7: a missing identifier', 'SUB_PROOF_MISMATCH', ({ ids }) => ids.pop()),
  inLegacy(
    '7: an unused sub-proof',
    'SUB_PROOF_MISMATCH',
    ({ asked, answers }) => delete asked.group && delete answers.revealed_attr_groups,
  ),
  inW3c('7: an unused sub-proof', 'SUB_PROOF_MISMATCH', undefined, ({ asked }) => delete asked.group),
  inLegacy(
    '7: a value that was not asked',
    'UNREQUESTED_DISCLOSURE',
    ({ asked, answers }) => delete asked.zip && delete answers.revealed_attrs.zip,
  ),
  inW3c(
    '7: a value that was not asked',
    'UNREQUESTED_DISCLOSURE',
    undefined,
    ({ asked }) => delete asked.zip,
  ),
  inBoth(
    '7: one credential is demanded and given',
    undefined,
    ({ request }) => (request.same_credential = [['zip', 'adult', 'hidden']]),
  ),
  inBoth(
    '7: one credential is demanded, and two given',
    'NOT_SAME_CREDENTIAL',
    ({ request }) => (request.same_credential = [['group', 'adult']]),
  ),

  inBoth('8: another bound', 'PREDICATE_MISMATCH', ({ adult }) => (adult.p_value = 21)),
  inBoth('8: another operator', 'PREDICATE_MISMATCH', ({ adult }) => (adult.p_type = '>')),
  inBoth('8: another attribute', 'PREDICATE_MISMATCH', ({ adult }) => (adult.name = 'balance')),
  inBoth('8: a second predicate that is not proven', 'PREDICATE_MISMATCH', ({ request, adult, answers }) => {
    request.requested_predicates.senior = { ...adult, p_value: 65 }
    answers.predicates.senior = { sub_proof_index: 0 }
  }),
  inBoth(
    '8: a predicate that was not asked',
    'PREDICATE_MISMATCH',
    ({ request, answers }) => (request.requested_predicates = answers.predicates = {}),
  ),
  inBoth(
    '8: a bound changed in request and proof',
    'INVALID_PROOF',
    ({ adult, ge }) => (adult.p_value = ge.predicate.value = 65),
  ),

  inBoth(
    '9: another raw value',
    'RAW_VALUE_MISMATCH',
    ({ answers }) => (answers.revealed_attrs.zip.raw = '502'),
  ),
  inBoth(
    '9: another raw value in a group',
    'RAW_VALUE_MISMATCH',
    ({ answers }) => (answers.revealed_attr_groups.group.values.name.raw = 'Eve'),
  ),
  inBoth('9: the hash itself as the raw value', 'RAW_VALUE_MISMATCH', ({ answers }) => {
    const { name } = answers.revealed_attr_groups.group.values
    name.raw = name.encoded
  }),
  ...['501', '+501', ' 501 ', '5_01'].map((raw) =>
    inBoth(
      `9: the integer spelled "${raw}"`,
      undefined,
      ({ answers }) => (answers.revealed_attrs.zip.raw = raw),
    ),
  ),
  ...['501.0', '_501', '5 01', '0x1f5', '4294967797'].map((raw) =>
    inBoth(
      `9: "${raw}" is not that integer`,
      'RAW_VALUE_MISMATCH',
      ({ answers }) => (answers.revealed_attrs.zip.raw = raw),
    ),
  ),
  inLegacy(
    '9: another encoded value',
    'VALUE_MISMATCH',
    ({ answers }) => (answers.revealed_attrs.zip.encoded = '502'),
  ),
  inLegacy('9: a value that the proof hides', 'VALUE_MISMATCH', ({ answers }) => {
    answers.revealed_attrs.hidden = { sub_proof_index: 0, raw: '9', encoded: '9' }
    answers.unrevealed_attrs = {}
  }),
  inLegacy('9: two spellings of one value', 'RAW_VALUE_MISMATCH', ({ asked, answers }) => {
    asked.again = asked.zip
    answers.revealed_attrs.again = { ...answers.revealed_attrs.zip, raw: '501' }
  }),
  inBoth('9: a value changed everywhere', 'INVALID_PROOF', ({ answers, eq }) =>
    Object.assign(answers.revealed_attrs.zip, { raw: '7', encoded: (eq.revealed_attrs.zipcode = '7') }),
  ),

  inLegacy(
    '10: a withheld attribute that is not there',
    'ATTRIBUTE_MISSING',
    ({ asked }) => (asked.hidden.name = 'points'),
  ),
  inLegacy(
    '10: the link secret as a withheld attribute',
    'ATTRIBUTE_MISSING',
    ({ asked }) => (asked.hidden.name = 'master_secret'),
  ),
  inBoth('10: a withheld group', undefined, ({ asked }) => (asked.hidden = { names: ['balance', 'AGE'] })),
  ...[
    ['unrestricted', undefined, { name: 'phone', restrictions: [] }],
    [
      'restricted',
      'SELF_ATTESTATION_NOT_ALLOWED',
      { name: 'phone', restrictions: [{ schema_name: 'identity' }] },
    ],
    ['a group', 'SELF_ATTESTATION_NOT_ALLOWED', { names: ['phone'] }],
  ].map(([name, code, wanted]) =>
    inLegacy(`10: self-attested, and ${name}`, code, ({ asked, answers }) => {
      asked.phone = wanted
      answers.self_attested_attrs.phone = '555'
    }),
  ),

  ...Object.entries({
    schema_id: keys.identity.schemaId,
    schema_issuer_did: 'did:example:city',
    schema_issuer_id: 'did:example:city',
    schema_name: 'identity',
    schema_version: '1.0',
    issuer_did: 'did:example:city',
    issuer_id: 'did:example:city',
    cred_def_id: keys.identity.definitionId,
    'attr::ZIP code::value': '00501',
  }).flatMap(([key, value]) => [
    restricted(`${key} matches`, true, [{ [key]: value }]),
    restricted(`${key} differs`, false, [{ [key]: `${value}0` }]),
  ]),
  restricted('OR across a list', true, [
    { schema_name: 'other' },
    { schema_name: 'identity', issuer_did: null },
  ]),
  restricted('AND within an entry', false, [{ schema_name: 'identity', schema_version: '2.0' }]),
  restricted('$and, $or, $in, $neq and $not', true, {
    $and: [
      { $or: [{ schema_name: { $in: ['a', 'identity'] } }] },
      { schema_version: { $neq: '2' } },
      { $not: { issuer_id: 'x' } },
    ],
  }),
  restricted('$neq of the right value', false, { schema_name: { $neq: 'identity' } }),
  restricted('an empty $in', false, { schema_name: { $in: [] } }),
  restricted('a marker of a hidden attribute', true, { 'attr::Age::marker': '1' }),
  restricted('a marker of no attribute', false, { 'attr::height::marker': '1' }),
  restricted('a marker of the link secret', false, { 'attr::master_secret::marker': '1' }),
  restricted('a marker that is not 1', false, { 'attr::age::marker': '0' }),
  restricted('a hidden value', false, { 'attr::age::value': '28' }),
  restricted('a hidden value under $not', false, { $not: { 'attr::age::value': '99' } }),
  restricted('a hidden value under $neq', false, { 'attr::age::value': { $neq: '99' } }),
  restricted('a value that another credential reveals', false, { 'attr::name::value': 'Ada L' }),
  restricted('a respelled integer under $not', false, { $not: { 'attr::zipcode::value': '501' } }),
  restricted('an unknown key', false, { colour: 'red' }),
  restricted('an unknown key under $not', false, {
    $not: { $or: [{ colour: 'red' }, { schema_name: 'other' }] },
  }),
  restricted('a range, which reads unsigned spelling', false, { 'attr::zipcode::value': { $gte: '0' } }),
  restricted('the registry matches', true, { rev_reg_id: REGISTRY }, 'group'),
  restricted('the registry differs', false, { rev_reg_id: `${REGISTRY}0` }, 'group'),
  inBoth('11: a registry that no proof backs', 'RESTRICTION_NOT_MET', ({ asked, ids }) => {
    asked.zip.restrictions = { rev_reg_id: REGISTRY }
    Object.assign(ids[0], { rev_reg_id: REGISTRY, timestamp: 2000 })
  }),
  inBoth(
    "11: a predicate's restriction",
    'RESTRICTION_NOT_MET',
    ({ adult }) => (adult.restrictions = { schema_name: 'licence' }),
  ),

  inBoth('12: an unknown definition', 'UNKNOWN_OBJECT', ({ ids }) => (ids[0].cred_def_id += '0')),
  inBoth('12: an unknown schema', 'UNKNOWN_OBJECT', ({ ids }) => (ids[0].schema_id += '0')),
  inBoth('12: an unknown registry', 'UNKNOWN_OBJECT', ({ ids }) => (ids[1].rev_reg_id += '0')),
  inBoth(
    '12: a twin of the schema',
    'ID_MISMATCH',
    ({ ids, ledger }) => (ledger.schemas[(ids[0].schema_id += '0')] = keys.identity.schema),
  ),
  inBoth("12: a key without its schema's attributes", 'ID_MISMATCH', ({ ledger }) =>
    ledger.schemas[keys.identity.schemaId].attrNames.push('height'),
  ),
  inBoth(
    "12: another definition's registry",
    'ID_MISMATCH',
    ({ registry }) => (registry.credDefId = keys.identity.definitionId),
  ),
  inBoth(
    "12: a stranger's registry that names the definition",
    'ID_MISMATCH',
    ({ registry, list }) => (registry.issuerId = list.issuerId = 'did:example:stranger'),
  ),
  inBoth("12: a stranger's list", 'ID_MISMATCH', ({ list }) => (list.issuerId = 'did:example:stranger')),
  inBoth("12: a registry under another author's id", 'ID_MISMATCH', ({ ids, ledger, registry, list }) => {
    ids[1].rev_reg_id = list.revRegDefId = `${INDY_DID}:4:${UNQUALIFIED.definitionId}:CL_ACCUM:0`
    ledger.revocationRegistryDefinitions[list.revRegDefId] = registry
  }),
  inLegacy("12: a definition under another author's id", 'ID_MISMATCH', (parts) =>
    onIndy(parts, { ...UNQUALIFIED, issuerId: 'did:example:city' }),
  ),
  inLegacy('12: a schema named by its sequence number', undefined, (parts) =>
    onIndy(parts, { ...UNQUALIFIED, namedSchema: '12' }),
  ),
  inLegacy('12: another sequence number', 'ID_MISMATCH', (parts) =>
    onIndy(parts, { ...UNQUALIFIED, namedSchema: '13' }),
  ),
  inLegacy('12: a sequence number claimed off Indy', 'ID_MISMATCH', (parts) =>
    onIndy(parts, { ...UNQUALIFIED, schemaId: 'did:example:stranger/schema', namedSchema: '12' }),
  ),
  inLegacy('12: a sequence number on another network', 'ID_MISMATCH', (parts) =>
    onIndy(parts, { ...qualified('main'), schemaId: qualified('test').schemaId, namedSchema: '12' }),
  ),
  indyRestricted('did:indy meets an unqualified restriction', undefined, qualified('main'), {
    cred_def_id: UNQUALIFIED.definitionId,
    schema_id: UNQUALIFIED.schemaId,
    issuer_did: INDY_DID,
  }),
  indyRestricted('an unqualified id meets a did:indy restriction', undefined, UNQUALIFIED, {
    cred_def_id: qualified('main').definitionId,
  }),
  indyRestricted('another network does not', 'RESTRICTION_NOT_MET', qualified('test'), {
    cred_def_id: qualified('main').definitionId,
  }),

  inW3c('13: another challenge', 'CHALLENGE_MISMATCH', (document) => (document.proof.challenge += '0')),
  inW3c(
    "13: the presentation's verificationMethod",
    'ID_MISMATCH',
    (document) => (document.proof.verificationMethod += '0'),
  ),
  inW3c(
    "13: a credential's verificationMethod",
    'ID_MISMATCH',
    (_, first) => (first.proof.verificationMethod = keys.licence.definitionId),
  ),
  inW3c('13: another issuer', 'ID_MISMATCH', (_, first) => (first.issuer = 'did:example:roads')),
  inW3c(
    '13: a hidden value as a claim',
    'CLAIM_MISMATCH',
    (_, first) => (first.credentialSubject.name = 'Eve'),
  ),
  inW3c(
    '13: an id that nothing signs',
    'CLAIM_MISMATCH',
    (_, first) => (first.credentialSubject.id = 'did:example:eve'),
  ),
  inW3c('13: true under a predicate', undefined, (_, first) => (first.credentialSubject.age = true)),
  inW3c(
    '13: true without a predicate',
    'CLAIM_MISMATCH',
    (_, first) => (first.credentialSubject.balance = true),
  ),
  inW3c('13: false under a predicate', 'CLAIM_MISMATCH', (_, first) => (first.credentialSubject.age = false)),
  inW3c(
    '13: a nested claim',
    'CLAIM_MISMATCH',
    (_, first) => (first.credentialSubject.address = { city: 'X' }),
  ),
  inW3c(
    '13: a second spelling with another value',
    'RAW_VALUE_MISMATCH',
    (_, first) => (first.credentialSubject['Zip Code'] = '9'),
  ),
  inW3c(
    '13: a revealed value left out',
    'CLAIM_MISMATCH',
    (_, first) => delete first.credentialSubject.zipcode,
  ),
  inW3c(
    "13: another suite's proof beside ours",
    undefined,
    (_, first) => (first.proof = [{ cryptosuite: 'eddsa-rdfc-2022' }, first.proof]),
  ),
  inW3c(
    '13: two proofs of ours',
    'MALFORMED_PRESENTATION',
    (_, first) => (first.proof = [first.proof, first.proof]),
  ),
  inW3c(
    '13: another purpose',
    'MALFORMED_PRESENTATION',
    (document) => (document.proof.proofPurpose = 'assertionMethod'),
  ),

  inBoth('14: no non-revocation proof', 'REVOCATION_PROOF_MISSING', dropRevocationProof),
  inBoth("14: none, under a withheld attribute's own interval", 'REVOCATION_PROOF_MISSING', (parts) => {
    dropRevocationProof(parts)
    parts.asked.points = { name: 'points', non_revoked: {} }
    parts.answers.unrevealed_attrs.points = { sub_proof_index: 1 }
    delete parts.request.non_revoked
  }),
  inBoth('14: one with no timestamp', 'REVOCATION_PROOF_UNEXPECTED', ({ ids }) => (ids[1].timestamp = null)),
  inBoth('14: one for an irrevocable definition', 'REVOCATION_PROOF_UNEXPECTED', ({ first, nrp, ids }) => {
    first.non_revoc_proof = nrp
    Object.assign(ids[0], { rev_reg_id: REGISTRY, timestamp: 2000 })
  }),
  inBoth(
    '14: one that was not asked for is still verified',
    'INVALID_PROOF',
    ({ request, ids }) => delete request.non_revoked && (ids[1].timestamp = 3000),
  ),

  inBoth(
    '15: the list where the credential is revoked',
    'INVALID_PROOF',
    ({ request, ids }) => (request.non_revoked.to = ids[1].timestamp = 3000),
  ),
  inBoth(
    '15: a list after the interval',
    'TIMESTAMP_OUT_OF_RANGE',
    ({ request }) => (request.non_revoked = { to: 1999 }),
  ),
  inBoth(
    '15: a list that was replaced before the interval',
    'TIMESTAMP_OUT_OF_RANGE',
    ({ request }) => (request.non_revoked = { from: 3000 }),
  ),
  inBoth(
    '15: a local interval overrides the global one',
    'TIMESTAMP_OUT_OF_RANGE',
    ({ asked }) => (asked.group.non_revoked = { from: 3000 }),
  ),
  inBoth('15: a time before the first list', 'UNKNOWN_OBJECT', ({ ids }) => (ids[1].timestamp = 999)),
  interval('an older list that is still in force', undefined, { from: 2999, to: 2999 }),
  interval("a timestamp later than the list's own", undefined, { from: 2500, to: 2600 }, 2550),
  interval("a later timestamp gets that time's list", 'INVALID_PROOF', { from: 3500 }, 3500),
]

function dropRevocationProof({ second, aggregated }) {
  second.non_revoc_proof = null
  aggregated.c_list.splice(6, 7)
}

module.exports = { CASES, REGISTRY, applyCase, soundExchange }
