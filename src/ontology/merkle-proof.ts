import { AnonCredsError } from '../support/errors'
import { checkOptions, isRecord } from '../support/arguments'
import { checkHex, isHex, malformed } from './bytes'
import { checkChain, type Chain } from './chain/chain'
import { foldPath, MAX_HEIGHT, type MerkleNode } from './merkle'

const MAX_NODES = 64

/** This is a token's fourth part, as it is written. */
export interface MerkleProofJson {
  /** This is always `MerkleProof`. */
  Type: 'MerkleProof'
  /** This is the hash of the transaction that committed the credential. */
  TxnHash: string
  /** This is the address of the contract that the transaction called. */
  ContractAddr: string
  /** This is the height of the block that holds the transaction. */
  BlockHeight: number
  /** The path leads to this root, which must be in the header of that block or a later one. */
  MerkleRoot: string
  /** These are the steps of the path, from the block upwards. */
  Nodes: readonly MerkleNode[]
}

/**
 * This is a claim that a transaction is in a block of the chain. It is not signed, and only a chain can confirm
 * it.
 */
export class MerkleProof {
  /** This is the hash of the transaction that committed the credential. */
  readonly transactionHash: string
  /** This is the address of the contract that the transaction called. */
  readonly contract: string
  /** This is the height of the block that holds the transaction. */
  readonly blockHeight: number
  /** The path leads to this root, which must be in the header of that block or a later one. */
  readonly root: string
  /** These are the steps of the path, from the block upwards. */
  readonly nodes: readonly MerkleNode[]

  private constructor(json: unknown) {
    // The specification spells the type both ways.
    if (!isRecord(json) || (json.Type !== 'MerkleProof' && json.Type !== 'Merkleproof'))
      throw malformed("The proof's `Type` is not MerkleProof")
    const { BlockHeight: height, Nodes: nodes } = json
    if (typeof height !== 'number' || !Number.isInteger(height) || height < 0 || height > MAX_HEIGHT)
      throw malformed("The proof's `BlockHeight` is not a height")
    if (!Array.isArray(nodes)) throw malformed("The proof's `Nodes` is not an array")
    if (nodes.length > MAX_NODES)
      throw new AnonCredsError('LIMIT_EXCEEDED', `The proof has over ${MAX_NODES} nodes`)
    this.transactionHash = hexField(json, 'TxnHash', 32)
    this.contract = hexField(json, 'ContractAddr', 20)
    this.blockHeight = height
    this.root = hexField(json, 'MerkleRoot', 32)
    this.nodes = Object.freeze(nodes.flatMap(readNode))
    Object.freeze(this)
  }

  /** Reads a proof, bare or inside the Java SDK's `{ Proof }` wrapper, or throws `MALFORMED`. */
  static fromJSON(json: MerkleProofJson): MerkleProof {
    const given: unknown = json
    return new MerkleProof(isRecord(given) && !('Type' in given) ? given.Proof : given)
  }

  /**
   * Gives a transaction's proof, or `undefined` if it is in no block. The proof leads to the root in the
   * transaction's own block, so a verifier needs that one block only.
   *
   * @example
   * const fresh = token.withProof(await MerkleProof.fetch({ chain, transactionHash, contract }))
   */
  static async fetch(options: {
    chain: Chain
    transactionHash: string
    contract: string
    signal?: AbortSignal
  }): Promise<MerkleProof | undefined> {
    const { chain, signal } = checkOptions(options, ['chain', 'transactionHash', 'contract', 'signal'])
    const hash = checkHex(options.transactionHash, 'transactionHash', 32)
    const contract = checkHex(options.contract, 'contract', 20)
    const inclusion = await checkChain(chain).getInclusion({ hash, signal })
    if (!inclusion) return undefined
    const block = await chain.getBlock({ height: inclusion.blockHeight, signal })
    // Siblings on the right are later blocks; those on the left never change.
    const nodes = inclusion.nodes.filter(({ Direction }) => Direction === 'Left')
    if (
      !block?.transactionHashes.includes(hash) ||
      foldPath(block.transactionsRoot, nodes) !== block.blockRoot
    )
      throw new AnonCredsError('CHAIN_ERROR', "The chain's Merkle proof does not fit its own block")
    return new MerkleProof({
      Type: 'MerkleProof',
      TxnHash: hash,
      ContractAddr: contract,
      BlockHeight: inclusion.blockHeight,
      MerkleRoot: block.blockRoot,
      Nodes: nodes,
    })
  }

  /** Gives the proof as a token carries it. */
  toJSON(): MerkleProofJson {
    return {
      Type: 'MerkleProof',
      TxnHash: this.transactionHash,
      ContractAddr: this.contract,
      BlockHeight: this.blockHeight,
      MerkleRoot: this.root,
      Nodes: this.nodes,
    }
  }
}

function readNode(node: unknown): MerkleNode[] {
  if (!isRecord(node)) throw malformed('A node of the proof is not an object')
  const { Direction } = node
  // The TypeScript SDK writes such a node for a level that has no sibling.
  if (Direction === '') return []
  if (Direction !== 'Left' && Direction !== 'Right')
    throw malformed("A proof's `Direction` is not Left or Right")
  return [Object.freeze({ Direction, TargetHash: hexField(node, 'TargetHash', 32) })]
}

function hexField(json: Record<string, unknown>, name: string, length: number): string {
  const value = json[name]
  if (isHex(value, length)) return value.toLowerCase()
  throw malformed(`The proof's \`${name}\` is not ${2 * length} hex digits`)
}
