import { AnonCredsError } from './errors'

/** The base of every secret: it prints as `[redacted]`, however it is printed. */
export abstract class Redacted {
  /** Gives `[redacted]`, so that the secret cannot reach a log. */
  toJSON(): '[redacted]' {
    return '[redacted]'
  }

  /** Gives `[redacted]`. */
  toString(): '[redacted]' {
    return '[redacted]'
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return '[redacted]'
  }
}

/** Explains a secret that went through `JSON.stringify`. @internal */
export function refuseRedacted(input: unknown): void {
  if (input !== '[redacted]' && input !== '"[redacted]"') return
  throw new AnonCredsError(
    'MALFORMED',
    'A secret was saved as "[redacted]". Save what its `export()` gives, not the object itself',
  )
}
