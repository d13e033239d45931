// Attested resources: an object, named by its hash and signed by its DID.
import { isRecord } from '../../support/arguments'
import type { Ed25519Key } from '../../support/ed25519-key'
import { badAnswer } from '../web/fetcher'
import type { WebDid } from '../web/web-did'
import type { Controller } from './controller'
import { contentHash, isResourceHash, type ResourceId, resourceId } from './ids'
import { createProof, hashOf, proofHolds, signerOf } from './proofs'
import { keyIdOf } from './write-log'

const CONTEXTS = [
  'https://identity.foundation/did-attested-resources/context/v0.1',
  'https://w3id.org/security/data-integrity/v2',
]
const ATTESTED = 'AttestedResource'

/** The method's name for each class of object. @internal */
export const RESOURCE_TYPES = {
  schema: 'anonCredsSchema',
  definition: 'anonCredsCredDef',
  registry: 'anonCredsRevocRegDef',
  list: 'anonCredsStatusList',
} as const

/** The most that a registry may take up with its links, of which each list adds one. @internal */
export const MOST_REGISTRY_BYTES = 4 << 20

/** One of a registry's lists. @internal */
export interface ListLink {
  hash: string
  timestamp: number
}

/** A resource whose id, hash and proof have been checked. @internal */
export interface Resource {
  content: Record<string, unknown>
  metadata: Record<string, unknown>
  links: unknown
}

/** The JSON text of a signed resource. @internal */
export function writeResource(
  did: WebDid,
  key: Ed25519Key,
  { content, metadata, links }: { content: object; metadata: object; links?: ListLink[] },
): string {
  const hash = contentHash(content)
  const resource = {
    '@context': CONTEXTS,
    type: [ATTESTED],
    id: resourceId(did, hash),
    content,
    metadata: { resourceId: hash, ...metadata },
    ...(links && { links: links.map((link) => writeLink(did, link)) }),
  }
  const proof = createProof(resource, key, { verificationMethod: keyIdOf(did.id, key) })
  return JSON.stringify({ ...resource, proof })
}

/** @internal */
export function writeLink(did: WebDid, { hash, timestamp }: ListLink): object {
  return { id: resourceId(did, hash), type: RESOURCE_TYPES.list, timestamp }
}

/** The assertion key that a resource's proof names, if the DID has it. @internal */
export function signingKeyOf(
  answer: Record<string, unknown>,
  id: ResourceId,
  by: Controller,
): string | undefined {
  const [owner, name = '', ...more] = signerOf(onlyProof(answer.proof)).split('#')
  const isOwn = (owner === id.did.id || owner === by.did.id) && more.length === 0
  return isOwn ? by.assertionKeys.get(name) : undefined
}

/** Checks that a server's answer is the resource that an id names, signed by that DID. @internal */
export function readResource(answer: Record<string, unknown>, id: ResourceId, by: Controller): Resource {
  const { proof, ...signed } = answer
  const { content, metadata, links } = signed
  if (![signed.type].flat().includes(ATTESTED) || !isRecord(content))
    throw badAnswer(id.did, 'sent something other than an attested resource')
  if (signed.id !== id.id) throw badAnswer(id.did, 'sent a resource with another id')
  if (contentHash(content) !== id.hash)
    throw badAnswer(id.did, 'sent an object whose hash is not the one in its id')
  const key = signingKeyOf(answer, id, by)
  if (key === undefined)
    throw badAnswer(id.did, "sent a resource that is not signed by one of the DID's assertion keys")
  if (!proofHolds(onlyProof(proof), hashOf(signed), key))
    throw badAnswer(id.did, 'sent a resource whose proof does not hold')
  return { content, metadata: isRecord(metadata) ? metadata : {}, links }
}

/** A registry's lists, oldest first. To pass over a link that cannot be read could hide a revocation. @internal */
export function readLinks({ links }: Resource, did: WebDid): ListLink[] {
  const all: unknown[] = [links ?? []].flat()
  const prefix = resourceId(did, '')
  const isOfAnotherKind = (link: unknown) =>
    isRecord(link) && link.type !== RESOURCE_TYPES.list && link.timestamp === undefined
  return all
    .filter((link) => !isOfAnotherKind(link))
    .map((link) => {
      const { id, timestamp } = isRecord(link) ? link : {}
      const hash = typeof id === 'string' && id.startsWith(prefix) ? id.slice(prefix.length) : ''
      if (
        !isResourceHash(hash) ||
        typeof timestamp !== 'number' ||
        !Number.isSafeInteger(timestamp) ||
        timestamp < 0
      )
        throw badAnswer(did, 'sent a registry with a malformed link')
      return { hash, timestamp }
    })
    .sort((a, b) => a.timestamp - b.timestamp)
}

function onlyProof(proof: unknown): unknown {
  return Array.isArray(proof) && proof.length === 1 ? proof[0] : proof
}
