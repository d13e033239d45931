// Strict readers: Node's own decoders skip what they do not understand, so damaged text would pass for whole.
import { AnonCredsError, type ErrorCode } from '../support/errors'
import { native } from '../support/addon'
import { invalidArgument } from '../support/arguments'

/** @internal */
export function malformed(message: string): AnonCredsError {
  return new AnonCredsError('MALFORMED', message)
}

/** Whether an error is one of ours, with one of these codes. @internal */
export function hasCode(error: unknown, ...codes: ErrorCode[]): error is AnonCredsError {
  return error instanceof AnonCredsError && codes.includes(error.code)
}

/** Whether a value is hex, of `length` bytes if that is given. @internal */
export function isHex(value: unknown, length?: number): value is string {
  if (typeof value !== 'string' || /[^0-9a-f]/i.test(value)) return false
  return length === undefined ? value.length % 2 === 0 : value.length === 2 * length
}

/** @internal */
export function fromHex(text: unknown, what: string): Buffer {
  if (!isHex(text)) throw malformed(`${what} is not hex`)
  return Buffer.from(text, 'hex')
}

/** Checks a caller's hash or address, and gives it in lower case. @internal */
export function checkHex(value: unknown, name: string, length: number): string {
  if (isHex(value, length)) return value.toLowerCase()
  throw invalidArgument(name, `${2 * length} hex digits`, value)
}

/** Reads either alphabet, padded or not, but only the text that encoding the bytes would give. @internal */
export function fromBase64(text: string, what: string): Buffer {
  const bytes = Buffer.from(text, 'base64')
  const [standard, url] = [bytes.toString('base64'), bytes.toString('base64url')]
  if ([url, standard, url.padEnd(standard.length, '='), standard.slice(0, url.length)].includes(text))
    return bytes
  throw malformed(`${what} is not base64`)
}

/** @internal */
export function fromUtf8(bytes: Uint8Array, what: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes)
  } catch {
    throw malformed(`${what} is not UTF-8`)
  }
}

/** Nodes print hashes and contract addresses last byte first. @internal */
export function fromReversedHex(hex: string): Buffer {
  return Buffer.from(hex, 'hex').reverse()
}

/** @internal */
export function toReversedHex(bytes: Uint8Array): string {
  return Buffer.from(bytes).reverse().toString('hex')
}

/** @internal */
export function sha256(...parts: Uint8Array[]): Buffer {
  return native.ontologySha256(Buffer.concat(parts))
}

/** The SHA-256 of a text, in hex. @internal */
export function digestOf(text: string): string {
  return sha256(Buffer.from(text)).toString('hex')
}

/** Bytes with their length in front, in Ontology's variable-length form. @internal */
export function withLength(bytes: Uint8Array): Buffer {
  const size = bytes.length < 0xfd ? 0 : bytes.length <= 0xffff ? 2 : 4
  const head = Buffer.alloc(1 + size, size === 0 ? bytes.length : size === 2 ? 0xfd : 0xfe)
  if (size > 0) head.writeUIntLE(bytes.length, 1, size)
  return Buffer.concat([head, bytes])
}

/** Reads binary data from the front, and throws `MALFORMED` if it runs out. @internal */
export class Reader {
  offset = 0

  constructor(private readonly source: Buffer) {}

  get done(): boolean {
    return this.offset === this.source.length
  }

  peek(): number | undefined {
    return this.source[this.offset]
  }

  bytes(length: number): Buffer {
    if (length > this.source.length - this.offset) throw malformed('Binary data ends too soon')
    return this.source.subarray(this.offset, (this.offset += length))
  }

  integer(size = 1): number {
    return this.bytes(size).readUIntLE(0, size)
  }

  length(): number {
    const first = this.integer()
    if (first === 0xff) throw malformed('Binary data has too great a length')
    return first < 0xfd ? first : this.integer(first === 0xfd ? 2 : 4)
  }

  sized(): Buffer {
    return this.bytes(this.length())
  }
}
