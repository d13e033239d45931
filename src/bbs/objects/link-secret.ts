import type { Handle } from '../../../binding'
import { native } from '../../support/addon'
import { invalidArgument } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { Redacted } from '../../support/redacted'
import { readFields, readSecret, secretToText, WORD_BYTES } from '../wire'

/** A {@link LinkSecret} in the clear. */
export interface ExportedLinkSecret {
  type: 'bbs-link-secret'
  version: 1
  secret: string
}

/** A holder's secret. Issuers sign it unseen, and no credential can be presented without it. */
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

  /** The secret in the clear. */
  export(): ExportedLinkSecret {
    const secret = secretToText(runNow(native.bbsExportLinkSecret(this.#handle)))
    return { type: 'bbs-link-secret', version: 1, secret }
  }
}
