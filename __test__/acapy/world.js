// The credentials that the generated exchanges use: a full Indy registry with odd names and values, and three
// irrevocable credentials of another issuer. One side issues them all, and the other holds them.
const { readFileSync } = require('node:fs')
const api = require('anoncreds-napi')
const { keys, wire } = require('../support/world')

const DID = 'NcYxiDXkpYi6ov5FcYDi1e'
const namesWith = (...odd) => ['First Name', ...odd, 'a.b::c', 'age', 'born_dateint']
const MEMBERS = [
  ['Ada', '', 'Zoë 😀', '007', '28', '19980501'],
  ['Bo "B"', 'null', '1.0', '-0', '0', '20200229'],
  ['Cy\nD', '٣', '2147483648', '+5', '65', '19600101'],
  ['Di', '0x10', '-2147483648', ' 1_000', '17', '20091231'],
  ['Ed', 'True', '2 4', '2147483647', '40', '19851115'],
]
const IDENTITIES = [
  { name: 'Ada', age: '28', 'Zip Code': '00501', balance: '-250' },
  { name: 'Child', age: '9', 'Zip Code': 'N1 9GU', balance: '0' },
  { name: ' ', age: '040', 'Zip Code': '1e3', balance: '1000000' },
]
/** When each status list starts, and the index that it revokes. The last index is 5. */
const TIMELINE = [[1000], [2000, 2], [3000, 5]]

async function makeIndyKey(attributes, tailsDirectory) {
  const [schemaId, definitionId] = [`${DID}:2:member:1.2`, `${DID}:3:CL:12:default`]
  const schema = api.Schema.create({ issuerId: DID, name: 'member', version: '1.2', attributes })
  const made = await api.CredentialDefinition.create({ issuerId: DID, schemaId, schema, revocable: true })
  const { definition } = made
  const { registry, privateKey, tails } = await api.RevocationRegistryDefinition.create({
    definitionId,
    definition,
    tag: '0',
    size: MEMBERS.length,
    tailsDirectory,
  })
  const registryId = `${DID}:4:${definitionId}:CL_ACCUM:0`
  const signer = { definition, registry, privateKey }
  const list = await api.RevocationStatusList.create({ ...signer, registryId, timestamp: TIMELINE[0][0] })
  return wire({
    key: { schemaId, definitionId, schema, ...made, privateKey: made.privateKey.export() },
    signer: { ...signer, privateKey: privateKey.export() },
    registryId,
    list,
    tails: { [registry.tailsHash]: readFileSync(tails.path).toString('base64') },
  })
}

/** This library issues and revokes, and ACA-Py holds. */
function weIssue(acapy) {
  return {
    // Its wallet stores only ASCII names.
    names: namesWith('UPPER_CASE', "it's 100%"),
    firstList: (list) => list,
    revoke: async (signer, list, index, timestamp) =>
      wire(await api.RevocationStatusList.fromJSON(list).update({ ...signer, revoke: [index], timestamp })),
    async give({ schemaId, definitionId, definition, privateKey, keyProof }, values, place, load) {
      const offer = await load('offer', api.CredentialOffer.create({ schemaId, definitionId, keyProof }))
      const { request, metadata } = await acapy.call('request', { offer })
      const { list: statusList, ...rest } = place ?? {}
      const revocation = place && { ...rest, statusList }
      const issued = await api.Credential.issue({
        definition,
        privateKey,
        offer,
        request,
        values,
        revocation,
      })
      const credential = await load('credential', issued)
      return { credential, id: await acapy.call('accept', { credential, metadata }) }
    },
  }
}

/** ACA-Py issues and revokes, with Indy's list of one entry more, and this library holds. */
function theyIssue(acapy) {
  return {
    names: namesWith('ÉTAT', '名前'),
    firstList: (list) => ({ ...list, revocationList: [...list.revocationList, 0] }),
    revoke: (signer, list, index, timestamp) => acapy.call('revoke', { ...signer, list, index, timestamp }),
    async give({ schemaId, definitionId, definition, privateKey, keyProof }, values, place, load, holder) {
      const offer = await acapy.call('offer', { schemaId, definitionId, keyProof })
      const request = await load('credential request', await holder.request({ offer }))
      const credential = await acapy.call('issue', { definition, privateKey, offer, request, values, place })
      return { credential, id: (await holder.accept({ request, credential })).credentialId }
    },
  }
}

/** `side` is `weIssue` or `theyIssue`. ACA-Py's schemas load each message that this library writes on the way. */
async function makeWorld(acapy, side, folder) {
  const { names, firstList, revoke, give } = side(acapy)
  const { key, signer, registryId, list, tails } = await makeIndyKey(names, folder)
  const lists = [firstList(list)]
  for (const [timestamp, index] of TIMELINE.slice(1))
    lists.push(await revoke(signer, lists.at(-1), index, timestamp))
  const byId = (id, field) => Object.fromEntries([key, keys.identity].map((one) => [one[id], one[field]]))
  const objects = {
    schemas: byId('schemaId', 'schema'),
    credentialDefinitions: byId('definitionId', 'definition'),
    revocationRegistryDefinitions: { [registryId]: signer.registry },
    revocationStatusLists: lists,
    tails,
  }
  await acapy.call('publish', { objects })
  const ledger = api.MemoryLedger.fromJSON(objects)
  const holder = new api.Holder({ ledger })

  const credentials = []
  async function add(from, values, place) {
    const load = async (kind, message) => {
      for (const format of place ? ['anoncreds', 'indy'] : ['anoncreds'])
        await acapy.call('load', { kind, message, format })
      return wire(message)
    }
    const { id, credential } = await give(from, values, place, load, holder)
    const { schemaId, definitionId, schema, definition } = from
    const facts = {
      schema_id: schemaId,
      schema_issuer_did: schema.issuerId,
      schema_name: schema.name,
      schema_version: schema.version,
      issuer_did: definition.issuerId,
      cred_def_id: definitionId,
    }
    credentials.push({ id, facts, values: credential.values, index: place?.index })
  }
  const { registry, privateKey } = signer
  for (const [position, row] of MEMBERS.entries()) {
    const values = Object.fromEntries(names.map((name, column) => [name, row[column]]))
    await add(key, values, { registry, privateKey, list: lists[0], index: position + 1 })
  }
  for (const values of IDENTITIES) await add(keys.identity, values)
  return { ledger, holder, credentials }
}

module.exports = { makeWorld, theyIssue, TIMELINE, weIssue }
