// Opens what a command works on: the store, the ledger and a role.
import { existsSync } from 'node:fs'
import { mkdir } from 'node:fs/promises'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import { readOwnDid } from '../ledger/did-webvh/own-did'
import { AnonCredsError } from '../support/errors'
import { type Ledger, MemoryLedger, type WebLedger } from '../ledger'
import { Holder, Issuer } from '../roles'
import { SqliteStore, type Store, type StoreSecret } from '../store'
import { withFileErrors } from '../store/files'
import { quote } from '../support/arguments'
import { readJsonObject } from './input/json'
import { checkWebDid, isWebvh, webLedgers } from './ledgers'
import type { LedgerOptions, NetworkFlags, StoreOptions } from './options'
import { usage } from './outcome'
import { readIssuerId, rememberIssuerId } from './records'
import { getPassphrase } from './terminal/passphrase'
import { note } from './terminal/print'

/** Only a command that starts something may create a store. For any other, a missing one is a mistyped path. */
export type Opening = 'existing' | 'create'

interface IssuerSession {
  issuer: Issuer
  ledger: Ledger
  site: WebLedger
  store: Store
}

export function storePath({ store }: StoreOptions): string {
  if (store === '') throw usage('The path of the store is empty')
  return store ?? join(homedir(), '.anoncreds', 'store.db')
}

export async function withStore<T>(
  options: StoreOptions,
  opening: Opening,
  work: (store: SqliteStore) => Promise<T>,
): Promise<T> {
  const path = storePath(options)
  const isNew = !existsSync(path)
  if (isNew && opening === 'existing')
    throw new AnonCredsError(
      'NOT_FOUND',
      `There is no store at ${quote(path)}. Name yours with --store or ANONCREDS_STORE`,
    )
  const secret = await storeSecret(path, isNew)
  if (options.store === undefined)
    await withFileErrors(path, () => mkdir(dirname(path), { recursive: true, mode: 0o700 }))
  const store = await SqliteStore.open({ path, ...secret, create: opening === 'create' })
  if (isNew) note(`Created the store ${quote(path)}.`)
  try {
    return await work(store)
  } finally {
    await store.close()
  }
}

/** Works as the store's issuer. `--issuer` names it, the first time. */
export async function withIssuer<T>(
  options: StoreOptions & NetworkFlags & { issuer?: string },
  work: (session: IssuerSession) => Promise<T>,
): Promise<T> {
  if (options.issuer !== undefined) checkWebDid(options.issuer, '--issuer')
  const unnamed = `${quote(storePath(options))} is not an issuer's store. Start one with: anoncreds did webvh <host>/<namespace>/<name>, or anoncreds schema --issuer <did> …`
  if (options.issuer === undefined && !existsSync(storePath(options)))
    throw new AnonCredsError('NOT_FOUND', unnamed)

  // A did:webvh DID comes with its keys, so naming one starts no store.
  const startsStore = options.issuer !== undefined && !isWebvh(options.issuer)
  return withStore(options, startsStore ? 'create' : 'existing', async (store) => {
    if (options.issuer !== undefined && !startsStore) await readOwnDid(store, options.issuer)
    const id = await (options.issuer === undefined
      ? readIssuerId(store)
      : rememberIssuerId(store, options.issuer))
    if (id === undefined) throw new AnonCredsError('NOT_FOUND', unnamed)
    if (id !== (options.issuer ?? id))
      throw usage(`The store is that of ${quote(id)}. Use another store for another issuer`)
    return asIssuer(id, store, options, work)
  })
}

/** Works as the issuer of a store that is already open. */
export async function asIssuer<T>(
  id: string,
  store: Store,
  options: LedgerOptions,
  work: (session: IssuerSession) => Promise<T>,
): Promise<T> {
  const { ledger, site } = webLedgers(options, store, id)
  const issuer = new Issuer({ id, ledger, store })
  try {
    return await work({ issuer, ledger, site, store })
  } finally {
    // What has been signed must still be handed over, and whatever is unpublished is safe in the store.
    await issuer
      .flush()
      .catch((error: Error) => note(`A revocation is stored but not yet published: ${error.message}`))
  }
}

export function withHolder<T>(
  options: StoreOptions & LedgerOptions,
  opening: Opening,
  work: (holder: Holder, parts: { ledger: Ledger; store: Store }) => Promise<T>,
): Promise<T> {
  return withStore(options, opening, async (store) => {
    const tailsDirectory = `${storePath(options)}.tails`
    const ledger = await openLedger(options, store)
    return work(new Holder({ ledger, store, tailsDirectory }), { ledger, store })
  })
}

/** A store's own issuer is read from the store, and any other from the web. */
export async function openLedger(options: LedgerOptions, store?: Store): Promise<Ledger> {
  if (options.ledger !== undefined)
    return readJsonObject(options.ledger, (json) => MemoryLedger.fromJSON(json))
  const issuerId = store && (await readIssuerId(store))
  return webLedgers(options, store, issuerId).ledger
}

async function storeSecret(path: string, isNew: boolean): Promise<StoreSecret> {
  const { ANONCREDS_KEY: key, ANONCREDS_PASSPHRASE: passphrase } = process.env
  if (!key) return { passphrase: await getPassphrase('ANONCREDS_PASSPHRASE', quote(path), isNew) }
  if (passphrase) throw usage('Set ANONCREDS_KEY or ANONCREDS_PASSPHRASE, not both')
  if (!/^[0-9a-f]{64}$/i.test(key)) throw usage('ANONCREDS_KEY must be 32 random bytes, as 64 hex digits')
  return { key: Buffer.from(key, 'hex') }
}
