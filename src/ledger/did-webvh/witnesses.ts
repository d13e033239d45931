import { setImmediate as nextTurn } from 'node:timers/promises'
import { isRecord } from '../../support/arguments'
import type { Version } from './log-entry'
import { type Demand, demandOf } from './log-faults'
import { didKeyOf, hashOf, proofHolds } from './proofs'

/** Bounds the work that a file of false proofs can cause. */
const MOST_SIGNATURES = 1000

/** Checks that enough witnesses approved each entry, given what `did-witness.json` holds. @internal */
export async function checkWitnesses(versions: Version[], file: unknown): Promise<void> {
  const approved = await lastApprovals(versions, Array.isArray(file) ? file : [])
  for (const { number, witnesses } of versions) {
    const demand: Demand = demandOf(number)
    const approvals = witnesses.keys.filter((key) => (approved.get(key) ?? 0) >= number)
    demand(approvals.length >= witnesses.threshold, 'lacks the approval of its witnesses')
  }
}

/** The last entry that each witness approved. Entries are chained, so that approves all before it too. */
async function lastApprovals(versions: Version[], file: unknown[]): Promise<Map<string, number>> {
  const numbers = new Map<unknown, number>(versions.map(({ versionId, number }) => [versionId, number]))
  const named = new Set(versions.flatMap(({ witnesses }) => witnesses.keys))
  // The file is published before the log, so it may name versions that the log does not have yet.
  const claims = file
    .filter(isRecord)
    .flatMap(({ versionId, proof }) =>
      [proof].flat().map((one: unknown) => ({ versionId, number: numbers.get(versionId) ?? 0, proof: one })),
    )
    .filter(({ number }) => number > 0)
    .sort((a, b) => b.number - a.number)

  const approved = new Map<string, number>()
  let signatures = 0
  for (const { versionId, number, proof } of claims) {
    const key = didKeyOf(proof)
    if (key === undefined || !named.has(key) || approved.has(key)) continue
    if (++signatures > MOST_SIGNATURES) break
    if (proofHolds(proof, hashOf({ versionId }), key)) approved.set(key, number)
    await nextTurn()
  }
  return approved
}
