import { randomBytes } from 'node:crypto'
import type { BbsPresentationRequest } from '../../../binding'
import { AnonCredsError, type ErrorCode } from '../../support/errors'
import { checkOptions, isWellFormed } from '../../support/arguments'
import { readNames } from '../attributes'
import { expiryAfter, readExpiry } from '../expiry'
import { fromText, readFields, readWord, toBytes, toText, WORD_BYTES } from '../wire'

/** This is the wire form of a {@link PresentationRequest}. */
export interface PresentationRequestJson {
  /** This names the kind of object. */
  type: 'bbs-presentation-request'
  /** This is the version of the format. */
  version: 1
  /** A credential from any of these issuer keys will do. */
  keyIds: string[]
  /** The holder must disclose these attributes. */
  reveal: string[]
  /** This says who asks and why, in the verifier's words. */
  context: string
  /** This is the random value that the answer must fit, in base64url. */
  nonce: string
  /** The message is not good from this time on, in seconds since 1970. */
  expiresAt: number
}

/** This says what to ask of a holder. */
export interface PresentationRequestOptions {
  /** This is the issuer key that must have signed the credential, or several of which any will do. */
  from: { keyId: string } | readonly { keyId: string }[]
  /** These are the attributes to disclose. With none, a presentation proves only that its holder has a credential. */
  reveal?: readonly string[]
  /** This says who asks and why, for the wallet to check. The presentation is bound to it. */
  context?: string
  /** The request lasts this many seconds. The default is 600. */
  expiresIn?: number
}

const DEFAULT_LIFETIME = 600
const MAX_KEYS = 64
const MAX_CONTEXT_BYTES = 4096

/** This is a verifier's question. A presentation answers exactly one request, with all its fields. */
export class PresentationRequest {
  private constructor(
    /** These are the issuer keys that the verifier accepts. */
    readonly keyIds: readonly string[],
    /** These are the attributes that a presentation discloses. */
    readonly reveal: readonly string[],
    /** This says who asks and why, in the verifier's words. It may be empty. */
    readonly context: string,
    /** This is the verifier's random value. */
    readonly nonce: string,
    /** This says when the request ends, in seconds since 1970. */
    readonly expiresAt: number,
  ) {
    Object.freeze(this)
  }

  /**
   * Makes a request with a fresh nonce.
   *
   * @example
   * const request = PresentationRequest.create({ from: { keyId }, reveal: ['name'] })
   */
  static create(options: PresentationRequestOptions): PresentationRequest {
    checkOptions(options, ['from', 'reveal', 'context', 'expiresIn'])
    const { from, reveal = [], context = '', expiresIn = DEFAULT_LIFETIME } = options
    const keyIds = [from].flat().map((source) => checkOptions(source, ['keyId'], 'from').keyId)
    return new PresentationRequest(
      readKeyIds(keyIds, 'INVALID_ARGUMENT'),
      readNames(reveal, 'reveal', 'INVALID_ARGUMENT'),
      readContext(context, 'INVALID_ARGUMENT'),
      toText(randomBytes(WORD_BYTES)),
      expiryAfter(expiresIn),
    )
  }

  /** Reads a request. */
  static fromJSON(json: unknown): PresentationRequest {
    if (json instanceof PresentationRequest) return json
    const fields = readFields(fromText(json), 'bbs-presentation-request', [
      'keyIds',
      'reveal',
      'context',
      'nonce',
      'expiresAt',
    ])
    return new PresentationRequest(
      readKeyIds(fields.keyIds, 'MALFORMED'),
      readNames(fields.reveal, 'reveal', 'MALFORMED'),
      readContext(fields.context, 'MALFORMED'),
      readWord(fields.nonce, 'nonce'),
      readExpiry(fields.expiresAt),
    )
  }

  /** Gives the wire form. */
  toJSON(): PresentationRequestJson {
    const { context, nonce, expiresAt } = this
    const [keyIds, reveal] = [[...this.keyIds], [...this.reveal]]
    return { type: 'bbs-presentation-request', version: 1, keyIds, reveal, context, nonce, expiresAt }
  }

  /** @internal */
  toNative(): BbsPresentationRequest {
    const { keyIds, reveal, context, nonce, expiresAt } = this
    return { keyIds: keyIds.map(toBytes), reveal: [...reveal], context, nonce: toBytes(nonce), expiresAt }
  }
}

function readKeyIds(list: unknown, code: ErrorCode): readonly string[] {
  if (!Array.isArray(list) || list.length === 0)
    throw new AnonCredsError(code, 'A request must accept one issuer key or more')
  if (list.length > MAX_KEYS)
    throw new AnonCredsError('LIMIT_EXCEEDED', `A request may accept at most ${MAX_KEYS} issuer keys`)
  try {
    return Object.freeze(Array.from(list, (id) => readWord(id, 'keyId')))
  } catch {
    throw new AnonCredsError(code, "Each key id must be an IssuerPublicKey's `id`")
  }
}

function readContext(text: unknown, code: ErrorCode): string {
  if (typeof text === 'string' && Buffer.byteLength(text) > MAX_CONTEXT_BYTES)
    throw new AnonCredsError('LIMIT_EXCEEDED', `\`context\` may have at most ${MAX_CONTEXT_BYTES} bytes`)
  if (typeof text === 'string' && isWellFormed(text)) return text
  throw new AnonCredsError(code, '`context` must be a string of valid Unicode')
}
