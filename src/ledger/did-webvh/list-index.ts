// Lists are kept by registry and time, but did:webvh names them by their hash. This is a stored format.
import { AnonCredsError } from '../../support/errors'
import type { RevocationStatusList } from '../../objects'
import type { Store } from '../../store'
import { parseRecord, scan } from '../../store/records'
import { seriesId, seriesUpTo } from '../store/records'
import type { Site } from '../web/site'
import { contentHash } from './ids'
import type { ListLink } from './resources'

/** By registry and time, and tagged with the hash. It can all be worked out again from the lists. */
const LIST_HASHES = 'ledger.webvh-list-hashes'
const PAGE_SIZE = 1000

interface IndexRecord extends ListLink {
  registryId: string
}

/** @internal */
export class ListIndex {
  constructor(
    private readonly site: Site,
    private readonly store: Store,
  ) {}

  /** A registry's newest list. Its time alone does not name it: a misdated list is withdrawn, and its time used again. */
  async newest(registryId: string): Promise<ListLink | undefined> {
    const list = await this.site.getStatusList(registryId, Number.MAX_SAFE_INTEGER)
    return list?.timestamp === undefined ? undefined : { hash: hashOf(list), timestamp: list.timestamp }
  }

  /** A registry's newest lists, oldest first. Any that a crash left out of the index are added. */
  async links(registryId: string, most: number): Promise<ListLink[]> {
    const times = (await this.site.listTimes(registryId)).slice(-most)
    const hashes = new Map<number, string>()
    const range = {
      ...seriesUpTo(registryId),
      ...(times[0] && { above: seriesId(registryId, times[0] - 1) }),
    }
    for await (const record of scan(this.store, LIST_HASHES, range, PAGE_SIZE)) {
      const { timestamp, hash } = parseRecord<IndexRecord>(record)
      hashes.set(timestamp, hash)
    }
    const newest = await this.newest(registryId)
    if (newest && hashes.get(newest.timestamp) !== newest.hash) hashes.delete(newest.timestamp)
    const links: ListLink[] = []
    for (const timestamp of times)
      links.push({ timestamp, hash: hashes.get(timestamp) ?? (await this.add(registryId, timestamp)) })
    return links
  }

  /** Indexes the list that began at a time, and gives its hash. */
  async add(registryId: string, timestamp: number): Promise<string> {
    const list = await this.site.getStatusList(registryId, timestamp)
    if (list?.timestamp !== timestamp)
      throw new AnonCredsError('LEDGER_UNAVAILABLE', 'A status list was withdrawn while it was read')
    const record: IndexRecord = { registryId, timestamp, hash: hashOf(list) }
    const id = seriesId(registryId, timestamp)
    await this.store.commit([
      { collection: LIST_HASHES, id, value: JSON.stringify(record), tags: [record.hash] },
    ])
    return record.hash
  }

  async find(hash: string): Promise<RevocationStatusList | undefined> {
    const [found] = await this.store.find(LIST_HASHES, { tags: [hash], limit: 1 })
    if (!found) return undefined
    const { registryId, timestamp } = parseRecord<IndexRecord>(found)
    const list = await this.site.getStatusList(registryId, timestamp)
    return list?.issuerId === this.site.did.id && hashOf(list) === hash ? list : undefined
  }
}

/** The site keeps its recent lists, so each is hashed once. */
const listHashes = new WeakMap<RevocationStatusList, string>()

function hashOf(list: RevocationStatusList): string {
  const hash = listHashes.get(list) ?? contentHash(list.toJSON())
  listHashes.set(list, hash)
  return hash
}
