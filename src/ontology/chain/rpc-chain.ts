import { setTimeout as sleep } from 'node:timers/promises'
import { AnonCredsError } from '../../support/errors'
import type { NetworkOptions } from '../../support/net'
import { checkInteger, checkOptions } from '../../support/arguments'
import { throwIfAborted } from '../../support/jobs'
import { checkHex, fromHex, hasCode } from '../bytes'
import { checkIdentity, type Identity } from '../identity'
import { checkKeyId, checkOntId } from '../ids'
import { checkPrivateKey, type PrivateKey, type PublicKey } from '../keys'
import { MAX_HEIGHT } from '../merkle'
import type { Attestation, Block, Chain, ChainKey, Inclusion } from './chain'
import { NODE_ERRORS, NodeError, RpcNode } from './rpc-node'
import {
  readAttestation,
  readBlock,
  readExecution,
  readInclusion,
  readKeys,
  readKeyState,
} from './rpc-replies'
import { identityScript, statusScript, type ContractCall } from './script'
import { checkSendable, Transaction } from './transaction'

const MAX_DELAY_MS = 2 ** 31 - 1
const DRY_RUN = 1
const AS_JSON = 1

/** These options connect an {@link RpcChain} to a node. */
export interface RpcChainOptions {
  /** This is the node's JSON-RPC URL; nodes listen on port 20336. It may be private or plain HTTP. */
  url: string
  /** This is the fee of each transaction, needed only for sending. The signer pays unless `payer` is given. */
  gas?: { price: number; limit: number; payer?: PrivateKey }
  /** The chain waits this many milliseconds for a transaction's block. The default is two minutes. */
  confirmTimeoutMs?: number
  /** The chain asks for that block at this interval, in milliseconds. The default is one second. */
  pollIntervalMs?: number
  /** These settings give the time limit of one request, name resolution and extra certificates. */
  network?: Pick<NetworkOptions, 'timeoutMs' | 'lookup' | 'extraCa'>
}

/**
 * This is a real chain, through one node's JSON-RPC interface. The node is trusted to tell the truth.
 *
 * @example
 * const chain = new RpcChain({ url: 'https://node.example:20336', gas: { price: 2500, limit: 50_000 } })
 */
export class RpcChain implements Chain {
  readonly #node: RpcNode
  readonly #gas: RpcChainOptions['gas']
  readonly #confirmTimeoutMs: number
  readonly #pollIntervalMs: number

  /** Checks the options. It does not contact the node until the first call. */
  constructor(options: RpcChainOptions) {
    checkOptions(options, ['url', 'gas', 'confirmTimeoutMs', 'pollIntervalMs', 'network'])
    const { url, gas, confirmTimeoutMs = 120_000, pollIntervalMs = 1000, network = {} } = options
    this.#node = new RpcNode(url, network)
    this.#confirmTimeoutMs = checkInteger(confirmTimeoutMs, 'confirmTimeoutMs', 1, MAX_DELAY_MS)
    this.#pollIntervalMs = checkInteger(pollIntervalMs, 'pollIntervalMs', 1, MAX_DELAY_MS)
    if (gas === undefined) return
    const { price, limit, payer } = checkOptions(gas, ['price', 'limit', 'payer'], 'gas')
    this.#gas = {
      price: checkInteger(price, 'gas.price'),
      limit: checkInteger(limit, 'gas.limit'),
      payer: payer === undefined ? undefined : checkPrivateKey(payer, 'gas.payer'),
    }
  }

  /** Gives one key of an ONT ID, with its state. */
  async getKey({ keyId, signal }: { keyId: string; signal?: AbortSignal }): Promise<ChainKey | undefined> {
    const { id, index } = checkKeyId(keyId)
    const publicKey = (await this.getKeys({ id, signal })).find((key) => key.keyId === keyId)?.publicKey
    const status = await this.#query(identityScript('getKeyState', id, index), readKeyState, signal).catch(
      (error: unknown) => {
        // The contract fails on an index that the ID does not have.
        if (!publicKey && error instanceof NodeError && error.number === NODE_ERRORS.contractFailed)
          return undefined
        throw error
      },
    )
    if (status !== 'in-use') return status && { status, publicKey }
    if (publicKey) return { status, publicKey }
    throw new AnonCredsError('CHAIN_ERROR', `The node has ${keyId} in use, but gives no usable key for it`)
  }

  /** Gives the keys that an ONT ID has in use. An ID that is not registered has none. */
  async getKeys({
    id,
    signal,
  }: {
    id: string
    signal?: AbortSignal
  }): Promise<{ keyId: string; publicKey: PublicKey }[]> {
    return this.#query(
      identityScript('getDocumentJson', checkOntId(id, 'id')),
      (output) => readKeys(output, id),
      signal,
    )
  }

  /** Gives what the attestation contract holds for a credential, by calling its GetStatus. */
  async getStatus(options: {
    contract: string
    credentialId: string
    signal?: AbortSignal
  }): Promise<Attestation> {
    const { contract, credentialId, signal } = options
    return this.#query(
      statusScript(contract, credentialId),
      (output) => readAttestation(output, credentialId),
      signal,
    )
  }

  /** Gives the block at a height. */
  async getBlock({ height, signal }: { height: number; signal?: AbortSignal }): Promise<Block | undefined> {
    return this.#node.find(
      'getblock',
      [checkInteger(height, 'height', 0, MAX_HEIGHT), AS_JSON],
      readBlock,
      signal,
    )
  }

  /** Gives a transaction that is in a block, serialised in hex. */
  async getTransaction({
    hash,
    signal,
  }: {
    hash: string
    signal?: AbortSignal
  }): Promise<string | undefined> {
    const read = (result: unknown) => fromHex(result, 'The transaction').toString('hex')
    return this.#node.find('getrawtransaction', [checkHex(hash, 'hash', 32)], read, signal)
  }

  /** Gives the height of a transaction's block, and that block's Merkle path. */
  async getInclusion({
    hash,
    signal,
  }: {
    hash: string
    signal?: AbortSignal
  }): Promise<Inclusion | undefined> {
    return this.#node.find('getmerkleproof', [checkHex(hash, 'hash', 32)], readInclusion, signal)
  }

  /** Signs a Commit or a Revoke with this chain's fees. It sends nothing, so the hash can be recorded first. */
  async prepare(options: { call: ContractCall; identity: Identity }): Promise<Transaction> {
    const { privateKey } = checkIdentity(checkOptions(options, ['call', 'identity']).identity)
    if (!this.#gas)
      throw new AnonCredsError('INVALID_ARGUMENT', 'An RpcChain needs `gas` to send transactions')
    const { price, limit, payer = privateKey } = this.#gas
    const signers =
      payer.publicKey.toHex() === privateKey.publicKey.toHex() ? [privateKey] : [payer, privateKey]
    return Transaction.sign({ call: options.call, signers, gasPrice: price, gasLimit: limit })
  }

  /**
   * Sends a transaction, and resolves once it is in a block and has had its effect. Otherwise it throws
   * `TRANSACTION_REJECTED`.
   */
  async send(options: {
    transaction: Transaction | string
    signal?: AbortSignal
  }): Promise<{ blockHeight: number }> {
    const { signal } = checkOptions(options, ['transaction', 'signal'])
    const transaction = Transaction.from(options.transaction)
    const { method, contract, credentialId, attester } = checkSendable(transaction)
    // A transaction that fails in a block still costs its fee, so it is tried first.
    const trial = await this.#node
      .call('sendrawtransaction', [transaction.toHex(), DRY_RUN], readExecution, signal)
      .catch(asRejection)
    if (!trial.output.some((byte) => byte !== 0)) throw rejected(`The contract refuses this ${method}`)
    if (trial.gas > transaction.gasLimit)
      throw rejected(`The ${method} needs ${trial.gas} gas, which is over its limit`)
    await this.#submit(transaction, signal)
    const { blockHeight } = await this.#confirm(transaction.hash, signal)
    const record = await this.getStatus({ contract, credentialId, signal })
    if (
      record.status === 'not-attested' ||
      record.attester !== attester ||
      (method === 'Revoke' && record.status !== 'revoked')
    )
      throw rejected(`The ${method} is in block ${blockHeight}, but had no effect`)
    return { blockHeight }
  }

  async #query<T>(script: Buffer, read: (output: Buffer) => T, signal: AbortSignal | undefined): Promise<T> {
    const readOutput = (result: unknown) => {
      const { succeeded, output } = readExecution(result)
      if (!succeeded) throw new AnonCredsError('CHAIN_ERROR', 'The node could not run a query')
      return read(output)
    }
    return this.#node.call(
      'sendrawtransaction',
      [Transaction.query(script).toHex(), DRY_RUN],
      readOutput,
      signal,
    )
  }

  async #submit(transaction: Transaction, signal: AbortSignal | undefined): Promise<void> {
    try {
      await this.#node.call('sendrawtransaction', [transaction.toHex()], () => undefined, signal)
    } catch (error) {
      // One that was sent before, by a caller or a proxy that tried again, is still on its way to a block.
      if (!(error instanceof NodeError && NODE_ERRORS.duplicate.includes(error.number))) asRejection(error)
    }
  }

  async #confirm(hash: string, signal: AbortSignal | undefined): Promise<Inclusion> {
    const deadline = performance.now() + this.#confirmTimeoutMs
    for (let cause: unknown; ;) {
      try {
        const inclusion = await this.getInclusion({ hash, signal })
        if (inclusion) return inclusion
      } catch (error) {
        // The transaction is out, so a lost answer is no reason to stop waiting for it.
        if (!hasCode(error, 'CHAIN_UNAVAILABLE')) throw error
        cause = error
      }
      const left = deadline - performance.now()
      if (left <= 0)
        throw new AnonCredsError(
          'TRANSACTION_UNCONFIRMED',
          `The transaction ${hash} was sent, but is in no block yet`,
          { cause },
        )
      await sleep(Math.min(this.#pollIntervalMs, left), undefined, { signal }).catch(() =>
        throwIfAborted(signal),
      )
    }
  }
}

function rejected(message: string): AnonCredsError {
  return new AnonCredsError('TRANSACTION_REJECTED', message)
}

function asRejection(error: unknown): never {
  throw error instanceof NodeError && error.code === 'CHAIN_ERROR' ? rejected(error.message) : error
}
