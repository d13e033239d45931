export type {
  AskOptions,
  DidCommAgentOptions,
  DidCommHandlerOptions,
  ExchangeLink,
  InvitationOptions,
  OfferOptions,
} from './agent-options'
export { DidCommAgent } from './did-comm-agent'
export { DidCommWallet } from './did-comm-wallet'
export type { ExchangeState, ExchangeStatus } from './exchange-status'
export type {
  Accepted,
  DidCommWalletOptions,
  OpenedAsk,
  OpenedBase,
  OpenedInvitation,
  OpenedOffer,
} from './wallet-options'
export type { AttachmentFormat } from './wire/payloads'
