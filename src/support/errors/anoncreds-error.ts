import type { AnonCredsErrorCode } from './anoncreds'
import type { DidCommErrorCode } from './didcomm'
import type { NetworkErrorCode } from './network'
import type { OntologyErrorCode } from './ontology'
import type { StoreErrorCode } from './store'

/** Every code that an {@link AnonCredsError} can have. Later releases may add codes, but keep these. */
export type ErrorCode =
  /** An option is missing, unknown or of the wrong kind. */
  | 'INVALID_ARGUMENT'
  /** An object is not in its wire form. The message says where. */
  | 'MALFORMED'
  /** The input is larger than one of the documented limits allows. */
  | 'LIMIT_EXCEEDED'
  /** The ledger, the store or the wallet has no such thing. */
  | 'NOT_FOUND'
  /** The name is taken by something else. */
  | 'ALREADY_EXISTS'
  /**
   * The caller does not control that issuer id. On the built-in ledgers, the store that first used an id controls it.
   * On Ontology, the chain does not have the signing key, or a delegate tried to delegate.
   */
  | 'NOT_AUTHORIZED'
  /** The call's `signal` fired. */
  | 'ABORTED'
  /** Too many calls are waiting. Try again later, or raise `ANONCREDS_QUEUE_LIMIT`. */
  | 'BUSY'
  /** The role's `close` was called. */
  | 'CLOSED'
  /** A file or a folder cannot be read or written. */
  | 'FILE_ERROR'
  /** No binary of the package loads on this platform. The message lists each place that was tried. */
  | 'ADDON_UNAVAILABLE'
  /** This library has a fault. Please report it. */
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
