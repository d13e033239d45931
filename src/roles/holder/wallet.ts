// The holder's credentials as they lie in a store. This is a stored format.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { AnonCredsError } from '../../support/errors'
import {
  type Credential,
  type CredentialDefinition,
  type CredentialJson,
  type EncodedValue,
  LinkSecret,
  type Schema,
  type W3cCredential,
  type W3cCredentialJson,
} from '../../objects'
import { rawValues } from '../../objects/credential'
import { readAsLegacy } from '../../objects/w3c-credential'
import type { Store, StoreChange } from '../../store'
import { newOrderedId, parseRecord, readJson, scan } from '../../store/records'
import { native } from '../../support/addon'
import { checkText, quote } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import type { CredentialIds } from './common-ids'

const SECRETS = 'holder.secrets'
const CREDENTIALS = 'holder.credentials'
export const WITNESSES = 'holder.witnesses'
const LINK_SECRET = 'link-secret'
const PAGE_SIZE = 24

/** A credential in a holder's wallet. */
export interface HeldCredential {
  /** The wallet's own id for it, which is never sent. */
  credentialId: string
  issuerId: string
  schemaId: string
  schemaName: string
  schemaVersion: string
  definitionId: string
  /** Present if it can be revoked. */
  registryId?: string
  values: Record<string, string>
  /** When it was accepted, in ISO 8601. */
  acceptedAt: string
  /** Whether the issuer's key is proven unable to mark presentations. Older keys and other software's are not. */
  keyProven: boolean
}

/** The addon's `holder::Summary`. */
interface Summary extends Omit<HeldCredential, 'credentialId' | 'values' | 'acceptedAt' | 'keyProven'> {
  schemaIssuerId: string
  values: Record<string, EncodedValue>
}

export interface Entry {
  id: string
  summary: Summary
  /** Whether its definition is revocable. Such a credential may still have been issued without a registry. */
  revocable: boolean
  index?: number
  acceptedAt: string
  /** As the issuer spelled it. The summary has the ids that the wallet uses. */
  credential: CredentialJson | W3cCredentialJson
  /** The key that it was checked under. Version 0.1 stored neither this nor `keyProven`. */
  keyFingerprint?: string
  keyProven?: boolean
}

/** What the ledger says of a new credential. */
export interface Published {
  ids: CredentialIds
  schema: Schema
  definition: CredentialDefinition
  keyProven: boolean
}

export function describe({ id, summary, acceptedAt, keyProven = false }: Entry): HeldCredential {
  const { issuerId, schemaId, schemaName, schemaVersion, definitionId, registryId, values } = summary
  return {
    credentialId: id,
    issuerId,
    schemaId,
    schemaName,
    schemaVersion,
    definitionId,
    ...(registryId && { registryId }),
    values: rawValues(values),
    acceptedAt,
    keyProven,
  }
}

export class Wallet {
  constructor(private readonly store: Store) {}

  /** The wallet's one link secret. If it has none yet, it takes `first`, or a new one. */
  async linkSecret(first?: LinkSecret): Promise<LinkSecret> {
    for (;;) {
      const record = await this.store.get(SECRETS, LINK_SECRET)
      if (record) return LinkSecret.import(record.value)
      await this.store.commit([
        {
          collection: SECRETS,
          id: LINK_SECRET,
          value: (first ?? LinkSecret.create()).export(),
          ifRevision: null,
        },
      ])
    }
  }

  /** A new entry, and the change that stores it. `origin` is a tag to find it by if the same call comes again. */
  prepare(
    credential: Credential | W3cCredential,
    { ids, schema, definition, keyProven }: Published,
    origin: string,
  ): { entry: Entry; change: StoreChange } {
    const legacy = readAsLegacy(credential)
    const { schemaId, definitionId, registryId } = ids
    const { issuerId, revocable, keyFingerprint } = definition
    const summary = {
      issuerId,
      schemaId,
      schemaIssuerId: schema.issuerId,
      schemaName: schema.name,
      schemaVersion: schema.version,
      definitionId,
      registryId,
      values: legacy.toJSON().values,
    }
    const entry = {
      id: newOrderedId(),
      summary,
      revocable,
      index: legacy.revocationIndex,
      acceptedAt: new Date().toISOString(),
      credential: credential.toJSON(),
      keyFingerprint,
      keyProven,
    }
    const tags = [...runNow(native.credentialTags(JSON.stringify(summary))), `origin:${origin}`]
    if (!keyProven) tags.push(unprovenTag(keyFingerprint))
    return { entry, change: { collection: CREDENTIALS, id: entry.id, value: JSON.stringify(entry), tags } }
  }

  /** Notes that a key's proof holds, on the entries that were stored without it. */
  async markProven({ keyFingerprint }: CredentialDefinition): Promise<void> {
    const unproven = unprovenTag(keyFingerprint)
    for await (const record of scan(this.store, CREDENTIALS, { tags: [unproven] })) {
      const value = JSON.stringify({ ...parseRecord<Entry>(record), keyProven: true })
      const tags = record.tags.filter((tag) => tag !== unproven)
      // If the commit fails, the entry has been removed or marked by another process.
      await this.store.commit([
        { collection: CREDENTIALS, id: record.id, value, tags, ifRevision: record.revision },
      ])
    }
  }

  async byOrigin(origin: string): Promise<Entry | undefined> {
    const [record] = await this.store.find(CREDENTIALS, { tags: [`origin:${origin}`], limit: 1 })
    return record && parseRecord<Entry>(record)
  }

  async get(id: string): Promise<Entry> {
    const found =
      isCredentialId(checkText(id, 'credentialId')) && (await readJson<Entry>(this.store, CREDENTIALS, id))
    if (!found) throw new AnonCredsError('NOT_FOUND', `The wallet has no credential ${quote(id)}`)
    return found.value
  }

  async remove(id: string): Promise<void> {
    await this.get(id)
    await this.store.commit([CREDENTIALS, WITNESSES].map((collection) => ({ collection, id, value: null })))
  }

  /** The entries that have all the tags of any one plan, newest first. */
  async *candidates(plans: readonly string[][], below?: string): AsyncGenerator<Entry, void> {
    const streams = plans.map((tags) =>
      scan(this.store, CREDENTIALS, { tags: [...new Set(tags)], below, descending: true }, PAGE_SIZE),
    )
    const advance = async (stream: (typeof streams)[number]) => {
      const next = await stream.next()
      return next.done ? [] : [{ stream, record: next.value }]
    }
    let heads = (await Promise.all(streams.map(advance))).flat()
    for (let count = 1; heads.length > 0; count++) {
      const { record } = heads.reduce((newest, head) => (head.record.id > newest.record.id ? head : newest))
      yield parseRecord<Entry>(record)
      heads = (
        await Promise.all(
          heads.map(async (head) => (head.record.id === record.id ? advance(head.stream) : [head])),
        )
      ).flat()
      // A store in memory never waits, so a long search would hold the event loop.
      if (count % PAGE_SIZE === 0) await nextTurn()
    }
  }
}

function unprovenTag(keyFingerprint: string): string {
  return `unproven-key:${keyFingerprint}`
}

export function isCredentialId(id: string): boolean {
  return /^[0-9a-f]{32}$/.test(id)
}
