// One line of a did:webvh log: how it is hashed, and what it must meet to follow the one before.
import { isRecord } from '../../support/arguments'
import { multihash } from '../../support/multibase'
import { canonicalJson } from '../web/canonical-json'
import { parseDid, type WebvhDid } from './ids'
import { type Demand, demandOf } from './log-faults'
import { DEFAULTS, METHOD_VERSION, type Parameters, readParameters, type Witnesses } from './parameters'
import { didKeyOf, hashOf, proofHolds } from './proofs'

/** Stands for the SCID while that is worked out. @internal */
export const SCID_PLACEHOLDER = '{SCID}'
const MOST_CLOCK_SKEW_MS = 5 * 60_000
const MOST_PROOFS = 8

/** An entry without its `versionId` and its proofs. @internal */
export interface EntryContent {
  versionTime: string
  parameters: Record<string, unknown>
  state: Record<string, unknown>
}

/** An entry that has passed every check but its witnesses'. @internal */
export interface Version {
  number: number
  versionId: string
  time: number
  did: WebvhDid
  document: Record<string, unknown>
  /** Those in force after it. */
  parameters: Parameters
  /** Those who must approve it. */
  witnesses: Witnesses
}

/** Each entry is hashed with its predecessor's `versionId`, or the first with the SCID. @internal */
export function entryHash(content: EntryContent, predecessor: string): string {
  return multihash(canonicalJson({ versionId: predecessor, ...content }))
}

/** Checks an entry, and throws `MALFORMED` for the first rule that it breaks. @internal */
export function checkEntry(entry: unknown, previous: Version | undefined): Version {
  const number = (previous?.number ?? 0) + 1
  const demand: Demand = demandOf(number)
  demand(!previous?.parameters.deactivated, 'follows the deactivation')
  demand(isRecord(entry), 'is not a JSON object')
  const { versionId, versionTime, parameters: given, state, proof, ...others } = entry
  demand(Object.keys(others).length === 0, 'has an unknown field')
  demand(typeof versionTime === 'string' && isRecord(given) && isRecord(state), 'lacks a field')
  const content = { versionTime, parameters: given, state }

  const stated = readParameters(given, demand)
  const before = previous?.parameters ?? DEFAULTS
  const parameters = { ...before, ...stated }
  demand(parameters.method === METHOD_VERSION, `is not of the method ${METHOD_VERSION}`)
  demand(!previous || stated.scid === undefined, 'states the SCID again')
  demand(!previous || before.portable || !parameters.portable, 'makes the DID portable too late')

  const did = checkDocument(state, parameters.scid, previous, demand)
  demand(previous || scidOf(content, parameters.scid) === parameters.scid, 'does not hash to its SCID')
  const hash = entryHash(content, previous?.versionId ?? parameters.scid)
  demand(typeof versionId === 'string' && versionId.startsWith(`${number}-`), 'has the wrong number')
  demand(versionId === `${number}-${hash}`, 'has the wrong hash')

  const time = readTime(versionTime)
  demand(time !== undefined, 'has no time in UTC')
  demand(!previous || time > previous.time, 'is not later than the one before')
  demand(time <= Date.now() + MOST_CLOCK_SKEW_MS, 'is dated in the future')

  checkProofs(proof, { versionId, ...content }, authorizedKeys(stated, previous, demand), demand)
  // A first list of witnesses applies at once. Any later one needs the approval of the list that it replaces.
  const witnesses = before.witness.threshold > 0 ? before.witness : parameters.witness
  return { number, versionId, time, did, document: state, parameters, witnesses }
}

function checkDocument(
  document: Record<string, unknown>,
  scid: string,
  previous: Version | undefined,
  demand: Demand,
): WebvhDid {
  const did = typeof document.id === 'string' ? parseDid(document.id) : undefined
  demand(did?.scid === scid, "has no DID with the log's SCID")
  if (previous && did.id !== previous.did.id) {
    demand(previous.parameters.portable, 'moves a DID that is not portable')
    demand(
      [document.alsoKnownAs].flat().includes(previous.did.id),
      'moves the DID without naming the old one',
    )
  }
  return did
}

function scidOf(content: EntryContent, scid: string): string {
  return multihash(canonicalJson({ versionId: scid, ...content }).replaceAll(scid, SCID_PLACEHOLDER))
}

/** With pre-rotation, an entry is signed by keys that the one before promised; without, by that one's own. */
function authorizedKeys(
  stated: Partial<Parameters>,
  previous: Version | undefined,
  demand: Demand,
): string[] {
  if (!previous) return stated.updateKeys ?? []
  const { nextKeyHashes: promised, updateKeys } = previous.parameters
  if (promised.length === 0) return updateKeys
  demand(stated.updateKeys && stated.nextKeyHashes, 'does not state both lists of keys under pre-rotation')
  demand(
    stated.updateKeys.every((key) => promised.includes(multihash(key))),
    'has an update key that was not promised',
  )
  return stated.updateKeys
}

function checkProofs(given: unknown, entry: object, authorized: string[], demand: Demand): void {
  const proofs: unknown[] = [given ?? []].flat()
  demand(proofs.length > 0, 'has no proof')
  demand(proofs.length <= MOST_PROOFS, `has over ${MOST_PROOFS} proofs`)
  const hash = hashOf(entry)
  for (const proof of proofs) {
    const key = didKeyOf(proof)
    demand(key !== undefined && authorized.includes(key), 'is not signed by an update key')
    demand(proofHolds(proof, hash, key), 'has a proof that does not hold')
  }
}

function readTime(text: string): number | undefined {
  const [, seconds] = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.\d{1,9})?(?:Z|\+00:00)$/.exec(text) ?? []
  const time = Date.parse(text)
  // The parser would take 30 February for a day in March.
  return seconds && !Number.isNaN(time) && new Date(time).toISOString().startsWith(seconds) ? time : undefined
}
