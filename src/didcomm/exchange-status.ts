import type { VerificationResult } from '../objects'
import type { ErrorCode } from '../support/errors'

/** How far an exchange has come. Later releases may add states, so use `done` to tell whether it has ended. */
export type ExchangeState =
  /** No wallet has opened the link. */
  | 'waiting'
  /** The link was fetched, or a wallet has connected. The person has not answered yet. */
  | 'opened'
  /** The credential is signed, and the wallet has not confirmed it. After five minutes this counts as done. */
  | 'issued'
  /** The wallet confirmed that it has stored the credential. */
  | 'accepted'
  /** The presentation proved what was asked. */
  | 'verified'
  /** The presentation proved nothing. `result` has the reason. */
  | 'rejected'
  /** The wallet turned down the offer, the credential or the request. */
  | 'declined'
  /** The time ran out before a wallet answered. */
  | 'expired'
  /** The exchange could not be finished, for instance because the wallet was out of reach. `error` has the cause. */
  | 'failed'

/** An exchange at one moment. It can hold revealed values, so send a browser only the fields that it needs. */
export interface ExchangeStatus {
  /** The id that `ask` or `offer` gave. */
  id: string
  /** Which of the two calls began it. */
  kind: 'ask' | 'offer'
  /** How far it has come. */
  state: ExchangeState
  /** Whether there is nothing more to wait for. */
  done: boolean
  /** When its link stops working, in ISO 8601. */
  expiresAt: string
  /** The verdict of an `ask` that is verified, rejected, declined or expired. */
  result?: VerificationResult
  /** The `reference` that an offer was made with. */
  reference?: string
  /** What revokes the credential. It is there once a revocable one is signed, whatever happens afterwards. */
  revocationId?: string
  /** Why the exchange failed. While it is not done, this is why the wallet's last answer could not be handled. */
  error?: {
    /** The code of the error. */
    code: ErrorCode
    /** Its message, which holds no secret. */
    message: string
  }
}
