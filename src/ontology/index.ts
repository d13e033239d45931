/**
 * `anoncreds-napi/ontology` has Ontology's verifiable credentials, in the JWT and JWT-X forms.
 *
 * @module ontology
 */

export { AnonCredsError, type ErrorCode } from '../support/errors'
export type { NetworkOptions } from '../support/net'
export type { Attestation, Block, Chain, ChainKey, Inclusion } from './chain/chain'
export { EmbeddedChain } from './chain/embedded-chain'
export { RpcChain, type RpcChainOptions } from './chain/rpc-chain'
export type { ContractCall } from './chain/script'
export { Transaction, type SignTransactionOptions } from './chain/transaction'
export type { Dialect, Revocation } from './dialects'
export { Identity, type ExportedIdentity } from './identity'
export { isOntId, parseKeyId } from './ids'
export { Issuer, type IssuedCredential, type IssueOptions, type IssuerOptions } from './issuance/issuer'
export type { CredentialRequest } from './issuance/messages'
export { Owner } from './issuance/owner'
export type { IssuedState } from './issuance/register'
export type { Json, JsonObject } from './json'
export { PrivateKey, PublicKey, type ExportedPrivateKey } from './keys'
export { verifyMerklePath, type MerkleNode } from './merkle'
export { MerkleProof, type MerkleProofJson } from './merkle-proof'
export { RevocationList, type RevokedCredential } from './revocation-list'
export { ALGORITHMS, CURVES, type Algorithm, type Curve } from './schemes'
export { Token, type CredentialContent, type SignTokenOptions } from './token'
export type { Checks, CheckStatus, Reason, ReasonCode, VerificationResult } from './verification/result'
export { Verifier, type VerifierOptions } from './verification/verifier'
