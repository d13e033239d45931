// The checks that tie a token to the chain. The proof is unsigned, so nothing in it is taken on its word.
import { hasCode } from '../bytes'
import type { Attestation, Chain } from '../chain/chain'
import { Transaction } from '../chain/transaction'
import { addressText } from '../ids'
import type { PublicKey } from '../keys'
import { foldPath, rootHeights, transactionsRootOf } from '../merkle'
import type { MerkleProof } from '../merkle-proof'
import type { Token } from '../token'
import { outcome, PASSED, SKIPPED, type Outcome } from './result'

/** @internal */
export interface Source {
  chain: Chain
  signal: AbortSignal | undefined
}

/** @internal */
export async function checkProof(
  proof: MerkleProof,
  maxRootSearch: number,
  { chain, signal }: Source,
): Promise<Outcome> {
  const invalid = (fault: string) => outcome('failed', 'INVALID_PROOF', `The proof's ${fault}`)
  const block = await chain.getBlock({ height: proof.blockHeight, signal })
  if (!block) return outcome('unchecked', 'BLOCK_NOT_FOUND', `The chain has no block ${proof.blockHeight}`)
  if (!block.transactionHashes.includes(proof.transactionHash))
    return invalid('transaction is not in its block')
  if (transactionsRootOf(block.transactionHashes) !== block.transactionsRoot)
    return invalid('block does not hash to its own root')
  if (foldPath(block.transactionsRoot, proof.nodes) !== proof.root)
    return invalid('path does not lead to its root')

  const { first, last } = rootHeights(proof.blockHeight, proof.nodes)
  for (let height = first; height <= last; height++) {
    if (height - first >= maxRootSearch) return rootNotFound(first, height)
    const candidate = height === proof.blockHeight ? block : await chain.getBlock({ height, signal })
    if (!candidate) return rootNotFound(first, height)
    if (candidate.blockRoot === proof.root) return PASSED
  }
  return invalid("root is not the chain's")
}

/** Gives the transaction too, if it is this credential's Commit. @internal */
export async function checkTransaction(
  token: Token,
  proof: MerkleProof,
  { chain, signal }: Source,
): Promise<Outcome & { commit?: Transaction }> {
  const mismatch = (fault: string) =>
    outcome('failed', 'TRANSACTION_MISMATCH', `The proof's transaction ${fault}`)
  const hex = await chain.getTransaction({ hash: proof.transactionHash, signal })
  if (hex === undefined)
    return outcome('unchecked', 'TRANSACTION_NOT_FOUND', "The chain does not have the proof's transaction")
  const commit = readTransaction(hex)
  if (commit?.call?.method !== 'Commit') return mismatch('is not a Commit')
  if (commit.hash !== proof.transactionHash) return mismatch('is not the one that the chain gave')
  if (commit.call.contract !== proof.contract) return mismatch('calls another contract')
  if (commit.call.credentialId !== token.id) return mismatch('commits another credential')
  if (!ownersOf(token).includes(commit.call.owner)) return mismatch('names another owner')
  return { ...PASSED, commit }
}

/** `tokenKey` is the key that signed the token. @internal */
export async function checkAttester(
  token: Token,
  tokenKey: PublicKey,
  record: Attestation,
  commit: Transaction | undefined,
  { chain, signal }: Source,
): Promise<Outcome> {
  const mismatch = (message: string) => outcome('failed', 'ATTESTER_MISMATCH', message)
  if (record.status === 'not-attested') return SKIPPED
  if (!token.proof) {
    if (record.attester !== token.issuer)
      return mismatch(
        'The contract has an attester other than the issuer, or an address, which only a proof can tie to the issuer',
      )
    return ownersOf(token).includes(record.owner)
      ? PASSED
      : mismatch('The contract has the id for another owner')
  }
  if (!commit) return SKIPPED
  // Only the name in the record can revoke, so it must be the one that the issuer signed for.
  if (commit.call?.attester !== record.attester)
    return mismatch('The contract has another attester than the Commit names')
  // A contract need not check its caller, so the name alone is not enough.
  const isSignedAs = async (key: PublicKey) =>
    [token.issuer, addressText(key.address())].includes(record.attester) && commit.isSignedBy(key)
  if (await isSignedAs(tokenKey)) return PASSED
  for (const { publicKey } of await chain.getKeys({ id: token.issuer, signal }))
    if (await isSignedAs(publicKey)) return PASSED
  return mismatch(
    record.attester === token.issuer
      ? "No key of the issuer's signed the Commit"
      : "The attester is neither the issuer nor the address of an issuer's key that signed the Commit",
  )
}

/** For the owner, the TypeScript SDK commits the issuer's ID as hex text. */
function ownersOf(token: Token): string[] {
  return [token.subject, Buffer.from(token.issuer).toString('hex')]
}

function rootNotFound(first: number, end: number): Outcome {
  return outcome(
    'unchecked',
    'ROOT_NOT_FOUND',
    `The proof's root is in none of ${end - first} blocks from height ${first}`,
  )
}

function readTransaction(hex: string): Transaction | undefined {
  try {
    return Transaction.fromHex(hex)
  } catch (error) {
    if (hasCode(error, 'MALFORMED', 'LIMIT_EXCEEDED')) return undefined
    throw error
  }
}
