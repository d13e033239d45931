import { AnonCredsError, codeOf } from '../../support/errors'
import type { Ledger } from '../../ledger'
import { packList, unpackList } from '../../ledger/store/list-packing'
import { cachedTails, tailsInMemory } from '../../ledger/tails-cache'
import {
  type CredentialDefinition,
  type PresentedCredential,
  RevocationState,
  type RevocationRegistryDefinition,
  type RevocationStateJson,
  type RevocationStatusList,
  type TailsFile,
} from '../../objects'
import type { Lookup } from '../../objects/lookup'
import { readAsLegacy } from '../../objects/w3c-credential'
import type { Store } from '../../store'
import { readJson } from '../../store/records'
import { native } from '../../support/addon'
import { publishNotice } from '../../support/events'
import { type LongJobOptions, runNow, untilAborted } from '../../support/jobs'
import { type Entry, WITNESSES } from './wallet'

/** A witness as it lies in a store. This is a stored format. */
interface SavedWitness extends RevocationStateJson {
  /** Its status list, packed. The first release did not keep it, so such a witness is built anew. */
  list?: string
}

/** Keeps each credential's witness current, with as little work, and as few downloads, as it can. */
export class Witnesses {
  constructor(
    private readonly store: Store,
    private readonly ledger: Ledger,
    private readonly lookup: Lookup,
    private readonly tailsDirectory: string | undefined,
  ) {}

  async forList(
    entry: Entry,
    definition: CredentialDefinition,
    statusList: RevocationStatusList,
    job: LongJobOptions,
  ): Promise<PresentedCredential['revocation']> {
    const credential = readAsLegacy(entry.credential)
    const [registryId, timestamp] = [entry.summary.registryId, statusList.timestamp]
    if (registryId === undefined || timestamp === undefined)
      throw new AnonCredsError('MALFORMED', "The ledger's status list has no timestamp")
    const registry = await this.lookup.need('registry', registryId)
    const isFor = (list: RevocationStatusList, accumulator: unknown) =>
      runNow(native.statusListHasAccumulator(list.handle, JSON.stringify(accumulator)))

    const saved = (await readJson<SavedWitness>(this.store, WITNESSES, entry.id))?.value
    for (const { witness, rev_reg } of [credential.toJSON(), ...(saved ? [saved] : [])]) {
      if (witness && rev_reg && isFor(statusList, rev_reg))
        return { registry, state: { witness, rev_reg, timestamp } }
    }

    const tails = await untilAborted(this.#tails(registryId, registry), job.signal)
    const previous = saved && (await startingPoint(saved))
    const state = await RevocationState.create({
      credential,
      definition,
      registry,
      statusList,
      tails,
      previous,
      ...job,
    })
    if (!saved || saved.timestamp <= timestamp) {
      const record: SavedWitness = { ...state.toJSON(), list: await packList(statusList) }
      await this.store
        .commit([{ collection: WITNESSES, id: entry.id, value: JSON.stringify(record) }])
        .catch((error: unknown) => noteUnsaved(registryId, error))
    }
    return { registry, state }
  }

  async #tails(registryId: string, registry: RevocationRegistryDefinition): Promise<TailsFile> {
    try {
      return await cachedTails(this.ledger, registry, this.tailsDirectory)
    } catch (error) {
      if (codeOf(error) !== 'FILE_ERROR') throw error
      noteUnsaved(registryId, error)
      return tailsInMemory(this.ledger, registry)
    }
  }
}

/** The list is never fetched again: asking the ledger for it would say when the credential was last presented. */
async function startingPoint({ list, ...state }: SavedWitness) {
  return list === undefined ? undefined : { state, statusList: await unpackList(list) }
}

/** Tails and witnesses are kept only to save work, so a full disk must not stop a presentation. */
function noteUnsaved(registryId: string, error: unknown): void {
  publishNotice({ role: 'holder', notice: 'cache-not-saved', code: codeOf(error), id: registryId })
}
