// A status list's JSON takes two bytes an entry, nearly all alike, so it is stored compressed. This is a stored format.
import { promisify } from 'node:util'
import { deflate, deflateSync, inflate, inflateSync } from 'node:zlib'
import { RevocationStatusList } from '../../objects'
import { readInPool } from '../../objects/wire'
import { AnonCredsError } from '../../support/errors'

const PREFIX = 'deflate:'
/** Below this, handing the work to another thread costs more than doing it. */
const SMALL_BYTES = 32 << 10
const SMALL_PACKED_BYTES = 640
const LIMITS = { maxOutputLength: 16 << 20 }

/** @internal */
export async function packList({ jsonText }: RevocationStatusList): Promise<string> {
  const bytes = jsonText.length < SMALL_BYTES ? deflateSync(jsonText) : await promisify(deflate)(jsonText)
  return PREFIX + bytes.toString('base64')
}

/** Reads a packed list, or the plain JSON that version 0.1 stored. @internal */
export async function unpackList(stored: string): Promise<RevocationStatusList> {
  return readInPool(RevocationStatusList, stored.startsWith(PREFIX) ? await expand(stored) : stored)
}

async function expand(stored: string): Promise<string> {
  const bytes = Buffer.from(stored.slice(PREFIX.length), 'base64')
  try {
    const isSmall = bytes.length < SMALL_PACKED_BYTES
    return String(isSmall ? inflateSync(bytes, LIMITS) : await promisify(inflate)(bytes, LIMITS))
  } catch {
    throw new AnonCredsError('STORE_DAMAGED', 'A stored status list cannot be expanded')
  }
}
