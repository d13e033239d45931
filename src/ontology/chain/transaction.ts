import { randomInt } from 'node:crypto'
import { AnonCredsError } from '../../support/errors'
import { checkArray, checkInteger, checkOptions } from '../../support/arguments'
import { fromHex, fromReversedHex, malformed, Reader, sha256, toReversedHex, withLength } from '../bytes'
import { checkPrivateKey, PublicKey, type PrivateKey } from '../keys'
import { ALGORITHMS } from '../schemes'
import { callScript, push, readCall, type ContractCall } from './script'

/** Version 0, type Invoke. */
const INVOKE = Buffer.of(0x00, 0xd1)
/** The nonce, the gas price and limit, and the payer. */
const HEAD_LENGTH = 4 + 8 + 8 + 20
// A node's own limits.
const MAX_BYTES = 1024 * 1024
const MAX_SIGNERS = 16

/** These options describe a transaction for {@link Transaction.sign}. */
export interface SignTransactionOptions {
  /** This is the Commit or the Revoke to make. */
  call: ContractCall
  /** These keys sign the transaction, and the first one pays for it. */
  signers: readonly PrivateKey[]
  /** This is the price that is offered for each unit of gas. */
  gasPrice: number
  /** The transaction may use at most this much gas. */
  gasLimit: number
  /** This 32-bit number tells equal transactions apart. It is random by default. */
  nonce?: number
}

/**
 * This is a transaction that invokes a contract.
 *
 * @example
 * const { call } = Transaction.fromHex(await chain.getTransaction({ hash: token.proof.transactionHash }))
 */
export class Transaction {
  /** This is the transaction's hash, as nodes print it. It covers everything but the signatures. */
  readonly hash: string
  /** This says what the transaction does, if it is exactly one Commit or Revoke. */
  readonly call: Readonly<ContractCall> | undefined
  /** @internal */
  readonly gasLimit: number
  readonly #bytes: Buffer
  readonly #witnesses: { signatures: Buffer; keys: Buffer }[] = []

  private constructor(bytes: Buffer) {
    const reader = new Reader((this.#bytes = bytes))
    if (!reader.bytes(2).equals(INVOKE)) throw malformed('The transaction does not invoke a NeoVM contract')
    this.gasLimit = Number(reader.bytes(HEAD_LENGTH).readBigUInt64LE(12))
    this.call = Object.freeze(readCall(reader.sized()))
    if (reader.length() !== 0) throw malformed('The transaction has attributes')
    this.hash = toReversedHex(sha256(sha256(bytes.subarray(0, reader.offset))))
    const count = reader.length()
    if (count > MAX_SIGNERS) throw malformed(`The transaction has over ${MAX_SIGNERS} signers`)
    while (this.#witnesses.length < count)
      this.#witnesses.push({ signatures: reader.sized(), keys: reader.sized() })
    if (!reader.done) throw malformed('The transaction has bytes after its end')
    Object.freeze(this)
  }

  /** Reads a serialised transaction, or throws `MALFORMED` or `LIMIT_EXCEEDED`. */
  static fromHex(hex: string): Transaction {
    if (hex?.length > 2 * MAX_BYTES)
      throw new AnonCredsError('LIMIT_EXCEEDED', `The transaction is over ${MAX_BYTES} bytes`)
    return new Transaction(fromHex(hex, 'The transaction'))
  }

  /** Does the same as {@link Transaction.fromHex}. */
  static fromJSON(json: string): Transaction {
    return Transaction.fromHex(json)
  }

  /** @internal */
  static from(transaction: Transaction | string): Transaction {
    return transaction instanceof Transaction ? transaction : Transaction.fromHex(transaction)
  }

  /** Builds and signs a Commit or a Revoke. */
  static async sign(options: SignTransactionOptions): Promise<Transaction> {
    const {
      call,
      gasPrice,
      gasLimit,
      nonce = randomInt(2 ** 32),
    } = checkOptions(options, ['call', 'signers', 'gasPrice', 'gasLimit', 'nonce'])
    const signers = checkArray(options.signers, 'signers').map((key) => checkPrivateKey(key, 'signers'))
    checkInteger(signers.length, 'signers.length', 1, MAX_SIGNERS)
    const head = Buffer.alloc(HEAD_LENGTH)
    head.writeUInt32LE(checkInteger(nonce, 'nonce', 0, 2 ** 32 - 1))
    head.writeBigUInt64LE(BigInt(checkInteger(gasPrice, 'gasPrice')), 4)
    head.writeBigUInt64LE(BigInt(checkInteger(gasLimit, 'gasLimit')), 12)
    signers[0]?.publicKey.address().copy(head, 20)
    const unsigned = serialise(head, callScript(call))
    const digest = sha256(sha256(unsigned))
    const parts = [unsigned, Buffer.of(signers.length)]
    for (const key of signers)
      parts.push(
        withLength(push(await key.sign(key.defaultAlgorithm, digest))),
        withLength(key.publicKey.script()),
      )
    return new Transaction(Buffer.concat(parts))
  }

  /** An unsigned transaction, for a node to run without recording it. @internal */
  static query(script: Buffer): Transaction {
    return new Transaction(Buffer.concat([serialise(Buffer.alloc(HEAD_LENGTH), script), Buffer.of(0)]))
  }

  /**
   * Tells whether the transaction holds a valid signature by this key alone. A share of a multi-signature does not
   * count.
   */
  async isSignedBy(publicKey: PublicKey | string): Promise<boolean> {
    const key = PublicKey.from(publicKey)
    const script = key.script()
    for (const { signatures, keys } of this.#witnesses) {
      if (!keys.equals(script)) continue
      const signature = [1, 2]
        .map((start) => signatures.subarray(start))
        .find((data) => push(data).equals(signatures))
      const algorithm = signature?.length === 64 ? 'ES256' : ALGORITHMS[signature?.[0] ?? -1]
      if (signature && algorithm && (await key.verify(algorithm, fromReversedHex(this.hash), signature)))
        return true
    }
    return false
  }

  /** Gives the bytes that a node takes, in hex. */
  toHex(): string {
    return this.#bytes.toString('hex')
  }

  /** Gives the same as {@link Transaction.toHex}. */
  toJSON(): string {
    return this.toHex()
  }
}

/** The call of a transaction that is about to be sent. @internal */
export function checkSendable({ call }: Transaction): ContractCall {
  if (call) return call
  throw new AnonCredsError('INVALID_ARGUMENT', '`transaction` must be a Commit or a Revoke')
}

function serialise(head: Buffer, script: Buffer): Buffer {
  const noAttributes = Buffer.of(0)
  return Buffer.concat([INVOKE, head, withLength(script), noAttributes])
}
