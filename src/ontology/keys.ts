import type { Handle } from '../../binding'
import { AnonCredsError } from '../support/errors'
import { native } from '../support/addon'
import { checkOptions, invalidArgument } from '../support/arguments'
import { runInPool, runNow } from '../support/jobs'
import { Redacted } from '../support/redacted'
import { fromHex, malformed } from './bytes'
import { ontIdOf } from './ids'
import { ALGORITHMS, checkChoice, CURVE_FACTS, CURVES, type Algorithm, type Curve } from './schemes'

const CHECKSIG = 0xac
const WIF_VERSION = 0x80
const WIF_COMPRESSED = 0x01

/**
 * This is a public key on any of Ontology's curves.
 *
 * @example
 * const key = PublicKey.fromHex('02de82ad6c72988b27b8ee7ab20d5f9b03a0f6c983aa4e19b297c18852e138ccbd')
 */
export class PublicKey {
  /** The key is a point on this curve. */
  readonly curve: Curve
  readonly #handle: Handle
  readonly #hex: string

  private constructor(handle: Handle) {
    this.#handle = handle
    this.#hex = runNow(native.ontologyPublicKeyEncode(handle)).toString('hex')
    this.curve = runNow(native.ontologyPublicKeyCurve(handle)) as Curve
    Object.freeze(this)
  }

  /** Reads Ontology's encoding. Throws `MALFORMED` unless it holds a point of large order on its curve. */
  static fromHex(hex: string): PublicKey {
    return new PublicKey(runNow(native.ontologyPublicKeyDecode(fromHex(hex, 'The public key'))))
  }

  /** Does the same as {@link PublicKey.fromHex}. */
  static fromJSON(json: string): PublicKey {
    return PublicKey.fromHex(json)
  }

  /** @internal */
  static from(key: PublicKey | string): PublicKey {
    return key instanceof PublicKey ? key : PublicKey.fromHex(key)
  }

  /** @internal */
  static of(privateKey: Handle): PublicKey {
    return new PublicKey(runNow(native.ontologyPrivateKeyPublic(privateKey)))
  }

  /** Gives Ontology's encoding: a compressed point, after a two-byte prefix on every curve but P-256. */
  toHex(): string {
    return this.#hex
  }

  /** Gives the same as {@link PublicKey.toHex}. */
  toJSON(): string {
    return this.#hex
  }

  /** Gives the ONT ID that the SDKs derive from this key. Only a chain can say whose key it is today. */
  toOntId(): string {
    return ontIdOf(this.address())
  }

  /** The script that names this key as a transaction's signer. @internal */
  script(): Buffer {
    return Buffer.from([this.#hex.length / 2, ...Buffer.from(this.#hex, 'hex'), CHECKSIG])
  }

  /** @internal */
  address(): Buffer {
    return runNow(native.ontologyHash160(this.script()))
  }

  /** @internal */
  async verify(algorithm: Algorithm, message: Uint8Array, signature: Uint8Array): Promise<boolean> {
    return runInPool(native.ontologyVerify(this.#handle, ALGORITHMS.indexOf(algorithm), message, signature))
  }

  /** @internal */
  async seal(context: Uint8Array, message: Uint8Array): Promise<Buffer> {
    return runInPool(native.ontologySeal(this.#handle, context, message))
  }
}

/** This is a private key in the clear, in the JSON form of Ontology's SDKs. */
export interface ExportedPrivateKey {
  /** This is the family of the key: `ECDSA`, `SM2` or `EDDSA`. */
  algorithm: string
  /** This names the curve as the SDKs spell it. */
  parameters: { curve: string }
  /** This is the secret, in hex. */
  key: string
}

/**
 * This is a private key. It prints as `[redacted]`, and leaves only through {@link PrivateKey.export}.
 *
 * @example
 * const key = PrivateKey.generate({ curve: 'Ed25519' })
 */
export class PrivateKey extends Redacted {
  /** This is the half that others verify with. */
  readonly publicKey: PublicKey
  readonly #handle: Handle

  private constructor(handle: Handle) {
    super()
    this.#handle = handle
    this.publicKey = PublicKey.of(handle)
    Object.freeze(this)
  }

  /** Makes a new random key, on P-256 by default. */
  static generate(options: { curve?: Curve } = {}): PrivateKey {
    return new PrivateKey(runNow(native.ontologyPrivateKeyGenerate(curveOf(options))))
  }

  /** Reads a big-endian scalar, or an Ed25519 seed. The curve is P-256 by default. */
  static fromHex(hex: string, options: { curve?: Curve } = {}): PrivateKey {
    return PrivateKey.#fromSecret(curveOf(options), fromHex(hex, 'The private key'))
  }

  /** Reads the wallet import format. It names no curve, and in Ontology's wallets it means P-256. */
  static fromWif(wif: string): PrivateKey {
    if (typeof wif !== 'string') throw invalidArgument('wif', 'a string', wif)
    const bytes = runNow(native.ontologyFromBase58Check(wif))
    if (bytes.length !== 34 || bytes[0] !== WIF_VERSION || bytes[33] !== WIF_COMPRESSED)
      throw malformed('The text is not a private key in the wallet import format')
    return PrivateKey.#fromSecret('P-256', bytes.subarray(1, 33))
  }

  /** Reads what {@link PrivateKey.export} gives by default. */
  static import(json: ExportedPrivateKey): PrivateKey {
    const curve = CURVES.find((name) => {
      const { family, label } = CURVE_FACTS[name]
      return json?.algorithm === family && json.parameters?.curve === label
    })
    if (!curve) throw malformed('The private key names no known algorithm and curve')
    return PrivateKey.fromHex(json.key, { curve })
  }

  static #fromSecret(curve: Curve, secret: Buffer): PrivateKey {
    try {
      return new PrivateKey(runNow(native.ontologyPrivateKeyImport(curve, secret)))
    } finally {
      secret.fill(0)
    }
  }

  /** Gives the secret, unencrypted, in the JSON form of Ontology's SDKs. */
  export(options?: { format?: 'json' }): ExportedPrivateKey
  /** Gives the secret, unencrypted, as hex or in the wallet import format, which is for P-256 only. */
  export(options: { format: 'hex' | 'wif' }): string
  export(options: { format?: 'json' | 'hex' | 'wif' } = {}): ExportedPrivateKey | string {
    const { format = 'json' } = checkOptions(options, ['format'])
    checkChoice(format, 'format', ['json', 'hex', 'wif'])
    const { curve } = this.publicKey
    if (format === 'wif' && curve !== 'P-256')
      throw new AnonCredsError('INVALID_ARGUMENT', 'The wallet import format is for P-256 keys only')
    const secret = runNow(native.ontologyPrivateKeyExport(this.#handle))
    if (format === 'wif')
      return native.ontologyToBase58Check(Buffer.from([WIF_VERSION, ...secret, WIF_COMPRESSED]))
    const { family, label } = CURVE_FACTS[curve]
    const key = secret.toString('hex')
    return format === 'hex' ? key : { algorithm: family, parameters: { curve: label }, key }
  }

  /** @internal */
  get defaultAlgorithm(): Algorithm {
    return CURVE_FACTS[this.publicKey.curve].algorithm
  }

  /** @internal */
  async sign(algorithm: Algorithm, message: Uint8Array, prehashEd25519 = false): Promise<Buffer> {
    return runInPool(
      native.ontologySign(this.#handle, ALGORITHMS.indexOf(algorithm), message, prehashEd25519),
    )
  }

  /** @internal */
  async open(context: Uint8Array, sealed: Uint8Array): Promise<Buffer> {
    return runInPool(native.ontologyOpen(this.#handle, context, sealed))
  }
}

/** @internal */
export function checkPrivateKey(value: unknown, name: string): PrivateKey {
  if (value instanceof PrivateKey) return value
  throw invalidArgument(name, 'a PrivateKey', value)
}

function curveOf(options: { curve?: Curve }): Curve {
  const { curve = 'P-256' } = checkOptions(options, ['curve'])
  return checkChoice(curve, 'curve', CURVES)
}
