// Rule 12: the ids belong together.
const { keys } = require('../world')
const { inBoth, needsLedger, REGISTRY } = require('./exchange')

const INDY_DID = 'NcYxiDXkpYi6ov5FcYDi1e'

/** Moves the identity's objects to Indy ids, as the presentation and the ledger each spell them. */
const onIndy = (
  { ledger, ids, definition },
  { schemaId, definitionId, namedSchema = schemaId, issuerId = definitionId.split(/\/|:3:/)[0] },
) => {
  ledger.schemas[schemaId] = { ...keys.identity.schema, issuerId: INDY_DID, seqNo: 12 }
  ledger.credentialDefinitions[definitionId] = { ...definition, issuerId, schemaId: namedSchema }
  Object.assign(ids[0], { schema_id: schemaId, cred_def_id: definitionId })
}
const UNQUALIFIED = {
  schemaId: `${INDY_DID}:2:identity:1.0`,
  definitionId: `${INDY_DID}:3:CL:12:tag`,
  registryId: `${INDY_DID}:4:${INDY_DID}:3:CL:12:tag:CL_ACCUM:0`,
}
const qualified = (network) => ({
  schemaId: `did:indy:${network}:${INDY_DID}/anoncreds/v0/SCHEMA/identity/1.0`,
  definitionId: `did:indy:${network}:${INDY_DID}/anoncreds/v0/CLAIM_DEF/12/tag`,
  registryId: `did:indy:${network}:${INDY_DID}/anoncreds/v0/REV_REG_DEF/12/tag/0`,
})
const indyRestricted = (name, code, objects, restriction) =>
  inBoth(`12: ${name}`, code, (parts) => {
    onIndy(parts, objects)
    parts.asked.zip.restrictions = [restriction]
  })

/** Moves the licence to Indy. Its objects name their issuer and each other unqualified, as Indy stores them. */
const indyRegistry = (name, code, { definitionId }, { registryId }) =>
  inBoth(`12: ${name}`, code, ({ ledger, ids, registry, list }) => {
    const issuerId = INDY_DID
    ledger.credentialDefinitions[definitionId] = { ...keys.licence.definition, issuerId }
    ledger.revocationRegistryDefinitions[registryId] = {
      ...registry,
      issuerId,
      credDefId: UNQUALIFIED.definitionId,
    }
    Object.assign(list, { issuerId, revRegDefId: registryId })
    Object.assign(ids[1], { cred_def_id: definitionId, rev_reg_id: registryId })
  })

module.exports = [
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
    ids[1].rev_reg_id = list.revRegDefId = UNQUALIFIED.registryId
    ledger.revocationRegistryDefinitions[list.revRegDefId] = registry
  }),
  inBoth("12: a definition under another author's id", 'ID_MISMATCH', (parts) =>
    onIndy(parts, { ...UNQUALIFIED, issuerId: 'did:example:city' }),
  ),
  inBoth('12: a schema named by its sequence number', undefined, (parts) =>
    onIndy(parts, { ...UNQUALIFIED, namedSchema: '12' }),
  ),
  inBoth('12: another sequence number', 'ID_MISMATCH', (parts) =>
    onIndy(parts, { ...UNQUALIFIED, namedSchema: '13' }),
  ),
  inBoth('12: a sequence number claimed off Indy', 'ID_MISMATCH', (parts) =>
    onIndy(parts, { ...UNQUALIFIED, schemaId: 'did:example:stranger/schema', namedSchema: '12' }),
  ),
  inBoth('12: a sequence number on another network', 'ID_MISMATCH', (parts) =>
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
  indyRestricted(
    'an unqualified issuer is on the network of its definition',
    undefined,
    { ...qualified('main'), issuerId: INDY_DID },
    { issuer_did: `did:indy:main:${INDY_DID}` },
  ),
  indyRestricted(
    'an unqualified issuer is on no other',
    'RESTRICTION_NOT_MET',
    { ...qualified('test'), issuerId: INDY_DID },
    { issuer_did: `did:indy:main:${INDY_DID}` },
  ),
  indyRestricted(
    "an unqualified definition is on its issuer's network only",
    'RESTRICTION_NOT_MET',
    { ...UNQUALIFIED, issuerId: `did:indy:test:${INDY_DID}` },
    { cred_def_id: qualified('main').definitionId },
  ),
  inBoth('12: a schema of the same name on another network', 'ID_MISMATCH', (parts) =>
    onIndy(parts, {
      ...qualified('main'),
      schemaId: qualified('test').schemaId,
      namedSchema: UNQUALIFIED.schemaId,
    }),
  ),
  inBoth('12: a schema on another network, named in full', undefined, (parts) =>
    onIndy(parts, { ...qualified('main'), schemaId: qualified('test').schemaId }),
  ),
  inBoth('12: an id that the ledger has only in another spelling', 'UNKNOWN_OBJECT', (parts) => {
    onIndy(parts, qualified('test'))
    parts.ids[0].cred_def_id = UNQUALIFIED.definitionId
  }),
  indyRegistry('an unqualified registry', undefined, UNQUALIFIED, UNQUALIFIED),
  indyRegistry('an unqualified registry of a did:indy definition', undefined, qualified('main'), UNQUALIFIED),
  indyRegistry("a registry on its definition's network", undefined, qualified('main'), qualified('main')),
  indyRegistry('a registry on another network', 'ID_MISMATCH', qualified('main'), qualified('test')),
  indyRegistry(
    'a registry on a network that only the holder names',
    'ID_MISMATCH',
    UNQUALIFIED,
    qualified('test'),
  ),
  // In `/compat` a list is filed under its own registry, so it is never taken for another's.
  needsLedger(
    {
      ...inBoth("12: a ledger that answers with another registry's list", 'ID_MISMATCH'),
      changeList: (list) => ({ ...list, revRegDefId: `${REGISTRY}0` }),
    },
    { code: 'UNKNOWN_OBJECT' },
  ),
]
