// Peer DIDs, which hold their own documents, so that reading one fetches nothing.
import { quote } from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { fromMultibase, multihash, toBase58, toMultibase } from '../../support/multibase'
import { attachedText } from '../carried'
import { fragmentOf, MOST_ENTRIES, multikeyOf, type Party, readKey, readServices } from './address'
import { type Json, listIn, malformed, objectIn, parseObject } from './message'

/** Base58 takes quadratic time to decode. */
const MOST_DID_LENGTH = 6000
const JSON_CODEC = Buffer.from([0x80, 0x04])
const SERVICE_TYPES: unknown[] = ['did-communication', 'IndyAgent']

/** A long did:peer:4 with one key and one service. */
export function writePeerDid(key: string, endpoint: string): string {
  const service = { id: '#didcomm', type: 'did-communication', priority: 0, serviceEndpoint: endpoint }
  const document = {
    '@context': ['https://www.w3.org/ns/did/v1', 'https://w3id.org/security/multikey/v1'],
    verificationMethod: [{ id: '#key-1', type: 'Multikey', publicKeyMultibase: multikeyOf(key) }],
    authentication: ['#key-1'],
    service: [{ ...service, recipientKeys: ['#key-1'], routingKeys: [] }],
  }
  const encoded = toMultibase(Buffer.concat([JSON_CODEC, Buffer.from(JSON.stringify(document))]))
  return `did:peer:4z${multihash(encoded)}:${encoded}`
}

export function holdsItsDocument(did: unknown): did is string {
  return typeof did === 'string' && /^did:peer:(2\.|4\w+:)/.test(did)
}

export function readPeerDid(did: unknown): Party {
  if (!holdsItsDocument(did)) {
    const named = typeof did === 'string' ? ` ${quote(did)}` : ''
    throw new AnonCredsError(
      'UNSUPPORTED_PROTOCOL',
      `The peer's DID${named} is no did:peer:2 or long did:peer:4`,
    )
  }
  if (did.length > MOST_DID_LENGTH) throw malformed(`A peer DID is over ${MOST_DID_LENGTH} characters long`)
  return readDocument(did.startsWith('did:peer:4') ? documentOfPeer4(did) : documentOfPeer2(did))
}

/** Reads a DID document of today's form, or of the older one that some agents attach. */
export function readDocument(document: Json): Party {
  const keys = new Map<string, string>()
  const methods = [document.verificationMethod, document.authentication, document.publicKey]
  for (const method of methods.flatMap((list) => listIn(list).slice(0, MOST_ENTRIES)).map(objectIn)) {
    const key = keyOf(method)
    if (key && typeof method.id === 'string') keys.set(fragmentOf(method.id), key)
  }
  const services = listIn(document.service).filter((service) =>
    SERVICE_TYPES.includes(objectIn(service).type),
  )
  return readServices(services, keys)
}

function keyOf({ type, publicKeyMultibase, publicKeyBase58, publicKeyJwk }: Json): string | undefined {
  const { crv, x } = objectIn(publicKeyJwk)
  if (crv === 'Ed25519' && typeof x === 'string' && x.length === 43)
    return readKey(toBase58(Buffer.from(x, 'base64url')))
  // Bare bytes could as well be an X25519 key.
  const isEdwards = typeof type === 'string' && type.startsWith('Ed25519')
  return readKey(publicKeyMultibase ?? (isEdwards ? publicKeyBase58 : undefined))
}

function documentOfPeer4(did: string): Json {
  const encoded = did.slice(did.lastIndexOf(':') + 1)
  if (did !== `did:peer:4z${multihash(encoded)}:${encoded}`)
    throw malformed("A did:peer:4 does not hold its document's hash")
  const bytes = fromMultibase(encoded, MOST_DID_LENGTH)
  if (bytes?.indexOf(JSON_CODEC) !== 0) throw malformed('A did:peer:4 does not hold JSON')
  return parseObject(bytes.subarray(JSON_CODEC.length).toString(), "A did:peer:4's document")
}

function documentOfPeer2(did: string): Json {
  const parts = did.split('.').slice(1)
  const verificationMethod = parts
    .filter((part) => !part.startsWith('S'))
    .map((part, index) => ({ id: `#key-${index + 1}`, publicKeyMultibase: part.slice(1) }))
  // Early writers put a list of services in one part.
  const service = parts
    .filter((part) => part.startsWith('S'))
    .flatMap((part) => parseObject(`{"is":${attachedText(part.slice(1))}}`, "A did:peer:2's service").is)
    .map(objectIn)
    .map((short) => ({ type: short.t, serviceEndpoint: short.s, routingKeys: short.r, ...short }))
  return { verificationMethod, service }
}
