import type { AttributeValue, FullRequest, ShortRequest } from '../objects'
import type { Issuer, Verifier } from '../roles'
import type { Store } from '../store'
import type { NetworkOptions } from '../support/net'
import type { AttachmentFormat } from './wire/payloads'

/** What a {@link DidCommAgent} is made with. */
export interface DidCommAgentOptions {
  /** The public HTTPS address at which wallets reach its handler, such as `https://shop.example/didcomm`. */
  url: string
  /** Holds the exchanges. Every process that shares it can begin, serve and read any of them. */
  store: Store
  /** Signs the credentials. Only `offer` needs it, in the process that calls it and in those that serve. */
  issuer?: Issuer
  /** Checks the presentations. Only `ask` needs it, in the process that calls it and in those that serve. */
  verifier?: Verifier
  /** The name that wallets show for you. It is the host of `url` by default. */
  label?: string
  /** How wallets' endpoints are reached. By default they must be public and HTTPS, and have 10 seconds to answer. */
  network?: NetworkOptions
  /** The most exchanges that may be open at once, 10,000 by default. Beyond it, `ask` and `offer` throw `LIMIT_EXCEEDED`. */
  maxOpenExchanges?: number
  /** The largest envelope that the handler reads, 2 MiB by default. */
  maxMessageBytes?: number
  /** How many seconds an exchange and its result stay in the store after its link expires. A day by default, and 600 at least. */
  keepFor?: number
}

/** What {@link DidCommAgent.handler} takes. */
export interface DidCommHandlerOptions {
  /** Hears of a failure of the store or the ledger. The wallet gets a 503 with no detail. */
  onError?: (error: unknown) => void
}

/** How an invitation is made. */
export interface InvitationOptions {
  /** How many seconds the link works. By default it is ten minutes for `ask`, and a day for `offer`. */
  expiresIn?: number
  /** Has the wallet make a connection first, which serves this one exchange. By default the invitation carries the offer or request itself. */
  connect?: boolean
  /** How the attachments are labelled, `'anoncreds'` by default. */
  format?: AttachmentFormat
}

/** What {@link DidCommAgent.ask} takes: a request in the short or the full form, and how to send it. */
export type AskOptions = (ShortRequest | FullRequest) &
  InvitationOptions & {
    /** Accepts a presentation that keeps a requested value hidden. By default that is rejected as `ATTRIBUTE_WITHHELD`. */
    allowWithheldAttributes?: boolean
  }

/** What {@link DidCommAgent.offer} takes. */
export interface OfferOptions extends InvitationOptions {
  /** The definition to issue under. */
  definitionId: string
  /** One value for each of the schema's attributes. Whoever has the link can see them and take the credential. */
  values: Record<string, AttributeValue>
  /** Your own name for the credential, by which the issuer can find and revoke it. It is the exchange's id by default. */
  reference?: string
}

/** An exchange that has begun. */
export interface ExchangeLink {
  /** Names the exchange in later calls. It cannot be worked out from the link, so keep it with the user's session. */
  id: string
  /** The short URL of the invitation, to show as a QR code or a link. */
  url: string
  /** When the link stops working, in ISO 8601. */
  expiresAt: string
}
