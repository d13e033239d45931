// A revocation id is `<record id>.<sealed place>`, so it works without its record. This is a stored format.
import { digest } from '../../support/digest'
import type { Place } from './places'
import { seal, unseal } from './sealing'
import type { OwnRegistry } from './status-lists'

const DEFINITION_BYTES = 6
const REGISTRY_BYTES = 4
const SERIAL_BYTES = 6
const SERIAL_START = DEFINITION_BYTES + REGISTRY_BYTES
const SERIES_START = SERIAL_START + SERIAL_BYTES

/** What a revocation id holds. */
export interface SealedPlace extends Place {
  recordId: string
  definitionPrint: string
  /** Shows whether a registry that was made again is the one in the credential. */
  registryPrint: string
}

export function definitionPrint(definitionId: string): string {
  return digest(definitionId).slice(0, 2 * DEFINITION_BYTES)
}

export function registryPrint({ id, keys }: OwnRegistry): string {
  return digest(id, keys.registry.tailsHash).slice(0, 2 * REGISTRY_BYTES)
}

export function writeRevocationId(secret: string, place: SealedPlace): string {
  const serial = place.serial.toString(16).padStart(2 * SERIAL_BYTES, '0')
  const plain = Buffer.from(place.definitionPrint + place.registryPrint + serial + place.series, 'hex')
  return `${place.recordId}.${seal({ secret, salt: place.recordId, purpose: 'revocation id' }, plain)}`
}

/** `undefined` for an id that this issuer did not seal, as version 0.1's are. */
export function readRevocationId(secret: string, revocationId: string): SealedPlace | undefined {
  const [, recordId, sealed = ''] = /^([0-9a-f]{32})\.([\w-]{1,80})$/.exec(revocationId) ?? []
  const plain = recordId && unseal({ secret, salt: recordId, purpose: 'revocation id' }, sealed)
  if (!plain) return undefined
  return {
    recordId,
    definitionPrint: plain.toString('hex', 0, DEFINITION_BYTES),
    registryPrint: plain.toString('hex', DEFINITION_BYTES, SERIAL_START),
    serial: plain.readUIntBE(SERIAL_START, SERIAL_BYTES),
    series: plain.toString('hex', SERIES_START),
  }
}
