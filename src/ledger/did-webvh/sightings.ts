// The furthest that a resolver has seen of each log and each registry. This is a stored format.
import { AnonCredsError } from '../../support/errors'
import type { Store } from '../../store'
import { readJson, retryOnConflict } from '../../store/records'
import { digest } from '../../support/digest'
import { publishNotice } from '../../support/events'
import { RecentMap } from '../web/recent-map'

const SIGHTINGS = 'ledger.webvh-sightings'
const REMEMBERED = 10_000

/** A log's last entry, or a registry's newest list. @internal */
export interface Sighting {
  /** The entry's number, or the list's time. */
  position: number
  /** The entry's `versionId`, or the list's hash. */
  name: string
  /** Where the log then was. */
  did?: string
}

/** An old log or registry is as well signed as a new one. Only memory tells that a server has gone back to it. @internal */
export class Sightings {
  readonly #recent = new RecentMap<Sighting>(REMEMBERED)

  constructor(private readonly store: Store | undefined) {}

  async last(subject: string): Promise<Sighting | undefined> {
    const stored = this.store && (await readJson<Sighting>(this.store, SIGHTINGS, digest(subject)))?.value
    const recent = this.#recent.get(digest(subject))
    return stored && (!recent || stored.position > recent.position) ? stored : recent
  }

  /** A store that cannot be written fails nothing, as this process still remembers. */
  async record(subject: string, sighting: Sighting): Promise<void> {
    const id = digest(subject)
    if (!isNews(sighting, this.#recent.get(id))) return
    this.#recent.set(id, sighting)
    const { store } = this
    if (!store) return
    await retryOnConflict(async () => {
      const found = await readJson<Sighting>(store, SIGHTINGS, id)
      const change = { collection: SIGHTINGS, id, value: JSON.stringify(sighting) }
      return (
        !isNews(sighting, found?.value) || store.commit([{ ...change, ifRevision: found?.revision ?? null }])
      )
    }).catch((error: unknown) => {
      const code = error instanceof AnonCredsError ? error.code : undefined
      publishNotice({ role: 'ledger', notice: 'history-not-saved', code, id: subject })
    })
  }
}

function isNews(sighting: Sighting, known: Sighting | undefined): boolean {
  return !known || (sighting.position >= known.position && sighting.name !== known.name)
}
