// The soak's operations. Each checks its own result. All threads share one SQLite file in the folder.
import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as api from 'anoncreds-napi'
import * as bbs from 'anoncreds-napi/bbs'
import * as compat from 'anoncreds-napi/compat'
import * as ont from 'anoncreds-napi/ontology'

type Operation = (serial: number) => Promise<unknown>

const values = { name: 'Ada', age: 28 }
const attributes = Object.keys(values)

async function openParties(folder: string) {
  const store = await api.SqliteStore.open({ path: join(folder, 'soak.db'), key: Buffer.alloc(32, 1) })
  const ledger = new api.StoreLedger({ store })
  const issuer = new api.Issuer({ id: 'did:example:soak', ledger, store })
  const holder = new api.Holder({ ledger, store })
  const give = async (definitionId: string) => {
    const offer = await issuer.offer({ definitionId })
    const request = await holder.request({ offer })
    const { credential, revocationId = '' } = await issuer.issue({ offer, request, values })
    return { revocationId, ...(await holder.accept({ request, credential })) }
  }
  return { store, ledger, issuer, holder, give }
}

/** Makes the keys, a credential of each kind and a presentation, once for all threads. */
export async function setUp(folder: string) {
  const { store, ledger, issuer, holder, give } = await openParties(folder)
  const schemaId = await issuer.publishSchema({ name: 'soak', version: '1', attributes })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 1000 })
  const { credentialId } = await give(definitionId)
  const request = api.PresentationRequest.create({ from: { definitionId }, reveal: ['name'] })
  const presentation = await holder.present({ request })

  const [bbsIssuer, bbsHolder] = [new bbs.Issuer(), new bbs.Holder({ store })]
  const key = await bbsIssuer.createKey({ attributes })
  const offer = await bbsIssuer.offer({ keyId: key.id })
  const asked = await bbsHolder.request({ offer })
  await bbsHolder.accept({ request: asked, ...(await bbsIssuer.issue({ offer, request: asked, values })) })

  const [schema, definition] = [await ledger.getSchema(schemaId), await ledger.getDefinition(definitionId)]
  const shared = { schemaId, definitionId, credentialId, request, presentation, schema, definition, key }
  writeFileSync(join(folder, 'shared.json'), JSON.stringify(shared))
  await store.close()
}

/** Gives the operation for any serial number. The store is left open, as a careless program would leave it. */
export async function openOperations(folder: string): Promise<Operation> {
  const shared = JSON.parse(readFileSync(join(folder, 'shared.json'), 'utf8'))
  const { schemaId, definitionId, credentialId, request, presentation, schema, definition } = shared
  const key = bbs.IssuerPublicKey.fromJSON(shared.key)
  const { store, ledger, issuer, holder, give } = await openParties(folder)
  const verifier = new api.Verifier({ ledger, store })
  const [bbsHolder, bbsVerifier] = [new bbs.Holder({ store }), new bbs.Verifier({ keys: [key], store })]
  const [chain, identity] = [new ont.EmbeddedChain(), ont.Identity.generate()]
  await chain.register({ identity })
  const ontVerifier = new ont.Verifier({
    chain,
    trustedIssuers: [identity.id],
    trustedContracts: [chain.contract],
  })
  const verify = (given: unknown) => api.verifyPresentation({ request, presentation: given, ledger })

  const issueAndRevoke = async () => {
    const held = await give(definitionId)
    await issuer.revoke({ revocationId: held.revocationId })
    assert(await issuer.isRevoked({ revocationId: held.revocationId }))
    await holder.remove({ credentialId: held.credentialId })
  }
  const presentAndVerify: Operation = async (serial) => {
    const request = await verifier.request({ from: { definitionId }, reveal: ['name'], notRevoked: true })
    const form = serial % 200 < 100 ? 'w3c-2.0' : 'legacy'
    const presentation = await holder.present({ request, form, use: { name: credentialId } })
    assert((await verifier.verify({ request, presentation })).verified)
  }
  const badInput: Operation = async (serial) => {
    const text = JSON.stringify(presentation)
    const bad = [text.slice(0, serial % text.length), text.replace('"Ada"', '"Eve"'), '['.repeat(100)]
    assert(!(await verify(bad[serial % bad.length])).verified)
    await assert.rejects(holder.request({ offer: text }), { code: 'MALFORMED' })
  }
  const cancel: Operation = (serial) => {
    const signal = AbortSignal.timeout(serial % 7)
    const registry = {
      definitionId,
      definition,
      tag: '1',
      size: 1 << 20,
      tailsDirectory: join(folder, 'tails'),
    }
    return assert.rejects(api.RevocationRegistryDefinition.create({ ...registry, signal }), {
      code: 'ABORTED',
    })
  }
  const useStore: Operation = async (serial) => {
    const [id, value] = [String(serial % 64), String(serial).padEnd(2000)]
    assert(await store.commit([{ collection: 'soak', id, value, tags: [id] }]))
    assert.equal((await store.find('soak', { tags: [id] })).length, 1)
  }
  const proveBbs = async () => {
    const request = await bbsVerifier.request({ from: { keyId: key.id }, reveal: ['age'] })
    assert(
      (await bbsVerifier.verify({ request, presentation: await bbsHolder.present({ request }) })).verified,
    )
  }
  const signOntology = async () => {
    const token = await ont.Token.sign({
      identity,
      subject: identity.id,
      context: 'soak',
      claims: values,
      revocation: { type: 'none' },
    })
    assert((await ontVerifier.verify({ token: String(token), subject: identity.id })).verified)
  }
  // Nothing is cleared, so the handles are the garbage collector's to free.
  const verifyCompat = async () =>
    assert(
      compat.Presentation.fromJson(presentation).verify({
        presentationRequest: request,
        schemas: { [schemaId]: schema },
        credentialDefinitions: { [definitionId]: definition },
      }),
    )

  const inEachHundred: [number, Operation][] = [
    [4, issueAndRevoke],
    [10, presentAndVerify],
    [15, async () => assert((await verify(presentation)).verified)],
    [14, badInput],
    [2, cancel],
    [22, useStore],
    [10, proveBbs],
    [13, signOntology],
    [10, verifyCompat],
  ]
  const mix = inEachHundred.flatMap(([count, operation]) => Array<Operation>(count).fill(operation))
  // A stride that shares no factor with the length deals the kinds evenly.
  return (serial) => mix[(serial * 37) % mix.length](serial)
}
