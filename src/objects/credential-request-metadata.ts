import { Secret } from './secret'
import { read, type SecretInput } from './wire'

/** What the holder keeps from a request, to unblind the credential. */
export class CredentialRequestMetadata extends Secret<{
  link_secret_blinding_data: { v_prime: string; vr_prime: string | null }
  link_secret_name: string
  nonce: string
}> {
  /** @internal */
  static readonly kind = 'CredentialRequestMetadata'

  /** Reads what `export` gave. */
  static import(json: SecretInput<CredentialRequestMetadata> | string): CredentialRequestMetadata {
    return read(CredentialRequestMetadata, json)
  }
}
