// `header.payload.signature`: the frame of tokens, and of the messages that go with them.
import { AnonCredsError } from '../support/errors'
import { digestOf, fromBase64, malformed } from './bytes'
import type { Chain } from './chain/chain'
import type { Identity } from './identity'
import { parseKeyId } from './ids'
import { currentTime, parseObject, type JsonObject } from './json'
import type { PublicKey } from './keys'
import { ALGORITHMS, type Algorithm } from './schemes'

/** @internal */
export function encodeSegment(value: object, encoding: 'base64' | 'base64url' = 'base64url'): string {
  return Buffer.from(JSON.stringify(value)).toString(encoding)
}

/** @internal */
export function decodeSegment(segment: string, what: string): JsonObject {
  return parseObject(fromBase64(segment, what), what)
}

/** @internal */
export function splitSegments(text: unknown, maxLength: number, what: string): string[] {
  if (typeof text !== 'string') throw malformed(`${what} is not a string`)
  if (text.length > maxLength)
    throw new AnonCredsError('LIMIT_EXCEEDED', `${what} is over ${maxLength} characters long`)
  return text.split('.', 5)
}

/** Signed text, parsed but not yet believed. @internal */
export class Jws {
  readonly header: JsonObject
  readonly payload: JsonObject
  readonly algorithm: Algorithm
  readonly keyId: string
  /** The payload's `iss`. */
  readonly signer: string
  readonly #signed: string
  readonly #signature: Buffer

  constructor([header = '', payload = '', signature = '']: string[]) {
    this.header = decodeSegment(header, 'The header')
    this.payload = decodeSegment(payload, 'The payload')
    this.#signature = fromBase64(signature, 'The signature')
    this.#signed = `${header}.${payload}`
    const { alg, kid, crit } = this.header
    const algorithm = ALGORITHMS.find((name) => alg === name || alg === `ONT-${name}`)
    if (!algorithm) throw malformed("`alg` is not one of Ontology's signature schemes")
    if (crit !== undefined) throw malformed('The header has critical extensions, and none is known')
    if (typeof kid !== 'string') throw malformed('`kid` is not a string')
    if (typeof this.payload.iss !== 'string') throw malformed('`iss` is not a string')
    this.algorithm = algorithm
    this.keyId = kid
    this.signer = this.payload.iss
  }

  /** Reads a message. Its type is signed, so no message can pass for one of another kind, or for a token. */
  static parse(text: unknown, type: string, maxLength: number): Jws {
    const segments = splitSegments(text, maxLength, 'The message')
    if (segments.length !== 3) throw malformed('The message does not have three parts')
    const message = new Jws(segments)
    if (message.header.typ !== type) throw malformed(`The message's \`typ\` is not ${type}`)
    return message
  }

  /** Writes a message from this identity. */
  static async sign(identity: Identity, type: string, fields: object): Promise<string> {
    const algorithm = identity.privateKey.defaultAlgorithm
    const header = { alg: algorithm, typ: type, kid: identity.keyId }
    const signed = `${encodeSegment(header)}.${encodeSegment({ iss: identity.id, iat: currentTime(), ...fields })}`
    return `${signed}.${(await identity.privateKey.sign(algorithm, Buffer.from(signed))).toString('base64url')}`
  }

  /** Names the content. The signature is left out, since one content has many valid signatures. */
  get digest(): string {
    return digestOf(this.#signed)
  }

  get namesOwnKey(): boolean {
    return parseKeyId(this.keyId)?.id === this.signer
  }

  /** False too without an `exp`. */
  isLiveAt(time: number): boolean {
    return typeof this.payload.exp === 'number' && time < this.payload.exp
  }

  async isSignedBy(key: PublicKey): Promise<boolean> {
    return this.namesOwnKey && key.verify(this.algorithm, Buffer.from(this.#signed), this.#signature)
  }

  /** The signer's key, if the chain has it in use and it made the signature. */
  async authenticate(chain: Chain, signal?: AbortSignal): Promise<PublicKey | undefined> {
    const key = this.namesOwnKey ? await chain.getKey({ keyId: this.keyId, signal }) : undefined
    return key?.status === 'in-use' && (await this.isSignedBy(key.publicKey)) ? key.publicKey : undefined
  }
}
