// When offers and requests end. Times are seconds since 1970.
import { checkInteger } from '../support/arguments'
import { malformed } from './wire'

/** @internal */
export const MAX_LIFETIME = 366 * 24 * 3600

/** @internal */
export function now(): number {
  return Date.now() / 1000
}

/** The first whole second that is at least `expiresIn` seconds away. @internal */
export function expiryAfter(expiresIn: unknown): number {
  return Math.ceil(now()) + checkInteger(expiresIn, 'expiresIn', 1, MAX_LIFETIME)
}

/** @internal */
export function readExpiry(value: unknown): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value > 0) return value
  throw malformed('`expiresAt` must be a positive whole number of seconds')
}
