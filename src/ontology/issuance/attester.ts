import { AnonCredsError } from '../../support/errors'
import { quote } from '../../support/arguments'
import { hasCode } from '../bytes'
import type { Chain } from '../chain/chain'
import type { ContractCall } from '../chain/script'
import type { Identity } from '../identity'
import { MerkleProof } from '../merkle-proof'
import { Token } from '../token'
import type { Entry, Register } from './register'

/** The SDKs' contract, which takes a Commit or a Revoke from anyone in any name. */
const UNGUARDED_CONTRACT = '36bb5c053b6b839c8f6b923fe852f91239b9fccc'

/**
 * Brings the chain into line with the register. The intent is always recorded before the chain is touched, so
 * that any step can be repeated after a crash, or by two processes at once.
 * @internal
 */
export class Attester {
  constructor(
    private readonly identity: Identity,
    private readonly chain: Chain,
    private readonly register: Register,
  ) {}

  /** Finishes whatever an entry is waiting for. */
  async settle(entry: Entry, signal: AbortSignal | undefined): Promise<Entry> {
    const token = Token.parse(entry.token)
    if (entry.state === 'attesting') {
      const proof =
        entry.contract === undefined ? undefined : await this.#commit(token, entry.contract, signal)
      const finished = (proof && entry.wantsProof ? token.withProof(proof) : token).toString()
      entry = await this.register.update(token.id, ({ state }) =>
        state === 'attesting' ? { state: 'issued', token: finished } : undefined,
      )
    }
    if (entry.revokedAt === undefined) return entry
    if (entry.contract !== undefined)
      await this.#revoke(token, entry.contract, entry.commits.length > 0, signal)
    return this.register.update(token.id, ({ state }) =>
      state === 'revoking' ? { state: 'revoked' } : undefined,
    )
  }

  async #commit(token: Token, contract: string, signal: AbortSignal | undefined): Promise<MerkleProof> {
    const { identity, chain, register } = this
    const query = { contract, credentialId: token.id, signal }
    let record = await chain.getStatus(query)
    if (record.status === 'not-attested') {
      const call = {
        method: 'Commit',
        contract,
        credentialId: token.id,
        attester: identity.id,
        owner: token.subject,
      } as const
      const transaction = await chain.prepare({ call, identity })
      await register.update(token.id, ({ commits, revokedAt }) => {
        if (revokedAt !== undefined && commits.length === 0) throw revoked(token.id)
        return { commits: [...commits, transaction.hash] }
      })
      const rejection = await chain.send({ transaction, signal }).then(() => undefined, keepRejection)
      record = await chain.getStatus(query)
      if (record.status === 'not-attested')
        throw rejection ?? new AnonCredsError('CHAIN_ERROR', 'The chain has lost a Commit')
    }
    const entry = await register.get(token.id)
    if (record.status === 'revoked' && entry?.revokedAt === undefined) throw revoked(token.id)
    for (const transactionHash of record.attester === identity.id ? (entry?.commits ?? []) : []) {
      const proof = await MerkleProof.fetch({ chain, transactionHash, contract, signal })
      if (proof) return proof
    }
    throw new AnonCredsError(
      'ALREADY_EXISTS',
      `The id ${quote(token.id)} was committed by another transaction`,
    )
  }

  async #revoke(
    token: Token,
    contract: string,
    wasSent: boolean,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    const { identity, chain } = this
    const credentialId = token.id
    // A Commit may still be on its way to a block. Taking the id first leaves it nothing to attest.
    const isFree = async () =>
      (await chain.getStatus({ contract, credentialId, signal })).status === 'not-attested'
    if (wasSent && (await isFree())) await this.#commit(token, contract, signal)
    if (contract === UNGUARDED_CONTRACT && (await isFree())) {
      // Whoever holds the withdrawn draft could commit it in the issuer's name. The owner has not agreed to be named
      // on the chain, so the issuer stands in.
      const { id } = identity
      const rejection = await this.#send(
        { method: 'Commit', contract, credentialId, attester: id, owner: id },
        signal,
      )
      if (rejection && (await isFree())) throw rejection
    }
    const stands = async () => {
      const record = await chain.getStatus({ contract, credentialId, signal })
      return record.status === 'attested' && record.attester === identity.id
    }
    if (!(await stands())) return
    const rejection = await this.#send(
      { method: 'Revoke', contract, credentialId, attester: identity.id },
      signal,
    )
    if (rejection && (await stands())) throw rejection
  }

  /** Gives the chain's rejection, if there was one. */
  async #send(call: ContractCall, signal: AbortSignal | undefined): Promise<AnonCredsError | undefined> {
    const transaction = await this.chain.prepare({ call, identity: this.identity })
    return this.chain.send({ transaction, signal }).then(() => undefined, keepRejection)
  }
}

/** A rejection may only mean that another process did the same thing first, so the chain is asked again. */
function keepRejection(error: unknown): AnonCredsError {
  if (hasCode(error, 'TRANSACTION_REJECTED')) return error
  throw error
}

/** @internal */
export function revoked(credentialId: string): AnonCredsError {
  return new AnonCredsError('CREDENTIAL_REVOKED', `The credential ${quote(credentialId)} has been revoked`)
}
