import { Secret } from './secret'
import { read, type SecretInput } from './wire'

/** The issuer's private key. Whoever has it can sign anything in the issuer's name. */
export class CredentialDefinitionPrivate extends Secret<{
  value: { p_key: Record<string, string>; r_key: Record<string, string> | null }
}> {
  /** @internal */
  static readonly kind = 'CredentialDefinitionPrivate'

  /** Reads what `export` gave. */
  static import(json: SecretInput<CredentialDefinitionPrivate> | string): CredentialDefinitionPrivate {
    return read(CredentialDefinitionPrivate, json)
  }
}
