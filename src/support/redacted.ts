/** The base of every secret: it prints as `[redacted]`, however it is printed. */
export abstract class Redacted {
  toJSON(): '[redacted]' {
    return '[redacted]'
  }

  toString(): '[redacted]' {
    return '[redacted]'
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return '[redacted]'
  }
}
