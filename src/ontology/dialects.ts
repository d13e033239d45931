// How each implementation writes a token. Every form is read without being named.
import { invalidArgument, isRecord, checkOptions } from '../support/arguments'
import { checkHex, isHex } from './bytes'
import type { Json } from './json'
import { checkChoice } from './schemes'

const MAX_URL_LENGTH = 2048
/** The type of a `clm-rev` that is there only because a reader needs the field. */
const NO_REVOCATION = 'None'

/**
 * This says whose form a token is written in: the specification's (`document`), or an SDK's. The Python SDK reads
 * only ES256 on P-256 and needs an expiry, so a `python-sdk` token without `expiresAt` expires at the end of the
 * year 9999.
 */
export type Dialect = 'document' | 'typescript-sdk' | 'java-sdk' | 'python-sdk'

/** This says where a credential's revocation is recorded. */
export type Revocation =
  | { readonly type: 'contract'; readonly contract: string }
  | { readonly type: 'list'; readonly url: string }
  | { readonly type: 'none' }

/** @internal */
export interface DialectRules {
  algorithmPrefix: string
  alwaysJwtX: boolean
  segments: 'base64' | 'base64url'
  signature: 'base64' | 'base64url'
  version: string
  revocationKey: 'type' | 'typ'
  prehashEd25519: boolean
  /** Whether the reader needs `exp`, `clm-rev` and a fourth part, even where they have nothing to say. */
  needsEveryPart: boolean
  onlyEs256OnP256: boolean
}

const DOCUMENT: DialectRules = {
  algorithmPrefix: '',
  alwaysJwtX: false,
  segments: 'base64url',
  signature: 'base64url',
  version: '0.7.0',
  revocationKey: 'type',
  prehashEd25519: false,
  needsEveryPart: false,
  onlyEs256OnP256: false,
}
const JAVA: DialectRules = {
  ...DOCUMENT,
  algorithmPrefix: 'ONT-',
  alwaysJwtX: true,
  segments: 'base64',
  signature: 'base64',
  version: 'v1.0',
  revocationKey: 'typ',
}
const DIALECTS: Record<Dialect, DialectRules> = {
  document: DOCUMENT,
  'typescript-sdk': { ...DOCUMENT, signature: 'base64', prehashEd25519: true },
  'java-sdk': JAVA,
  'python-sdk': { ...JAVA, needsEveryPart: true, onlyEs256OnP256: true },
}

/** @internal */
export function rulesOf(dialect: Dialect = 'document'): DialectRules {
  return DIALECTS[checkChoice(dialect, 'dialect', Object.keys(DIALECTS) as Dialect[])]
}

/** The `clm-rev` field. @internal */
export function writeRevocation(
  revocation: Revocation,
  { revocationKey, needsEveryPart }: DialectRules,
): Json | undefined {
  checkChoice(revocation?.type, 'revocation.type', ['contract', 'list', 'none'])
  switch (revocation.type) {
    case 'contract':
      checkOptions(revocation, ['type', 'contract'], 'revocation')
      return {
        [revocationKey]: 'AttestContract',
        addr: checkHex(revocation.contract, 'revocation.contract', 20),
      }
    case 'list':
      checkOptions(revocation, ['type', 'url'], 'revocation')
      return { [revocationKey]: 'RevocationList', url: checkListUrl(revocation.url) }
    case 'none':
      checkOptions(revocation, ['type'], 'revocation')
      return needsEveryPart ? { [revocationKey]: NO_REVOCATION } : undefined
  }
}

/** Reads `clm-rev`. One that is unknown or ambiguous is `unsupported`, never `none`. @internal */
export function readRevocation(field: Json | undefined): Revocation | { readonly type: 'unsupported' } {
  if (field === undefined) return { type: 'none' }
  const only = (...names: string[]) => {
    const values = new Set(
      isRecord(field) ? names.filter((name) => name in field).map((name) => field[name]) : [],
    )
    return values.size === 1 ? [...values][0] : undefined
  }
  const [type, address, url] = [only('type', 'typ', 'Type'), only('addr', 'Addr'), only('url')]
  if (type === NO_REVOCATION && isRecord(field) && Object.keys(field).length === 1) return { type: 'none' }
  if ((type === 'AttestContract' || type === 'Contract') && isHex(address, 20))
    return { type: 'contract', contract: address.toLowerCase() }
  return type === 'RevocationList' && isListUrl(url) ? { type: 'list', url } : { type: 'unsupported' }
}

/** @internal */
export function checkListUrl(url: unknown): string {
  if (isListUrl(url)) return url
  throw invalidArgument('url', `an HTTP or HTTPS URL of at most ${MAX_URL_LENGTH} characters`, url)
}

function isListUrl(url: unknown): url is string {
  return (
    typeof url === 'string' && url.length <= MAX_URL_LENGTH && /^https?:\/\//i.test(url) && URL.canParse(url)
  )
}
