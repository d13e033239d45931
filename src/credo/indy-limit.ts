// Indy's nodes drop a message of over 128 KiB, and Credo's first entry for a registry lists every index in it.
import { AnonCredsError } from '../support/errors'

/**
 * The indexes below this take 126,890 bytes as a JSON array. That leaves over 4 KiB for the accumulator, the ids,
 * the signatures of an author and an endorser, and an author agreement.
 */
const LARGEST_REGISTRY = 23_000

/** @internal */
export function checkFitsIndy(registrySize: number): void {
  if (registrySize <= LARGEST_REGISTRY) return
  throw new AnonCredsError(
    'LIMIT_EXCEEDED',
    `An Indy ledger takes messages of at most 128 KiB, and Credo lists every index in a registry's first entry. Choose a \`registrySize\` of at most ${LARGEST_REGISTRY}`,
  )
}
