// Three Credo agents issue, store, prove, verify and revoke. agents.test.js runs this in a project of its own, where
// setup.mjs is a listing from docs/migrating.md. It prints what happened, and where each slow native job ran.
import { makeModules, registries, tailsFileService } from './setup.mjs'
import * as credo from '@credo-ts/anoncreds'
import * as core from '@credo-ts/core'
import { encodeValues, Holder, indy, Verifier } from 'anoncreds-napi'
import { CredoLedger } from 'anoncreds-napi/credo'
import { EventEmitter } from 'node:events'
import { createRequire } from 'node:module'
import { setTimeout as sleep } from 'node:timers/promises'
import { memoryStorage } from './memory.cjs'

const ISSUER = 'did:indy:test:NcYxiDXkpYi6ov5FcYDi1e'
const SLOW =
  /^(create(Definition|Registry|StatusList|Request|RevocationState|Presentation)|updateStatusList|(sign|accept)Credential|verifyPresentation)$/

const jobs = { run: new Set(), start: new Set() }
const binding = createRequire(import.meta.url)('./node_modules/anoncreds-napi/binding')
for (const [name, make] of Object.entries(binding).filter(([name]) => SLOW.test(name))) {
  binding[name] = (...parameters) => {
    const job = make(...parameters)
    const noting = (how) => () => (jobs[how].add(name), job[how]())
    return { run: noting('run'), start: noting('start'), cancel: () => job.cancel() }
  }
}

async function startAgent() {
  const storage = {
    register(manager) {
      manager.registerInstance(core.InjectionSymbols.StorageService, memoryStorage(core))
      if (core.InjectionSymbols.Wallet)
        manager.registerInstance(core.InjectionSymbols.Wallet, {
          isInitialized: true,
          createKey: () => ({ publicKeyBase58: 'unused' }),
        })
    },
  }
  const dependencies = {
    FileSystem: class {},
    EventEmitterClass: EventEmitter,
    WebSocketClass: class {},
    fetch: () => Promise.reject(new Error('offline')),
  }
  const agent = new core.Agent({
    config: { label: 'agent' },
    dependencies,
    modules: { storage, ...makeModules() },
  })
  await agent.dependencyManager
    .resolve(core.StorageUpdateService)
    .setCurrentStorageVersion(agent.context, core.UpdateAssistant.frameworkStorageVersion)
  await agent.initialize()
  const service = (symbol) =>
    new Proxy(
      {},
      {
        get: (_, name) => (options) => agent.dependencyManager.resolve(symbol)[name](agent.context, options),
      },
    )
  return { context: agent.context, api: agent.modules.anoncreds, service }
}

function finished(result, field) {
  const state = result[`${field}State`]
  if (state.state !== 'finished') throw new Error(state.reason)
  return [state[`${field}Id`], state[field]]
}

const now = () => Math.floor(Date.now() / 1000)
const [issuer, holder, verifier] = [await startAgent(), await startAgent(), await startAgent()]
const issuing = issuer.service(credo.AnonCredsIssuerServiceSymbol)
const holding = holder.service(credo.AnonCredsHolderServiceSymbol)
const verifying = verifier.service(credo.AnonCredsVerifierServiceSymbol)

const [schemaId, schema] = finished(
  await issuer.api.registerSchema({
    schema: { issuerId: ISSUER, name: 'id', version: '1.0', attrNames: ['name', 'age'] },
    options: {},
  }),
  'schema',
)
const [credentialDefinitionId, credentialDefinition] = finished(
  await issuer.api.registerCredentialDefinition({
    credentialDefinition: { issuerId: ISSUER, schemaId, tag: 'tag' },
    options: { supportRevocation: true },
  }),
  'credentialDefinition',
)
const [revocationRegistryDefinitionId, registry] = finished(
  await issuer.api.registerRevocationRegistryDefinition({
    revocationRegistryDefinition: {
      issuerId: ISSUER,
      credentialDefinitionId,
      tag: '1',
      maximumCredentialNumber: 8,
    },
    options: {},
  }),
  'revocationRegistryDefinition',
)
const [, revocationStatusList] = finished(
  await issuer.api.registerRevocationStatusList({
    revocationStatusList: { issuerId: ISSUER, revocationRegistryDefinitionId },
    options: {},
  }),
  'revocationStatusList',
)

async function sign(credentialOffer, credentialRequest, name, revocationRegistryIndex) {
  const credentialValues = encodeValues({ name, age: 28 })
  const slot = { revocationRegistryDefinitionId, revocationStatusList, revocationRegistryIndex }
  return (await issuing.createCredential({ credentialOffer, credentialRequest, credentialValues, ...slot }))
    .credential
}

async function issue(name, index) {
  const credentialOffer = await issuing.createCredentialOffer({ credentialDefinitionId })
  const { credentialRequest, credentialRequestMetadata } = await holding.createCredentialRequest({
    credentialOffer,
    credentialDefinition,
  })
  return holding.storeCredential({
    credential: await sign(credentialOffer, credentialRequest, name, index),
    ...{ credentialDefinition, credentialDefinitionId, credentialRequestMetadata, schema },
    revocationRegistry: { id: revocationRegistryDefinitionId, definition: registry },
  })
}

/** A name from one credential and an age from another, under ids in the form that `spell` gives. */
async function prove(nameFrom, ageFrom, spell = (id) => id) {
  const [definitionId, registryId, at] = [
    spell(credentialDefinitionId),
    spell(revocationRegistryDefinitionId),
    now(),
  ]
  const restrictions = [{ cred_def_id: definitionId }]
  const proofRequest = {
    ...{ name: 'proof', version: '1.0', nonce: '1234', non_revoked: { from: at, to: at } },
    requested_attributes: { name: { name: 'name', restrictions } },
    requested_predicates: { age: { name: 'age', p_type: '>=', p_value: 18, restrictions } },
  }
  const list = (await holder.api.getRevocationStatusList(registryId, at)).revocationStatusList
  const definition = (await holder.api.getRevocationRegistryDefinition(registryId))
    .revocationRegistryDefinition
  const { tailsFilePath } = await tailsFileService.getTailsFile(holder.context, {
    revocationRegistryDefinition: definition,
  })
  const objects = {
    proofRequest,
    schemas: { [spell(schemaId)]: (await holder.api.getSchema(spell(schemaId))).schema },
    credentialDefinitions: {
      [definitionId]: (await holder.api.getCredentialDefinition(definitionId)).credentialDefinition,
    },
    revocationRegistries: {
      [registryId]: { definition, tailsFilePath, revocationStatusLists: { [list.timestamp]: list } },
    },
  }
  const choose = (credentialId) => ({ credentialId, revealed: true, timestamp: list.timestamp })
  const selectedCredentials = {
    attributes: { name: choose(nameFrom) },
    predicates: { age: choose(ageFrom) },
    selfAttestedAttributes: {},
  }
  return { ...objects, proof: await holding.createProof({ ...objects, selectedCredentials }) }
}

/** The W3C form, as Presentation Exchange drives it. */
async function proveAndVerifyW3c(credentialId) {
  const record = await holder.context.dependencyManager
    .resolve(core.W3cCredentialRepository)
    .getById(holder.context, credentialId)
  const fields = [
    { path: ['$.credentialSubject.name'] },
    { path: ['$.credentialSubject.age'], predicate: 'required', filter: { type: 'number', minimum: 18 } },
  ]
  const exchange = {
    challenge: 'challenge',
    presentationDefinition: {
      id: 'ask',
      input_descriptors: [
        { id: 'id', constraints: { fields, statuses: { active: { directive: 'required' } } } },
      ],
    },
    presentationSubmission: {
      id: 'answer',
      definition_id: 'ask',
      descriptor_map: [{ id: 'id', format: 'di_vc', path: '$.verifiableCredential[0]' }],
    },
  }
  const service = core.AnonCredsDataIntegrityServiceSymbol
  const presentation = await holder
    .service(service)
    .createPresentation({ ...exchange, selectedCredentialRecords: [record] })
  return verifier.service(service).verifyPresentation({ ...exchange, presentation })
}

const [ada, bob] = [await issue('Ada', 1), await issue('Bob', 2)]
const good = await prove(ada, bob)
const renamed = structuredClone(good)
renamed.proof.requested_proof.revealed_attrs.name.raw = 'Eve'
const restricted = structuredClone(good)
restricted.proofRequest.requested_attributes.name.restrictions = [{ schema_name: 'other' }]
const report = {
  revealed: good.proof.requested_proof.revealed_attrs.name.raw,
  inParallel: await Promise.all(
    [good, renamed, restricted, good].map((one) => verifying.verifyProof(one).catch((error) => error.code)),
  ),
  unqualified: await verifying.verifyProof(await prove(bob, bob, indy.unqualifyId)),
  w3c: await proveAndVerifyW3c(ada),
  badIndex: await issue('Eve', 9).catch((error) => error.extra),
}

await sleep((revocationStatusList.timestamp + 1) * 1000 - Date.now())
finished(
  await issuer.api.updateRevocationStatusList({
    revocationStatusList: { revocationRegistryDefinitionId, revokedCredentialIndexes: [1] },
    options: {},
  }),
  'revocationStatusList',
)
report.revoked = [await verifying.verifyProof(await prove(ada, ada)), await proveAndVerifyW3c(ada)]
report.notRevoked = await verifying.verifyProof(await prove(bob, bob))
report.jobs = { blocking: [...jobs.run].sort(), offLoop: [...jobs.start].sort() }

// The roles, on the same registry, take a credential from the Credo issuer.
const ledger = new CredoLedger({ agentContext: verifier.context, registries, tailsFileService })
const [ownHolder, ownVerifier] = [new Holder({ ledger }), new Verifier({ ledger })]
const offer = await issuing.createCredentialOffer({ credentialDefinitionId })
const asked = await ownHolder.request({ offer })
await ownHolder.accept({ request: asked, credential: await sign(offer, asked.toJSON(), 'Cy', 3) })
const request = await ownVerifier.request({
  from: { definitionId: credentialDefinitionId },
  reveal: ['name'],
  notRevoked: true,
})
report.roles = (
  await ownVerifier.verify({ request, presentation: await ownHolder.present({ request }) })
).verified

console.log(JSON.stringify(report))
