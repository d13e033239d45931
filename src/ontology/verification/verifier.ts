import { AnonCredsError } from '../../support/errors'
import { HttpClient, type NetworkOptions } from '../../support/net'
import {
  checkArray,
  checkInteger,
  checkOptions,
  checkReceived,
  invalidArgument,
  isRecord,
  quote,
} from '../../support/arguments'
import { Calls } from '../../support/calls'
import { throwIfAborted } from '../../support/jobs'
import { checkHex, hasCode } from '../bytes'
import { checkChain, type Attestation, type Chain } from '../chain/chain'
import { checkKeyId, checkOntId } from '../ids'
import { currentTime } from '../json'
import { PublicKey } from '../keys'
import { RevocationList } from '../revocation-list'
import { checkChoice } from '../schemes'
import { Token } from '../token'
import { checkAttester, checkProof, checkTransaction, type Source } from './attestation'
import {
  NOT_APPLICABLE,
  outcome,
  PASSED,
  SKIPPED,
  type Checks,
  type Outcome,
  type Reason,
  type ReasonCode,
  type VerificationResult,
} from './result'

/** How far an issuer's clock may be ahead, in seconds. */
const CLOCK_SKEW = 300
const ACCEPTED: readonly string[] = ['valid', 'passed', 'not-applicable']
const NOTHING_CHECKED: Checks = {
  issuer: 'unchecked',
  signature: 'unchecked',
  subject: 'unchecked',
  expiry: 'unchecked',
  contract: 'unchecked',
  proof: 'unchecked',
  transaction: 'unchecked',
  attester: 'unchecked',
  revocation: 'unchecked',
}

/** These options say whom and what a {@link Verifier} believes. */
export interface VerifierOptions {
  /** The verifier asks this chain for keys, blocks and records, and believes its answers. */
  chain: Chain
  /**
   * The verifier accepts credentials from these ONT IDs. Anyone can register one, so with `'any'` look at
   * `token.issuer` yourself.
   */
  trustedIssuers: readonly string[] | 'any'
  /** The verifier believes the attestation contracts at these addresses. */
  trustedContracts: readonly string[]
  /** This says which tokens must carry a proof: those signed as JWT-X (`if-declared`, the default), all, or none. */
  proof?: 'if-declared' | 'required' | 'optional'
  /** These public keys, by key id, are used only for a key that the chain has revoked and no longer gives out. */
  formerKeys?: Readonly<Record<string, PublicKey | string>>
  /**
   * The verifier searches at most this many blocks for the root of a proof that was made after its block. The
   * default is 128.
   */
  maxRootSearch?: number
  /** This says how revocation lists are fetched. */
  network?: NetworkOptions
}

type Report = <Name extends keyof Checks>(name: Name, outcome: Outcome<Checks[Name]>) => void

/**
 * Verifies tokens against a chain. It keeps nothing between calls.
 *
 * @example
 * const verifier = new Verifier({ chain, trustedIssuers: [issuerId], trustedContracts: [contract] })
 * const result = await verifier.verify({ token })
 * console.log(result.verified ? result.token.claims : result.reason.code, result.checks)
 */
export class Verifier {
  readonly #calls = new Calls('ontology-verifier')
  readonly #chain: Chain
  readonly #issuers: Set<string> | 'any'
  readonly #contracts: Set<string>
  readonly #proof: 'if-declared' | 'required' | 'optional'
  readonly #formerKeys = new Map<string, PublicKey>()
  readonly #maxRootSearch: number
  readonly #http: HttpClient

  /** Makes a verifier that believes only the issuers and contracts that you name. */
  constructor(options: VerifierOptions) {
    checkOptions(options, [
      'chain',
      'trustedIssuers',
      'trustedContracts',
      'proof',
      'formerKeys',
      'maxRootSearch',
      'network',
    ])
    const {
      trustedIssuers,
      trustedContracts,
      proof = 'if-declared',
      formerKeys = {},
      maxRootSearch = 128,
    } = options
    this.#chain = checkChain(options.chain)
    this.#issuers =
      trustedIssuers === 'any'
        ? 'any'
        : new Set(checkArray(trustedIssuers, 'trustedIssuers').map((id) => checkOntId(id, 'trustedIssuers')))
    this.#contracts = new Set(
      checkArray(trustedContracts, 'trustedContracts').map((address) =>
        checkHex(address, 'trustedContracts', 20),
      ),
    )
    this.#proof = checkChoice(proof, 'proof', ['if-declared', 'required', 'optional'])
    this.#maxRootSearch = checkInteger(maxRootSearch, 'maxRootSearch', 1)
    this.#http = new HttpClient(options.network)
    if (!isRecord(formerKeys)) throw invalidArgument('formerKeys', 'an object', formerKeys)
    for (const [keyId, key] of Object.entries(formerKeys)) {
      checkKeyId(keyId, 'formerKeys')
      this.#formerKeys.set(keyId, PublicKey.from(key))
    }
  }

  /**
   * Makes every check, and reports each. A bad token is a result with a reason. A chain or a list that cannot be
   * reached throws, unless the token has already failed. `subject` is the ONT ID that it must be about.
   */
  async verify(options: {
    token: Token | string
    subject?: string
    signal?: AbortSignal
  }): Promise<VerificationResult> {
    return this.#calls.run('verify', async () => {
      const { subject, signal } = checkOptions(options, ['token', 'subject', 'signal'])
      checkReceived(options, 'token')
      // A `subject` that is there but undefined is more likely a lost value than a wish to skip the check.
      if ('subject' in options) checkOntId(subject, 'subject')
      throwIfAborted(signal)
      const checks = { ...NOTHING_CHECKED }
      let token: Token
      try {
        token = Token.from(options.token)
      } catch (error) {
        if (!hasCode(error, 'MALFORMED', 'LIMIT_EXCEEDED')) throw error
        return { verified: false, reason: { code: error.code as ReasonCode, message: error.message }, checks }
      }

      const reasons: Reason[] = []
      const report: Report = (name, { status, reason }) => {
        checks[name] = status
        if (reason) reasons.push(reason)
      }
      try {
        await this.#check(token, subject, report, { chain: this.#chain, signal })
      } catch (error) {
        if (
          reasons.length === 0 ||
          !hasCode(error, 'CHAIN_UNAVAILABLE', 'CHAIN_ERROR', 'REVOCATION_LIST_UNAVAILABLE')
        )
          throw error
      }
      if (reasons[0]) return { verified: false, reason: reasons[0], checks }
      if (Object.values<string>(checks).every((status) => ACCEPTED.includes(status)))
        return { verified: true, token, checks }
      throw new AnonCredsError('INTERNAL', 'A check was left out without a reason')
    })
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. */
  close(): Promise<void> {
    return this.#calls.close()
  }

  async #check(token: Token, subject: string | undefined, report: Report, source: Source): Promise<void> {
    // Until a trusted issuer is known to have signed it, nothing that the token names is fetched.
    if (this.#issuers !== 'any' && !this.#issuers.has(token.issuer))
      return report(
        'issuer',
        outcome('failed', 'UNTRUSTED_ISSUER', `The issuer ${quote(token.issuer)} is not trusted`),
      )
    report('issuer', this.#issuers === 'any' ? NOT_APPLICABLE : PASSED)
    const { key, ...signature } = await this.#checkSignature(token, source)
    report('signature', signature)
    if (!key) return
    report('subject', checkSubject(token, subject))
    report('expiry', checkExpiry(token))

    const { proof } = token
    const { contract, ...trust } = this.#checkContract(token)
    report('contract', trust)
    const needsProof = this.#proof === 'required' || (this.#proof === 'if-declared' && token.type === 'JWT-X')
    const missing = needsProof ? outcome('failed', 'PROOF_MISSING', 'The token has no proof') : NOT_APPLICABLE
    report('proof', proof ? await checkProof(proof, this.#maxRootSearch, source) : missing)
    const transaction = proof && (await checkTransaction(token, proof, source))
    report('transaction', transaction ?? (needsProof ? SKIPPED : NOT_APPLICABLE))

    const record =
      contract === undefined
        ? undefined
        : await source.chain.getStatus({ contract, credentialId: token.id, signal: source.signal })
    const withoutRecord = trust.status === 'not-applicable' ? NOT_APPLICABLE : SKIPPED
    report(
      'attester',
      record ? await checkAttester(token, key, record, transaction?.commit, source) : withoutRecord,
    )
    report(
      'revocation',
      await this.#checkRevocation(token, record ? checkStatus(record) : withoutRecord, source),
    )
  }

  /** Gives the key too, if it made the signature. */
  async #checkSignature(
    token: Token,
    { chain, signal }: Source,
  ): Promise<Outcome<Checks['signature']> & { key?: PublicKey }> {
    const { keyId } = token
    if (!token.jws.namesOwnKey)
      return outcome('invalid', 'KEY_MISMATCH', '`kid` is not a key id of the issuer')
    const found = await chain.getKey({ keyId, signal })
    if (!found) return outcome('unchecked', 'KEY_NOT_FOUND', `The chain has no key ${keyId}`)
    const key = found.publicKey ?? this.#formerKeys.get(keyId)
    const wasRevoked = `The key ${keyId} has been revoked`
    if (!key) return outcome('unchecked', 'KEY_REVOKED', wasRevoked)
    if (!(await token.verifySignature(key)))
      return outcome('invalid', 'INVALID_SIGNATURE', `The token is not signed by ${keyId}`)
    return found.status === 'in-use'
      ? { status: 'valid', key }
      : { ...outcome('valid-with-revoked-key', 'KEY_REVOKED', wasRevoked), key }
  }

  /** Gives the contract too, if it is to be asked. */
  #checkContract({ revocation, proof }: Token): Outcome & { contract?: string } {
    const contract = revocation.type === 'contract' ? revocation.contract : proof?.contract
    if (contract === undefined) return NOT_APPLICABLE
    if (!this.#contracts.has(contract))
      return outcome('failed', 'UNTRUSTED_CONTRACT', `The contract ${contract} is not trusted`)
    if (proof && proof.contract !== contract)
      return outcome('failed', 'CONTRACT_MISMATCH', 'The proof names another contract than the issuer did')
    return { ...PASSED, contract }
  }

  async #checkRevocation(
    { id, issuer, revocation }: Token,
    byContract: Outcome,
    source: Source,
  ): Promise<Outcome> {
    if (byContract.status === 'failed') return byContract
    if (revocation.type === 'unsupported')
      return outcome('unchecked', 'UNSUPPORTED_REVOCATION', '`clm-rev` names no known means of revocation')
    if (revocation.type !== 'list') return byContract
    try {
      const list = await RevocationList.fetchWith(this.#http, { url: revocation.url, issuer, ...source })
      if (list.revoked.some((entry) => entry.id === id))
        return outcome('failed', 'REVOKED', "The credential is on its issuer's revocation list")
    } catch (error) {
      if (!hasCode(error, 'INVALID_REVOCATION_LIST', 'URL_REFUSED')) throw error
      return outcome('unchecked', error.code as ReasonCode, error.message)
    }
    return byContract.status === 'unchecked' ? SKIPPED : PASSED
  }
}

function checkSubject(token: Token, subject: string | undefined): Outcome {
  if (subject === undefined) return NOT_APPLICABLE
  return token.subject === subject
    ? PASSED
    : outcome('failed', 'SUBJECT_MISMATCH', 'The credential is about another owner')
}

function checkExpiry({ issuedAt, notBefore = 0, expiresAt = Infinity }: Token): Outcome {
  const now = currentTime()
  if (now >= expiresAt) return outcome('failed', 'EXPIRED', 'The credential has expired')
  if (Math.max(issuedAt, notBefore) > now + CLOCK_SKEW)
    return outcome('failed', 'NOT_YET_VALID', 'The credential is dated in the future')
  return PASSED
}

function checkStatus({ status }: Attestation): Outcome {
  if (status === 'attested') return PASSED
  if (status === 'revoked') return outcome('failed', 'REVOKED', 'The contract has the credential as revoked')
  return outcome('failed', 'NOT_ATTESTED', 'The contract has no record of the credential')
}
