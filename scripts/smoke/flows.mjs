// A short life of a credential in each system, with one answer that must pass and one that must not.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Holder, Issuer, MemoryLedger, SqliteStore, Verifier } from 'anoncreds-napi'
import * as Bbs from 'anoncreds-napi/bbs'
import * as Ontology from 'anoncreds-napi/ontology'

/** @type {(value: unknown) => any} */
const send = (value) => JSON.parse(JSON.stringify(value))

/** Issues into a SQLite wallet, reopens it, presents and revokes. Gives the exchange, as JSON. */
export async function anoncreds() {
  const folder = await mkdtemp(join(tmpdir(), 'anoncreds-smoke-'))
  const ledger = new MemoryLedger()
  const issuer = new Issuer({ id: 'did:web:city.example', ledger })
  const schemaId = await issuer.publishSchema({
    name: 'identity',
    version: '1.0',
    attributes: ['name', 'age'],
  })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 4 })

  const file = { path: join(folder, 'wallet.db'), key: randomBytes(32) }
  let store = await SqliteStore.open(file)
  try {
    let holder = new Holder({ ledger, store })
    const offer = await issuer.offer({ definitionId })
    const asked = await holder.request({ offer: send(offer) })
    const values = { name: 'Ada', age: 28 }
    const { credential, revocationId } = await issuer.issue({ offer, request: send(asked), values })
    const { credentialId } = await holder.accept({ request: asked, credential: send(credential) })

    await store.close()
    await assert.rejects(SqliteStore.open({ ...file, key: randomBytes(32) }), { name: 'AnonCredsError' })
    store = await SqliteStore.open(file)
    holder = new Holder({ ledger, store, tailsDirectory: join(folder, 'tails') })

    const verifier = new Verifier({ ledger })
    const ask = () =>
      verifier.request({
        from: { definitionId },
        reveal: ['name'],
        prove: [['age', '>=', 18]],
        notRevoked: true,
      })
    const request = await ask()
    const presentation = send(await holder.present({ request: send(request) }))
    const result = await verifier.verify({ request, presentation })
    assert.ok(result.verified, JSON.stringify(result))
    assert.equal(result.attributes.name?.status === 'revealed' && result.attributes.name.value, 'Ada')
    assert.equal((await verifier.verify({ request: await ask(), presentation })).verified, false)
    const [{ rev_reg_id: registryId, timestamp }] = presentation.identifiers
    const published = {
      schemas: { [schemaId]: await ledger.getSchema(schemaId) },
      credentialDefinitions: { [definitionId]: await ledger.getDefinition(definitionId) },
      revocationRegistryDefinitions: { [registryId]: await ledger.getRegistry(registryId) },
      revocationStatusLists: [await ledger.getStatusList(registryId, timestamp)],
    }

    await issuer.revoke({ revocationId })
    assert.equal(await holder.isRevoked({ credentialId }), true)
    return send({ ledger: published, request, presentation })
  } finally {
    await store.close()
    await rm(folder, { recursive: true })
  }
}

/** Issues and presents a BBS+ credential. */
export async function bbs() {
  const [issuer, holder] = [new Bbs.Issuer(), new Bbs.Holder()]
  const key = await issuer.createKey({ attributes: ['name', 'branch'] })
  const offer = await issuer.offer({ keyId: key.id })
  const asked = await holder.request({ offer })
  const values = { name: 'Ada', branch: 'North' }
  const { credential } = await issuer.issue({ offer, request: asked, values })
  await holder.accept({ request: asked, credential })

  const verifier = new Bbs.Verifier({ keys: [key] })
  const request = await verifier.request({ from: { keyId: key.id }, reveal: ['branch'], context: 'Tickets' })
  const presentation = send(await holder.present({ request }))
  const altered = { ...presentation, revealed: { branch: 'South' } }
  assert.equal((await verifier.verify({ request, presentation: altered })).verified, false)
  assert.equal((await verifier.verify({ request, presentation })).verified, true)
}

/** Issues, attests and revokes an Ontology credential on the embedded chain. */
export async function ontology() {
  const chain = new Ontology.EmbeddedChain()
  const [school, student] = [Ontology.Identity.generate(), Ontology.Identity.generate({ curve: 'Ed25519' })]
  for (const identity of [school, student]) await chain.register({ identity })
  const issuer = new Ontology.Issuer({ identity: school, chain, contract: chain.contract })
  const owner = new Ontology.Owner({ identity: student, chain })

  const context = 'https://school.example/degree/v1'
  const request = await owner.request({ issuer: issuer.id, context })
  const expiresAt = Math.floor(Date.now() / 1000) + 86_400
  const { sealed } = await issuer.respond({ request, context, claims: { degree: 'BSc' }, expiresAt })
  const countersignature = await owner.countersign({ token: await owner.open({ request, sealed }) })
  const token = await issuer.attest({ countersignature })

  const trusted = { trustedIssuers: [issuer.id], trustedContracts: [chain.contract] }
  const verifier = new Ontology.Verifier({ chain, ...trusted })
  assert.equal((await verifier.verify({ token, subject: student.id })).verified, true)
  await issuer.revoke({ credentialId: token.id })
  assert.equal((await verifier.verify({ token, subject: student.id })).verified, false)
}
