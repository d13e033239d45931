import type { PresentationRequest, Resolver } from '../objects'
import type { HeldCredential, Holder, Preview } from '../roles'
import type { Store } from '../store'
import type { NetworkOptions } from '../support/net'

/** What a {@link DidCommWallet} is made with. */
export interface DidCommWalletOptions {
  /** Keeps the credentials and makes the presentations. */
  holder: Holder
  /** Looks up the issuer and the schema of an offer, so that they can be shown. Give the holder's ledger. */
  ledger: Resolver
  /** Keeps each opened invitation for a day, so that it can be answered after a restart. In memory by default. */
  store?: Store
  /** The name that an agent sees when this wallet connects. It is `'Wallet'` by default, which tells it nothing. */
  label?: string
  /** How links and agents are reached. By default they must be public and HTTPS, and have 10 seconds to answer. */
  network?: NetworkOptions
}

/** What every opened invitation has. */
export interface OpenedBase {
  /** Names it in `accept` and `decline`. */
  id: string
  /** The origin to which the answer would go, such as `https://shop.example`. Show it, as it is what TLS vouches for. */
  origin: string
  /** What the agent calls itself. Anyone can claim any name, and it may hold control characters. */
  label?: string
}

/** A credential that an agent offers. */
export interface OpenedOffer extends OpenedBase {
  /** Tells it from an {@link OpenedAsk}. */
  kind: 'offer'
  /** Who published the key that it would be signed with. */
  issuerId: string
  /** The id of that key's definition. */
  definitionId: string
  /** The id of its schema. */
  schemaId: string
  /** The name of its schema, which serves as its title. */
  schemaName: string
  /** The version of its schema. */
  schemaVersion: string
  /** Whether the issuer could revoke it. */
  revocable: boolean
  /** The values that it would hold. `accept` refuses a credential that has any others. */
  values: Record<string, string>
}

/** A presentation that an agent asks for. */
export interface OpenedAsk extends OpenedBase {
  /** Tells it from an {@link OpenedOffer}. */
  kind: 'ask'
  /** The request. Pass it to `holder.preview` to see what other choices would disclose. */
  request: PresentationRequest
  /** What `accept` would disclose, or why the wallet cannot answer. */
  preview: Preview
}

/** What {@link DidCommWallet.open} found behind a link. */
export type OpenedInvitation = OpenedOffer | OpenedAsk

/** What came of {@link DidCommWallet.accept}. */
export type Accepted =
  | {
      /** An offer was accepted. */
      kind: 'offer'
      /** The credential, which the holder has checked and stored. */
      credential: HeldCredential
    }
  | {
      /** A presentation was sent. */
      kind: 'ask'
      /** What the verifier said. Some acknowledge a presentation whatever their verdict, and some say nothing. */
      reply: 'acknowledged' | 'refused' | 'none'
      /** The verifier's own words if it refused, in quotes and safe to print. */
      problem?: string
    }
