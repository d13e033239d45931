import { invalidArgument } from '../../support/arguments'
import type { Identity } from '../identity'
import type { PublicKey } from '../keys'
import type { MerkleNode } from '../merkle'
import type { ContractCall } from './script'
import type { Transaction } from './transaction'

/**
 * An Ontology chain, as issuers and verifiers need it. Hashes and contract addresses are lower-case hex, as nodes
 * print them. `undefined` means that the chain says there is no such thing; a chain that cannot say throws.
 */
export interface Chain {
  /** One key of an ONT ID. */
  getKey(options: { keyId: string; signal?: AbortSignal }): Promise<ChainKey | undefined>
  /** The keys that an ONT ID has in use; none if it is not registered. */
  getKeys(options: { id: string; signal?: AbortSignal }): Promise<{ keyId: string; publicKey: PublicKey }[]>
  /** The attestation contract's GetStatus. */
  getStatus(options: { contract: string; credentialId: string; signal?: AbortSignal }): Promise<Attestation>
  /** One block. */
  getBlock(options: { height: number; signal?: AbortSignal }): Promise<Block | undefined>
  /** A transaction that is in a block, serialised, in hex. */
  getTransaction(options: { hash: string; signal?: AbortSignal }): Promise<string | undefined>
  /** The height of a transaction's block, and that block's Merkle path. */
  getInclusion(options: { hash: string; signal?: AbortSignal }): Promise<Inclusion | undefined>
  /** Signs a Commit or a Revoke, with this chain's fees. It sends nothing, so the hash can be recorded first. */
  prepare(options: { call: ContractCall; identity: Identity }): Promise<Transaction>
  /** Resolves once the transaction is in a block and has had its effect; else throws `TRANSACTION_REJECTED`. */
  send(options: { transaction: Transaction | string; signal?: AbortSignal }): Promise<{ blockHeight: number }>
}

/** A key's state. Real nodes no longer give out a key once it is revoked. */
export type ChainKey =
  { status: 'in-use'; publicKey: PublicKey } | { status: 'revoked'; publicKey?: PublicKey }

/** What the attestation contract holds for a credential. */
export type Attestation =
  { status: 'not-attested' } | { status: 'attested' | 'revoked'; attester: string; owner: string }

/** What proofs need of a block. */
export interface Block {
  transactionHashes: readonly string[]
  /** The root over this block's transactions: its leaf in the chain's tree. */
  transactionsRoot: string
  /** The root over the leaves of every block up to this one. */
  blockRoot: string
}

/** Where a transaction is. */
export interface Inclusion {
  blockHeight: number
  /** From the block's `transactionsRoot` to the `blockRoot` of that block or a later one. */
  nodes: readonly MerkleNode[]
}

/** @internal */
export function checkChain(chain: Chain): Chain {
  if (typeof chain?.getKey === 'function') return chain
  throw invalidArgument('chain', 'a Chain', chain)
}
