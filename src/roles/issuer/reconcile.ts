// How the issuer's list of a registry and the ledger's become one. Whenever there is doubt, a credential stays revoked.

/** What the issuer knows of the ledger's list. It is stored, and written with every change of the issuer's own list. */
export interface ListProgress {
  registryId: string
  /** Whether the ledger has been seen to hold a list. */
  listed: boolean
  /** Revocations that the ledger has not yet been seen to hold. */
  pending: number[]
  /** Reinstatements that were sent to replace the list of `seenAt`, and that may still arrive. */
  reinstating: number[]
  /** The time of the ledger's list when it was last read. */
  seenAt?: number
  /** The store's restore mark at that reading. */
  mark: string
}

/** The changes that bring the issuer's list up to date. */
export interface Reconciled {
  progress: ListProgress
  revoke: number[]
  issue: number[]
  /** Whether the ledger holds revocations that no known restore explains. */
  isAhead: boolean
}

/** `own` and `ledger.revoked` are the revoked indexes of the two lists, and `mark` is the store's restore mark now. */
export function reconcile(
  progress: ListProgress,
  own: ReadonlySet<number>,
  ledger: { revoked: ReadonlySet<number>; timestamp: number },
  mark: string,
): Reconciled {
  const wasRestored = progress.mark !== mark
  const isNewer = progress.seenAt !== undefined && ledger.timestamp > progress.seenAt
  const unknown = [...ledger.revoked].filter((index) => !own.has(index))
  const [pending, reinstating] = [new Set(progress.pending), new Set(progress.reinstating)]

  // The ledger lacks a revocation because it was reinstated, or because the ledger has lost it or not yet got it.
  const wasReinstated = (index: number) =>
    isNewer && !pending.has(index) && (wasRestored || unknown.length > 0 || reinstating.has(index))
  const lacking = [...own].filter((index) => !ledger.revoked.has(index))

  // Only a new list stops a late reinstatement, so a revocation of the same index waits for one.
  const mayArrive = ledger.timestamp === progress.seenAt ? progress.reinstating : []
  const contested = mayArrive.filter((index) => pending.has(index) && ledger.revoked.has(index))
  return {
    progress: {
      registryId: progress.registryId,
      listed: true,
      pending: [...lacking.filter((index) => !wasReinstated(index)), ...contested],
      reinstating: mayArrive,
      seenAt: ledger.timestamp,
      mark,
    },
    revoke: unknown,
    issue: lacking.filter(wasReinstated),
    isAhead: unknown.length > 0 && !wasRestored,
  }
}
