// What an owner and an issuer send each other. The specification names the steps but gives them no format.
import { AnonCredsError, type ErrorCode } from '../../support/errors'
import { isRecord } from '../../support/arguments'
import { fromBase64, hasCode, malformed } from '../bytes'
import type { Chain } from '../chain/chain'
import { isCredentialId, isOntId } from '../ids'
import { currentTime, type JsonObject } from '../json'
import { Jws, splitSegments } from '../jws'
import type { PrivateKey, PublicKey } from '../keys'
import { MAX_TOKEN_LENGTH, Token } from '../token'

/** @internal */
export const MESSAGE_TYPES = {
  request: 'ont-credential-request-1',
  countersignature: 'ont-countersignature-1',
  delegation: 'ont-delegation-1',
}
const SEALED = 'ont-sealed-credential-1'

/** This is a request whose signature has been checked. What it asks for is only the requester's word. */
export interface CredentialRequest {
  /** This is the ONT ID that the credential would be about. */
  owner: string
  /** This is the owner, or the delegate who signed for it. */
  requester: string
  /** This is the URI of the kind of credential that is asked for, if the request names one. */
  context: string | undefined
  /** These are the claims that the requester proposes, if there are any. */
  claims: JsonObject | undefined
}

/** @internal */
export function parseMessage(text: unknown, kind: keyof typeof MESSAGE_TYPES): Jws {
  return Jws.parse(text, MESSAGE_TYPES[kind], MAX_TOKEN_LENGTH)
}

/** Step 1, at the issuer. @internal */
export async function readRequest(
  text: unknown,
  issuer: string,
  chain: Chain,
  signal: AbortSignal | undefined,
): Promise<{ request: CredentialRequest; digest: string; expiresAt: number; key: PublicKey }> {
  return refusedAs('INVALID_REQUEST', async () => {
    const message = parseMessage(text, 'request')
    const { context, claims } = message.payload
    if ((context !== undefined && typeof context !== 'string') || (claims !== undefined && !isRecord(claims)))
      throw malformed("The request's context or claims are malformed")
    if (!message.isLiveAt(currentTime())) throw malformed('The request has expired')
    const { owner, key } = await authorise(message, issuer, chain, signal)
    return {
      request: { owner, requester: message.signer, context, claims },
      digest: message.digest,
      expiresAt: message.payload.exp as number,
      key,
    }
  })
}

/** Step 2. The ciphertext opens only together with the request that it answers. @internal */
export async function sealToken(token: Token, recipient: PublicKey, requestDigest: string): Promise<string> {
  const sealed = await recipient.seal(Buffer.from(requestDigest, 'hex'), Buffer.from(token.toString()))
  return `${SEALED}.${sealed.toString('base64url')}`
}

/** @internal */
export async function openToken(text: unknown, recipient: PrivateKey, requestDigest: string): Promise<Token> {
  const [label, body, extra] = splitSegments(text, 2 * MAX_TOKEN_LENGTH, 'The sealed credential')
  if (label !== SEALED || body === undefined || extra !== undefined)
    throw malformed('The text is not a sealed credential')
  const opened = await recipient.open(
    Buffer.from(requestDigest, 'hex'),
    fromBase64(body, 'The sealed credential'),
  )
  return Token.parse(opened.toString())
}

/** Step 3, at the issuer. @internal */
export async function readCountersignature(
  text: unknown,
  issuer: string,
  chain: Chain,
  signal: AbortSignal | undefined,
): Promise<{ owner: string; credentialId: string; digest: unknown }> {
  return refusedAs('INVALID_COUNTERSIGNATURE', async () => {
    const message = parseMessage(text, 'countersignature')
    const { credentialId, digest } = message.payload
    if (!isCredentialId(credentialId)) throw malformed('The countersignature names no credential')
    return { owner: (await authorise(message, issuer, chain, signal)).owner, credentialId, digest }
  })
}

/** Gives every fault of a peer's message one code. A chain that cannot be reached keeps its own. @internal */
export async function refusedAs<T>(code: ErrorCode, read: () => Promise<T>): Promise<T> {
  try {
    return await read()
  } catch (error) {
    throw hasCode(error, 'MALFORMED', 'LIMIT_EXCEEDED') ? new AnonCredsError(code, error.message) : error
  }
}

/** Checks that a message is for this issuer, and comes from the owner that it names or from a delegate. */
async function authorise(
  message: Jws,
  issuer: string,
  chain: Chain,
  signal: AbortSignal | undefined,
): Promise<{ owner: string; key: PublicKey }> {
  const { sub: owner, aud } = message.payload
  if (aud !== issuer) throw malformed('The message is for another issuer')
  if (typeof owner !== 'string' || !isOntId(owner)) throw malformed('The message names no owner')
  const key = await message.authenticate(chain, signal)
  if (!key) throw malformed('The message is not signed by a key that its sender has in use')
  if (message.signer === owner) return { owner, key }

  if (message.payload.delegation === undefined)
    throw malformed('The sender is not the owner, and has no delegation')
  const delegation = parseMessage(message.payload.delegation, 'delegation')
  if (delegation.signer !== owner) throw malformed('The delegation is from another owner')
  if (delegation.payload.sub !== message.signer) throw malformed('The delegation is to another delegate')
  if ((delegation.payload.aud ?? issuer) !== issuer) throw malformed('The delegation is for another issuer')
  if (!delegation.isLiveAt(currentTime())) throw malformed('The delegation has expired')
  if (!(await delegation.authenticate(chain, signal)))
    throw malformed('The delegation is not signed by a key that the owner has in use')
  return { owner, key }
}
