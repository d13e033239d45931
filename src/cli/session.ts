// Opens what a command works on: the ledger and a role.
import { type Ledger, MemoryLedger, type WebLedger } from '../ledger'
import { readOwnDid } from '../ledger/did-webvh/own-did'
import { Holder, type HolderPolicy, Issuer } from '../roles'
import { claimStore } from '../roles/issuer/known-issuers'
import type { Store } from '../store'
import { quote } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import { readJsonObject } from './input/json'
import { checkWebDid, isWebvh, webLedgers } from './ledgers'
import type { IssuerOptions, LedgerOptions, StoreOptions } from './options'
import { usage } from './outcome'
import { holderPolicy } from './policy'
import { isDatabase, isMissing, type Opening, storePath, withStore } from './stores'
import { note } from './terminal/print'

interface IssuerSession {
  issuer: Issuer
  ledger: Ledger
  site: WebLedger
  store: Store
}

/** Works as the store's issuer. `--issuer` names it the first time, and whenever the store has several. */
export async function withIssuer<T>(
  options: IssuerOptions,
  work: (session: IssuerSession) => Promise<T>,
): Promise<T> {
  const { issuer: named } = options
  if (isMissing(options)) checkWebDid(named ?? throwUnnamed(options), '--issuer')
  // A did:webvh DID comes with its keys, so naming one starts no store.
  const startsStore = named !== undefined && /^did:web:/i.test(named)
  return withStore(options, startsStore ? 'create' : 'existing', async (store) => {
    const id = named === undefined ? await readIssuerId(store) : await checkIssuer(store, named, options)
    return asIssuer(id ?? throwUnnamed(options), store, options, work)
  })
}

/** Works as the issuer of a store that is already open. */
export async function asIssuer<T>(
  id: string,
  store: Store,
  options: LedgerOptions & IssuerOptions,
  work: (session: IssuerSession) => Promise<T>,
): Promise<T> {
  return withLedgerStore(options, store, async (published) => {
    const { ledger, site } = webLedgers(options, published, id)
    const issuer = new Issuer({ id, ledger, store })
    try {
      return await work({ issuer, ledger, site, store })
    } finally {
      // What has been signed must still be handed over, and whatever is unpublished is safe in the store.
      await issuer
        .flush()
        .catch((error: Error) => note(`The ledger may lack a stored revocation: ${error.message}`))
      await issuer.close()
    }
  })
}

/** The id of the store's issuer, if it has one. */
export async function readIssuerId(store: Store): Promise<string | undefined> {
  const ids = await Issuer.idsIn({ store })
  if (ids.length <= 1) return ids[0]
  throw usage(`The store has several issuers. Name one with --issuer: ${ids.map(quote).join(', ')}`)
}

/** Makes the store an issuer's, unless it is already another's. */
export async function claimForIssuer(store: Store, issuerId: string): Promise<string> {
  const ids = await claimStore(store, issuerId)
  if (ids.includes(issuerId)) return issuerId
  throw usage(`The store is that of ${ids.map(quote).join(', ')}. Use another store for another issuer`)
}

export function withHolder<T>(
  options: StoreOptions & LedgerOptions & HolderPolicy,
  opening: Opening,
  work: (holder: Holder, parts: { ledger: Ledger; store: Store }) => Promise<T>,
): Promise<T> {
  return withStore(options, opening, async (store) => {
    const tailsDirectory = isDatabase(options) ? undefined : `${storePath(options)}.tails`
    const ledger = await openLedger(options, store)
    return work(new Holder({ ledger, store, tailsDirectory, ...holderPolicy(options) }), { ledger, store })
  })
}

/** A store's own issuer is read from the store, and any other from the web. */
export async function openLedger(options: LedgerOptions, store?: Store): Promise<Ledger> {
  if (options.ledger !== undefined)
    return readJsonObject(options.ledger, (json) => MemoryLedger.fromJSON(json))
  const ids = store ? await Issuer.idsIn({ store }) : []
  return webLedgers(options, store, ids.length === 1 ? ids[0] : undefined).ledger
}

async function checkIssuer(store: Store, issuerId: string, options: IssuerOptions): Promise<string> {
  // The library's issuers may have any id, but the command starts only those that others can resolve.
  if ((await Issuer.idsIn({ store })).includes(issuerId)) return issuerId
  checkWebDid(issuerId, '--issuer')
  if (isWebvh(issuerId)) await withLedgerStore(options, store, (published) => readOwnDid(published, issuerId))
  return claimForIssuer(store, issuerId)
}

function withLedgerStore<T>(
  { ledgerStore }: IssuerOptions,
  own: Store,
  work: (published: Store) => Promise<T>,
): Promise<T> {
  return ledgerStore === undefined ? work(own) : withStore({ store: ledgerStore }, 'existing', work)
}

function throwUnnamed(options: StoreOptions): never {
  throw new AnonCredsError(
    'NOT_FOUND',
    `${quote(storePath(options))} is not an issuer's store. Start one with: anoncreds did webvh <host>/<namespace>/<name>, or anoncreds schema --issuer <did> …`,
  )
}
