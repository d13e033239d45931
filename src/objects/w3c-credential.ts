import { native } from '../support/addon'
import { checkOptions, checkText, invalidArgument } from '../support/arguments'
import { runNow } from '../support/jobs'
import {
  accept,
  type AcceptCredentialOptions,
  checkAccepted,
  type CheckCredentialOptions,
  Credential,
  type IssueCredentialOptions,
} from './credential'
import { CredentialDefinition } from './credential-definition'
import { type Input, isW3c, read } from './wire'
import { WireObject } from './wire-object'

/** A version of the W3C Verifiable Credentials data model. */
export type W3cVersion = '1.1' | '2.0'

/** A W3C credential on the wire. */
export interface W3cCredentialJson {
  '@context': unknown[]
  type: string[]
  issuer: string | { id: string }
  credentialSubject: Record<string, string | number | boolean>
  proof: Record<string, unknown> | Record<string, unknown>[]
  [field: string]: unknown
}

/**
 * A credential in W3C form, with an `anoncreds-2023` Data Integrity proof. Only `credentialSubject` is signed.
 *
 * @example
 * const w3c = W3cCredential.fromLegacy({ credential, issuerId, version: '2.0' })
 * const legacy = w3c.toLegacy()
 */
export class W3cCredential extends WireObject<W3cCredentialJson> {
  /** @internal */
  static readonly kind = 'W3cCredential'

  /** As {@link Credential.issue}. A value given as a number is written as one, and text stays text. */
  static async issue(options: IssueCredentialOptions & { version?: W3cVersion }): Promise<W3cCredential> {
    const { version, ...rest } = checkOptions(options, [
      'definition',
      'privateKey',
      'offer',
      'request',
      'values',
      'revocation',
      'version',
    ])
    const definition = read(CredentialDefinition, rest.definition)
    const credential = await Credential.issue({ ...rest, definition })
    const numbers = Object.keys(rest.values).filter((name) => typeof rest.values[name] === 'number')
    return new W3cCredential(
      runNow(native.credentialToW3c(credential.handle, definition.issuerId, w3cStyle(version, numbers))),
    )
  }

  /** Converts a credential, accepted or not. Its values stay text, so `'007'` survives. Version 1.1 by default. */
  static fromLegacy(options: {
    credential: Input<Credential>
    issuerId: string
    version?: W3cVersion
  }): W3cCredential {
    const { credential, issuerId, version } = checkOptions(options, ['credential', 'issuerId', 'version'])
    const job = native.credentialToW3c(
      read(Credential, credential).handle,
      checkText(issuerId, 'issuerId'),
      w3cStyle(version),
    )
    return new W3cCredential(runNow(job))
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): W3cCredential {
    return read(W3cCredential, json)
  }

  /** As {@link Credential.accept}. Other suites' proofs and unsigned fields are kept. */
  async accept(options: AcceptCredentialOptions): Promise<W3cCredential> {
    return new W3cCredential(await accept(this.handle, options))
  }

  /** As {@link Credential.check}. */
  check(options: CheckCredentialOptions): Promise<void> {
    return checkAccepted(this.handle, options)
  }

  /** The same credential in legacy form, which also has its ids and values as getters. */
  toLegacy(): Credential {
    return new Credential(runNow(native.credentialFromW3c(this.handle)))
  }
}

/** A credential in either form, or its JSON. */
export type AnyCredentialInput = Input<Credential> | Input<W3cCredential>

/** @internal */
export function readAnyCredential(input: AnyCredentialInput): Credential | W3cCredential {
  return input instanceof W3cCredential || isW3c(input) ? read(W3cCredential, input) : read(Credential, input)
}

/** @internal */
export function readAsLegacy(input: AnyCredentialInput): Credential {
  const credential = readAnyCredential(input)
  return credential instanceof W3cCredential ? credential.toLegacy() : credential
}

/** The addon's `w3c::Style`. @internal */
export function w3cStyle(version: W3cVersion = '1.1', numbers: string[] = []): string {
  if (version !== '1.1' && version !== '2.0') throw invalidArgument('version', "'1.1' or '2.0'", version)
  return JSON.stringify({ version, date: new Date().toISOString(), numbers: { only: numbers } })
}
