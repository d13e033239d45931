// Keys, wallets and loopback servers for the cases. Files go in the working folder, which the cases share.
import { randomBytes, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import * as api from 'anoncreds-napi'
import { byName, names, range } from './case'

export const issuerId = 'did:example:bench'
const [schemaId, definitionId] = [`${issuerId}/schema`, `${issuerId}/definition`]

/** A key for the attributes `a0`, `a1` and so on. */
export async function keysFor(attributes: number, revocable = false) {
  const schema = api.Schema.create({ issuerId, name: 'bench', version: '1', attributes: names(attributes) })
  const file = `keys-${attributes}-${revocable}.json`
  if (!existsSync(file)) {
    const made = await api.CredentialDefinition.create({ issuerId, schemaId, schema, revocable })
    writeFileSync(file, JSON.stringify({ ...made, privateKey: made.privateKey.export() }))
  }
  const saved = JSON.parse(readFileSync(file, 'utf8'))
  const definition = api.CredentialDefinition.fromJSON(saved.definition)
  const ledger = api.MemoryLedger.fromJSON({
    schemas: { [schemaId]: schema },
    credentialDefinitions: { [definitionId]: definition },
  })
  const privateKey = api.CredentialDefinitionPrivate.import(saved.privateKey)
  return { definition, privateKey, keyProof: api.KeyCorrectnessProof.fromJSON(saved.keyProof), ledger }
}

export async function credentialFor(attributes: number, value: string | number = 28) {
  const { definition, privateKey, keyProof, ledger } = await keysFor(attributes)
  const [offer, linkSecret] = [
    api.CredentialOffer.create({ schemaId, definitionId, keyProof }),
    api.LinkSecret.create(),
  ]
  const { request, metadata } = await api.CredentialRequest.create({ definition, offer, linkSecret })
  const values = byName(attributes, value)
  const issued = await api.Credential.issue({ definition, privateKey, offer, request, values })
  const credential = await issued.accept({ definition, metadata, linkSecret })
  return { credential, definition, linkSecret, ledger }
}

export async function holderOf(attributes: number, value?: string) {
  const { credential, linkSecret, ledger } = await credentialFor(attributes, value)
  const holder = new api.Holder({ ledger })
  await holder.importCredential({ credential, linkSecret })
  return holder
}

/** A request whose referents and predicates are dealt round some sub-proofs, and the calls that answer and verify it. */
export async function exchange({
  attributes = 2,
  credentials = 1,
  referents = 1,
  predicates = 0,
  w3c = false,
}) {
  const { credential, definition, linkSecret, ledger } = await credentialFor(attributes)
  const asked = names(Math.max(referents, credentials))
  const bounds = range(predicates, (bound) => `p${bound}`)
  const request = api.PresentationRequest.create({
    requested_attributes: byName(asked.length, { name: 'a0' }),
    requested_predicates: Object.fromEntries(
      bounds.map((referent, index) => [referent, { name: 'a1', p_type: '>=', p_value: -index }]),
    ),
  })
  const sources = range(credentials, (own) => {
    const isOwn = (_: string, index: number) => index % credentials === own
    return { credential, definition, reveal: asked.filter(isOwn), prove: bounds.filter(isOwn) }
  })
  const form = w3c ? api.W3cPresentation : api.Presentation
  return {
    present: async () => JSON.stringify(await form.create({ request, linkSecret, credentials: sources })),
    verify: (presentation: unknown) => api.verifyPresentation({ request, presentation, ledger }),
  }
}

/** Times the verifying of a presentation, which `change` may first alter. */
export async function verifying(shape: Parameters<typeof exchange>[0], change = (text: string) => text) {
  const { present, verify } = await exchange(shape)
  const presentation = change(await present())
  return () => verify(presentation)
}

export function requestText(fields: api.FullRequest): string {
  return JSON.stringify({ name: 'a', version: '1', nonce: '1', ...fields })
}

export async function makeRegistry(size: number) {
  const { definition } = await keysFor(2, true)
  const options = { definitionId, definition, tag: '1', size, tailsDirectory: 'tails' }
  return api.RevocationRegistryDefinition.create(options)
}

export function openStore(): Promise<api.SqliteStore> {
  return api.SqliteStore.open({ path: `${randomUUID()}.db`, key: randomBytes(32) })
}

export function inFile(content: string | Buffer): string {
  const path = randomUUID()
  writeFileSync(path, content)
  return path
}

/** Serves on 127.0.0.1 until the process ends, and gives the port. A URL as the answer is a redirect. */
export async function serve(answer: (path: string) => string | Buffer | URL): Promise<number> {
  const server = createServer((request, response) => {
    const body = answer(request.url ?? '')
    if (body instanceof URL) response.writeHead(302, { location: body.href }).end()
    // With no length in front, so that the client has to count.
    else response.write(body, () => response.end())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return (server.address() as AddressInfo).port
}
