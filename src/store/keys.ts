import { randomUUID } from 'node:crypto'
import { isUint8Array } from 'node:util/types'
import type { Handle, JobOf } from '../../binding'
import { AnonCredsError } from '../support/errors'
import { native } from '../support/addon'
import { checkText, invalidArgument } from '../support/arguments'
import { runInPool, runNow } from '../support/jobs'
import type { SealedChange, SealedRow } from './backend'
import { weigh } from './batches'
import type { CheckedChange } from './checks'
import type { StoredRecord } from './store'

/** What locks a store or an export file: a passphrase or a raw key, never both. */
export type StoreSecret =
  | {
      /** Text that a person chose. It is stretched with Argon2id. */
      passphrase: string
      key?: undefined
    }
  | {
      /** 32 random bytes, such as Electron's `safeStorage` or a KMS keeps. */
      key: Uint8Array
      passphrase?: undefined
    }

/** Work of up to this many bytes takes less than the trip to another thread. */
const INLINE_BYTES = 64 << 10
const BYTES_LIKE_ONE_HASH = 1024

/** @internal */
export function checkSecret({ passphrase, key }: StoreSecret): string | Uint8Array {
  if ((passphrase === undefined) === (key === undefined))
    throw new AnonCredsError('INVALID_ARGUMENT', 'Give either `passphrase` or `key`')
  // One accented letter can be typed as one code point or as two.
  if (key === undefined) return checkText(passphrase, 'passphrase').normalize('NFC')
  // A copy, as the caller may wipe its own as soon as the call returns.
  if (isUint8Array(key) && key.length === 32) return Uint8Array.from(key)
  throw invalidArgument('key', '32 bytes', key)
}

/** A data key, which stays inside the addon, with the header that holds it locked. @internal */
export class Keys {
  private constructor(
    private readonly keyring: Handle,
    readonly header: Buffer,
  ) {}

  static async create(secret: string | Uint8Array): Promise<Keys> {
    return new Keys(...(await runInPool(native.vaultCreateKeyring(secret))))
  }

  static async unlock(header: Buffer, secret: string | Uint8Array): Promise<Keys> {
    return new Keys(await runInPool(native.vaultUnlockKeyring(header, secret)), header)
  }

  /** Encrypts changes, and gives each a new revision unless it brings one. */
  async seal(changes: readonly (CheckedChange & { revision?: string })[]): Promise<SealedChange[]> {
    const records = changes.map(({ collection, id, value, tags, revision = randomUUID() }) => {
      return { collection, id, revision, value: value ?? '', tags: [...tags] }
    })
    const cost = sum(changes, (change) => weigh(change) + (2 + change.tags.length) * BYTES_LIKE_ONE_HASH)
    const results = await run(native.vaultSeal(this.keyring, records), cost)
    return results.map(([sealed, tags], index) => {
      const { collection, id, value, ifRevision } = changes[index] as CheckedChange
      const { revision } = records[index] as { revision: string }
      return { collection, id, ifRevision, revision, tags, sealed: value === null ? undefined : sealed }
    })
  }

  async open(collection: string, rows: SealedRow[]): Promise<StoredRecord[]> {
    const cost = sum(rows, ({ sealed }) => sealed.length + 2 * BYTES_LIKE_ONE_HASH)
    return run(native.vaultOpen(this.keyring, collection, rows), cost)
  }

  async hashTags(collection: string, tags: readonly string[]): Promise<Buffer> {
    if (tags.length === 0) return Buffer.alloc(0)
    const cost = sum(tags, (tag) => tag.length + BYTES_LIKE_ONE_HASH)
    return run(native.vaultHashTags(this.keyring, collection, [...tags]), cost)
  }

  /** Wipes the key now, rather than when it is collected. */
  release(): void {
    native.release(this.keyring)
  }
}

function run<T>(job: JobOf<T>, cost: number): T | Promise<T> {
  return cost <= INLINE_BYTES ? runNow(job) : runInPool(job)
}

function sum<T>(items: readonly T[], measure: (item: T) => number): number {
  return items.reduce((total, item) => total + measure(item), 0)
}
