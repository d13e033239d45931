import { Secret } from './secret'
import { read, type SecretInput } from './wire'

/** A registry's private key. Whoever has it can prove a revoked credential unrevoked. */
export class RevocationRegistryPrivate extends Secret<{ value: { gamma: string } }> {
  /** @internal */
  static readonly kind = 'RevocationRegistryPrivate'

  /** Reads what `export` gave. */
  static import(json: SecretInput<RevocationRegistryPrivate> | string): RevocationRegistryPrivate {
    return read(RevocationRegistryPrivate, json)
  }
}
