import { AnonCredsError, type ErrorCode } from '../support/errors'
import { installedOr } from './shared'

/** An error's fields. `extra` holds this library's string code for it. */
export type AnoncredsErrorObject = { code: number; extra?: string; message: string }

/** The official numeric codes. @internal */
export const Code = {
  Input: 1,
  Io: 2,
  InvalidState: 3,
  Unexpected: 4,
  CredentialRevoked: 5,
  ProofRejected: 7,
  Wrapper: 100,
} as const

class StandInError extends Error {
  readonly code: number
  readonly extra?: string

  constructor({ code, message, extra }: AnoncredsErrorObject) {
    super(message)
    this.code = code
    this.extra = extra
  }

  static customError({ message }: { message: string }): StandInError {
    return new StandInError({ code: Code.Wrapper, message })
  }
}
Object.defineProperty(StandInError, 'name', { value: 'AnoncredsError' })

/** What `/compat` throws, with the official numeric `code`. */
export const AnoncredsError = installedOr('AnoncredsError', StandInError)
export type AnoncredsError = StandInError

/** Gives its argument, or throws if that is `null`. */
export const handleInvalidNullResponse = installedOr(
  'handleInvalidNullResponse',
  <T>(response: T): Exclude<T, null> => {
    if (response !== null) return response as Exclude<T, null>
    throw AnoncredsError.customError({ message: 'A value was expected, but there was none' })
  },
)

/** Every code that is not here is bad input. */
const NUMBERS: Partial<Record<ErrorCode, number>> = {
  FILE_ERROR: Code.Io,
  INVALID_OFFER: Code.InvalidState,
  INVALID_REQUEST: Code.InvalidState,
  INVALID_CREDENTIAL: Code.InvalidState,
  INVALID_WITNESS: Code.InvalidState,
  CREDENTIAL_REVOKED: Code.CredentialRevoked,
  ADDON_UNAVAILABLE: Code.Unexpected,
  INTERNAL: Code.Unexpected,
}

/** Any failure, as the official class. @internal */
export function toOfficialError(error: unknown): unknown {
  if (!(error instanceof AnonCredsError)) return error
  const { code, message } = error
  return new AnoncredsError({ code: NUMBERS[code] ?? Code.Input, message, extra: code })
}

/** @internal */
export function withOfficialErrors<T>(call: () => T): T {
  try {
    return call()
  } catch (error) {
    throw toOfficialError(error)
  }
}

/** @internal */
export function badInput(message: string): AnonCredsError {
  return new AnonCredsError('INVALID_ARGUMENT', message)
}
