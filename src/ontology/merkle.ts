// The chain's two trees: transactions into a block's root, and those roots into the chain's.
import { checkArray, checkOptions } from '../support/arguments'
import { checkHex, fromReversedHex, sha256, toReversedHex } from './bytes'
import { checkChoice } from './schemes'

const INNER_NODE = Buffer.of(1)

/** @internal */
export const EMPTY_ROOT = '0'.repeat(64)
/** @internal */
export const MAX_HEIGHT = 2 ** 32 - 1

/** This is one step of a Merkle path: a sibling's hash, and the side that the sibling is on. */
export interface MerkleNode {
  /** The sibling is on this side. */
  readonly Direction: 'Left' | 'Right'
  /** This is the sibling's hash, as nodes print it. */
  readonly TargetHash: string
}

/**
 * Tells whether a path leads from a leaf to a root. That shows nothing unless the root is known to be the chain's,
 * which `Verifier` sees to. Nodes print hashes `reversed`, the default; the earliest printed them `as-written`.
 *
 * @example
 * verifyMerklePath({ leaf: block.transactionsRoot, nodes: proof.nodes, root: block.blockRoot })
 */
export function verifyMerklePath(options: {
  leaf: string
  nodes: readonly MerkleNode[]
  root: string
  byteOrder?: 'reversed' | 'as-written'
}): boolean {
  const {
    leaf,
    nodes,
    root,
    byteOrder = 'reversed',
  } = checkOptions(options, ['leaf', 'nodes', 'root', 'byteOrder'])
  const isReversed = checkChoice(byteOrder, 'byteOrder', ['reversed', 'as-written']) === 'reversed'
  const read = (value: unknown, name: string) => {
    const hash = checkHex(value, name, 32)
    return isReversed ? hash : toReversedHex(Buffer.from(hash, 'hex'))
  }
  const path = checkArray(nodes, 'nodes').map((node) => ({
    Direction: checkChoice(node?.Direction, 'Direction', ['Left', 'Right']),
    TargetHash: read(node.TargetHash, 'TargetHash'),
  }))
  return foldPath(read(leaf, 'leaf'), path) === read(root, 'root')
}

/** The root that a path leads to. @internal */
export function foldPath(leaf: string, nodes: readonly MerkleNode[]): string {
  let hash = fromReversedHex(leaf)
  for (const { Direction, TargetHash } of nodes) {
    const sibling = fromReversedHex(TargetHash)
    hash = Direction === 'Left' ? sha256(INNER_NODE, sibling, hash) : sha256(INNER_NODE, hash, sibling)
  }
  return toReversedHex(hash)
}

/** A block's root: double SHA-256 over pairs, with an odd hash paired with itself. @internal */
export function transactionsRootOf(hashes: readonly string[]): string {
  let level = hashes.map(fromReversedHex)
  while (level.length > 1)
    level = level.flatMap((left, index, all) =>
      index % 2 ? [] : sha256(sha256(left, all[index + 1] ?? left)),
    )
  return level[0] ? toReversedHex(level[0]) : EMPTY_ROOT
}

/** The sides of a block's siblings, from the bottom up, when the chain's last block is `last`. @internal */
export function directionsOf(height: number, last: number): MerkleNode['Direction'][] {
  const directions: MerkleNode['Direction'][] = []
  for (; last > 0; height >>>= 1, last >>>= 1) {
    if (height % 2 === 1) directions.push('Left')
    else if (height < last) directions.push('Right')
  }
  return directions
}

/**
 * The heights whose root a block's path can lead to. A proof does not give the height, but each sibling on the
 * right stands for one zero bit of the block's height, and the topmost holds the chain's last block.
 * @internal
 */
export function rootHeights(height: number, nodes: readonly MerkleNode[]): { first: number; last: number } {
  let rights = nodes.filter(({ Direction }) => Direction === 'Right').length
  if (rights === 0) return { first: height, last: height }
  for (let span = 1; ; span *= 2) {
    const position = Math.floor(height / span)
    if (position % 2 === 0 && --rights === 0)
      return { first: (position + 1) * span, last: Math.min((position + 2) * span - 1, MAX_HEIGHT) }
  }
}
