import { invalidArgument } from '../../support/arguments'
import type { Identity } from '../identity'
import type { PublicKey } from '../keys'
import type { MerkleNode } from '../merkle'
import type { ContractCall } from './script'
import type { Transaction } from './transaction'

/**
 * This is an Ontology chain, as issuers and verifiers need it. Hashes and contract addresses are lower-case hex,
 * as nodes print them. `undefined` means that the chain says there is no such thing; a chain that cannot say
 * throws.
 */
export interface Chain {
  /** Gives one key of an ONT ID, with its state. */
  getKey(options: { keyId: string; signal?: AbortSignal }): Promise<ChainKey | undefined>
  /** Gives the keys that an ONT ID has in use. An ID that is not registered has none. */
  getKeys(options: { id: string; signal?: AbortSignal }): Promise<{ keyId: string; publicKey: PublicKey }[]>
  /** Gives what the attestation contract holds for a credential, by calling its GetStatus. */
  getStatus(options: { contract: string; credentialId: string; signal?: AbortSignal }): Promise<Attestation>
  /** Gives the block at a height. */
  getBlock(options: { height: number; signal?: AbortSignal }): Promise<Block | undefined>
  /** Gives a transaction that is in a block, serialised in hex. */
  getTransaction(options: { hash: string; signal?: AbortSignal }): Promise<string | undefined>
  /** Gives the height of a transaction's block, and that block's Merkle path. */
  getInclusion(options: { hash: string; signal?: AbortSignal }): Promise<Inclusion | undefined>
  /** Signs a Commit or a Revoke with this chain's fees. It sends nothing, so the hash can be recorded first. */
  prepare(options: { call: ContractCall; identity: Identity }): Promise<Transaction>
  /**
   * Sends a transaction, and resolves once it is in a block and has had its effect. Otherwise it throws
   * `TRANSACTION_REJECTED`.
   */
  send(options: { transaction: Transaction | string; signal?: AbortSignal }): Promise<{ blockHeight: number }>
}

/** This is a key's state. Real nodes no longer give out a key once it is revoked. */
export type ChainKey =
  { status: 'in-use'; publicKey: PublicKey } | { status: 'revoked'; publicKey?: PublicKey }

/** This says what the attestation contract holds for a credential. */
export type Attestation =
  { status: 'not-attested' } | { status: 'attested' | 'revoked'; attester: string; owner: string }

/** This is as much of a block as proofs need. */
export interface Block {
  /** These are the hashes of the block's transactions, in order. */
  transactionHashes: readonly string[]
  /** This is the root over this block's transactions: its leaf in the chain's tree. */
  transactionsRoot: string
  /** This is the root over the leaves of every block up to this one. */
  blockRoot: string
}

/** This says where a transaction is. */
export interface Inclusion {
  /** This is the height of the block that holds the transaction. */
  blockHeight: number
  /** The path leads from the block's `transactionsRoot` to the `blockRoot` of that block or a later one. */
  nodes: readonly MerkleNode[]
}

/** @internal */
export function checkChain(chain: Chain): Chain {
  if (typeof chain?.getKey === 'function') return chain
  throw invalidArgument('chain', 'a Chain', chain)
}
