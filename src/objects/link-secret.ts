import { native } from '../support/addon'
import { checkText } from '../support/arguments'
import { runNow } from '../support/jobs'
import { refuseRedacted } from '../support/redacted'
import { Secret } from './secret'
import { read, type SecretInput } from './wire'

/**
 * The holder's secret, signed unseen into each of its credentials. Without it they are useless.
 *
 * @example
 * const saved = LinkSecret.create().export()
 * const linkSecret = LinkSecret.import(saved)
 */
export class LinkSecret extends Secret<string> {
  /** @internal */
  static readonly kind = 'LinkSecret'

  /** Makes a new random secret. */
  static create(): LinkSecret {
    return new LinkSecret(runNow(native.createLinkSecret()))
  }

  /** Reads the decimal text that `export()` gives, and that other agents store. */
  static import(decimal: SecretInput<LinkSecret>): LinkSecret {
    refuseRedacted(decimal)
    return decimal instanceof LinkSecret
      ? decimal
      : read(LinkSecret, JSON.stringify(checkText(decimal, 'linkSecret')))
  }
}
