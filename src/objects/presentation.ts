import { checkOptions } from '../support/arguments'
import { createPresentation, type CreatePresentationOptions } from './create-presentation'
import { read, toJsonText } from './wire'
import { WireObject } from './wire-object'

/** A presentation on the wire. Nothing in it is true until it is verified. */
export interface PresentationJson {
  proof: Record<string, unknown>
  requested_proof: Record<string, unknown>
  identifiers: {
    schema_id: string
    cred_def_id: string
    rev_reg_id?: string | null
    timestamp?: number | null
  }[]
}

/**
 * A holder's answer to a request. Read what it proves from `verifyPresentation`, never from its JSON.
 *
 * @example
 * await Presentation.create({ request, linkSecret, credentials: [{ credential, definition, reveal: ['name'] }] })
 */
export class Presentation extends WireObject<PresentationJson> {
  /** @internal */
  static readonly kind = 'Presentation'

  /** `selfAttested` answers unrestricted `name` referents in the holder's own words. */
  static async create(
    options: CreatePresentationOptions & { selfAttested?: Record<string, string> },
  ): Promise<Presentation> {
    const { selfAttested = {} } = checkOptions(options, [
      'request',
      'linkSecret',
      'credentials',
      'selfAttested',
    ])
    return new Presentation(await createPresentation(options, toJsonText(selfAttested, 'selfAttested')))
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): Presentation {
    return read(Presentation, json)
  }
}
