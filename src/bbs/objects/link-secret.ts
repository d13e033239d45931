import type { Handle } from '../../../binding'
import { native } from '../../support/addon'
import { invalidArgument } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { Redacted } from '../../support/redacted'
import { readFields, readSecret, secretToText, WORD_BYTES } from '../wire'

/** This is a {@link LinkSecret} in the clear. */
export interface ExportedLinkSecret {
  /** This names the kind of object. */
  type: 'bbs-link-secret'
  /** This is the version of the format. */
  version: 1
  /** These are the secret's bytes, in base64url. */
  secret: string
}

/** This is a holder's secret. Issuers sign it unseen, and no credential can be presented without it. */
export class LinkSecret extends Redacted {
  readonly #handle: Handle

  private constructor(handle: Handle) {
    super()
    this.#handle = handle
    Object.freeze(this)
  }

  /** Makes a secret. One serves all of a holder's credentials. */
  static create(): LinkSecret {
    return new LinkSecret(runNow(native.bbsGenerateLinkSecret()))
  }

  /** Reads what {@link LinkSecret.export} gave. */
  static import(exported: unknown): LinkSecret {
    const { secret } = readFields(exported, 'bbs-link-secret', ['secret'])
    return new LinkSecret(runNow(readSecret(secret, WORD_BYTES, native.bbsImportLinkSecret)))
  }

  /** @internal */
  static handleOf(value: LinkSecret): Handle {
    if (value instanceof LinkSecret) return value.#handle
    throw invalidArgument('linkSecret', 'a LinkSecret from anoncreds-napi/bbs', value)
  }

  /** Gives the secret in the clear. */
  export(): ExportedLinkSecret {
    const secret = secretToText(runNow(native.bbsExportLinkSecret(this.#handle)))
    return { type: 'bbs-link-secret', version: 1, secret }
  }
}
