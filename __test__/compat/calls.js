// The inputs of the differential test: for each method, good arguments and changes to them.
// A change that is a `Deliberate` is one where this library is meant to differ; docs/migrating.md lists the kinds.
const { edited, ids, values } = require('./world')

/** Stands for a handle, which each library makes from the same JSON. */
class Parsed {
  constructor(method, json, then) {
    Object.assign(this, { method: `${method}FromJson`, json, then })
  }
}

class Deliberate {
  constructor(kind, ours, change) {
    Object.assign(this, { kind, ours, change })
  }
}

const parsed = (method, json, then) => new Parsed(method, json, then)
const refused = (kind, change, code = 1) => new Deliberate(kind, { throws: code }, change)
const gives = (kind, result, change) => new Deliberate(kind, { result }, change)

const withJson = (fields) => expect.objectContaining({ json: expect.objectContaining(fields) })
const NO_REGISTRY = withJson({
  identifiers: [expect.objectContaining({ rev_reg_id: null, timestamp: null })],
})
const ALL_VERSION_2 = withJson({
  verifiableCredential: [
    expect.objectContaining({ '@context': expect.arrayContaining(['https://www.w3.org/ns/credentials/v2']) }),
  ],
})

function parsingCalls(w) {
  const without = (field) => (json) => delete json[field]
  const objects = {
    schema: [w.schema, without('attrNames')],
    credentialDefinition: [w.credentialDefinition, without('value')],
    credentialDefinitionPrivate: [w.credentialDefinitionPrivate, without('value')],
    keyCorrectnessProof: [w.keyCorrectnessProof, without('c')],
    credentialOffer: [w.credentialOffer, (json) => (json.nonce = 'not a number')],
    credentialRequest: [w.credentialRequest, without('blinded_ms')],
    credentialRequestMetadata: [w.credentialRequestMetadata, without('nonce')],
    credential: [w.credential, without('signature')],
    w3cCredential: [w.w3cCredential, without('issuer')],
    revocationRegistryDefinition: [w.revocationRegistryDefinition, (json) => (json.revocDefType = 'OTHER')],
    revocationRegistryDefinitionPrivate: [w.revocationRegistryDefinitionPrivate, without('value')],
    revocationRegistry: [{ value: w.state.rev_reg }, without('value')],
    revocationStatusList: [w.laterList, (json) => (json.revocationList[1] = 2)],
    revocationState: [w.state, without('witness')],
    presentationRequest: [w.request, (json) => (json.requested_predicates.adult.p_value = 11111111111)],
    presentation: [w.presentation, without('proof')],
    w3cPresentation: [w.w3cPresentation, without('proof')],
  }
  const text = (json, edit = () => {}) => ({ json: JSON.stringify(edited(json, edit)) })
  const calls = Object.fromEntries(
    Object.entries(objects).map(([name, [json, damage]]) => [
      `${name}FromJson`,
      {
        exact: !name.startsWith('w3c'),
        good: text(json),
        damaged: text(json, damage),
        'not JSON': { json: '{' },
        'a list': { json: '[]' },
      },
    ]),
  )
  calls.w3cCredentialFromJson.derived = text(w.w3cPresentation.verifiableCredential[0])
  calls.schemaFromJson['names that collide'] = refused(
    'early',
    text(w.schema, (json) => json.attrNames.push('Age')),
  )
  calls.schemaFromJson["Indy's form"] = gives(
    'indy',
    withJson({ issuerId: 'NcYxiDXkpYi6ov5FcYDi1e', seqNo: 3 }),
    text(w.schema, (json) => {
      delete json.issuerId
      Object.assign(json, { id: 'NcYxiDXkpYi6ov5FcYDi1e:2:identity:1.0', seqNo: 3 })
    }),
  )
  calls.presentationRequestFromJson.queries = text(w.request, (json) => {
    delete json.non_revoked
    json.requested_attributes.name.restrictions = [
      { schema_name: 'a', issuer_id: 'b', schema_id: null },
      { schema_version: '1' },
    ]
    json.requested_attributes.place.restrictions = {
      $not: { schema_name: { $in: ['a'] }, issuer_id: { $neq: 'b' } },
    }
    Object.assign(json.requested_predicates.adult, { restrictions: [], non_revoked: { to: 5 } })
  })
  calls.presentationRequestFromJson['no questions'] = refused(
    'early',
    text({ name: 'a', version: '1', nonce: '1' }),
  )
  return calls
}

function callsFor(w) {
  const schema = parsed('schema', w.schema)
  const credentialDefinition = parsed('credentialDefinition', w.credentialDefinition)
  const registry = parsed('revocationRegistryDefinition', w.revocationRegistryDefinition)
  const registryKeys = {
    revocationRegistryDefinition: registry,
    revocationRegistryDefinitionPrivate: parsed(
      'revocationRegistryDefinitionPrivate',
      w.revocationRegistryDefinitionPrivate,
    ),
  }
  const list = parsed('revocationStatusList', w.list)
  const state = parsed('revocationState', w.state)
  const credential = parsed('credential', w.credential)
  const w3cCredential = parsed('w3cCredential', w.w3cCredential)
  const credentialOffer = parsed('credentialOffer', w.credentialOffer)
  const cleared = parsed(
    'schema',
    w.schema,
    (lib, objectHandle) => (lib.objectFree({ objectHandle }), objectHandle),
  )
  const detailsOf = (json) =>
    parsed('w3cCredential', json, (lib, objectHandle) =>
      lib.w3cCredentialGetIntegrityProofDetails({ objectHandle }),
    )
  const derived = detailsOf(w.w3cPresentation.verifiableCredential[0])
  const requestWith = (edit) => ({
    presentationRequest: parsed('presentationRequest', edited(w.request, edit)),
  })
  const named = (...names) => Object.fromEntries(names.map((name) => [name, { name }]))

  const slot = (registryIndex) => ({
    revocationConfiguration: { ...registryKeys, revocationStatusList: list, registryIndex },
  })
  const signing = {
    good: {
      credentialDefinition,
      credentialDefinitionPrivate: parsed('credentialDefinitionPrivate', w.credentialDefinitionPrivate),
      credentialOffer,
      credentialRequest: parsed('credentialRequest', w.credentialRequest),
      attributeRawValues: values,
    },
    revocable: slot(1),
    'index 0': refused('codes', slot(0)),
    'the last index': gives('index', withJson({}), slot(6)),
    'an index past the end': slot(7),
    'no values': { attributeRawValues: {} },
    'a missing value': refused('early', { attributeRawValues: { name: 'Ada' } }),
    'an unknown value': refused('codes', { attributeRawValues: { ...values, other: '1' } }),
    'another offer': { credentialOffer: parsed('credentialOffer', { ...w.credentialOffer, nonce: '1' }) },
  }
  const accepting = (method, json) => ({
    good: {
      credential: parsed(method, json),
      credentialDefinition,
      credentialRequestMetadata: parsed('credentialRequestMetadata', w.credentialRequestMetadata),
      linkSecret: w.linkSecret,
      revocationRegistryDefinition: registry,
    },
    'another link secret': { linkSecret: '12345' },
    'a link secret that is no number': { linkSecret: 'secret' },
    'no registry': refused('early', { revocationRegistryDefinition: undefined }),
    'a handle of another type': { credential: schema },
  })
  const unknownReferent = {
    credentialsProve: [...w.credentialsProve, { ...w.credentialsProve[0], referent: 'other' }],
  }
  const presenting = (held, unasked) => ({
    good: {
      ...requestWith(() => {}),
      credentials: [{ credential: held, revocationState: state, timestamp: 100 }],
      credentialsProve: w.credentialsProve,
      selfAttest: {},
      linkSecret: w.linkSecret,
      schemas: { [ids.schema]: schema },
      credentialDefinitions: { [ids.definition]: credentialDefinition },
    },
    'an unused entry': {
      credentials: [{ credential: held, revocationState: state, timestamp: 100 }, { credential: held }],
    },
    'a state with no interval': unasked(requestWith((json) => delete json.non_revoked)),
    'no interval': unasked({
      ...requestWith((json) => delete json.non_revoked),
      credentials: [{ credential: held }],
    }),
    'a timestamp alone': { credentials: [{ credential: held, timestamp: 100 }] },
    'no state': refused('early', { credentials: [{ credential: held }] }),
    'no schema': { schemas: {} },
    'no definition': { credentialDefinitions: {} },
    'an unanswered referent': refused('early', { credentialsProve: w.credentialsProve.slice(1) }),
    'an unknown referent': refused('codes', unknownReferent),
    'a false predicate': refused(
      'codes',
      requestWith((json) => (json.requested_predicates.adult.p_value = 30)),
    ),
  })
  const verifying = (method, json) => ({
    good: {
      presentation: parsed(method, json),
      ...requestWith(() => {}),
      schemas: [schema],
      schemaIds: [ids.schema],
      credentialDefinitions: [credentialDefinition],
      credentialDefinitionIds: [ids.definition],
      revocationRegistryDefinitions: [registry],
      revocationRegistryDefinitionIds: [ids.registry],
      revocationStatusLists: w.verifying.revocationStatusLists.map((one) =>
        parsed('revocationStatusList', one),
      ),
    },
    'another nonce': requestWith((json) => (json.nonce = '1')),
    'another issuer': requestWith(
      (json) => (json.requested_attributes.name.restrictions = [{ issuer_id: 'did:web:other' }]),
    ),
    'a further attribute': requestWith((json) => (json.requested_attributes.more = { name: 'height' })),
    'a later interval': requestWith((json) => (json.non_revoked.from = 250)),
    'a later interval, overridden': {
      ...requestWith((json) => (json.non_revoked.from = 250)),
      nonRevokedIntervalOverrides: [
        {
          revocationRegistryDefinitionId: ids.registry,
          requestedFromTimestamp: 250,
          overrideRevocationStatusListTimestamp: 100,
        },
      ],
    },
    'an unknown schema': { schemaIds: ['did:web:other/schema'] },
    'an unknown definition': { credentialDefinitionIds: ['did:web:other/definition'] },
    'too many ids': { schemaIds: [ids.schema, 'did:web:other/schema'] },
    'no lists': { revocationStatusLists: undefined },
    'a list with no time': refused('codes', {
      revocationStatusLists: [parsed('revocationStatusList', { ...w.list, timestamp: undefined })],
    }),
  })
  const presentationWith = (edit) => ({ presentation: parsed('presentation', edited(w.presentation, edit)) })
  const renamed = (json) => (json.values.name.raw = 'Eve')

  return {
    ...parsingCalls(w),
    version: { good: gives('version', '0.2.3', {}) },
    getCurrentError: { good: gives('current error', '{"code":0,"message":null}', {}) },
    setDefaultLogger: { good: {} },
    generateNonce: { good: {} },
    createLinkSecret: { good: {} },
    getJson: { exact: true, good: { objectHandle: schema }, cleared: { objectHandle: cleared } },
    getTypeName: { good: { objectHandle: schema }, cleared: { objectHandle: cleared } },
    objectFree: { good: { objectHandle: schema }, twice: { objectHandle: cleared } },
    encodeCredentialAttributes: {
      exact: true,
      good: {
        attributeRawValues: [
          'Ada',
          '',
          '0',
          '007',
          '-5',
          '+5',
          ' 5',
          '1.0',
          '1_000',
          '2147483647',
          '2147483648',
          'é😀,',
        ],
      },
    },
    createSchema: {
      good: { name: 'one', version: '1.0', issuerId: ids.issuer, attributeNames: ['a', 'B c'] },
      'an Indy issuer': { issuerId: 'NcYxiDXkpYi6ov5FcYDi1e' },
      'a bad issuer': { issuerId: 'city' },
      'no attributes': { attributeNames: [] },
      'one twice': { attributeNames: ['a', 'a'] },
      'too many': { attributeNames: Array.from({ length: 126 }, (_, index) => `a${index}`) },
      'no name': { name: undefined },
    },
    createCredentialDefinition: {
      good: {
        schema,
        schemaId: ids.schema,
        issuerId: ids.issuer,
        tag: 't',
        signatureType: 'CL',
        supportRevocation: true,
      },
      'another signature type': { signatureType: 'BBS' },
      'a bad schema id': { schemaId: 'schema' },
      'a handle of another type': { schema: list },
    },
    createCredentialOffer: {
      good: {
        schemaId: ids.schema,
        credentialDefinitionId: ids.definition,
        keyCorrectnessProof: parsed('keyCorrectnessProof', w.keyCorrectnessProof),
      },
      'Indy ids': {
        schemaId: 'NcYxiDXkpYi6ov5FcYDi1e:2:a:1.0',
        credentialDefinitionId: 'NcYxiDXkpYi6ov5FcYDi1e:3:CL:1:a',
      },
      'a bad id': { credentialDefinitionId: 'definition' },
    },
    createCredentialRequest: {
      good: {
        entropy: 'entropy',
        credentialDefinition,
        credentialOffer,
        linkSecret: w.linkSecret,
        linkSecretId: 'main',
      },
      'no entropy': { entropy: undefined },
      'a DID as well': { proverDid: 'NcYxiDXkpYi6ov5FcYDi1e' },
      'a DID for an Indy issuer': {
        entropy: undefined,
        proverDid: 'NcYxiDXkpYi6ov5FcYDi1e',
        credentialOffer: parsed('credentialOffer', {
          ...w.credentialOffer,
          cred_def_id: 'NcYxiDXkpYi6ov5FcYDi1e:3:CL:1:a',
        }),
      },
      'a false key proof': {
        credentialOffer: parsed(
          'credentialOffer',
          edited(w.credentialOffer, (json) => (json.key_correctness_proof.c = '1')),
        ),
      },
    },
    createCredential: {
      ...signing,
      'its own encoding': { attributeEncodedValues: { name: '1', age: '2', 'Post Code': '3' } },
      'too few encodings': { attributeEncodedValues: { name: '1' } },
    },
    createW3cCredential: {
      ...signing,
      'version 2.0': { w3cVersion: '2.0' },
      'version 3': { w3cVersion: '3' },
    },
    processCredential: {
      ...accepting('credential', w.issued),
      exact: true,
      'a raw value that is not signed': refused('raw', {
        credential: parsed('credential', edited(w.issued, renamed)),
      }),
    },
    processW3cCredential: accepting('w3cCredential', w.w3cIssued),
    credentialGetAttribute: {
      good: { objectHandle: credential, name: 'schema_id' },
      ...named('cred_def_id', 'rev_reg_id', 'rev_reg_index', 'timestamp', 'constructor'),
      absent: {
        objectHandle: parsed('credential', { ...w.credential, rev_reg_id: null }),
        name: 'rev_reg_id',
      },
    },
    credentialToW3c: {
      good: { objectHandle: credential, issuerId: ids.issuer },
      'version 2.0': { w3cVersion: '2.0' },
      'a bad issuer': { issuerId: 'city' },
      'a private encoding': refused('raw', {
        objectHandle: parsed('credential', edited(w.credential, renamed)),
      }),
    },
    credentialFromW3c: {
      exact: true,
      good: { objectHandle: w3cCredential },
      legacy: { objectHandle: credential },
      derived: { objectHandle: parsed('w3cCredential', w.w3cPresentation.verifiableCredential[0]) },
    },
    w3cCredentialGetIntegrityProofDetails: {
      good: { objectHandle: w3cCredential },
      legacy: { objectHandle: credential },
    },
    w3cCredentialProofGetAttribute: {
      good: { objectHandle: detailsOf(w.w3cCredential), name: 'schema_id' },
      ...named('cred_def_id', 'rev_reg_id', 'rev_reg_index', 'timestamp', 'other'),
      ...Object.fromEntries(
        ['schema_id', 'rev_reg_id', 'rev_reg_index', 'timestamp'].map((name) => [
          `derived ${name}`,
          { objectHandle: derived, name },
        ]),
      ),
    },
    createRevocationRegistryDefinition: {
      good: {
        credentialDefinition,
        credentialDefinitionId: ids.definition,
        issuerId: ids.issuer,
        tag: '2',
        revocationRegistryType: 'CL_ACCUM',
        maximumCredentialNumber: 3,
        tailsDirectoryPath: w.directory,
      },
      'another type': { revocationRegistryType: 'OTHER' },
      'another issuer': refused('early', { issuerId: 'did:web:other' }),
      'room for nothing': refused('index', { maximumCredentialNumber: 1 }),
      'a file as the folder': { tailsDirectoryPath: w.tailsPath },
      irrevocable: refused('codes', {
        credentialDefinition: parsed(
          'credentialDefinition',
          edited(w.credentialDefinition, (json) => delete json.value.revocation),
        ),
      }),
    },
    revocationRegistryDefinitionGetAttribute: {
      exact: true,
      good: { objectHandle: registry, name: 'max_cred_num' },
      ...named('tails_hash', 'tails_location', 'id'),
    },
    createRevocationStatusList: {
      good: {
        credentialDefinition,
        ...registryKeys,
        revocationRegistryDefinitionId: ids.registry,
        issuerId: ids.issuer,
        issuanceByDefault: true,
        timestamp: 5,
      },
      'on demand': { issuanceByDefault: false },
      'no time': { timestamp: undefined },
      'time 0': { timestamp: 0 },
      'another issuer': { issuerId: 'did:web:other' },
      'a bad id': { revocationRegistryDefinitionId: 'registry' },
    },
    updateRevocationStatusListTimestampOnly: {
      exact: true,
      good: { currentRevocationStatusList: list, timestamp: 500 },
      'time 0': { timestamp: 0 },
      'a handle of another type': { currentRevocationStatusList: schema },
    },
    updateRevocationStatusList: {
      good: {
        credentialDefinition,
        ...registryKeys,
        currentRevocationStatusList: parsed('revocationStatusList', w.laterList),
        revoked: [1, 5],
        timestamp: 500,
      },
      reinstating: { issued: [3] },
      'no change': { revoked: [3], issued: [4] },
      'time -1': { timestamp: -1 },
      'index 0': refused('index', { revoked: [0] }),
      'the last index': gives(
        'index',
        withJson({ revocationList: [...Array(6).fill(expect.any(Number)), 1] }),
        { revoked: [6] },
      ),
      'an index past the end': refused('index', { revoked: [7] }),
      'both ways': refused('index', { issued: [1] }),
    },
    createOrUpdateRevocationState: {
      good: {
        revocationRegistryDefinition: registry,
        revocationStatusList: parsed('revocationStatusList', w.laterList),
        revocationRegistryIndex: 2,
        tailsPath: w.tailsPath,
      },
      updating: { oldRevocationState: state, oldRevocationStatusList: list },
      'an old state alone': { oldRevocationState: state },
      revoked: { revocationRegistryIndex: 3 },
      'index 0': refused('index', { revocationRegistryIndex: 0 }),
      'no tails': { tailsPath: `${w.tailsPath}.missing` },
      'a list with no time': {
        revocationStatusList: parsed('revocationStatusList', { ...w.list, timestamp: undefined }),
      },
    },
    createPresentation: {
      ...presenting(credential, (change) => gives('registry id', NO_REGISTRY, change)),
      'withheld and self-attested': {
        ...requestWith((json) => (json.requested_attributes.phone = { name: 'phone' })),
        credentialsProve: w.credentialsProve.map((choice) => ({
          ...choice,
          reveal: choice.referent !== 'name',
        })),
        selfAttest: { phone: '123' },
      },
    },
    createW3cPresentation: {
      ...presenting(w3cCredential, (change) => change),
      'an unknown referent': unknownReferent,
      'version 2.0': gives('w3c', ALL_VERSION_2, { w3cVersion: '2.0' }),
    },
    verifyPresentation: {
      ...verifying('presentation', w.presentation),
      revoked: { presentation: parsed('presentation', w.revokedPresentation) },
      'another encoded value': presentationWith(
        (json) => (json.requested_proof.revealed_attrs.name.encoded = '1'),
      ),
      'another raw value': gives(
        'raw',
        false,
        presentationWith((json) => (json.requested_proof.revealed_attrs.name.raw = 'Eve')),
      ),
    },
    verifyW3cPresentation: verifying('w3cPresentation', w.w3cPresentation),
  }
}

module.exports = { callsFor, Deliberate, Parsed }
