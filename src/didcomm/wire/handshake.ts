// DID exchange 1.1 (Aries RFC 0023), from both sides.
import { randomUUID } from 'node:crypto'
import { Ed25519Key, verifyEd25519 } from '../../support/ed25519-key'
import { fromBase58 } from '../../support/multibase'
import { attachedText } from '../carried'
import { type Address, addressOfSender, multikeyOf, NO_ENDPOINT, type Party } from './address'
import { type OwnKey, type Received, seedOf } from './envelope'
import {
  type Json,
  malformed,
  objectIn,
  parseObject,
  readAttachment,
  type Thread,
  writeMessage,
} from './message'
import { holdsItsDocument, readDocument, readPeerDid, writePeerDid } from './peer-did'

const base64url = (bytes: string | Buffer) => Buffer.from(bytes).toString('base64url')

/** The first message of a wallet that has no endpoint. */
export function writeConnect(key: OwnKey, label: string, thread: Thread): Json {
  const fields = { '@id': thread.thid, label, did: writePeerDid(key.name, NO_ENDPOINT) }
  return writeMessage('connect', fields, thread)
}

/** An attached document needs no signature here: the envelope proves that its sender holds one of its keys. */
export function readConnect({ json, sender }: Received): Address {
  const attached = json['did_doc~attach']
  const party =
    attached && !holdsItsDocument(json.did)
      ? readAttachedDocument(readAttachment(attached))
      : readPeerDid(json.did)
  return addressOfSender(party, sender)
}

/** The answer to it: a new DID, signed by the key of the invitation. */
export function writeConnected(invitationKey: OwnKey, key: OwnKey, endpoint: string, thread: Thread): Json {
  const did = writePeerDid(key.name, endpoint)
  const signer = Ed25519Key.fromSeed(seedOf(invitationKey))
  const kid = `did:key:${multikeyOf(invitationKey.name)}`
  const jwk = { kty: 'OKP', crv: 'Ed25519', x: base64url(signer.publicKey), kid }
  const header = base64url(JSON.stringify({ alg: 'EdDSA', kid, jwk }))
  const signature = base64url(signer.sign(Buffer.from(`${header}.${base64url(did)}`)))
  const data = {
    base64: Buffer.from(did).toString('base64'),
    jws: { header: { kid }, protected: header, signature },
  }
  const attachment = { '@id': randomUUID(), 'mime-type': 'text/string', data }
  return writeMessage('connected', { did, 'did_rotate~attach': attachment }, thread)
}

/** Takes the new DID only if a key of the invitation signed it. */
export function readConnected({ json, sender }: Received, invitationKeys: string[]): Party {
  const { 'did_rotate~attach': rotation, 'did_doc~attach': document } = json
  const signed = readSigned(rotation ?? document, invitationKeys)
  if (rotation && signed !== json.did) throw malformed('The response signs another DID than its own')
  const party = rotation ? readPeerDid(signed) : readAttachedDocument(signed)
  if (!invitationKeys.includes(sender)) addressOfSender(party, sender)
  return party
}

function readAttachedDocument(text: string): Party {
  return readDocument(parseObject(text, 'An attached DID document'))
}

function readSigned(attachment: unknown, keys: string[]): string {
  const { base64, jws } = objectIn(objectIn(attachment).data)
  const { protected: header, signature } = objectIn(jws)
  if (typeof base64 === 'string' && typeof header === 'string' && typeof signature === 'string') {
    const text = attachedText(base64)
    const [input, bytes] = [Buffer.from(`${header}.${base64url(text)}`), Buffer.from(signature, 'base64url')]
    if (keys.some((key) => verifyEd25519(fromBase58(key) as Buffer, input, bytes))) return text
  }
  throw malformed("The response is not signed by the invitation's key")
}
