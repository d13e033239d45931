import { AnonCredsError } from '../../support/errors'
import { MemoryStore } from '../../store/memory-store'
import { checkStore } from '../../store/option'
import { retryOnConflict } from '../../store/records'
import type { Store } from '../../store/store'
import { checkInteger, checkOptions, quote } from '../../support/arguments'
import { throwIfAborted } from '../../support/jobs'
import { checkHex, digestOf } from '../bytes'
import { checkIdentity, type Identity } from '../identity'
import { checkCredentialId, checkKeyId, checkOntId } from '../ids'
import { PublicKey } from '../keys'
import { readStored, toStored } from '../stored'
import type { Attestation, Block, Chain, ChainKey, Inclusion } from './chain'
import { nextBlock, onTheLeft, readBlock } from './embedded-blocks'
import type { ContractCall } from './script'
import { checkSendable, Transaction } from './transaction'

const IDS = 'ontology.chain-ids'
const ATTESTATIONS = 'ontology.chain-attestations'
const TRANSACTIONS = 'ontology.chain-transactions'
const MAX_KEYS = 256

interface StoredKey {
  publicKey: string
  revoked: boolean
}

interface StoredTransaction {
  hex: string
  blockHeight: number
}

/**
 * This is a chain kept in a store, for development and for closed systems. It runs real, signed transactions, one
 * to a block. It has no consensus: whoever can write to the store can rewrite it.
 *
 * @example
 * const chain = new EmbeddedChain({ store })
 * await chain.register({ identity })
 */
export class EmbeddedChain implements Chain {
  /** This is the address of its attestation contract, which is the same on every embedded chain. */
  readonly contract: string = '75fa2cae7764d0e580a90ba76e7a7d733ebcc2bf'
  readonly #store: Store

  /** Chains on one store are one chain, even in different processes. `store` defaults to memory. */
  constructor(options: { store?: Store } = {}) {
    this.#store = checkStore(checkOptions(options, ['store']).store ?? new MemoryStore())
  }

  /** Registers an ONT ID with its first key. An ID that is taken is `ALREADY_EXISTS`. */
  async register(options: { identity: Identity }): Promise<void> {
    const { id, keyId, publicKey } = checkIdentity(checkOptions(options, ['identity']).identity)
    if (checkKeyId(keyId).index !== 1)
      throw new AnonCredsError('INVALID_ARGUMENT', 'An ONT ID is registered with the key id #keys-1')
    const value = toStored({ keys: [{ publicKey: publicKey.toHex(), revoked: false }] })
    if (!(await this.#store.commit([{ collection: IDS, id, value, ifRevision: null }])))
      throw new AnonCredsError('ALREADY_EXISTS', `${id} is already registered`)
  }

  /** Adds a key to the identity's ONT ID, and gives the new key's id. */
  async addKey(options: { identity: Identity; publicKey: PublicKey | string }): Promise<string> {
    const identity = checkIdentity(checkOptions(options, ['identity', 'publicKey']).identity)
    const publicKey = PublicKey.from(options.publicKey).toHex()
    const keys = await this.#changeKeys(identity, (keys) => {
      if (keys.some((key) => key.publicKey === publicKey))
        throw new AnonCredsError('ALREADY_EXISTS', `${identity.id} has, or once had, this key`)
      if (keys.length >= MAX_KEYS)
        throw new AnonCredsError('LIMIT_EXCEEDED', `An ONT ID can have ${MAX_KEYS} keys`)
      keys.push({ publicKey, revoked: false })
    })
    return `${identity.id}#keys-${keys.length}`
  }

  /** Revokes a key of the identity's ONT ID for good. With its last key, an ID loses all power to act. */
  async revokeKey(options: { identity: Identity; keyId: string }): Promise<void> {
    const identity = checkIdentity(checkOptions(options, ['identity', 'keyId']).identity)
    const { id, index } = checkKeyId(options.keyId)
    if (id !== identity.id) throw new AnonCredsError('NOT_AUTHORIZED', `The key is not one of ${identity.id}`)
    await this.#changeKeys(identity, (keys) => {
      const key = keys[index - 1]
      if (!key) throw new AnonCredsError('NOT_FOUND', `${id} has no key ${index}`)
      key.revoked = true
    })
  }

  /** Gives one key of an ONT ID, with its state. */
  async getKey({ keyId }: { keyId: string }): Promise<ChainKey | undefined> {
    const { id, index } = checkKeyId(keyId)
    const key = (await this.#readKeys(id)).keys[index - 1]
    return key && { status: key.revoked ? 'revoked' : 'in-use', publicKey: PublicKey.fromHex(key.publicKey) }
  }

  /** Gives the keys that an ONT ID has in use. An ID that is not registered has none. */
  async getKeys({ id }: { id: string }): Promise<{ keyId: string; publicKey: PublicKey }[]> {
    return (await this.#readKeys(checkOntId(id, 'id'))).keys.flatMap(({ publicKey, revoked }, position) =>
      revoked ? [] : { keyId: `${id}#keys-${position + 1}`, publicKey: PublicKey.fromHex(publicKey) },
    )
  }

  /** Gives what the attestation contract holds for a credential, by calling its GetStatus. */
  async getStatus({
    contract,
    credentialId,
  }: {
    contract: string
    credentialId: string
  }): Promise<Attestation> {
    if (checkHex(contract, 'contract', 20) !== this.contract)
      throw new AnonCredsError('CHAIN_ERROR', `The chain has no contract ${contract}`)
    const { value } = await readStored<Attestation>(
      this.#store,
      ATTESTATIONS,
      digestOf(checkCredentialId(credentialId)),
    )
    return value ?? { status: 'not-attested' }
  }

  /** Gives the block at a height. */
  async getBlock({ height }: { height: number }): Promise<Block | undefined> {
    const block = await readBlock(this.#store, checkInteger(height, 'height'))
    return (
      block && {
        transactionHashes: block.transactionHashes,
        transactionsRoot: block.transactionsRoot,
        blockRoot: block.blockRoot,
      }
    )
  }

  /** Gives a transaction that is in a block, serialised in hex. */
  async getTransaction({ hash }: { hash: string }): Promise<string | undefined> {
    return (await this.#readTransaction(hash))?.hex
  }

  /** Gives the height of a transaction's block, and that block's Merkle path. */
  async getInclusion({ hash }: { hash: string }): Promise<Inclusion | undefined> {
    const transaction = await this.#readTransaction(hash)
    const block = transaction && (await readBlock(this.#store, transaction.blockHeight))
    return block && { blockHeight: block.height, nodes: onTheLeft(block.siblings) }
  }

  /** Signs a Commit or a Revoke with this chain's fees. It sends nothing, so the hash can be recorded first. */
  async prepare(options: { call: ContractCall; identity: Identity }): Promise<Transaction> {
    const { call, identity } = checkOptions(options, ['call', 'identity'])
    return Transaction.sign({ call, signers: [checkIdentity(identity).privateKey], gasPrice: 0, gasLimit: 0 })
  }

  /**
   * Sends a transaction, and resolves once it is in a block and has had its effect. Otherwise it throws
   * `TRANSACTION_REJECTED`.
   */
  async send(options: {
    transaction: Transaction | string
    signal?: AbortSignal
  }): Promise<{ blockHeight: number }> {
    const transaction = Transaction.from(checkOptions(options, ['transaction', 'signal']).transaction)
    const call = checkSendable(transaction)
    if (call.contract !== this.contract) throw rejected(`The chain has no contract ${call.contract}`)
    const id = digestOf(call.credentialId)
    return retryOnConflict(async () => {
      throwIfAborted(options.signal)
      const { keys, revision: keysRevision } = await this.#readKeys(checkOntId(call.attester, 'attester'))
      if (!(await isSignedByAny(transaction, keys)))
        throw rejected(`No key that ${call.attester} has in use signed the transaction`)
      const { value, revision } = await readStored<Attestation>(this.#store, ATTESTATIONS, id)
      const attestation = execute(call, value)
      const { height: blockHeight, change } = await nextBlock(this.#store, [transaction.hash])
      const committed = await this.#store.commit([
        change,
        { collection: ATTESTATIONS, id, value: toStored(attestation), ifRevision: revision },
        {
          collection: TRANSACTIONS,
          id: transaction.hash,
          value: toStored({ hex: transaction.toHex(), blockHeight }),
        },
        // Unchanged, but it makes the write fail if the signing key has been revoked since it was read.
        { collection: IDS, id: call.attester, value: toStored({ keys }), ifRevision: keysRevision },
      ])
      return committed && { blockHeight }
    })
  }

  async #changeKeys(identity: Identity, change: (keys: StoredKey[]) => void): Promise<StoredKey[]> {
    const { id, index } = checkKeyId(identity.keyId)
    return retryOnConflict(async () => {
      const { keys, revision } = await this.#readKeys(id)
      const signer = keys[index - 1]
      if (signer?.publicKey !== identity.publicKey.toHex() || signer.revoked)
        throw new AnonCredsError(
          'NOT_AUTHORIZED',
          `The chain does not have this key in use as ${identity.keyId}`,
        )
      change(keys)
      return (
        (await this.#store.commit([
          { collection: IDS, id, value: toStored({ keys }), ifRevision: revision },
        ])) && keys
      )
    })
  }

  async #readKeys(id: string): Promise<{ keys: StoredKey[]; revision: string | null }> {
    const { value, revision } = await readStored<{ keys: StoredKey[] }>(this.#store, IDS, id)
    return { keys: value?.keys ?? [], revision }
  }

  async #readTransaction(hash: string): Promise<StoredTransaction | undefined> {
    return (await readStored<StoredTransaction>(this.#store, TRANSACTIONS, checkHex(hash, 'hash', 32))).value
  }
}

/** The attestation contract, once the caller is known to be `call.attester`. */
function execute(call: ContractCall, current: Attestation | undefined): Attestation {
  const name = quote(call.credentialId)
  if (call.method === 'Commit') {
    if (current) throw rejected(`The credential ${name} has already been committed`)
    return { status: 'attested', attester: call.attester, owner: call.owner }
  }
  if (current?.status !== 'attested') throw rejected(`The credential ${name} is not attested`)
  if (current.attester !== call.attester)
    throw rejected(`Only its attester can revoke the credential ${name}`)
  return { ...current, status: 'revoked' }
}

async function isSignedByAny(transaction: Transaction, keys: StoredKey[]): Promise<boolean> {
  for (const { publicKey, revoked } of keys)
    if (!revoked && (await transaction.isSignedBy(publicKey))) return true
  return false
}

function rejected(message: string): AnonCredsError {
  return new AnonCredsError('TRANSACTION_REJECTED', message)
}
