// Data Integrity proofs of the suite eddsa-jcs-2022.
import { createHash } from 'node:crypto'
import { isRecord } from '../../support/arguments'
import { type Ed25519Key, verifyEd25519 } from '../../support/ed25519-key'
import { fromMultibase, fromMultikey, toMultibase } from '../../support/multibase'
import { canonicalJson } from '../web/canonical-json'

const SUITE = { type: 'DataIntegrityProof', cryptosuite: 'eddsa-jcs-2022', proofPurpose: 'assertionMethod' }

/** A proof of a document, with the key's id in `options.verificationMethod`. @internal */
export function createProof(
  document: object,
  key: Ed25519Key,
  options: { verificationMethod: string; created?: string },
): object {
  const proof = { ...SUITE, ...options }
  return { ...proof, proofValue: toMultibase(key.sign(Buffer.concat([hashOf(proof), hashOf(document)]))) }
}

/** What a proof signs of a document, which has no `proof` field. @internal */
export function hashOf(document: object): Buffer {
  return createHash('sha256').update(canonicalJson(document)).digest()
}

/** Whether a proof is this key's assertion of a document. @internal */
export function proofHolds(proof: unknown, documentHash: Buffer, multikey: string): boolean {
  if (!isRecord(proof)) return false
  const { proofValue, ...options } = proof
  const [publicKey, signature] = [fromMultikey(multikey), fromMultibase(proofValue)]
  const { expires } = options
  return (
    Object.entries(SUITE).every(([name, value]) => options[name] === value) &&
    (expires === undefined || (typeof expires === 'string' && Date.parse(expires) > Date.now())) &&
    publicKey !== undefined &&
    signature !== undefined &&
    verifyEd25519(publicKey, Buffer.concat([hashOf(options), documentHash]), signature)
  )
}

/** The id of the key that a proof names. @internal */
export function signerOf(proof: unknown): string {
  return isRecord(proof) && typeof proof.verificationMethod === 'string' ? proof.verificationMethod : ''
}

/** The multikey of a proof by `did:key:<multikey>#<multikey>`. If the two differ, readers could disagree on the signer. @internal */
export function didKeyOf(proof: unknown): string | undefined {
  return /^did:key:(z\w{1,128})#\1$/.exec(signerOf(proof))?.[1]
}
