import type { Handle } from '../../../binding'
import { AnonCredsError } from '../../support/errors'
import { native } from '../../support/addon'
import { quote } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { readNames } from '../attributes'
import { fromText, readBytes, readFields, toText } from '../wire'

/** This is the wire form of an {@link IssuerPublicKey}. */
export interface IssuerPublicKeyJson {
  /** This names the kind of object. */
  type: 'bbs-public-key'
  /** This is the version of the format. */
  version: 1
  /** These are the names of the attributes that the key signs, in order. */
  attributes: string[]
  /** These are the key's bytes, in base64url. */
  key: string
}

const KEY_BYTES = 208
const REMEMBERED_KEYS = 64

// Offers and stored credentials bring the same few keys again and again, and a key's generators take
// milliseconds to derive. A map iterates in order of insertion, so its first entry is the least recently used.
const remembered = new Map<string, IssuerPublicKey>()

/** This is an issuer's public key for one list of attributes. Its proof of knowledge has been checked. */
export class IssuerPublicKey {
  /** This is a hash of the whole key, its attributes' names included. */
  readonly id: string
  /** Every credential of this key has the attributes with these names. */
  readonly attributes: readonly string[]
  /** @internal */
  readonly handle: Handle
  readonly #key: string

  private constructor(handle: Handle, id: Buffer, attributes: readonly string[], key: Buffer) {
    this.id = toText(id)
    this.attributes = attributes
    this.handle = handle
    this.#key = toText(key)
    Object.freeze(this)
  }

  /** Reads a key. Throws `MALFORMED`, or `WEAK_KEY` if its proof of knowledge is false. */
  static fromJSON(json: unknown): IssuerPublicKey {
    if (json instanceof IssuerPublicKey) return json
    const fields = readFields(fromText(json), 'bbs-public-key', ['attributes', 'key'])
    const attributes = readNames(fields.attributes, 'attributes', 'MALFORMED')
    const bytes = readBytes(fields.key, 'key', KEY_BYTES)
    const text = JSON.stringify([attributes, fields.key])
    const key =
      remembered.get(text) ??
      new IssuerPublicKey(...runNow(native.bbsReadPublicKey([...attributes], bytes)), attributes, bytes)
    remembered.delete(text)
    remembered.set(text, key)
    if (remembered.size > REMEMBERED_KEYS) remembered.delete(remembered.keys().next().value as string)
    return key
  }

  /** @internal */
  static wrap(handle: Handle, id: Buffer, attributes: readonly string[], key: Buffer): IssuerPublicKey {
    return new IssuerPublicKey(handle, id, attributes, key)
  }

  /** Gives the wire form. */
  toJSON(): IssuerPublicKeyJson {
    return { type: 'bbs-public-key', version: 1, attributes: [...this.attributes], key: this.#key }
  }
}

/** The key that has an id, among those that a verifier trusts. @internal */
export function findKey(keys: readonly IssuerPublicKey[], keyId: string): IssuerPublicKey {
  const key = keys.find(({ id }) => id === keyId)
  if (key) return key
  throw new AnonCredsError(
    'NOT_FOUND',
    `The request accepts the key ${quote(keyId)}, which is not in \`keys\``,
  )
}
