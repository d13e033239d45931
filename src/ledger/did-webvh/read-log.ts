import { setImmediate as nextTurn } from 'node:timers/promises'
import { AnonCredsError } from '../../support/errors'
import { JsonBudget } from '../../support/json-budget'
import { parseOrUndefined } from '../web/fetcher'
import { checkEntry, type Version } from './log-entry'
import { checkWitnesses } from './witnesses'

/** @internal */
export const MOST_ENTRIES = 1000
const MOST_PARTS = 200_000

/** A log that has passed every check. @internal */
export interface DidLog {
  /** Oldest first. */
  versionIds: string[]
  /** Every name that the DID has had. */
  dids: Set<string>
  last: Version
}

/**
 * Checks a whole log, and throws `MALFORMED` for the first rule that it breaks. The witnesses' file is asked for only
 * if the log names some.
 * @internal
 */
export async function readLog(text: string, witnessFile: () => Promise<string | undefined>): Promise<DidLog> {
  const budget = new JsonBudget(MOST_PARTS)
  const parse = (json: string) => {
    budget.spend(json, 'A DID log')
    return parseOrUndefined(json)
  }
  const versions: Version[] = []
  for (const [line] of text.matchAll(/\S[^\n]*/g)) {
    if (versions.length === MOST_ENTRIES)
      throw new AnonCredsError('LIMIT_EXCEEDED', `A DID log has over ${MOST_ENTRIES} entries`)
    versions.push(checkEntry(parse(line), versions.at(-1)))
    // A long log must not hold up the event loop.
    if (versions.length % 4 === 0) await nextTurn()
  }
  const last = versions.at(-1)
  if (!last) throw new AnonCredsError('MALFORMED', 'it has no entry')
  if (versions.some(({ witnesses }) => witnesses.threshold > 0))
    await checkWitnesses(versions, parse((await witnessFile()) ?? ''))
  return {
    versionIds: versions.map(({ versionId }) => versionId),
    dids: new Set(versions.map(({ did }) => did.id)),
    last,
  }
}
