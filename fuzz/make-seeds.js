// Makes the honest inputs that the fuzzers start from: `node make-seeds.js anoncreds` (with proof values and tails),
// or the name of another target. A corpus is stored as changes to its seeds, so delete it if they are made again.
const { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const api = require('anoncreds-napi')
const { keys, LICENCE, makeRegistry, startIssuance, wire } = require('../__test__/support/world')

/** @type {(target: string, name: string, bytes: string | Buffer) => void} */
function write(target, name, bytes) {
  mkdirSync(join(__dirname, 'seeds', target), { recursive: true })
  writeFileSync(join(__dirname, 'seeds', target, name), bytes)
}

/** @param {string} folder */
async function anoncreds(folder) {
  const { schema, definitionId, definition, privateKey, keyProof } = keys.licence
  const place = await makeRegistry(folder, { size: 4 })
  const { registry, list: statusList, tails } = place
  const linkSecret = api.LinkSecret.create()
  const { signing, accepting } = await startIssuance(keys.licence, linkSecret)
  const revocation = { registry, privateKey: place.privateKey, statusList, index: 2 }
  const issued = await api.Credential.issue({ ...signing, values: LICENCE, revocation })
  const credential = await issued.accept({ ...accepting, registry })
  const state = await api.RevocationState.create({ credential, definition, registry, statusList, tails })
  const restrictions = [{ cred_def_id: definitionId }]
  const request = {
    name: 'stop',
    version: '1.0',
    nonce: '1234567890123456789012',
    requested_attributes: { who: { name: 'name', restrictions }, may: { names: ['class'], restrictions } },
    requested_predicates: { clean: { name: 'points', p_type: '<', p_value: 12, restrictions } },
    non_revoked: { from: 1000, to: 2000 },
    same_credential: [['who', 'clean']],
  }
  const answer = { reveal: ['who', 'may'], prove: ['clean'], revocation: { state, registry } }
  const presenting = { request, linkSecret, credentials: [{ credential, definition, ...answer }] }
  const objects = {
    Accumulator: wire(state).rev_reg,
    Credential: issued,
    CredentialDefinition: definition,
    CredentialDefinitionPrivate: privateKey,
    CredentialOffer: signing.offer,
    CredentialRequest: signing.request,
    CredentialRequestMetadata: accepting.metadata.export(),
    KeyCorrectnessProof: keyProof,
    LinkSecret: linkSecret.export(),
    Presentation: await api.Presentation.create(presenting),
    PresentationRequest: request,
    RevocationRegistryDefinition: registry,
    RevocationRegistryPrivate: place.privateKey.export(),
    RevocationState: state,
    RevocationStatusList: statusList,
    Schema: schema,
    W3cCredential: api.W3cCredential.fromLegacy({ credential: issued, issuerId: definition.issuerId }),
    W3cPresentation: await api.W3cPresentation.create(presenting),
  }
  for (const [kind, object] of Object.entries(objects))
    write('anoncreds-json', kind, `${kind}\n${JSON.stringify(object)}`)

  const { proof, verifiableCredential } = wire(objects.W3cPresentation)
  const proofs = {
    signature: wire(objects.W3cCredential).proof[0],
    'sub-proof': verifiableCredential[0].proof,
    aggregated: proof,
  }
  for (const [name, { proofValue }] of Object.entries(proofs))
    write('proof-values', name, Buffer.from(proofValue.slice(1), 'base64url'))
  write('tails', 'four-entries', readFileSync(tails.path))
}

function restrictions() {
  const did = 'Th7MpTaRZVRYnPiabds81Y'
  const queries = {
    list: [{ issuer_did: did, schema_name: 'licence', rev_reg_id: null }, { 'attr::Zip Code::marker': '1' }],
    qualified: {
      schema_id: `did:indy:test:${did}/anoncreds/v0/SCHEMA/licence/1.0`,
      cred_def_id: `did:indy:test:${did}/anoncreds/v0/CLAIM_DEF/7/default`,
      rev_reg_id: { $in: [`did:indy:test:${did}/anoncreds/v0/REV_REG_DEF/7/default/1`] },
      schema_issuer_id: `did:sov:${did}`,
    },
    logic: {
      $and: [{ $or: [{ 'attr::points::value': '03' }, { schema_version: { $neq: '2.0' } }] }],
      $not: { 'attr::name::value': { $in: ['Ada', 'Bob'] } },
    },
    search: {
      'attr::points::value': { $gt: '-1', $lte: '1_0' },
      'attr::name::value': { $like: 'A%a%', $gte: 'A', $lt: 'B' },
    },
  }
  for (const [name, query] of Object.entries(queries)) write('restrictions', name, JSON.stringify(query))
}

async function main() {
  const [group] = process.argv.slice(2)
  if (group === 'restrictions') return restrictions()
  if (group === 'anoncreds') {
    const folder = mkdtempSync(join(tmpdir(), 'anoncreds-seeds-'))
    return anoncreds(folder).finally(() => rmSync(folder, { recursive: true }))
  }
  const seeds = await require(`./js/targets/${group}`).seeds()
  for (const [name, bytes] of Object.entries(seeds)) write(group, name, bytes)
}

main()
