// The embedded chain's blocks. Each keeps its own Merkle path, from which the next block's follows.
import { sortable } from '../../store/records'
import type { Store, StoreChange } from '../../store/store'
import { EMPTY_ROOT, foldPath, transactionsRootOf, type MerkleNode } from '../merkle'
import { fromStored, readStored, toStored } from '../stored'
import type { Block } from './chain'

const BLOCKS = 'ontology.chain-blocks'

/** @internal */
export interface StoredBlock extends Block {
  height: number
  /** The roots of the complete subtrees before this block, smallest first. */
  siblings: string[]
}

const GENESIS: StoredBlock = {
  height: 0,
  transactionHashes: [],
  transactionsRoot: EMPTY_ROOT,
  blockRoot: EMPTY_ROOT,
  siblings: [],
}

/** @internal */
export async function readBlock(store: Store, height: number): Promise<StoredBlock | undefined> {
  return height === 0
    ? structuredClone(GENESIS)
    : (await readStored<StoredBlock>(store, BLOCKS, sortable(height))).value
}

/** The write that adds a block. It fails if another writer takes that height first. @internal */
export async function nextBlock(
  store: Store,
  transactionHashes: string[],
): Promise<{ height: number; change: StoreChange }> {
  const [newest] = await store.find(BLOCKS, { descending: true, limit: 1 })
  const previous = newest ? fromStored<StoredBlock>(newest) : GENESIS
  // As in adding one to a binary number: the previous block completes a subtree for each trailing 1 of its height.
  let carries = 0
  while ((previous.height >>> carries) & 1) carries++
  const completed = foldPath(previous.transactionsRoot, onTheLeft(previous.siblings.slice(0, carries)))
  const siblings = [completed, ...previous.siblings.slice(carries)]
  const height = previous.height + 1
  const transactionsRoot = transactionsRootOf(transactionHashes)
  const blockRoot = foldPath(transactionsRoot, onTheLeft(siblings))
  const block: StoredBlock = { height, transactionHashes, transactionsRoot, blockRoot, siblings }
  return {
    height,
    change: { collection: BLOCKS, id: sortable(height), value: toStored(block), ifRevision: null },
  }
}

/** @internal */
export function onTheLeft(hashes: readonly string[]): MerkleNode[] {
  return hashes.map((TargetHash) => ({ Direction: 'Left', TargetHash }))
}
