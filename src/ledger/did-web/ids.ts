// did:web DIDs and the ids of objects under them. Both come from strangers, so the grammar is narrow.
import { isIP } from 'node:net'
import { HASH_PATTERN } from './content-hash'

const MOST_ID_LENGTH = 2048
const DID = /^did:web:([a-z0-9_-]+(?:\.[a-z0-9_-]+)*)(?:%3A([1-9]\d{0,4}))?((?::(?:[\w.-]|%[0-9a-f]{2})+)*)$/i
const SERVICE = /^[\w.-]+$/
const RELATIVE_REF = new RegExp(`^(?:/[\\w.~-]+)*/(${HASH_PATTERN})$`)

/** A did:web DID, taken apart. @internal */
export interface WebDid {
  id: string
  /** The host name, and the port if the DID has one. */
  host: string
  port: number | undefined
  /** Empty, or segments that each start with a slash. */
  path: string
  isLocalhost: boolean
}

/** `<did>?service=<service>&relativeRef=<path>/<hash>`, taken apart. @internal */
export interface ObjectId {
  id: string
  did: WebDid
  service: string
  relativeRef: string
  hash: string
}

/** `undefined` for anything but a did:web DID. The method forbids IP addresses, in any spelling. @internal */
export function parseDid(id: string): WebDid | undefined {
  const [, name, port, segments = ''] = (id.length <= MOST_ID_LENGTH && DID.exec(id)) || []
  const host = port ? `${name}:${port}` : name
  if (!host || !URL.canParse(`https://${host}`)) return undefined
  const { hostname } = new URL(`https://${host}`)
  const path = segments.replaceAll(':', '/')
  if (isIP(hostname) || !staysInside(path)) return undefined
  return { id, host, port: port ? Number(port) : undefined, path, isLocalhost: hostname === 'localhost' }
}

/** `undefined` for anything but an id of the method that ends in a content hash. @internal */
export function parseObjectId(id: string): ObjectId | undefined {
  const [, didText = '', query] = (id.length <= MOST_ID_LENGTH && /^([^?]*)\?([!"$-~]*)$/.exec(id)) || []
  const [did, parameters] = [parseDid(didText), new URLSearchParams(query)]
  const [service, relativeRef] = [parameters.get('service') ?? '', parameters.get('relativeRef') ?? '']
  const hash = RELATIVE_REF.exec(relativeRef)?.[1]
  if (!did || !hash || [...parameters].length !== 2 || !SERVICE.test(service) || !staysInside(relativeRef))
    return undefined
  return { id, did, service, relativeRef, hash }
}

/** The scheme and host of a DID's URLs. Only `localhost` is ever reached without TLS. @internal */
export function originOf(did: WebDid, allowsHttp: boolean): string {
  return `${allowsHttp && did.isLocalhost ? 'http' : 'https'}://${did.host}`
}

/** @internal */
export function documentPath(did: WebDid): string {
  return `${did.path || '/.well-known'}/did.json`
}

/** A path that climbs could leave the part of a host that the issuer controls. */
function staysInside(path: string): boolean {
  return !/\/\.\.?(?:\/|$)|%(?:2e|2f|5c|25|[01].)/i.test(path)
}
