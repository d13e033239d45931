// The errors of a fetch. Messages name a URL's origin only, as a path can hold a key.
import { AnonCredsError } from '../errors'
import { quote } from '../arguments'
import type { Deadline } from './deadline'

const PASSING_STATUSES = new Set([408, 429, 500, 502, 503, 504])
const PASSING_FAULTS = new Set(['ECONNRESET', 'ECONNREFUSED', 'EPIPE', 'ETIMEDOUT', 'EAI_AGAIN'])

const transient = new WeakSet<object>()

/** Whether a fetch failed in a way that a moment may mend, as a server's restart does. @internal */
export function isTransient(error: unknown): boolean {
  return error instanceof AnonCredsError && transient.has(error)
}

/** Gives a code to whatever ended a fetch. @internal */
export function failure(error: unknown, url: URL, deadline: Deadline): AnonCredsError {
  if (deadline.signal.aborted) return deadline.signal.reason as AnonCredsError
  if (error instanceof AnonCredsError) return error
  const code = (error as { code?: unknown } | undefined)?.code
  const detail = typeof code === 'string' && /^\w+$/.test(code) ? ` (${code})` : ''
  const coded = new AnonCredsError(
    'NETWORK_ERROR',
    `The connection to ${quote(url.origin)} failed${detail}`,
    {
      cause: error,
    },
  )
  if (PASSING_FAULTS.has(code as string)) transient.add(coded)
  return coded
}

/** @internal */
export function badStatus(url: URL, status: number): AnonCredsError {
  const error = new AnonCredsError('NETWORK_ERROR', `${quote(url.origin)} answered with status ${status}`)
  if (PASSING_STATUSES.has(status)) transient.add(error)
  return error
}

/** @internal */
export function refused(message: string): AnonCredsError {
  return new AnonCredsError('URL_REFUSED', message)
}

/** @internal */
export function tooLarge(url: URL, maxBytes: number): AnonCredsError {
  return new AnonCredsError(
    'LIMIT_EXCEEDED',
    `The answer from ${quote(url.origin)} is over ${maxBytes} bytes`,
  )
}
