import { packList, unpackList } from '../../ledger/store/list-packing'
import type { RevocationStatusList } from '../../objects'
import type { StoreChange, StoredRecord } from '../../store'
import { parseRecord, scan } from '../../store/records'
import { digest } from '../../support/digest'
import { AnonCredsError } from '../../support/errors'
import { LoadCache } from '../../support/load-cache'
import type { IssuerContext } from './issuer-context'
import type { ListProgress } from './reconcile'

/** Each registry's list as the issuer has decided it. */
const LISTS = 'issuer.lists'
/** Written with every change of the list, so its revision guards both. */
const PROGRESS = 'issuer.list-progress'
const CACHED_LISTS = 16
const PAGE_SIZE = 512

/** Progress with the revision on which the next change depends; `null` before the first. */
export interface StoredProgress {
  progress: ListProgress
  revision: string | null
}

/** How an issuer's status lists lie in its store. */
export class ListRecords {
  readonly #parsed = new LoadCache<RevocationStatusList>(CACHED_LISTS)

  constructor(private readonly context: IssuerContext) {}

  async list(registryId: string): Promise<RevocationStatusList> {
    const { value } = (await this.context.store.get(LISTS, this.#idOf(registryId))) ?? missing()
    return this.#parsed.get(digest(value), () => unpackList(value))
  }

  async progress(registryId: string): Promise<StoredProgress> {
    const record = (await this.context.store.get(PROGRESS, this.#idOf(registryId))) ?? missing()
    return { progress: progressOf(record), revision: record.revision }
  }

  async *allProgress(): AsyncGenerator<ListProgress> {
    for await (const record of scan(this.context.store, PROGRESS, {}, PAGE_SIZE)) {
      const progress = progressOf(record)
      if (record.id === this.#idOf(progress.registryId)) yield progress
    }
  }

  /** The changes that store new progress, and the list if that has changed too. */
  async changes({ progress, revision }: StoredProgress, list?: RevocationStatusList): Promise<StoreChange[]> {
    const id = this.#idOf(progress.registryId)
    const change = { collection: PROGRESS, id, value: JSON.stringify(progress), ifRevision: revision }
    return list ? [{ collection: LISTS, id, value: await packList(list) }, change] : [change]
  }

  #idOf(registryId: string): string {
    return digest(this.context.key, registryId)
  }
}

/** Version 0.1 counted versions of the list instead. */
function progressOf(record: StoredRecord): ListProgress {
  const stored = parseRecord<ListProgress | { registryId: string; published: number }>(record)
  if (!('published' in stored)) return stored
  const { registryId, published } = stored
  return { registryId, listed: published > 0, pending: [], reinstating: [], mark: '' }
}

function missing(): never {
  throw new AnonCredsError('STORE_DAMAGED', "A registry's status list is missing from the issuer's store")
}
