import { AnonCredsError } from '../support/errors'
import { HttpClient, type NetworkOptions } from '../support/net'
import { checkArray, checkOptions, isRecord } from '../support/arguments'
import { hasCode, malformed } from './bytes'
import { checkChain, type Chain } from './chain/chain'
import { checkListUrl } from './dialects'
import { checkIdentity, type Identity } from './identity'
import { checkCredentialId, checkOntId } from './ids'
import { checkTime, currentTime, timeAfter } from './json'
import { Jws } from './jws'

const TYPE = 'ont-revocation-list-1'
const MAX_LENGTH = 16 * 1024 * 1024
const MAX_UPLOAD_REPLY_BYTES = 64 * 1024
const ONE_DAY = 24 * 60 * 60

/** This is one revoked credential. The time is in seconds since 1970. */
export interface RevokedCredential {
  /** This is the credential's id. */
  readonly id: string
  /** This is when it was revoked, in seconds since 1970. */
  readonly revokedAt: number
}

/**
 * This lists the credentials that an issuer has revoked. It is signed for one URL and for a limited time.
 *
 * @example
 * await writeFile('site/revoked.jwt', String(await issuer.revocationList({ url })))
 */
export class RevocationList {
  /** The list says that this ONT ID signed it. */
  readonly issuer: string
  /** The list is good only when it is served at this URL. */
  readonly url: string
  /** This is when the list was signed, in seconds since 1970. */
  readonly issuedAt: number
  /** Verifiers refuse the list from this time on, in seconds since 1970. */
  readonly expiresAt: number
  /** These are the credentials that have been revoked. */
  readonly revoked: readonly RevokedCredential[]
  readonly #text: string
  readonly #jws: Jws

  private constructor(text: string) {
    this.#text = text
    this.#jws = Jws.parse(text, TYPE, MAX_LENGTH)
    const { url, iat, exp, revoked } = this.#jws.payload
    if (typeof url !== 'string' || typeof iat !== 'number' || typeof exp !== 'number')
      throw malformed('The list lacks its URL or its times')
    if (!Array.isArray(revoked) || !revoked.every(isEntry))
      throw malformed("The list's entries are malformed")
    this.issuer = this.#jws.signer
    this.url = url
    this.issuedAt = iat
    this.expiresAt = exp
    this.revoked = revoked
    Object.freeze(this)
  }

  /** Reads a list, and verifies nothing. */
  static parse(text: string): RevocationList {
    return new RevocationList(text)
  }

  /** Does the same as {@link RevocationList.parse}. */
  static fromJSON(json: string): RevocationList {
    return new RevocationList(json)
  }

  /** Signs a list that verifiers accept for `expiresIn` seconds, a day by default. */
  static async sign(options: {
    identity: Identity
    url: string
    revoked: readonly RevokedCredential[]
    expiresIn?: number
  }): Promise<RevocationList> {
    const {
      identity,
      url,
      expiresIn = ONE_DAY,
    } = checkOptions(options, ['identity', 'url', 'revoked', 'expiresIn'])
    const revoked = checkArray(options.revoked, 'revoked').map((entry) => ({
      id: checkCredentialId(entry?.id, 'id'),
      revokedAt: checkTime(entry.revokedAt, 'revokedAt'),
    }))
    return new RevocationList(
      await Jws.sign(checkIdentity(identity), TYPE, {
        exp: timeAfter(expiresIn),
        url: checkListUrl(url),
        revoked,
      }),
    )
  }

  /**
   * Fetches a list, and checks that it is this issuer's, for this URL, and has not expired. Throws
   * `INVALID_REVOCATION_LIST`, `REVOCATION_LIST_UNAVAILABLE` or `URL_REFUSED` otherwise.
   */
  static async fetch(options: {
    url: string
    issuer: string
    chain: Chain
    network?: NetworkOptions
    signal?: AbortSignal
  }): Promise<RevocationList> {
    const { url, issuer, chain, network, signal } = checkOptions(options, [
      'url',
      'issuer',
      'chain',
      'network',
      'signal',
    ])
    const source = {
      url: checkListUrl(url),
      issuer: checkOntId(issuer, 'issuer'),
      chain: checkChain(chain),
      signal,
    }
    return RevocationList.fetchWith(new HttpClient(network), source)
  }

  /** @internal */
  static async fetchWith(
    http: HttpClient,
    { url, issuer, chain, signal }: { url: string; issuer: string; chain: Chain; signal?: AbortSignal },
  ): Promise<RevocationList> {
    let list: RevocationList
    try {
      const body = await http.get(url, {
        maxBytes: MAX_LENGTH,
        headers: { 'cache-control': 'no-cache' },
        signal,
      })
      if (!body)
        throw new AnonCredsError('REVOCATION_LIST_UNAVAILABLE', 'There is no revocation list at its URL')
      list = new RevocationList(body.toString().trim())
    } catch (error) {
      throw hasCode(error, 'MALFORMED', 'LIMIT_EXCEEDED')
        ? invalid(`is unusable. ${error.message}`)
        : unavailable(error)
    }
    if (list.issuer !== issuer) throw invalid("is another issuer's")
    if (list.url !== url) throw invalid('was signed for another URL')
    if (!list.#jws.isLiveAt(currentTime())) throw invalid('has expired')
    if (!(await list.#jws.authenticate(chain, signal)))
      throw invalid('is not signed by a key that its issuer has in use')
    return list
  }

  /** Posts the list to a server that will serve it: to the list's own URL, unless `to` names another. */
  async publish(
    options: {
      to?: string
      headers?: Readonly<Record<string, string>>
      network?: NetworkOptions
      signal?: AbortSignal
    } = {},
  ): Promise<void> {
    const { to = this.url, network, signal } = checkOptions(options, ['to', 'headers', 'network', 'signal'])
    const headers = { 'content-type': 'application/jwt', ...options.headers }
    try {
      await new HttpClient(network).post(to, this.#text, {
        maxBytes: MAX_UPLOAD_REPLY_BYTES,
        headers,
        signal,
      })
    } catch (error) {
      throw unavailable(error)
    }
  }

  /** Gives the text to serve at the list's URL. */
  toString(): string {
    return this.#text
  }

  /** Gives the same as {@link RevocationList.toString}. */
  toJSON(): string {
    return this.#text
  }
}

function isEntry(entry: unknown): entry is RevokedCredential {
  return isRecord(entry) && typeof entry.id === 'string' && typeof entry.revokedAt === 'number'
}

function invalid(fault: string): AnonCredsError {
  return new AnonCredsError('INVALID_REVOCATION_LIST', `The revocation list ${fault}`)
}

function unavailable(cause: unknown): unknown {
  if (!hasCode(cause, 'NETWORK_ERROR', 'NETWORK_TIMEOUT')) return cause
  return new AnonCredsError('REVOCATION_LIST_UNAVAILABLE', cause.message, { cause })
}
