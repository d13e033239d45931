// A DID of one's own: its log and its keys, in a store. This is a stored format.
import { hkdfSync, randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { AnonCredsError } from '../../support/errors'
import type { Store } from '../../store'
import { readJson, retryOnConflict } from '../../store/records'
import { quote } from '../../support/arguments'
import { nowInSeconds } from '../../support/clock'
import { digest } from '../../support/digest'
import { Ed25519Key } from '../../support/ed25519-key'
import { multihash } from '../../support/multibase'
import { MOST_ENTRIES } from './read-log'
import { firstEntry, nextEntry } from './write-log'

/** By location, since one location serves one log. */
const DIDS = 'ledger.webvh-dids'
const LONGEST_WAIT_SECONDS = 30

interface DidRecord {
  did: string
  lines: string[]
  /** Seeds are in hex. */
  signingSeed: string
  /** The promised update key, or the salt that derives it from a rotation key which the store never holds. */
  next: { seed: string } | { salt: string }
}

/** What a site serves and signs with. @internal */
export interface OwnDid {
  log: string
  signingKey: Ed25519Key
}

/** The store's DID at a location, made if there is none. @internal */
export function ensureDid(
  store: Store,
  location: string,
  rotationKey: Uint8Array | undefined,
): Promise<string> {
  const id = digest(location)
  return retryOnConflict(async () => {
    const found = await readJson<DidRecord>(store, DIDS, id)
    if (found) {
      // The caller must not think that a key protects a DID that was made without it.
      if (rotationKey) promisedKey(found.value, rotationKey)
      return found.value.did
    }
    const { keys, secrets } = newKeys(rotationKey)
    const { did, line } = firstEntry(location, { ...keys, update: Ed25519Key.generate() }, nowInSeconds())
    const record: DidRecord = { did, lines: [line], ...secrets }
    return (
      (await store.commit([{ collection: DIDS, id, value: JSON.stringify(record), ifRevision: null }])) && did
    )
  })
}

/** Replaces every key, and gives the new entry's `versionId`. The log and the keys change in one commit. @internal */
export function rotateDid(store: Store, did: string, rotationKey: Uint8Array | undefined): Promise<string> {
  return retryOnConflict(async () => {
    const { id, value: record, revision: ifRevision } = await readRecord(store, did)
    if (record.lines.length >= MOST_ENTRIES)
      throw new AnonCredsError('LIMIT_EXCEEDED', `A DID log may have ${MOST_ENTRIES} entries at most`)
    const update = promisedKey(record, rotationKey)
    const last = lastEntry(record)
    const { keys, secrets } = newKeys(rotationKey)
    const line = nextEntry(did, last.versionId, { ...keys, update }, await secondAfter(last.versionTime))
    const rotated: DidRecord = { did, lines: [...record.lines, line], ...secrets }
    const committed = await store.commit([
      { collection: DIDS, id, value: JSON.stringify(rotated), ifRevision },
    ])
    return committed && lastEntry(rotated).versionId
  })
}

/** Never cached, as another process may have rotated the keys. @internal */
export async function readOwnDid(store: Store, did: string): Promise<OwnDid> {
  const { lines, signingSeed } = (await readRecord(store, did)).value
  return { log: `${lines.join('\n')}\n`, signingKey: keyFrom(signingSeed) }
}

async function readRecord(store: Store, did: string) {
  const id = digest(did.split(':').slice(3).join(':'))
  const found = await readJson<DidRecord>(store, DIDS, id)
  if (found?.value.did === did) return { id, ...found }
  throw new AnonCredsError(
    'NOT_AUTHORIZED',
    `The store does not hold the keys of ${quote(did)}. Use the store that the DID was created in`,
  )
}

function newKeys(rotationKey: Uint8Array | undefined) {
  const [signing, random] = [Ed25519Key.generate(), randomBytes(32).toString('hex')]
  const keys = { signing, next: rotationKey ? deriveKey(rotationKey, random) : keyFrom(random) }
  const next = rotationKey ? { salt: random } : { seed: random }
  return { keys, secrets: { signingSeed: signing.exportSeed().toString('hex'), next } }
}

function promisedKey(record: DidRecord, rotationKey: Uint8Array | undefined): Ed25519Key {
  const { did, next } = record
  if ('seed' in next) {
    if (!rotationKey) return keyFrom(next.seed)
    throw new AnonCredsError('INVALID_ARGUMENT', `${quote(did)} was created without any \`rotationKey\``)
  }
  const key = rotationKey && deriveKey(rotationKey, next.salt)
  if (key && lastEntry(record).parameters.nextKeyHashes.includes(multihash(key.multikey))) return key
  throw new AnonCredsError(
    'NOT_AUTHORIZED',
    `${quote(did)} needs the \`rotationKey\` that it was created with`,
  )
}

function deriveKey(rotationKey: Uint8Array, salt: string): Ed25519Key {
  return Ed25519Key.fromSeed(Buffer.from(hkdfSync('sha256', rotationKey, salt, 'did:webvh update key', 32)))
}

function keyFrom(seed: string): Ed25519Key {
  return Ed25519Key.fromSeed(Buffer.from(seed, 'hex'))
}

function lastEntry({ lines }: DidRecord) {
  return JSON.parse(lines.at(-1) ?? '') as {
    versionId: string
    versionTime: string
    parameters: { nextKeyHashes: string[] }
  }
}

/** Entries' times must rise, and are written in whole seconds. */
async function secondAfter(versionTime: string): Promise<number> {
  const earliest = Date.parse(versionTime) / 1000 + 1
  if (earliest > nowInSeconds() + LONGEST_WAIT_SECONDS)
    throw new AnonCredsError(
      'LEDGER_UNAVAILABLE',
      "The log's last entry is dated in the future; check the clocks",
    )
  while (nowInSeconds() < earliest) await sleep(earliest * 1000 - Date.now())
  return nowInSeconds()
}
