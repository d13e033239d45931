// The roles on Credo's own Indy registry. Only the pool beneath it, and the native library that builds its requests,
// are stand-ins. real-indy.test.js runs this in a project of its own, and reads what it prints.
import { DidDocument, JsonTransformer } from '@credo-ts/core'
import { IndyVdrAnonCredsRegistry } from '@credo-ts/indy-vdr'
import { registerIndyVdr } from '@hyperledger/indy-vdr-shared'
import { Holder, indy, Issuer, Verifier } from 'anoncreds-napi'
import { CredoLedger } from 'anoncreds-napi/credo'
import { folderTails } from './memory.cjs'

const NYM = 'NcYxiDXkpYi6ov5FcYDi1e'
const ISSUER = `did:indy:test:${NYM}`
const SEQUENCE_NUMBER = 7
const now = () => Math.floor(Date.now() / 1000)

const written = { entries: [] }
const write = (objects) => (Object.assign(written, objects), { txnMetadata: { txnTime: now() } })
const requests = {
  buildSchemaRequest: ({ schema }) => write({ schema: { ...schema, attr_names: schema.attrNames } }),
  buildGetSchemaRequest: ({ schemaId }) => ({
    data: written.schema?.id === schemaId ? written.schema : {},
    seqNo: SEQUENCE_NUMBER,
  }),
  buildGetTxnRequest: () => ({
    data: { txn: { type: '101', data: { data: written.schema }, metadata: { from: NYM } } },
  }),
  buildCredDefRequest: ({ credentialDefinition }) => write({ definition: credentialDefinition }),
  buildGetCredDefRequest: ({ credentialDefinitionId: id }) => ({
    ref: SEQUENCE_NUMBER,
    tag: written.definition?.tag,
    data: id.endsWith(`:${written.definition?.tag}`) ? written.definition.value : null,
  }),
  buildRevocRegDefRequest: ({ revocationRegistryDefinitionV1 }) =>
    write({ registry: revocationRegistryDefinitionV1 }),
  buildGetRevocRegDefRequest: ({ revocationRegistryId }) => ({
    data: written.registry?.id === revocationRegistryId ? written.registry : null,
  }),
  buildRevocRegEntryRequest: ({ revocationRegistryEntry }) =>
    write({ entries: [...written.entries, { ...revocationRegistryEntry, time: now() }] }),
  buildGetRevocRegDeltaRequest({ revocationRegistryId, toTs }) {
    const entries = written.entries.filter(
      ({ time }) => time <= toTs && written.registry.id === revocationRegistryId,
    )
    if (entries.length === 0) return { type: '117', data: null }
    const revoked = entries.flatMap(({ value }) => value.revoked)
    return {
      type: '117',
      txnTime: entries.at(-1).time,
      data: { value: { issued: [], revoked, accum_to: entries.at(-1) } },
    }
  },
}
// A request's handle is the function that answers it.
registerIndyVdr({ vdr: new Proxy({}, { get: (_, name) => (options) => () => requests[name](options) }) })

let isDown = false
const pool = {
  indyNamespace: 'test',
  prepareWriteRequest: async (_, request) => request,
  async submitRequest({ handle }) {
    if (isDown) throw new Error('Pool timeout')
    return { result: handle() }
  },
}
const key = {
  id: `${ISSUER}#verkey`,
  type: 'Ed25519VerificationKey2018',
  controller: ISSUER,
  publicKeyBase58: 'CnEDk9HrMnmiHXEV1WFgbVCRteYnPqsJwrTdcZaNhFVW',
}
const didDocument = JsonTransformer.fromJSON({ id: ISSUER, verificationMethod: [key] }, DidDocument)
const registry = new IndyVdrAnonCredsRegistry()
const services = {
  IndyVdrPoolService: { getPoolForDid: async () => ({ pool }), getPoolForNamespace: () => pool },
  DidsApi: { resolveCreatedDidDocumentWithKeys: async () => ({ didDocument }) },
  AnonCredsRegistryService: registry,
}
const resolve = ({ name }) => services[name]
const logger = new Proxy({}, { get: () => () => {} })
const agentContext = { resolve, dependencyManager: { resolve }, config: { logger } }

const ledger = new CredoLedger({
  agentContext,
  registries: [registry],
  tailsFileService: folderTails('tails'),
})
const [issuer, holder, verifier] = [
  new Issuer({ id: ISSUER, ledger }),
  new Holder({ ledger }),
  new Verifier({ ledger }),
]
const schemaId = await issuer.publishSchema({ name: 'id', version: '1.0', attributes: ['name'] })
const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 8 })
const offer = await issuer.offer({ definitionId })
const asked = await holder.request({ offer })
const { credential, revocationId } = await issuer.issue({ offer, request: asked, values: { name: 'Ada' } })
const { registryId } = await holder.accept({ request: asked, credential })

const ask = () => verifier.request({ from: { definitionId }, reveal: ['name'], notRevoked: true })
const outcome = (promise) =>
  promise.then(
    (value) => value?.verified ?? (value ? 'found' : 'nothing'),
    (error) => error.code,
  )
const lookUp = (suffix) =>
  Promise.all(
    [
      ledger.getSchema(schemaId + suffix),
      ledger.getDefinition(definitionId + suffix),
      ledger.getRegistry(registryId + suffix),
      ledger.getStatusList(registryId + suffix, now()),
    ].map(outcome),
  )
const request = await ask()
const presentation = await holder.present({ request })
const verify = () => outcome(verifier.verify({ request, presentation }))
const report = { verified: await verify(), present: await lookUp(''), absent: await lookUp('0') }

isDown = true
report.outage = [...(await lookUp('')), await verify(), await outcome(issuer.revoke({ revocationId }))]
isDown = false
await issuer.flush()
report.revoked = await outcome(holder.present({ request: await ask() }))

const [first, second] = written.entries.map(({ time, ...delta }) => ({ delta, timestamp: time }))
const origin = {
  registryId,
  registry: await ledger.getRegistry(registryId),
  issuanceType: 'ISSUANCE_BY_DEFAULT',
}
const previous = indy.statusListFromDelta({ ...origin, ...first })
report.fromDeltas = indy.statusListFromDelta({ previous, ...second }).toJSON().revocationList
console.log(JSON.stringify(report))
