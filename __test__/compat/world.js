// One issuer, holder and verifier's worth of JSON, made through the classes of whichever package is given.
const { mkdtempSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')

const ids = {
  issuer: 'did:web:city.example',
  schema: 'did:web:city.example/schema',
  definition: 'did:web:city.example/definition',
  registry: 'did:web:city.example/registry',
}
const values = { name: 'Ada', age: '28', 'Post Code': '007' }

const toJson = (objects) =>
  Object.fromEntries(Object.entries(objects).map(([name, one]) => [name, one.toJson()]))

function makeKeys(api) {
  const attributeNames = Object.keys(values)
  const schema = api.Schema.create({ issuerId: ids.issuer, name: 'identity', version: '1.0', attributeNames })
  const keys = api.CredentialDefinition.create({
    schema,
    schemaId: ids.schema,
    issuerId: ids.issuer,
    tag: 'tag',
    signatureType: 'CL',
    supportRevocation: true,
  })
  return toJson({ schema, ...keys })
}

/** `parties` gives each role its package, so that two implementations can work on each other's objects. */
function makeWorld({ issuer, holder }, keys) {
  const { schema, credentialDefinition, credentialDefinitionPrivate, keyCorrectnessProof } = keys
  const directory = mkdtempSync(join(tmpdir(), 'anoncreds-compat-'))
  const made = issuer.RevocationRegistryDefinition.create({
    credentialDefinition,
    credentialDefinitionId: ids.definition,
    issuerId: ids.issuer,
    tag: '1',
    revocationRegistryType: 'CL_ACCUM',
    maximumCredentialNumber: 6,
    tailsDirectoryPath: directory,
  })
  const tailsPath = made.revocationRegistryDefinition.getTailsLocation()
  const registryKeys = { credentialDefinition, ...toJson(made) }
  const { revocationRegistryDefinition } = registryKeys
  const statusList = issuer.RevocationStatusList.create({
    ...registryKeys,
    revocationRegistryDefinitionId: ids.registry,
    issuerId: ids.issuer,
    issuanceByDefault: true,
    timestamp: 100,
  })

  const credentialOffer = issuer.CredentialOffer.create({
    schemaId: ids.schema,
    credentialDefinitionId: ids.definition,
    keyCorrectnessProof,
  }).toJson()
  const linkSecret = holder.LinkSecret.create()
  const asking = {
    credentialDefinition,
    credentialOffer,
    linkSecret,
    linkSecretId: 'main',
    entropy: 'entropy',
  }
  const { credentialRequest, credentialRequestMetadata } = toJson(holder.CredentialRequest.create(asking))
  const signing = {
    credentialDefinition,
    credentialDefinitionPrivate,
    credentialOffer,
    credentialRequest,
    attributeRawValues: values,
    revocationConfiguration: new issuer.CredentialRevocationConfig({
      registryDefinition: made.revocationRegistryDefinition,
      registryDefinitionPrivate: made.revocationRegistryDefinitionPrivate,
      statusList,
      registryIndex: 2,
    }),
  }
  const issued = issuer.Credential.create(signing).toJson()
  const w3cIssued = issuer.W3cCredential.create(signing).toJson()
  const accepting = {
    credentialDefinition,
    credentialRequestMetadata,
    linkSecret,
    revocationRegistryDefinition,
  }
  const credential = holder.Credential.fromJson(issued).process(accepting).toJson()
  const w3cCredential = holder.W3cCredential.fromJson(w3cIssued).process(accepting).toJson()

  const list = statusList.toJson()
  statusList.update({ ...registryKeys, revoked: [3], timestamp: 200 })
  const laterList = statusList.toJson()
  statusList.update({ ...registryKeys, revoked: [2], timestamp: 300 })
  const revokedList = statusList.toJson()

  const building = { revocationRegistryDefinition, revocationRegistryIndex: 2, tailsPath }
  const stateFor = (revocationStatusList) =>
    holder.CredentialRevocationState.create({ ...building, revocationStatusList }).toJson()
  const request = {
    name: 'proof',
    version: '1.0',
    nonce: holder.anoncreds.generateNonce(),
    requested_attributes: {
      name: { name: 'name', restrictions: [{ cred_def_id: ids.definition }] },
      place: { names: ['Post Code'] },
    },
    requested_predicates: { adult: { name: 'age', p_type: '>=', p_value: 18 } },
    non_revoked: { from: 100, to: 300 },
  }
  const credentialsProve = [
    { entryIndex: 0, referent: 'name', isPredicate: false, reveal: true },
    { entryIndex: 0, referent: 'place', isPredicate: false, reveal: true },
    { entryIndex: 0, referent: 'adult', isPredicate: true, reveal: true },
  ]
  const publicObjects = {
    presentationRequest: request,
    schemas: { [ids.schema]: schema },
    credentialDefinitions: { [ids.definition]: credentialDefinition },
  }
  const present = (type, held, revocationState) => {
    const credentials = [{ credential: held, revocationState, timestamp: revocationState.timestamp }]
    return type
      .create({ ...publicObjects, credentials, credentialsProve, linkSecret, selfAttest: {} })
      .toJson()
  }
  const state = stateFor(list)
  return {
    ...keys,
    ...registryKeys,
    ...{ directory, tailsPath, list, laterList, revokedList, state, request, credentialsProve, linkSecret },
    ...{
      credentialOffer,
      credentialRequest,
      credentialRequestMetadata,
      issued,
      w3cIssued,
      credential,
      w3cCredential,
    },
    presentation: present(holder.Presentation, credential, state),
    w3cPresentation: present(holder.W3cPresentation, w3cCredential, stateFor(laterList)),
    revokedPresentation: present(holder.Presentation, credential, stateFor(revokedList)),
    verifying: {
      ...publicObjects,
      revocationRegistryDefinitions: { [ids.registry]: revocationRegistryDefinition },
      revocationStatusLists: [list, laterList, revokedList],
    },
  }
}

/** The verdicts on a world's good, good W3C and revoked presentations. */
function verdicts(api, world) {
  return [
    api.Presentation.fromJson(world.presentation).verify(world.verifying),
    api.W3cPresentation.fromJson(world.w3cPresentation).verify(world.verifying),
    api.Presentation.fromJson(world.revokedPresentation).verify(world.verifying),
  ]
}

/** A copy of some JSON, edited. */
function edited(json, edit) {
  const copy = JSON.parse(JSON.stringify(json))
  edit(copy)
  return copy
}

module.exports = { edited, ids, makeKeys, makeWorld, values, verdicts }
