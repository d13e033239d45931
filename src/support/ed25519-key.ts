import type { Handle } from '../../binding'
import { native } from './addon'
import { runNow } from './jobs'
import { toMultikey } from './multibase'
import { Redacted } from './redacted'

/** A private Ed25519 key. @internal */
export class Ed25519Key extends Redacted {
  /** The 32 bytes of its public key. */
  readonly publicKey: Buffer
  readonly #handle: Handle

  private constructor(handle: Handle) {
    super()
    this.#handle = handle
    this.publicKey = runNow(native.ed25519PublicKey(handle))
  }

  static generate(): Ed25519Key {
    return new Ed25519Key(runNow(native.ed25519Generate()))
  }

  /** Throws `MALFORMED` unless the seed has 32 bytes. */
  static fromSeed(seed: Uint8Array): Ed25519Key {
    return new Ed25519Key(runNow(native.ed25519FromSeed(seed)))
  }

  /** Its public key as `z6Mk…`. */
  get multikey(): string {
    return toMultikey(this.publicKey)
  }

  exportSeed(): Buffer {
    return runNow(native.ed25519ExportSeed(this.#handle))
  }

  sign(message: Uint8Array): Buffer {
    return runNow(native.ed25519Sign(this.#handle, message))
  }
}

/** Whether a signature is this key's. Anything malformed is not, nor is one by a key of small order. @internal */
export function verifyEd25519(publicKey: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
  return runNow(native.ed25519Verify(publicKey, message, signature))
}
