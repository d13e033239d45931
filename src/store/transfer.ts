import { createHash, type Hash } from 'node:crypto'
import { open } from 'node:fs/promises'
import { resolve } from 'node:path'
import { AnonCredsError } from '../support/errors'
import { checkOptions, checkText } from '../support/arguments'
import type { LongJobOptions } from '../support/jobs'
import { inBatches, type LooseRecord } from './batches'
import { checkChanges, repeatsRecord } from './checks'
import { EncryptedStore } from './encrypted-store'
import { readExport, repeatedRecord, writeExport } from './export-file'
import { createFile, withFileErrors } from './files'
import { checkSecret, Keys, type StoreSecret } from './keys'
import { MemoryStore } from './memory-store'
import { checkStore } from './option'
import { stepper } from './progress'
import { scan } from './records'
import { markedAsRestored } from './restore-mark'
import type { Store, StoreChange } from './store'

/** Options of {@link exportStore} and {@link importStore}. The secret is the file's, not the store's. */
export type StoreTransferOptions = StoreSecret & LongJobOptions & { store: Store; path: string }

type Step = (done: number, total: number) => void

/**
 * Writes all of a store, as it is at one moment, to a new encrypted file.
 *
 * @example
 * const { records } = await exportStore({ store, path: 'wallet.backup', passphrase })
 */
export async function exportStore(options: StoreTransferOptions): Promise<{ records: number }> {
  const { store, path, secret, step } = checkTransfer(options)
  const records = await withFileErrors(path, () =>
    createFile(path, async (file) => {
      const keys = await Keys.create(secret)
      if (store instanceof EncryptedStore)
        return store.readSnapshot(step, (all) => writeExport(file, keys, all))
      return writeExport(
        file,
        keys,
        store instanceof MemoryStore ? readMemory(store, step) : readTwice(store, step),
      )
    }),
  )
  return { records }
}

/**
 * Puts all of an exported file into an empty store. If it fails, the store is still empty. A store that holds
 * records is refused with `ALREADY_EXISTS`: two histories of one issuer or one wallet cannot be merged safely.
 * An issuer in the file carries on from a fresh revocation registry, as it does after `Issuer.recover`.
 *
 * @example
 * await importStore({ store: await SqliteStore.open({ path: 'new.db', key }), path: 'wallet.backup', passphrase })
 */
export async function importStore(options: StoreTransferOptions): Promise<{ records: number }> {
  const { store, path, secret, step } = checkTransfer(options)
  if ((await store.collections()).length > 0) throw notEmpty()
  return withFileErrors(path, async () => {
    const file = await open(path, 'r')
    try {
      const batches = await readExport(file, secret, step)
      let records = 0
      const counted = (async function* () {
        for await (const batch of batches) {
          records += batch.length
          yield batch
        }
      })()
      const marked = markedAsRestored(counted)
      if (!(await (store instanceof EncryptedStore ? store.fill(marked) : fillAtOnce(store, marked))))
        throw notEmpty()
      return { records }
    } finally {
      await file.close()
    }
  })
}

function checkTransfer(options: StoreTransferOptions) {
  const { store } = checkOptions(options, ['store', 'path', 'passphrase', 'key', 'signal', 'onProgress'])
  checkStore(store)
  const path = resolve(checkText(options.path, 'path'))
  return { store, path, secret: checkSecret(options), step: stepper(options) }
}

function* readMemory(store: MemoryStore, step: Step): Generator<LooseRecord[]> {
  const read = (collection: string) => store.findNow(collection).map((record) => ({ ...record, collection }))
  const batches = inBatches(store.collectionsNow().flatMap(read))
  for (const [done, batch] of batches.entries()) {
    step(done, batches.length)
    yield batch
  }
  step(1, 1)
}

/** The interface has no snapshots, so another kind of store is read again to see that no revision has moved. */
async function* readTwice(store: Store, step: Step): AsyncGenerator<LooseRecord[]> {
  const [first, second] = [createHash('sha256'), createHash('sha256')]
  let [total, done] = [0, 0]
  for (const records = readAll(store, first); !(await records.next()).done; total++) step(0, 1)
  let pending: LooseRecord[] = []
  for await (const record of readAll(store, second)) {
    step(done++, total)
    const batches = inBatches([...pending, record])
    pending = batches.pop() ?? []
    yield* batches
  }
  if (!first.digest().equals(second.digest()))
    throw new AnonCredsError(
      'STORE_BUSY',
      'The store changed while it was exported; stop its writers and try again',
    )
  yield pending
  step(1, 1)
}

async function* readAll(store: Store, revisions: Hash): AsyncGenerator<LooseRecord> {
  for (const collection of await store.collections()) {
    for await (const { id, value, tags, revision } of scan(store, collection)) {
      revisions.update(JSON.stringify([collection, id, revision]))
      // A record beyond the limits must fail now, not on the day that the file is needed.
      yield* checkChanges([{ collection, id, value, tags }]) as LooseRecord[]
    }
  }
}

/** One commit is the only way that the interface has to write all or nothing. */
async function fillAtOnce(store: Store, batches: AsyncIterable<LooseRecord[]>): Promise<boolean> {
  const changes: StoreChange[] = []
  for await (const batch of batches) for (const record of batch) changes.push({ ...record, ifRevision: null })
  if (repeatsRecord(changes)) throw repeatedRecord()
  return (await store.collections()).length === 0 && store.commit(changes)
}

function notEmpty(): AnonCredsError {
  return new AnonCredsError('ALREADY_EXISTS', 'The store holds records; import into an empty one')
}
