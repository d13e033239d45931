// An export file is a signature, a 32-bit version, and frames that each start with a 32-bit length. The first frame
// is the header that holds the file's own key. Each other is a JSON array of records, sealed to its position; an
// empty array ends the file, so that a file cut between frames is noticed.
import type { FileHandle } from 'node:fs/promises'
import { AnonCredsError } from '../support/errors'
import type { LooseRecord } from './batches'
import { checkChanges } from './checks'
import { Keys } from './keys'
import { parseRecord } from './records'
import type { StoredRecord } from './store'

const SIGNATURE = Buffer.from('anoncreds-napi export\n')
const VERSION = 1
const MAX_HEADER_BYTES = 1024
/** A full batch and the largest record, with every character escaped. */
const MAX_FRAME_BYTES = 256 << 20
const FRAME = { collection: 'export', revision: `version ${VERSION}` }

/** Writes a whole file, and tells how many records it holds. @internal */
export async function writeExport(
  file: FileHandle,
  keys: Keys,
  batches: AsyncIterable<LooseRecord[]> | Iterable<LooseRecord[]>,
): Promise<number> {
  let [frames, count] = [0, 0]
  const writeFrame = async (records: LooseRecord[]) => {
    const value = JSON.stringify(
      records.map(({ collection, id, value, tags }) => ({ collection, id, value, tags })),
    )
    const [frame] = await keys.seal([{ ...FRAME, id: String(frames++), value, tags: [] }])
    await file.appendFile(withLength(frame?.sealed as Buffer))
    count += records.length
  }
  await file.appendFile(Buffer.concat([SIGNATURE, uint32(VERSION), withLength(keys.header)]))
  for await (const batch of batches) if (batch.length > 0) await writeFrame(batch)
  await writeFrame([])
  return count
}

/** Unlocks a file. Its batches end without an error only if the file is whole. @internal */
export async function readExport(
  file: FileHandle,
  secret: string | Uint8Array,
  step: (done: number, total: number) => void,
): Promise<AsyncGenerator<LooseRecord[]>> {
  const { size } = await file.stat()
  let position = 0
  const read = async (length: number, limit = length) => {
    if (length > limit || position + length > size) throw damaged('is damaged or cut short')
    const bytes = Buffer.alloc(length)
    for (let filled = 0; filled < length;) {
      const { bytesRead } = await file.read(bytes, filled, length - filled, position + filled)
      if (bytesRead === 0) throw damaged('is cut short')
      filled += bytesRead
    }
    position += length
    return bytes
  }
  const readUint32 = async () => (await read(4)).readUInt32BE()

  if (size < SIGNATURE.length || !SIGNATURE.equals(await read(SIGNATURE.length)))
    throw damaged('is not an export')
  const version = await readUint32()
  if (version > VERSION)
    throw new AnonCredsError(
      'STORE_TOO_NEW',
      'The export is in a newer format; upgrade anoncreds-napi to import it',
    )
  if (version === 0) throw damaged('is damaged')
  const keys = await Keys.unlock(await read(await readUint32(), MAX_HEADER_BYTES), secret)

  return (async function* () {
    for (let frames = 0; ; frames++) {
      step(position, size)
      const sealed = await read(await readUint32(), MAX_FRAME_BYTES)
      const [frame] = await keys.open(FRAME.collection, [
        { id: String(frames), revision: FRAME.revision, sealed },
      ])
      const records = checkRecords(parseRecord(frame as StoredRecord))
      if (records.length === 0) break
      yield records
    }
    if (position < size) throw damaged('has bytes after its end')
    step(size, size)
  })()
}

function checkRecords(records: LooseRecord[]): LooseRecord[] {
  try {
    const checked = checkChanges(records)
    if (checked.every(({ value, ifRevision }) => value !== null && ifRevision === undefined))
      return checked as LooseRecord[]
  } catch {
    // The caller did nothing wrong: report the file.
  }
  throw damaged('holds a malformed record')
}

/** For a record that is in two frames. Only whoever keeps the records can tell. @internal */
export function repeatedRecord(): AnonCredsError {
  return damaged('holds a record twice')
}

function withLength(bytes: Buffer): Buffer {
  return Buffer.concat([uint32(bytes.length), bytes])
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32BE(value)
  return bytes
}

function damaged(fault: string): AnonCredsError {
  return new AnonCredsError('STORE_DAMAGED', `The file ${fault}`)
}
