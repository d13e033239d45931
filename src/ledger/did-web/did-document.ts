import { isRecord } from '../../support/arguments'

/** The name of the service that this library publishes. @internal */
export const SERVICE_NAME = 'anoncreds'
const SERVICE_TYPE = 'AnonCredsRegistry'

/** The DID document of an issuer that has nothing but its AnonCreds service. */
export interface DidDocument {
  '@context': string[]
  id: string
  service: { id: string; type: string; serviceEndpoint: string }[]
}

/** @internal */
export function writeDocument(did: string, serviceEndpoint: string): DidDocument {
  return {
    '@context': ['https://www.w3.org/ns/did/v1'],
    id: did,
    service: [{ id: `${did}#${SERVICE_NAME}`, type: SERVICE_TYPE, serviceEndpoint }],
  }
}

/**
 * The endpoints of a document's AnonCreds services, by name. Other services are left out: an issuer that links to
 * a site does not vouch for every file on it.
 * @internal
 */
export function readServices(document: Record<string, unknown>, did: string): Map<string, string> {
  const endpoints = new Map<string, string>()
  for (const service of [document.service].flat()) {
    if (!isRecord(service) || typeof service.id !== 'string') continue
    const [owner, name] = service.id.split('#')
    const endpoint = [service.serviceEndpoint].flat().find((url) => typeof url === 'string')
    const isOurs = name === SERVICE_NAME || [service.type].flat().includes(SERVICE_TYPE)
    if ((owner === did || owner === '') && name && isOurs && endpoint && !endpoints.has(name))
      endpoints.set(name, endpoint)
  }
  return endpoints
}
