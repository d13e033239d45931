/** Errors of exchanges with other agents over DIDComm. */
export type DidCommErrorCode =
  /** The invitation is unknown, used or expired. Ask for a new link. */
  | 'INVITATION_NOT_OPEN'
  /** The other agent uses a protocol, a format or a kind of DID that this library does not. */
  | 'UNSUPPORTED_PROTOCOL'
  /** The other agent answered with a problem report. The message quotes it. */
  | 'PEER_REFUSED'
  /** The other agent did not reply in its HTTP response, which is the only way to reach a `DidCommWallet`. */
  | 'NO_REPLY'
