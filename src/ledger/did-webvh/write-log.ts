// The entries that this library writes. They always use pre-rotation.
import type { Ed25519Key } from '../../support/ed25519-key'
import { multihash } from '../../support/multibase'
import { type EntryContent, entryHash, SCID_PLACEHOLDER } from './log-entry'
import { METHOD_VERSION } from './parameters'
import { createProof } from './proofs'

/** The keys of one entry. @internal */
export interface EntryKeys {
  /** Signs the entry. */
  update: Ed25519Key
  /** Is promised by its hash, and signs the next entry. */
  next: Ed25519Key
  /** Signs resources until the next entry. */
  signing: Ed25519Key
}

/** A new DID at a location, and the first line of its log. @internal */
export function firstEntry(location: string, keys: EntryKeys, time: number): { did: string; line: string } {
  const didWith = (scid: string) => `did:webvh:${scid}:${location}`
  const contentWith = (scid: string) => contentOf(didWith(scid), keys, time, { method: METHOD_VERSION, scid })
  const scid = entryHash(contentWith(SCID_PLACEHOLDER), SCID_PLACEHOLDER)
  return { did: didWith(scid), line: seal(1, scid, contentWith(scid), keys.update) }
}

/** The line that replaces all of a DID's keys. @internal */
export function nextEntry(did: string, previousVersionId: string, keys: EntryKeys, time: number): string {
  return seal(parseInt(previousVersionId) + 1, previousVersionId, contentOf(did, keys, time), keys.update)
}

/** The id of a signing key in a DID's document. @internal */
export function keyIdOf(did: string, key: Ed25519Key): string {
  return `${did}#${key.multikey}`
}

function contentOf(did: string, { update, next, signing }: EntryKeys, time: number, more = {}): EntryContent {
  const id = keyIdOf(did, signing)
  return {
    versionTime: new Date(time * 1000).toISOString().replace('.000', ''),
    parameters: { ...more, updateKeys: [update.multikey], nextKeyHashes: [multihash(next.multikey)] },
    state: {
      '@context': ['https://www.w3.org/ns/did/v1', 'https://w3id.org/security/multikey/v1'],
      id: did,
      verificationMethod: [{ id, type: 'Multikey', controller: did, publicKeyMultibase: signing.multikey }],
      assertionMethod: [id],
    },
  }
}

function seal(number: number, predecessor: string, content: EntryContent, key: Ed25519Key): string {
  const entry = { versionId: `${number}-${entryHash(content, predecessor)}`, ...content }
  const verificationMethod = keyIdOf(`did:key:${key.multikey}`, key)
  const proof = createProof(entry, key, { verificationMethod, created: content.versionTime })
  return JSON.stringify({ ...entry, proof: [proof] })
}
