import { randomBytes } from 'node:crypto'
import { AnonCredsError } from '../support/errors'
import { checkFlag, checkOptions, checkText, isRecord } from '../support/arguments'
import { malformed } from './bytes'
import { readRevocation, rulesOf, writeRevocation, type Dialect, type Revocation } from './dialects'
import { checkIdentity, type Identity } from './identity'
import { checkCredentialId, checkOntId, isCredentialId } from './ids'
import { checkClaims, checkTime, currentTime, MAX_TIME, type JsonObject } from './json'
import { decodeSegment, encodeSegment, Jws, splitSegments } from './jws'
import { PublicKey } from './keys'
import { MerkleProof, type MerkleProofJson } from './merkle-proof'
import { ALGORITHMS, checkChoice, type Algorithm } from './schemes'

/** @internal */
export const MAX_TOKEN_LENGTH = 256 * 1024
/** Kept free when signing, so that a token which has been attested can always take its proof. */
const PROOF_ROOM = 8 * 1024

/** These fields are the content of a credential. Times are in seconds since 1970. */
export interface CredentialContent {
  /** This is the URI of the document that defines the claims. */
  context: string
  /** These are the facts that the issuer vouches for, as plain JSON. */
  claims: JsonObject
  /** The credential expires at this time. By default it never does. */
  expiresAt?: number
  /**
   * This identifies the credential, and is 32 random bytes in hex by default. It is public once it is on a chain
   * or a list.
   */
  id?: string
  /** The token is signed in this scheme. The default is the usual one for the key's curve. */
  algorithm?: Algorithm
  /** The token is written in this form. The default is `document`. */
  dialect?: Dialect
}

/** These options describe a token for {@link Token.sign}. */
export interface SignTokenOptions extends CredentialContent {
  /** The token is signed as this ONT ID. */
  identity: Identity
  /** This is the owner's ONT ID. */
  subject: string
  /** This says where verifiers must look for a revocation. */
  revocation: Revocation
  /** Set this if a proof will be attached. It makes the type JWT-X, which is signed. The default is `false`. */
  proof?: boolean
  /** This is the time of issue. The default is now. */
  issuedAt?: number
}

/** @internal */
export const CONTENT_FIELDS = ['context', 'claims', 'expiresAt', 'id', 'algorithm', 'dialect'] as const

/**
 * This is a credential as a JWT or JWT-X. Its fields are what the text says: believe them once a `Verifier` does.
 *
 * @example
 * const token = Token.parse(text)
 * console.log(token.issuer, token.claims, await token.verifySignature(PublicKey.fromHex(hex)))
 */
export class Token {
  /** A `JWT-X` token can carry a proof, and a `JWT` token cannot. */
  readonly type: 'JWT' | 'JWT-X'
  /** This is the signature's scheme, without the `ONT-` that some SDKs put in front. */
  readonly algorithm: Algorithm
  /** This names the key that signed, from `kid`. */
  readonly keyId: string
  /** This identifies the credential among its issuer's, from `jti`. */
  readonly id: string
  /** This is the issuer's ONT ID, from `iss`. */
  readonly issuer: string
  /** This is the owner's ONT ID, from `sub`. */
  readonly subject: string
  /** This is the time of issue in seconds since 1970, from `iat`. */
  readonly issuedAt: number
  /** The credential is not good before this time, from `nbf`. */
  readonly notBefore: number | undefined
  /** The credential is not good from this time on, from `exp`. */
  readonly expiresAt: number | undefined
  /** This is the URI of the document that defines the claims, from `@context`. */
  readonly context: string | undefined
  /** These are the facts that the issuer vouches for, from `clm`. */
  readonly claims: JsonObject
  /** This says where a revocation would be recorded, from `clm-rev`. */
  readonly revocation: Revocation | { readonly type: 'unsupported' }
  /** This is the proof of attestation, if one is attached. */
  readonly proof: MerkleProof | undefined
  readonly #text: string
  readonly #segments: string[]
  readonly #jws: Jws

  private constructor(text: string) {
    this.#segments = splitToken(text)
    this.#text = text
    const { header, payload, algorithm, keyId, signer } = (this.#jws = new Jws(this.#segments))
    const { jti, sub, iat, nbf, exp, clm, '@context': context } = payload
    const newerField = clm === undefined && ['vc', 'vp'].find((name) => name in payload)
    if (newerField) throw newerForm(`a JWT with a \`${newerField}\` field`)
    if (header.typ !== 'JWT' && header.typ !== 'JWT-X') throw malformed('`typ` is not JWT or JWT-X')
    if (!isCredentialId(jti)) throw malformed('`jti` is not text of 1 to 255 bytes')
    if (typeof sub !== 'string') throw malformed('`sub` is not a string')
    if (!isRecord(clm)) throw malformed('`clm` is not an object')
    if (context !== undefined && typeof context !== 'string') throw malformed('`@context` is not a string')
    this.type = header.typ
    this.algorithm = algorithm
    this.keyId = keyId
    this.id = jti
    this.issuer = signer
    this.subject = sub
    this.issuedAt = readTime(iat, 'iat')
    this.notBefore = nbf === undefined ? undefined : readTime(nbf, 'nbf')
    this.expiresAt = exp === undefined ? undefined : readTime(exp, 'exp')
    this.context = context
    this.claims = clm
    this.revocation = Object.freeze(readRevocation(payload['clm-rev']))
    this.proof = readProof(this.#segments[3])
    if (this.proof && this.type !== 'JWT-X') throw malformed('A token with a proof must have the type JWT-X')
    Object.freeze(this)
  }

  /** Reads a token in any dialect, or throws `MALFORMED` or `LIMIT_EXCEEDED`. It verifies nothing. */
  static parse(text: string): Token {
    return new Token(text)
  }

  /** Does the same as {@link Token.parse}. */
  static fromJSON(json: string): Token {
    return new Token(json)
  }

  /** @internal */
  static from(token: Token | string): Token {
    return token instanceof Token ? token : new Token(token)
  }

  /** Signs a credential, and touches no chain or store. `Issuer` also attests it and can revoke it. */
  static async sign(options: SignTokenOptions): Promise<Token> {
    checkOptions(options, [...CONTENT_FIELDS, 'identity', 'subject', 'revocation', 'proof', 'issuedAt'])
    const { id: issuer, keyId, privateKey } = checkIdentity(options.identity)
    const algorithm = checkChoice(options.algorithm ?? privateKey.defaultAlgorithm, 'algorithm', ALGORITHMS)
    const rules = rulesOf(options.dialect)
    if (rules.onlyEs256OnP256 && (algorithm !== 'ES256' || privateKey.publicKey.curve !== 'P-256'))
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        `The ${options.dialect} dialect is only for ES256 with a P-256 key`,
      )
    const { id = randomBytes(32).toString('hex'), issuedAt = currentTime() } = options
    const { expiresAt = rules.needsEveryPart ? MAX_TIME : undefined } = options
    const type = checkFlag(options.proof, 'proof') || rules.alwaysJwtX ? 'JWT-X' : 'JWT'
    const header = { alg: rules.algorithmPrefix + algorithm, typ: type, kid: keyId }
    // The TypeScript SDK verifies its own serialisation, so the fields go in its order.
    const payload = {
      jti: checkCredentialId(id, 'id'),
      iss: issuer,
      sub: checkOntId(options.subject, 'subject'),
      iat: checkTime(issuedAt, 'issuedAt'),
      exp: expiresAt === undefined ? undefined : checkTime(expiresAt, 'expiresAt'),
      ver: rules.version,
      '@context': checkText(options.context, 'context'),
      clm: checkClaims(options.claims),
      'clm-rev': writeRevocation(options.revocation, rules),
    }
    if (expiresAt !== undefined && expiresAt <= issuedAt)
      throw new AnonCredsError('INVALID_ARGUMENT', '`expiresAt` must be after the time of issue')
    const signed = `${encodeSegment(header, rules.segments)}.${encodeSegment(payload, rules.segments)}`
    if (signed.length > MAX_TOKEN_LENGTH - PROOF_ROOM)
      throw new AnonCredsError('LIMIT_EXCEEDED', 'The claims are too large for a token')
    const signature = await privateKey.sign(algorithm, Buffer.from(signed), rules.prehashEd25519)
    const emptyProof = rules.needsEveryPart ? [encodeSegment({}, rules.segments)] : []
    return new Token([signed, signature.toString(rules.signature), ...emptyProof].join('.'))
  }

  /** This is the header as it was written. */
  get header(): JsonObject {
    return this.#jws.header
  }

  /** This is the payload as it was written, with any fields that have no property here. */
  get payload(): JsonObject {
    return this.#jws.payload
  }

  /** @internal */
  get jws(): Jws {
    return this.#jws
  }

  /**
   * Tells whether this key signed the token, `alg` fits the key, and `kid` belongs to `iss`. It does not ask whose
   * key it is, nor whether the credential has expired or been revoked.
   */
  async verifySignature(publicKey: PublicKey | string): Promise<boolean> {
    return this.#jws.isSignedBy(PublicKey.from(publicKey))
  }

  /** Gives this token with a proof attached or replaced. Its type must be JWT-X. */
  withProof(proof: MerkleProof | MerkleProofJson): Token {
    if (this.type !== 'JWT-X')
      throw new AnonCredsError('INVALID_ARGUMENT', 'Only a token that was signed as JWT-X can take a proof')
    const checked = proof instanceof MerkleProof ? proof : MerkleProof.fromJSON(proof)
    const { segments } = rulesOf(this.header.alg === this.algorithm ? 'document' : 'java-sdk')
    return new Token([...this.#segments.slice(0, 3), encodeSegment(checked, segments)].join('.'))
  }

  /** Gives the token's text, exactly as it was read or written. */
  toString(): string {
    return this.#text
  }

  /** Gives the same as {@link Token.toString}. */
  toJSON(): string {
    return this.toString()
  }
}

function splitToken(text: string): string[] {
  const segments = splitSegments(text, MAX_TOKEN_LENGTH, 'The token')
  if (/^\s*\{/.test(text) && /"Verifiable(?:Credential|Presentation)"/.test(text)) throw newerForm('JSON-LD')
  if (![3, 4].includes(segments.length)) throw malformed('The token does not have three or four parts')
  // Ontology's own issuers wrote a backslash before the proof's dot. It is outside what is signed.
  return segments.map((part, index) =>
    index === 2 && segments.length === 4 ? part.replace(/\\$/, '') : part,
  )
}

function newerForm(form: string): AnonCredsError {
  return malformed(
    `The token is in Ontology's newer W3C form (${form}), which is not supported. Only tokens with claims in \`clm\` are read`,
  )
}

function readTime(value: unknown, name: string): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value
  throw malformed(`\`${name}\` is not a number`)
}

/** An empty part, or an empty object, stands for a proof that is yet to come. */
function readProof(segment: string | undefined): MerkleProof | undefined {
  const json = segment ? decodeSegment(segment, 'The proof') : {}
  return Object.keys(json).length === 0 ? undefined : MerkleProof.fromJSON(json as unknown as MerkleProofJson)
}
