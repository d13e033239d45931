// Readers of a node's answers. Each throws `MALFORMED` for a shape that it does not know.
import { isRecord } from '../../support/arguments'
import { fromHex, hasCode, isHex, malformed, Reader } from '../bytes'
import { parseKeyId, readAttester } from '../ids'
import { parseObject } from '../json'
import { PublicKey } from '../keys'
import { directionsOf, MAX_HEIGHT } from '../merkle'
import { CURVE_FACTS, type Curve } from '../schemes'
import type { Attestation, Block, Inclusion } from './chain'

const ARRAY_OF_FOUR = Buffer.of(0x80, 4)
const CURVE_OF_KEY_TYPE = new Map<unknown, Curve>([
  ['EcdsaSecp224r1VerificationKey2019', 'P-224'],
  ['EcdsaSecp256r1VerificationKey2019', 'P-256'],
  ['EcdsaSecp384r1VerificationKey2019', 'P-384'],
  ['EcdsaSecp521r1VerificationKey2019', 'P-521'],
  ['EcdsaSecp256k1VerificationKey2019', 'secp256k1'],
  ['SM2VerificationKey2019', 'SM2'],
  ['Ed25519VerificationKey2018', 'Ed25519'],
])

/** What running a transaction without recording it gave. @internal */
export function readExecution(result: unknown): { succeeded: boolean; gas: number; output: Buffer } {
  const { State, Gas, Result } = object(result)
  if (typeof State !== 'number' || typeof Gas !== 'number') throw malformed('A result has no state or gas')
  return { succeeded: State === 1, gas: Gas, output: State === 1 ? fromHex(Result, 'A result') : Buffer.of() }
}

/** @internal */
export function readKeyState(output: Buffer): 'in-use' | 'revoked' | undefined {
  const state = output.toString()
  if (state === '' || state === 'not exist') return undefined
  if (state === 'revoked') return state
  if (state === 'in use') return 'in-use'
  throw malformed("A key's state is unknown")
}

/** The keys in an ONT ID's document, but for any that no scheme here can use. @internal */
export function readKeys(output: Buffer, id: string): { keyId: string; publicKey: PublicKey }[] {
  if (output.length === 0) return []
  return array(parseObject(output, 'The document').publicKey ?? []).flatMap((entry) => {
    const { id: keyId, type, publicKeyHex } = object(entry)
    if (parseKeyId(keyId)?.id !== id || !isHex(publicKeyHex)) throw malformed('The document has a stray key')
    const curve = CURVE_OF_KEY_TYPE.get(type)
    try {
      return curve
        ? { keyId: keyId as string, publicKey: PublicKey.fromHex(CURVE_FACTS[curve].prefix + publicKeyHex) }
        : []
    } catch (error) {
      if (hasCode(error, 'MALFORMED')) return []
      throw error
    }
  })
}

/** @internal */
export function readAttestation(output: Buffer, credentialId: string): Attestation {
  if (output.length === 0) return { status: 'not-attested' }
  if (!output.subarray(0, 2).equals(ARRAY_OF_FOUR)) throw malformed("The contract's status names no attester")
  const reader = new Reader(output.subarray(2))
  const item = () => {
    reader.integer() // The item's type.
    return reader.sized()
  }
  const [id, attester, owner, status] = [item(), item(), item(), item().toString('hex')]
  if (!reader.done || !id.equals(Buffer.from(credentialId)) || !['', '00', '01'].includes(status))
    throw malformed("The contract's status is not this credential's")
  return {
    status: status === '01' ? 'attested' : 'revoked',
    attester: readAttester(attester),
    owner: owner.toString(),
  }
}

/** @internal */
export function readBlock(result: unknown): Block {
  const { Header, Transactions } = object(result)
  return {
    transactionHashes: array(Transactions ?? []).map((transaction) => hash(object(transaction).Hash)),
    transactionsRoot: hash(object(Header).TransactionsRoot),
    blockRoot: hash(object(Header).BlockRoot),
  }
}

/** @internal */
export function readInclusion(result: unknown): Inclusion {
  const { BlockHeight, CurBlockHeight, TargetHashes } = object(result)
  const [blockHeight, last, hashes] = [height(BlockHeight), height(CurBlockHeight), array(TargetHashes ?? [])]
  const directions = directionsOf(blockHeight, last)
  if (blockHeight > last || hashes.length !== directions.length)
    throw malformed('A Merkle proof does not fit its heights')
  return {
    blockHeight,
    nodes: directions.map((Direction, level) => ({ Direction, TargetHash: hash(hashes[level]) })),
  }
}

function object(value: unknown): Record<string, unknown> {
  if (isRecord(value)) return value
  throw malformed('An object is missing')
}

function array(value: unknown): unknown[] {
  if (Array.isArray(value)) return value
  throw malformed('An array is missing')
}

function hash(value: unknown): string {
  if (isHex(value, 32)) return value.toLowerCase()
  throw malformed('A hash is missing')
}

function height(value: unknown): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= MAX_HEIGHT) return value
  throw malformed('A height is missing')
}
