import { AnonCredsError } from '../../support/errors'
import { MemoryStore } from '../../store/memory-store'
import type { Store } from '../../store/store'
import { checkStore } from '../../store/option'
import { checkFlag, checkOptions } from '../../support/arguments'
import { Calls } from '../../support/calls'
import { checkSignal, throwIfAborted } from '../../support/jobs'
import { checkHex } from '../bytes'
import { checkChain, type Chain } from '../chain/chain'
import { checkListUrl, type Revocation } from '../dialects'
import { checkIdentity, type Identity } from '../identity'
import { currentTime } from '../json'
import { RevocationList } from '../revocation-list'
import { checkChoice } from '../schemes'
import { CONTENT_FIELDS, Token, type CredentialContent } from '../token'
import { Attester, revoked } from './attester'
import { readCountersignature, readRequest, sealToken, type CredentialRequest } from './messages'
import { notIssued, Register, STATES, type Entry, type IssuedState } from './register'

/** These options say who an {@link Issuer} is, and where it keeps its records. */
export interface IssuerOptions {
  /** The issuer signs as this ONT ID. The chain must have its key in use. */
  identity: Identity
  /** The issuer attests and revokes on this chain. */
  chain: Chain
  /**
   * This is the attestation contract's address. You need it unless every credential is a plain JWT that does not
   * use it.
   */
  contract?: string
  /** This store holds what was issued, claims included. The default is memory, which is lost at exit. */
  store?: Store
}

/** These options say what to issue, and how it can be revoked. */
export interface IssueOptions extends CredentialContent {
  /** This says where a revocation will be recorded. The default is the issuer's contract. */
  revocation?: { type: 'contract' } | { type: 'list'; url: string } | { type: 'none' }
}

/** This is an issuer's record of one credential. */
export interface IssuedCredential {
  /** This says how far the credential has come. */
  state: IssuedState
  /** This is the credential, with its proof once it has one. */
  token: Token
  /** This is the owner's or delegate's agreement, if the credential went through the four steps. */
  countersignature: string | undefined
  /** This is when the issuer was asked to revoke it, in seconds since 1970. */
  revokedAt: number | undefined
}

/**
 * Issues and revokes credentials. All its state is in its store, so any process with the same identity, chain and
 * store can take the next step.
 *
 * @example
 * const issuer = new Issuer({ identity, chain, contract: chain.contract, store })
 * const token = await issuer.issue({ subject, context: 'https://example.com/degree/v1', claims: { degree: 'BSc' } })
 * await issuer.revoke({ credentialId: token.id })
 */
export class Issuer {
  readonly #calls = new Calls('ontology-issuer')
  /** This is the issuer's ONT ID. */
  readonly id: string
  readonly #identity: Identity
  readonly #chain: Chain
  readonly #contract: string | undefined
  readonly #register: Register
  readonly #attester: Attester

  /** Makes an issuer, which carries on from whatever its store holds. */
  constructor(options: IssuerOptions) {
    const {
      identity,
      chain,
      contract,
      store = new MemoryStore(),
    } = checkOptions(options, ['identity', 'chain', 'contract', 'store'])
    this.#identity = checkIdentity(identity)
    this.id = identity.id
    this.#chain = checkChain(chain)
    this.#contract = contract === undefined ? undefined : checkHex(contract, 'contract', 20)
    this.#register = new Register(checkStore(store), this.id)
    this.#attester = new Attester(identity, chain, this.#register)
  }

  /** Signs and attests in one call, without the owner. With `proof: false` the token is a plain JWT. */
  async issue(
    options: IssueOptions & { subject: string; proof?: boolean; signal?: AbortSignal },
  ): Promise<Token> {
    return this.#calls.run('issue', async () => {
      const { subject, proof, signal, ...content } = checkOptions(options, [
        ...CONTENT_FIELDS,
        'revocation',
        'subject',
        'proof',
        'signal',
      ])
      const { token, entry } = await this.#draft(
        content,
        subject,
        checkFlag(proof, 'proof', true),
        'attesting',
        checkSignal(signal),
      )
      await this.#register.add(token.id, entry)
      return this.#deliver(entry, signal)
    })
  }

  /** Checks a request and says who asks for what, so that you can decide. Throws `INVALID_REQUEST`. */
  async readRequest(options: { request: string; signal?: AbortSignal }): Promise<CredentialRequest> {
    return this.#calls.run('readRequest', async () => {
      const { request, signal } = checkOptions(options, ['request', 'signal'])
      return (await readRequest(request, this.id, this.#chain, checkSignal(signal))).request
    })
  }

  /**
   * This is step 2. It answers a request, once, with a credential that is encrypted to the key which signed the
   * request.
   */
  async respond(
    options: IssueOptions & { request: string; signal?: AbortSignal },
  ): Promise<{ sealed: string; credentialId: string }> {
    return this.#calls.run('respond', async () => {
      const {
        request: text,
        signal,
        ...content
      } = checkOptions(options, [...CONTENT_FIELDS, 'revocation', 'request', 'signal'])
      const { request, digest, expiresAt, key } = await readRequest(
        text,
        this.id,
        this.#chain,
        checkSignal(signal),
      )
      const { token, entry } = await this.#draft(content, request.owner, true, 'offered', signal)
      const sealed = await sealToken(token, key, digest)
      await this.#register.add(token.id, entry, { digest, expiresAt })
      return { sealed, credentialId: token.id }
    })
  }

  /**
   * This is step 4. It checks the countersignature, attests the credential, and gives it with its proof. It is
   * safe to repeat.
   */
  async attest(options: { countersignature: string; signal?: AbortSignal }): Promise<Token> {
    return this.#calls.run('attest', async () => {
      const { countersignature, signal } = checkOptions(options, ['countersignature', 'signal'])
      const { owner, credentialId, digest } = await readCountersignature(
        countersignature,
        this.id,
        this.#chain,
        checkSignal(signal),
      )
      const offered = await this.#register.get(credentialId)
      const token = offered && Token.parse(offered.token)
      if (token?.subject !== owner || token.jws.digest !== digest)
        throw new AnonCredsError(
          'INVALID_COUNTERSIGNATURE',
          'The issuer has offered this owner no such credential',
        )
      const entry = await this.#register.update(credentialId, ({ state }) =>
        state === 'offered' ? { state: 'attesting', countersignature } : undefined,
      )
      return this.#deliver(entry, signal)
    })
  }

  /**
   * Revokes a credential, or withdraws one that is still offered. It is safe to repeat. A credential that names a
   * list also needs a new {@link Issuer.revocationList} to be published. On the SDKs' contract, where anyone can
   * commit, withdrawing an offer costs two transactions, which take its id and revoke it.
   */
  async revoke(options: { credentialId: string; signal?: AbortSignal }): Promise<IssuedCredential> {
    return this.#calls.run('revoke', async () => {
      const { credentialId, signal } = checkOptions(options, ['credentialId', 'signal'])
      const entry = await this.#register.update(credentialId, ({ token, contract, revokedAt }) => {
        if (contract === undefined && Token.parse(token).revocation.type === 'none')
          throw new AnonCredsError(
            'INVALID_ARGUMENT',
            'The credential was issued with no means of revocation',
          )
        return revokedAt === undefined ? { state: 'revoking', revokedAt: currentTime() } : undefined
      })
      return describe(await this.#attester.settle(entry, signal))
    })
  }

  /** Finishes an attestation or a revocation that a crash or an outage left in `attesting` or `revoking`. */
  async resume(options: { credentialId: string; signal?: AbortSignal }): Promise<IssuedCredential> {
    return this.#calls.run('resume', async () => {
      const { credentialId, signal } = checkOptions(options, ['credentialId', 'signal'])
      const entry = await this.#register.get(credentialId)
      if (!entry) throw notIssued(credentialId)
      return describe(await this.#attester.settle(entry, signal))
    })
  }

  /** Signs the list of revoked credentials that name exactly this URL. It lasts `expiresIn` seconds (a day). */
  async revocationList(options: {
    url: string
    expiresIn?: number
    signal?: AbortSignal
  }): Promise<RevocationList> {
    return this.#calls.run('revocationList', async () => {
      const { url, expiresIn, signal } = checkOptions(options, ['url', 'expiresIn', 'signal'])
      checkSignal(signal)
      const entries = []
      for await (const { token, revokedAt = 0 } of this.#register.entries({
        revokedOnList: checkListUrl(url),
      }))
        entries.push({ id: Token.parse(token).id, revokedAt })
      await this.#checkKeyInUse(signal)
      return RevocationList.sign({ identity: this.#identity, url, revoked: entries, expiresIn })
    })
  }

  /** Gives the record of one credential, or `undefined`. */
  async credential(options: { credentialId: string }): Promise<IssuedCredential | undefined> {
    return this.#calls.run('credential', async () => {
      const entry = await this.#register.get(checkOptions(options, ['credentialId']).credentialId)
      return entry && describe(entry)
    })
  }

  /** Gives every record, or those in one state, in no useful order. */
  async *credentials(options: { state?: IssuedState } = {}): AsyncGenerator<IssuedCredential> {
    const { state } = checkOptions(options, ['state'])
    if (state !== undefined) checkChoice(state, 'state', STATES)
    for await (const entry of this.#register.entries({ state })) yield describe(entry)
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. It leaves the store open, as others may share it. */
  close(): Promise<void> {
    return this.#calls.close()
  }

  async #draft(
    options: IssueOptions,
    subject: string,
    wantsProof: boolean,
    state: IssuedState,
    signal: AbortSignal | undefined,
  ): Promise<{ token: Token; entry: Entry }> {
    const { revocation: mode = { type: 'contract' }, ...content } = options
    const byContract = mode?.type === 'contract'
    if (byContract) checkOptions(mode, ['type'], 'revocation')
    const contract = wantsProof || byContract ? this.#requireContract() : undefined
    const revocation = (byContract ? { ...mode, contract } : mode) as Revocation
    const token = await Token.sign({
      ...content,
      identity: this.#identity,
      subject,
      revocation,
      proof: wantsProof,
    })
    await this.#checkKeyInUse(signal)
    return { token, entry: { state, token: token.toString(), contract, wantsProof, commits: [] } }
  }

  async #deliver(entry: Entry, signal: AbortSignal | undefined): Promise<Token> {
    const { state, token } = describe(await this.#attester.settle(entry, signal))
    if (state !== 'issued') throw revoked(token.id)
    return token
  }

  #requireContract(): string {
    if (this.#contract !== undefined) return this.#contract
    throw new AnonCredsError('INVALID_ARGUMENT', 'An Issuer needs a `contract` to attest a credential')
  }

  /** Otherwise no one could verify what is about to be signed. */
  async #checkKeyInUse(signal: AbortSignal | undefined): Promise<void> {
    const { keyId, publicKey } = this.#identity
    const key = await this.#chain.getKey({ keyId, signal })
    throwIfAborted(signal)
    if (key?.status !== 'in-use' || key.publicKey.toHex() !== publicKey.toHex())
      throw new AnonCredsError(
        'NOT_AUTHORIZED',
        `The chain does not have the issuer's key in use as ${keyId}`,
      )
  }
}

function describe({ state, token, countersignature, revokedAt }: Entry): IssuedCredential {
  return { state, token: Token.parse(token), countersignature, revokedAt }
}
