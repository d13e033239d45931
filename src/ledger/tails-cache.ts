import { randomUUID } from 'node:crypto'
import { mkdir, open, rename, rm, stat } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { AnonCredsError } from '../support/errors'
import { type RevocationRegistryDefinition, TailsFile } from '../objects'
import { askLedger } from '../objects/lookup'
import { native } from '../support/addon'
import { runInPool } from '../support/jobs'
import { LoadCache } from '../support/load-cache'
import { removeStrayDrafts, scratchDirectory } from '../support/stray-files'
import type { Ledger } from './ledger'

/** By path, for the whole process: each file is fetched and hashed once, however many callers wait. */
const checked = new LoadCache<{ tails: TailsFile; stamp: string }>(1024)

export { scratchDirectory }

/** A registry's tails as a checked local file, fetched if the folder does not have it. @internal */
export async function cachedTails(
  ledger: Ledger,
  registry: RevocationRegistryDefinition,
  directory?: string,
): Promise<TailsFile> {
  const folder = await onFiles(async () => resolve(directory ?? scratchDirectory()))
  const path = join(folder, registry.tailsHash)
  const load = async () => {
    const present = await TailsFile.open({ path, registry }).catch(() => undefined)
    if (!present) await download(ledger, registry, folder, path)
    return { tails: present ?? new TailsFile(path, registry.tailsHash), stamp: await stampOf(path) }
  }
  const { tails, stamp } = await checked.get(path, load)
  if (stamp === (await stampOf(path))) return tails
  // The file was changed or removed after it was checked.
  checked.delete(path)
  return (await checked.get(path, load)).tails
}

/** The file gets its name only once its hash is right, so an error page or half a file is never cached. */
async function download(
  ledger: Ledger,
  registry: RevocationRegistryDefinition,
  folder: string,
  path: string,
): Promise<void> {
  await removeStrayDrafts(folder)
  const partial = `${path}.${randomUUID()}.partial`
  const file = await onFiles(() =>
    mkdir(folder, { recursive: true, mode: 0o700 }).then(() => open(partial, 'wx', 0o600)),
  )
  try {
    await fetchTails(ledger, registry, (chunk) => onFiles(() => file.appendFile(chunk)))
    await onFiles(() => file.sync().then(() => file.close()))
    await TailsFile.open({ path: partial, registry })
    await onFiles(() => rename(partial, path))
  } finally {
    await file.close()
    await rm(partial, { force: true })
  }
}

/** A registry's tails in memory, for when no file can be written. @internal */
export async function tailsInMemory(
  ledger: Ledger,
  registry: RevocationRegistryDefinition,
): Promise<TailsFile> {
  const chunks: Uint8Array[] = []
  await fetchTails(ledger, registry, (chunk) => chunks.push(Buffer.from(chunk)))
  const tails = Buffer.concat(chunks)
  if ((await runInPool(native.hashTails(tails))) !== registry.tailsHash)
    throw new AnonCredsError('INVALID_TAILS', "The tails file's hash is not the one in its registry")
  return new TailsFile('', registry.tailsHash, tails)
}

function fetchTails(
  ledger: Ledger,
  registry: RevocationRegistryDefinition,
  take: (chunk: Uint8Array) => unknown,
): Promise<void> {
  return askLedger(async () => {
    let length = 0
    for await (const chunk of ledger.getTails(registry)) {
      length += chunk.length
      if (length > registry.tailsLength)
        throw new AnonCredsError('INVALID_TAILS', 'The tails file is longer than its registry allows')
      await take(chunk)
    }
  })
}

function stampOf(path: string): Promise<string> {
  return stat(path).then(
    ({ size, mtimeMs }) => `${size} ${mtimeMs}`,
    () => 'missing',
  )
}

async function onFiles<T>(action: () => Promise<T>): Promise<T> {
  try {
    return await action()
  } catch (cause) {
    throw new AnonCredsError(
      'FILE_ERROR',
      `The tails folder cannot be written: ${(cause as Error).message}`,
      { cause },
    )
  }
}
