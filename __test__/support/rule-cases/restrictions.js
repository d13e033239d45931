// Rule 11: restrictions.
const { keys } = require('../world')
const { inBoth, inLegacy, REGISTRY } = require('./exchange')

const restricted = (name, met, restrictions, referent = 'zip') =>
  inBoth(
    `11: ${name}`,
    met ? undefined : 'RESTRICTION_NOT_MET',
    ({ asked }) => (asked[referent].restrictions = restrictions),
  )

const WEB_ID = 'did:web:city.example?service=anoncreds&relativeRef=/credDef/Hash'

/** The ledger resolves `id` to the identity's definition, and the request is about `WEB_ID`. */
const onWeb = (name, id, met, restrictions = { $not: { cred_def_id: WEB_ID } }) =>
  inLegacy(`11: ${name}`, met ? undefined : 'RESTRICTION_NOT_MET', ({ asked, ids, ledger, definition }) => {
    ledger.credentialDefinitions[(ids[0].cred_def_id = id)] = definition
    asked.zip.restrictions = restrictions
  })

module.exports = [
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
  ...[{}, { issuer_did: null, cred_def_id: null }, { $and: [] }, { $or: [{}] }].flatMap((blank) => [
    restricted(`${JSON.stringify(blank)} does not cancel a list`, false, [
      blank,
      { issuer_did: 'did:example:other' },
    ]),
    restricted(`${JSON.stringify(blank)} does not spoil a list`, true, [
      { issuer_did: 'did:example:city' },
      blank,
    ]),
  ]),
  restricted('a blank alternative deep inside', false, { $and: [{ $or: [{}, { schema_name: 'other' }] }] }),
  restricted('a blank alternative under two negations', false, {
    $not: { $not: { $or: [{}, { schema_name: 'other' }] } },
  }),
  restricted('an empty $or beside a term', false, { $or: [], schema_name: 'identity' }),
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
  onWeb('an excluded did:web id', WEB_ID, false),
  onWeb('an excluded did:web id, escaped', WEB_ID.replace('Ref=/credDef/H', '%52ef=%2FcredDef%2f%48'), false),
  onWeb('an excluded did:web id, reordered', WEB_ID.replace(/\?(.*)&(.*)/, '?$2&$1'), false),
  onWeb('an excluded did:web id, by another path', WEB_ID.replace('credDef', 'mirror'), false),
  onWeb('another hash than the excluded one', `${WEB_ID}2`, true),
  onWeb('another DID than the excluded one', WEB_ID.replace('city', 'town'), true),
  onWeb('a wanted did:web id', WEB_ID, true, { cred_def_id: WEB_ID }),
  onWeb('a wanted did:web id, respelled', `${WEB_ID}&`, false, { cred_def_id: WEB_ID }),
]
