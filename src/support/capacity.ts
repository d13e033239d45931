import { AnonCredsError } from './errors'

const DEFAULT_LIMIT = 100_000

// Read at import, so that a misspelt setting cannot be mistaken for a fault in some call's input.
const limit = readLimit()

/** Throws `BUSY` if as many wait as `ANONCREDS_QUEUE_LIMIT` allows, where each call may have `share` of them. @internal */
export function refuseIfFull(waiting: number, share = 1): void {
  if (waiting < limit * share) return
  throw new AnonCredsError('BUSY', `Too much work is waiting (the limit is ${limit} calls); try again later`)
}

function readLimit(): number {
  const setting = process.env.ANONCREDS_QUEUE_LIMIT
  if (!setting) return DEFAULT_LIMIT
  if (/^[1-9]\d{0,8}$/.test(setting)) return Number(setting)
  throw new AnonCredsError('INVALID_ARGUMENT', 'ANONCREDS_QUEUE_LIMIT must be a positive integer')
}
