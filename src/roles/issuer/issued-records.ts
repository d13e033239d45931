import type { StoreChange } from '../../store'
import { BATCH_RECORDS } from '../../store/batches'
import { parseRecord, readJson, scan } from '../../store/records'
import { native } from '../../support/addon'
import { digest } from '../../support/digest'
import { LoadCache } from '../../support/load-cache'
import type { IssuerContext } from './issuer-context'
import { idOfOldCommand } from './known-issuers'
import type { Place } from './places'
import type { IssuedCredential } from './types'

const ISSUED = 'issuer.issued'
/** Version 0.1's command kept these, each under its revocation id. */
const OLD_COMMAND_NOTES = 'cli.issued'

/** What is stored of one credential. Only a revocable one has a place. */
export interface IssuedRecord extends Omit<IssuedCredential, 'revoked'> {
  place?: Place
}

/** What records can be searched by. */
export interface RecordSearch {
  definitionId?: string
  reference?: string
  values?: Record<string, string>
  revocable?: boolean
}

/** The records of what an issuer has signed. Their ids sort by time. */
export class IssuedRecords {
  readonly #migration = new LoadCache<true>(1)

  constructor(private readonly context: IssuerContext) {}

  adding(recordId: string, record: IssuedRecord): StoreChange {
    const tags = this.#tags({ ...record, revocable: record.place !== undefined })
    return { collection: ISSUED, id: this.#idOf(recordId), value: JSON.stringify(record), tags }
  }

  async get(recordId: string): Promise<IssuedRecord | undefined> {
    return (await readJson<IssuedRecord>(this.context.store, ISSUED, this.#idOf(recordId)))?.value
  }

  /** Version 0.1 stored a credential's place under a hash of its revocation id, and nothing else. */
  async ofOldId(revocationId: string): Promise<{ definitionId: string; place: Place } | undefined> {
    const { store, key } = this.context
    const found = await readJson<{ definitionId: string; serial: number }>(
      store,
      ISSUED,
      digest(key, revocationId),
    )
    return (
      found && { definitionId: found.value.definitionId, place: { series: '', serial: found.value.serial } }
    )
  }

  /** The records that match, newest first, from the one before `after`. */
  async *find(search: RecordSearch, after?: string): AsyncGenerator<[recordId: string, IssuedRecord]> {
    await this.#migration.get('', () => this.#takeOverNotes())
    const { store, key } = this.context
    const range = { above: this.#idOf(''), below: after === undefined ? `${key}0` : this.#idOf(after) }
    const query = { ...range, tags: this.#tags(search), descending: true }
    for await (const found of scan(store, ISSUED, query, BATCH_RECORDS))
      yield [found.id.slice(range.above.length), parseRecord<IssuedRecord>(found)]
  }

  /** Each note moves in one commit with its removal, so an interrupted run loses nothing. */
  async #takeOverNotes(): Promise<true> {
    const { store, id } = this.context
    if ((await idOfOldCommand(store)) !== id) return true
    for (;;) {
      const notes = await store.find(OLD_COMMAND_NOTES, { limit: BATCH_RECORDS })
      if (notes.length === 0) return true
      const changes: StoreChange[] = []
      for (const note of notes) {
        const record = { ...parseRecord<IssuedRecord>(note), ...(await this.ofOldId(note.id)) }
        changes.push(this.adding(note.id, record), {
          collection: OLD_COMMAND_NOTES,
          id: note.id,
          value: null,
        })
      }
      await store.commit(changes)
    }
  }

  #tags({ definitionId, reference, revocable, values = {} }: RecordSearch): string[] {
    const fields = Object.entries({ definitionId, reference, revocable })
    return [
      ...fields.flatMap(([field, value]) => (value === undefined ? [] : [[field, String(value)]])),
      ...Object.entries(values).map(([name, raw]) => ['value', native.normalizeName(name), raw]),
    ].map((parts) => digest(this.context.key, ...parts))
  }

  #idOf(recordId: string): string {
    return `${this.context.key}/${recordId}`
  }
}
