import { stat } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { AnonCredsError } from '../../support/errors'
import { checkOptions, checkText, quote } from '../../support/arguments'
import { EncryptedStore, hasCode, noStore, OPEN_FIELDS, unlock } from '../encrypted-store'
import type { OpenStoreOptions, Unlocked } from '../encrypted-store'
import { SqliteBackend } from './sqlite-backend'

/** Options of {@link SqliteStore.open}. */
export type SqliteStoreOptions = OpenStoreOptions & {
  /** The file, on a local disk, in a folder that exists. */
  path: string
}

/**
 * An encrypted store in one SQLite file, which the processes of one machine can share.
 *
 * @example
 * const store = await SqliteStore.open({ path: 'wallet.db', passphrase })
 * const holder = new Holder({ ledger, store })
 */
export class SqliteStore extends EncryptedStore {
  private constructor(unlocked: Unlocked) {
    super(unlocked)
  }

  /** Opens the file, or creates it for its owner alone. A wrong secret, damage or a newer format changes nothing. */
  static async open(options: SqliteStoreOptions): Promise<SqliteStore> {
    checkOptions(options, ['path', ...OPEN_FIELDS])
    if (checkText(options.path, 'path') === ':memory:')
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        '`path` must name a file; MemoryStore keeps records in memory',
      )
    // Absolute, so that SQLite cannot take it for a URI, and a later change of directory does not matter.
    const path = resolve(options.path)
    const unlocked = await unlock(options, quote(path), async ({ create, timeoutMs }) => {
      if (!create && hasCode(await stat(path).catch((error: unknown) => error), 'ENOENT'))
        throw noStore(quote(path))
      if (hasCode(await stat(dirname(path)).catch((error: unknown) => error), 'ENOENT'))
        throw new AnonCredsError('STORE_UNAVAILABLE', `The folder ${quote(dirname(path))} does not exist`)
      return SqliteBackend.connect(path, create, timeoutMs)
    })
    return new SqliteStore(unlocked)
  }
}
