// did:web DIDs and the ids of objects under them. Both come from strangers, so the grammar is narrow.
import { checkText, invalidArgument } from '../../support/arguments'
import { MOST_ID_LENGTH, type ObjectId, parseLocation, staysInside, type WebDid } from '../web/web-did'
import { HASH_PATTERN } from './content-hash'

const SERVICE = /^[\w.-]+$/
const RELATIVE_REF = new RegExp(`^(?:/[\\w.~-]+)*/(${HASH_PATTERN})$`)

/** `<did>?service=<service>&relativeRef=<path>/<hash>`, taken apart. @internal */
export interface ServiceObjectId extends ObjectId {
  service: string
  relativeRef: string
}

/** `undefined` for anything but a did:web DID. @internal */
export function parseDid(id: string): WebDid | undefined {
  return /^did:web:/i.test(id) ? parseLocation(id, id.slice('did:web:'.length)) : undefined
}

/** Checks a DID from the caller's own settings. @internal */
export function checkDid(id: string, name: string): WebDid {
  const did = parseDid(checkText(id, name))
  // In did:web:localhost:8080 the number is a path, though a port is what anyone means.
  if (did && !/^did:web:localhost:\d+(?::|$)/i.test(id)) return did
  throw invalidArgument(name, 'a did:web DID, such as did:web:city.example or did:web:localhost%3A8080', id)
}

/** `undefined` for anything but an id of the method that ends in a content hash. @internal */
export function parseObjectId(id: string): ServiceObjectId | undefined {
  const [, didText = '', query] = (id.length <= MOST_ID_LENGTH && /^([^?]*)\?([!"$-~]*)$/.exec(id)) || []
  const [did, parameters] = [parseDid(didText), new URLSearchParams(query)]
  const [service, relativeRef] = [parameters.get('service') ?? '', parameters.get('relativeRef') ?? '']
  const hash = RELATIVE_REF.exec(relativeRef)?.[1]
  if (!did || !hash || [...parameters].length !== 2 || !SERVICE.test(service) || !staysInside(relativeRef))
    return undefined
  return { id, did, service, relativeRef, hash }
}
