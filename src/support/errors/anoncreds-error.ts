import type { AnonCredsErrorCode } from './anoncreds'
import type { DidCommErrorCode } from './didcomm'
import type { NetworkErrorCode } from './network'
import type { OntologyErrorCode } from './ontology'
import type { StoreErrorCode } from './store'

/** Every code that an {@link AnonCredsError} can have. Later releases may add codes, but keep these. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'MALFORMED'
  | 'LIMIT_EXCEEDED'
  | 'NOT_FOUND'
  | 'ALREADY_EXISTS'
  | 'NOT_AUTHORIZED'
  | 'ABORTED'
  /** Too many calls are waiting. Try again later, or raise `ANONCREDS_QUEUE_LIMIT`. */
  | 'BUSY'
  /** The role's `close` was called. */
  | 'CLOSED'
  | 'FILE_ERROR'
  | 'ADDON_UNAVAILABLE'
  | 'INTERNAL'
  | AnonCredsErrorCode
  | StoreErrorCode
  | NetworkErrorCode
  | DidCommErrorCode
  | OntologyErrorCode

/**
 * What every entry point but `/compat` throws. Branch on `code`; the message is for people, and holds no secret.
 *
 * @example
 * if (error instanceof AnonCredsError && error.code === 'CREDENTIAL_REVOKED') askForANewOne()
 */
export class AnonCredsError extends Error {
  override readonly name = 'AnonCredsError'

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options)
  }
}

/** The code of a failure, unless it came from a user's own code, whose fields may hold anything. @internal */
export function codeOf(error: unknown): ErrorCode | undefined {
  return error instanceof AnonCredsError ? error.code : undefined
}
