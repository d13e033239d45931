import { AnonCredsError } from '../../support/errors'
import { badAnswer, type Fetcher } from '../web/fetcher'
import { RecentMap } from '../web/recent-map'
import { SharedFetches } from '../web/shared-fetches'
import { didFilePath, originOf } from '../web/web-did'
import { type Controller, controllerOf } from './controller'
import { parseDid, type WebvhDid } from './ids'
import { type DidLog, readLog } from './read-log'
import type { Sighting, Sightings } from './sightings'

const MOST_LOG_BYTES = 4 << 20
const MOST_WITNESS_BYTES = 1 << 20
const MOST_MOVES = 3
const MOST_LOADS = 3
const CACHED_LOGS = 256

/** Fetches and checks logs. A DID that does not exist, or has been deactivated, gives `undefined`. @internal */
export class LogResolver {
  readonly #cache = new RecentMap<{ controller: Controller | undefined; from: number; until: number }>(
    CACHED_LOGS,
  )
  readonly #fetches = new SharedFetches<Controller | undefined>()

  constructor(
    private readonly fetcher: Fetcher,
    private readonly cacheSeconds: number,
    private readonly sightings: Sightings,
  ) {}

  /** As recent as the DID's `ttl` and the cache's limit demand. */
  async resolve(did: WebvhDid): Promise<Controller | undefined> {
    const cached = this.#cached(did)
    if (cached) return cached.controller
    return this.#fetches.run(
      did.id,
      undefined,
      async () => (this.#cached(did) ?? (await this.#load(did))).controller,
    )
  }

  /** From a fetch that begins after this call. */
  refresh(did: WebvhDid): Promise<Controller | undefined> {
    return this.#fetches.run(`fresh ${did.id}`, undefined, async () => (await this.#load(did)).controller)
  }

  #cached(did: WebvhDid) {
    const [cached, now] = [this.#cache.get(did.id), Date.now()]
    return cached && cached.from <= now && now < cached.until ? cached : undefined
  }

  async #load(did: WebvhDid, attempts = MOST_LOADS): Promise<{ controller: Controller | undefined }> {
    const [from, seen] = [Date.now(), await this.sightings.last(did.scid)]
    const log = await this.#follow(did, seen)
    if (log) {
      // Another fetch may have found more meanwhile. An honest server can cause that, so it is asked again.
      const isBehind = lacks(log, await this.sightings.last(did.scid))
      if (lacks(log, seen) || (isBehind && attempts === 1))
        throw badAnswer(did, 'sent a log that lacks an entry which it had before')
      if (isBehind) return this.#load(did, attempts - 1)
      const { number: position, versionId: name, did: present } = log.last
      await this.sightings.record(did.scid, { position, name, did: present.id })
    }
    const seconds = log ? Math.min(log.last.parameters.ttl, this.cacheSeconds) : 0
    const entry = { controller: log && controllerOf(log), from, until: from + seconds * 1000 }
    const isOvertaken = (this.#cached(did)?.from ?? 0) > from
    if (!isOvertaken) this.#cache.set(did.id, entry)
    return entry
  }

  /** The log at the DID's present home. What a former home has may be out of date. */
  async #follow(did: WebvhDid, seen: Sighting | undefined): Promise<DidLog | undefined> {
    let [place, log] = [did, await this.#fetch(did)]
    for (let moves = 0; log; moves++) {
      const { number, versionId, did: named } = log.last
      const home = (seen && seen.position > number && parseDid(seen.did ?? '')) || named
      if (home.id === place.id) break
      if (moves === MOST_MOVES) throw badAnswer(did, `has moved more than ${MOST_MOVES} times`)
      place = home
      log = await this.#fetch(home)
      if (!log || !holds(log, number, versionId))
        throw badAnswer(home, 'does not continue the log that moved there')
    }
    return log
  }

  async #fetch(did: WebvhDid): Promise<DidLog | undefined> {
    const file = (name: string, maxBytes: number) =>
      this.fetcher.text(did, originOf(did, this.fetcher.allowsHttp), didFilePath(did, name), maxBytes)
    const text = await file('did.jsonl', MOST_LOG_BYTES)
    if (text === undefined) return undefined
    try {
      const log = await readLog(text, () => file('did-witness.json', MOST_WITNESS_BYTES))
      return log.dids.has(did.id) ? log : undefined
    } catch (error) {
      if (!(error instanceof AnonCredsError) || error.code !== 'MALFORMED') throw error
      throw badAnswer(did, `sent a log that is not valid: ${error.message}`)
    }
  }
}

function holds(log: DidLog, number: number, versionId: string): boolean {
  return log.versionIds[number - 1] === versionId
}

function lacks(log: DidLog, seen: Sighting | undefined): boolean {
  return seen !== undefined && !holds(log, seen.position, seen.name)
}
