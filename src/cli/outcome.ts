import { AnonCredsError, type ErrorCode } from '../support/errors'

/** The exit codes. */
export const EXIT = { valid: 0, invalid: 1, couldNotRun: 2 } as const

/** What a command has to say. Standard output gets `json` under `--json` or if there is no `text`. */
export interface Outcome {
  json: unknown
  /** Lines for standard output. */
  text?: string[]
  /** Lines for standard error, left out under `--json`. */
  notes?: string[]
  invalid?: boolean
}

/** Another party's message that cannot be read. That is a verdict on it, whereas one's own bad file is a mistake. */
export class UnreadableMessage extends AnonCredsError {}

const VERDICTS: readonly ErrorCode[] = [
  'INVALID_OFFER',
  'INVALID_REQUEST',
  'INVALID_CREDENTIAL',
  'WEAK_KEY',
  'UNPROVEN_KEY',
  'MISMATCH',
  'OFFER_NOT_OPEN',
  'INVITATION_NOT_OPEN',
  'PEER_REFUSED',
  'CANNOT_PRESENT',
  'CREDENTIAL_REVOKED',
]

export function exitCodeOf(error: AnonCredsError): number {
  return error instanceof UnreadableMessage || VERDICTS.includes(error.code) ? EXIT.invalid : EXIT.couldNotRun
}

/** Marks reading as that of another party's message. */
export async function fromPeer<T>(reading: Promise<T>): Promise<T> {
  try {
    return await reading
  } catch (error) {
    if (error instanceof AnonCredsError && (error.code === 'MALFORMED' || error.code === 'LIMIT_EXCEEDED'))
      throw new UnreadableMessage(error.code, error.message)
    throw error
  }
}

/** The error for a command that was called wrongly. */
export function usage(message: string): AnonCredsError {
  return new AnonCredsError('INVALID_ARGUMENT', message)
}
