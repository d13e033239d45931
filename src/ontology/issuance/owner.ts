import { randomBytes } from 'node:crypto'
import { AnonCredsError } from '../../support/errors'
import { checkOptions, checkText } from '../../support/arguments'
import { Calls } from '../../support/calls'
import { checkSignal } from '../../support/jobs'
import { malformed } from '../bytes'
import { checkChain, type Chain } from '../chain/chain'
import { checkIdentity, type Identity } from '../identity'
import { checkOntId } from '../ids'
import { checkClaims, timeAfter, type JsonObject } from '../json'
import { Jws } from '../jws'
import { Token } from '../token'
import { MESSAGE_TYPES, openToken, parseMessage, refusedAs } from './messages'

const ONE_HOUR = 60 * 60

/**
 * This is the party that a credential is about, or its delegate. It keeps no state.
 *
 * @example
 * const request = await owner.request({ issuer: issuerId })
 * const token = await owner.open({ request, sealed: await ask(request) })
 * const countersignature = await owner.countersign({ token })
 */
export class Owner {
  /** This is the owner's ONT ID, even when a delegate acts for it. */
  readonly id: string
  readonly #calls = new Calls('ontology-owner')
  readonly #identity: Identity
  readonly #chain: Chain
  readonly #delegation: string | undefined

  /** With a `delegation` from {@link Owner.delegate}, `identity` is the delegate's. */
  constructor(options: { identity: Identity; chain: Chain; delegation?: string }) {
    const { identity, chain, delegation } = checkOptions(options, ['identity', 'chain', 'delegation'])
    this.#identity = checkIdentity(identity)
    this.#chain = checkChain(chain)
    this.#delegation = delegation
    const grant = delegation === undefined ? undefined : parseMessage(delegation, 'delegation')
    if (grant && grant.payload.sub !== identity.id)
      throw new AnonCredsError('INVALID_ARGUMENT', 'The delegation is to another ONT ID')
    this.id = grant?.signer ?? identity.id
  }

  /** Lets another ONT ID request, read and countersign for `expiresIn` seconds, with one issuer or with any. */
  async delegate(options: { to: string; expiresIn: number; issuer?: string }): Promise<string> {
    return this.#calls.run('delegate', async () => {
      const { to, expiresIn, issuer } = checkOptions(options, ['to', 'expiresIn', 'issuer'])
      if (this.#delegation !== undefined)
        throw new AnonCredsError('NOT_AUTHORIZED', 'A delegate cannot delegate')
      const aud = issuer === undefined ? undefined : checkOntId(issuer, 'issuer')
      return Jws.sign(this.#identity, MESSAGE_TYPES.delegation, {
        sub: checkOntId(to, 'to'),
        aud,
        exp: timeAfter(expiresIn),
      })
    })
  }

  /**
   * This is step 1. It makes a signed request, which is good for one credential within `expiresIn` seconds (an
   * hour). It is not encrypted.
   */
  async request(options: {
    issuer: string
    context?: string
    claims?: JsonObject
    expiresIn?: number
  }): Promise<string> {
    return this.#calls.run('request', async () => {
      const {
        issuer,
        context,
        claims,
        expiresIn = ONE_HOUR,
      } = checkOptions(options, ['issuer', 'context', 'claims', 'expiresIn'])
      return this.#sign('request', checkOntId(issuer, 'issuer'), {
        jti: randomBytes(16).toString('hex'),
        exp: timeAfter(expiresIn),
        context: context === undefined ? undefined : checkText(context, 'context'),
        claims: claims === undefined ? undefined : checkClaims(claims),
      })
    })
  }

  /** Decrypts the answer to a request, and checks who signed it and for whom. Throws `INVALID_CREDENTIAL`. */
  async open(options: { request: string; sealed: string; signal?: AbortSignal }): Promise<Token> {
    return this.#calls.run('open', async () => {
      const signal = checkSignal(checkOptions(options, ['request', 'sealed', 'signal']).signal)
      const request = parseMessage(options.request, 'request')
      return refusedAs('INVALID_CREDENTIAL', async () => {
        const token = await openToken(options.sealed, this.#identity.privateKey, request.digest)
        if (token.issuer !== request.payload.aud)
          throw malformed('The credential is not from the issuer that was asked')
        return this.#vet(token, signal)
      })
    })
  }

  /** This is step 3. It agrees to this very credential. Read its claims first. */
  async countersign(options: { token: Token | string; signal?: AbortSignal }): Promise<string> {
    return this.#calls.run('countersign', async () => {
      const signal = checkSignal(checkOptions(options, ['token', 'signal']).signal)
      const token = await refusedAs('INVALID_CREDENTIAL', () => this.#vet(Token.from(options.token), signal))
      return this.#sign('countersignature', token.issuer, {
        credentialId: token.id,
        digest: token.jws.digest,
      })
    })
  }

  /** Waits for the calls in hand, and makes later ones fail with `CLOSED`. */
  close(): Promise<void> {
    return this.#calls.close()
  }

  async #vet(token: Token, signal: AbortSignal | undefined): Promise<Token> {
    if (token.subject !== this.id) throw malformed('The credential is about another owner')
    if (await token.jws.authenticate(this.#chain, signal)) return token
    throw malformed('The credential is not signed by a key that its issuer has in use')
  }

  async #sign(kind: 'request' | 'countersignature', issuer: string, fields: object): Promise<string> {
    const text = await Jws.sign(this.#identity, MESSAGE_TYPES[kind], {
      sub: this.id,
      aud: issuer,
      ...fields,
      delegation: this.#delegation,
    })
    // One that is over the limits fails here, where its author can see why.
    parseMessage(text, kind)
    return text
  }
}
