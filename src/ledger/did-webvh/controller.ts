// What a checked log says about who speaks for a DID, and where its files are.
import { isRecord } from '../../support/arguments'
import type { WebvhDid } from './ids'
import type { DidLog } from './read-log'

const MOST_KEYS = 100
const MOST_TEXT_LENGTH = 2048

/** The part of a log that resolving resources needs. It is small enough to cache. @internal */
export interface Controller {
  /** The DID's present name, which differs from the one asked for if it has moved. */
  did: WebvhDid
  versionId: string
  /** The multikeys that may sign resources, by the fragment of their ids. */
  assertionKeys: Map<string, string>
  /** The endpoint of its `#files` service. */
  files: string | undefined
}

/** `undefined` if the DID has been deactivated. @internal */
export function controllerOf({ last, dids }: DidLog): Controller | undefined {
  const { did, versionId, document, parameters } = last
  if (parameters.deactivated) return undefined
  const all = (value: unknown): unknown[] => [value].flat().slice(0, MOST_KEYS)
  const nameOf = (item: unknown) => {
    const [owner, fragment, ...more] = (isRecord(item) && shortText(item.id)?.split('#')) || []
    return (owner === '' || dids.has(owner ?? '')) && more.length === 0 ? fragment : undefined
  }

  const assertionKeys = new Map<string, string>()
  const methods = all(document.verificationMethod)
  for (const listed of all(document.assertionMethod)) {
    const name = nameOf(isRecord(listed) ? listed : { id: listed })
    if (name === undefined) continue
    const method = isRecord(listed) ? listed : methods.find((one) => nameOf(one) === name)
    const key = isRecord(method) && !isRevoked(method) && shortText(method.publicKeyMultibase)
    if (key) assertionKeys.set(name, key)
  }
  const service = all(document.service).find((one) => nameOf(one) === 'files')
  const files = isRecord(service) ? all(service.serviceEndpoint).map(shortText).find(Boolean) : undefined
  return { did, versionId, assertionKeys, files }
}

/** Whoever has stolen a key can date a proof as they like, so a revoked key counts for no time at all. */
function isRevoked({ revoked }: Record<string, unknown>): boolean {
  if (revoked === undefined || revoked === null) return false
  return !(typeof revoked === 'string' && Date.parse(revoked) > Date.now())
}

function shortText(value: unknown): string | undefined {
  return typeof value === 'string' && value.length <= MOST_TEXT_LENGTH ? value : undefined
}
