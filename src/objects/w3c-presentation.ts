import { checkOptions } from '../support/arguments'
import { createPresentation, type CreatePresentationOptions } from './create-presentation'
import { type W3cCredentialJson, w3cStyle, type W3cVersion } from './w3c-credential'
import { read } from './wire'
import { WireObject } from './wire-object'

/** A W3C presentation on the wire. */
export interface W3cPresentationJson {
  '@context': unknown[]
  type: string[]
  verifiableCredential: W3cCredentialJson[]
  proof: Record<string, unknown>
  [field: string]: unknown
}

/**
 * A presentation in W3C form. It has no self-attested values.
 *
 * @example
 * await W3cPresentation.create({ request, linkSecret, credentials, version: '2.0' })
 */
export class W3cPresentation extends WireObject<W3cPresentationJson> {
  /** @internal */
  static readonly kind = 'W3cPresentation'

  /** Version 1.1 by default. */
  static async create(
    options: CreatePresentationOptions & { version?: W3cVersion },
  ): Promise<W3cPresentation> {
    const { version } = checkOptions(options, ['request', 'linkSecret', 'credentials', 'version'])
    return new W3cPresentation(await createPresentation(options, '{}', w3cStyle(version)))
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): W3cPresentation {
    return read(W3cPresentation, json)
  }
}
