// DIDs that name a place on the web. They come from strangers, so the grammar is narrow.
import { isIP } from 'node:net'

/** @internal */
export const MOST_ID_LENGTH = 2048
const LOCATION = /^([a-z0-9_-]+(?:\.[a-z0-9_-]+)*)(?:%3A([1-9]\d{0,4}))?((?::(?:[\w.-]|%[0-9a-f]{2})+)*)$/i

/** A did:web or did:webvh DID, taken apart. @internal */
export interface WebDid {
  id: string
  /** The host name, and the port if the DID has one. */
  host: string
  port: number | undefined
  /** Empty, or segments that each start with a slash. */
  path: string
  isLocalhost: boolean
}

/** The id of an object under such a DID, which holds a hash of its content. @internal */
export interface ObjectId {
  id: string
  did: WebDid
  hash: string
}

/** Reads the end of a DID, `host%3Aport:a:b`. Both methods forbid IP addresses, in any spelling. @internal */
export function parseLocation(id: string, location: string): WebDid | undefined {
  const [, name, port, segments = ''] = (id.length <= MOST_ID_LENGTH && LOCATION.exec(location)) || []
  const host = port ? `${name}:${port}` : name
  if (!host || !URL.canParse(`https://${host}`)) return undefined
  const { hostname } = new URL(`https://${host}`)
  const path = segments.replaceAll(':', '/')
  if (isIP(hostname) || !staysInside(path)) return undefined
  return { id, host, port: port ? Number(port) : undefined, path, isLocalhost: hostname === 'localhost' }
}

/** The scheme and host of a DID's URLs. Only `localhost` is ever reached without TLS. @internal */
export function originOf(did: WebDid, allowsHttp: boolean): string {
  return `${allowsHttp && did.isLocalhost ? 'http' : 'https'}://${did.host}`
}

/** The path of one of the files that describe a DID. @internal */
export function didFilePath(did: WebDid, name: string): string {
  return `${did.path || '/.well-known'}/${name}`
}

/** A path that climbs could leave the part of a host that the issuer controls. @internal */
export function staysInside(path: string): boolean {
  return !/\/\.\.?(?:\/|$)|%(?:2e|2f|5c|25|[01].)/i.test(path)
}
