// did:webvh DIDs and the ids of resources under them. The grammar leaves each resource one spelling.
import { checkText, invalidArgument } from '../../support/arguments'
import { BASE58_DIGIT, multihash } from '../../support/multibase'
import { canonicalJson } from '../web/canonical-json'
import { type ObjectId, parseLocation, type WebDid } from '../web/web-did'

/** The pattern of a SHA-256 multihash. @internal */
export const MULTIHASH_PATTERN = `Qm${BASE58_DIGIT}{44}`
const DID = new RegExp(`^did:webvh:(${MULTIHASH_PATTERN}):([^/]+)$`)
const RESOURCE_ID = new RegExp(`^([^/]+)/resources/(z${MULTIHASH_PATTERN})$`)
const RESOURCE_HASH = new RegExp(`^z${MULTIHASH_PATTERN}$`)

/** A did:webvh DID, taken apart. @internal */
export interface WebvhDid extends WebDid {
  /** The hash of the log's first entry, which stays when the DID moves. */
  scid: string
}

/** `<did>/resources/<hash>`, taken apart. @internal */
export interface ResourceId extends ObjectId {
  did: WebvhDid
}

/** `undefined` for anything but a did:webvh DID. Of hosts with one label, only `localhost` is read. @internal */
export function parseDid(id: string): WebvhDid | undefined {
  const [, scid, location = ''] = DID.exec(id) ?? []
  const did = scid && parseLocation(id, location)
  return did && (did.isLocalhost || did.host.includes('.')) ? { ...did, scid } : undefined
}

/** Checks a DID from the caller's own settings. @internal */
export function checkDid(id: string, name: string): WebvhDid {
  const did = parseDid(checkText(id, name))
  if (did) return did
  throw invalidArgument(name, 'a did:webvh DID, such as did:webvh:Qm…:city.example:permits:main', id)
}

/** Turns `host:port/a/b`, as it is in a URL, into the end of a DID. @internal */
export function checkLocation(location: string, name = 'location'): string {
  const [, host, path = ''] =
    /^(?:https?:\/\/)?([^/\\?#@%\s]+)((?:\/[\w.-]+)*)\/?$/.exec(checkText(location, name)) ?? []
  if (host && URL.canParse(`https://${host}`)) {
    const end = new URL(`https://${host}`).host.replace(':', '%3A') + path.replaceAll('/', ':')
    if (parseDid(`did:webvh:${multihash('')}:${end}`)) return end
  }
  throw invalidArgument(name, 'a domain name and a path, such as city.example/permits/main', location)
}

/** `undefined` for anything but the id of a resource. @internal */
export function parseObjectId(id: string): ResourceId | undefined {
  const [, didText = '', hash] = RESOURCE_ID.exec(id) ?? []
  const did = parseDid(didText)
  return did && hash ? { id, did, hash } : undefined
}

/** The hash that names a resource with this content. @internal */
export function contentHash(content: unknown): string {
  return `z${multihash(canonicalJson(content))}`
}

/** @internal */
export function resourceId(did: WebDid, hash: string): string {
  return `${did.id}/resources/${hash}`
}

/** @internal */
export function isResourceHash(text: string): boolean {
  return RESOURCE_HASH.test(text)
}
