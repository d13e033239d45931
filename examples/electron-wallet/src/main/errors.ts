// Failures, in words for the user. The library's own messages name ids, so they never reach the page.
import { AnonCredsError, type ErrorCode } from 'anoncreds-napi'

/** A failure whose message is written for the user. */
export class WalletError extends Error {}

const NO_ANSWER = 'The site did not answer. Check your connection, and try again.'
const UNREADABLE = 'The site sent something that a wallet cannot use.'
const NOT_GENUINE = 'The card is not genuine, or is not the one that was offered, so it was not added.'

/** Another try may mend these. */
const INTERRUPTIONS: Partial<Record<ErrorCode, string>> = {
  NETWORK_ERROR: NO_ANSWER,
  NETWORK_TIMEOUT: NO_ANSWER,
  NO_REPLY: NO_ANSWER,
  LEDGER_UNAVAILABLE: "The card's issuer cannot be reached. Check your connection, and try again.",
}

const SENTENCES: Partial<Record<ErrorCode, string>> = {
  ...INTERRUPTIONS,
  URL_REFUSED: 'The wallet opens only https links to public sites.',
  INVITATION_NOT_OPEN: 'That link is used up or has expired. Ask for a new one.',
  UNSUPPORTED_PROTOCOL: 'That link is of a kind that this wallet cannot open.',
  PEER_REFUSED: 'The site refused. Ask it for a new link.',
  MALFORMED: UNREADABLE,
  LIMIT_EXCEEDED: UNREADABLE,
  NOT_FOUND: "The issuer's key could not be found.",
  WEAK_KEY: "The issuer's key is unsafe, so the card was not added.",
  INVALID_OFFER: NOT_GENUINE,
  INVALID_CREDENTIAL: NOT_GENUINE,
  MISMATCH: NOT_GENUINE,
  CREDENTIAL_REVOKED: 'Your card is revoked, so nothing was shared.',
  CANNOT_PRESENT: 'Your cards cannot answer this, so nothing was shared.',
}

export function isInterruption(error: unknown): boolean {
  return error instanceof AnonCredsError && error.code in INTERRUPTIONS
}

/** Gives nothing for a failure that the wallet did not expect. */
export function sentenceFor(error: unknown): string | undefined {
  if (error instanceof WalletError) return error.message
  return error instanceof AnonCredsError ? SENTENCES[error.code] : undefined
}
