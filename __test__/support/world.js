// Issuers, registries and credentials at the object level, on throwaway keys that this library made once.
const { mkdtempSync, rmSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const api = require('anoncreds-napi')
const keys = require('../fixtures/anoncreds/throwaway-keys.json')

/** Plain JSON, as it would come off the wire. */
const wire = (value) => JSON.parse(JSON.stringify(value))

const withCode = (code, message = '') =>
  expect.objectContaining({ code, message: expect.stringMatching(message) })

/** A folder that goes after the file's tests. Call it while tests are being declared. */
function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'anoncreds-test-'))
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

async function makeRegistry(tailsDirectory, { size = 8, tag = '1', issuance } = {}) {
  const { definitionId, definition } = keys.licence
  const made = await api.RevocationRegistryDefinition.create({
    definitionId,
    definition,
    tag,
    size,
    tailsDirectory,
  })
  const { registry, privateKey, tails } = made
  const registryId = `did:example:roads/registries/${tag}`
  const signer = { definition, registry, privateKey }
  const list = await api.RevocationStatusList.create({ ...signer, registryId, issuance, timestamp: 1000 })
  return { registryId, registry, privateKey, tails, signer, list }
}

async function startIssuance({ schemaId, definitionId, definition, privateKey, keyProof }, linkSecret) {
  const offer = api.CredentialOffer.create({ schemaId, definitionId, keyProof })
  const { request, metadata } = await api.CredentialRequest.create({ definition, offer, linkSecret })
  return {
    signing: { definition, privateKey, offer, request },
    accepting: { definition, metadata, linkSecret },
  }
}

/** An accepted credential. `place` is a made registry with an `index`. */
async function issue(key, linkSecret, values, place) {
  const { signing, accepting } = await startIssuance(key, linkSecret)
  const revocation = place && {
    registry: place.registry,
    privateKey: place.privateKey,
    statusList: place.list,
    index: place.index,
  }
  const issued = await api.Credential.issue({ ...signing, values, revocation })
  return issued.accept({ ...accepting, registry: place?.registry })
}

/** What `MemoryLedger.fromJSON` takes, for both keys and any registries. */
function ledgerJson(registries = [], lists = []) {
  const byId = (id, field) => Object.fromEntries(Object.values(keys).map((key) => [key[id], key[field]]))
  return wire({
    schemas: byId('schemaId', 'schema'),
    credentialDefinitions: byId('definitionId', 'definition'),
    revocationRegistryDefinitions: Object.fromEntries(
      registries.map((one) => [one.registryId, one.registry]),
    ),
    revocationStatusLists: lists,
  })
}

const IDENTITY = { name: 'Ada', age: 28, 'Zip Code': '00501', balance: -250 }
const LICENCE = { class: 'B', points: 3, name: 'Ada L' }

module.exports = {
  keys,
  wire,
  withCode,
  scratchFolder,
  makeRegistry,
  startIssuance,
  issue,
  ledgerJson,
  IDENTITY,
  LICENCE,
}
