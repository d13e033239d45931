import { AnonCredsError } from '../../support/errors'
import { native } from '../../support/addon'
import { checkOptions, checkText, quote } from '../../support/arguments'

const DID = '([1-9A-HJ-NP-Za-km-z]{21,22}|[1-9A-HJ-NP-Za-km-z]{43,44})'
const NAMESPACE = /^[a-z][a-z0-9_-]*(:[a-z][a-z0-9_-]*)?$/

/** Each unqualified form, and its path under a `did:indy` DID. A part with a slash would not survive there. */
const FORMS: [RegExp, string][] = [
  [new RegExp(`^${DID}$`), ''],
  [new RegExp(`^${DID}:2:([^/]+):([^/:]+)$`), '/anoncreds/v0/SCHEMA/$2/$3'],
  [new RegExp(`^${DID}:3:CL:([1-9][0-9]*):([^/]+)$`), '/anoncreds/v0/CLAIM_DEF/$2/$3'],
  [
    new RegExp(`^${DID}:4:\\1:3:CL:([1-9][0-9]*):([^/]+?):CL_ACCUM:([^/]+)$`),
    '/anoncreds/v0/REV_REG_DEF/$2/$3/$4',
  ],
]

/**
 * The unqualified form of a `did:indy` DID, or of a schema's, definition's or registry's id. Any other id is
 * returned as it is.
 *
 * @example
 * indy.unqualifyId('did:indy:sovrin:NcYxiDXkpYi6ov5FcYDi1e/anoncreds/v0/SCHEMA/degree/1.0')
 * // 'NcYxiDXkpYi6ov5FcYDi1e:2:degree:1.0'
 */
export function unqualifyId(id: string): string {
  return native.unqualifiedId(checkText(id, 'id'))
}

/**
 * The `did:indy` form of an unqualified id, on the network that `namespace` names. An id that is on that network
 * already is returned as it is; any other throws.
 *
 * @example
 * indy.qualifyId({ id: 'NcYxiDXkpYi6ov5FcYDi1e:3:CL:12:default', namespace: 'sovrin:staging' })
 */
export function qualifyId(options: { id: string; namespace: string }): string {
  const { id, namespace } = checkOptions(options, ['id', 'namespace'])
  if (!NAMESPACE.test(checkText(namespace, 'namespace'))) {
    throw new AnonCredsError(
      'INVALID_ARGUMENT',
      `${quote(namespace)} is not an Indy namespace, such as "sovrin:staging"`,
    )
  }
  const unqualified = unqualifyId(id)
  const form = FORMS.find(([pattern]) => pattern.test(unqualified))
  if (!form) throw new AnonCredsError('MALFORMED', `${quote(id)} has no did:indy form`)
  const qualified = unqualified.replace(form[0], `did:indy:${namespace}:$1${form[1]}`)
  if (id === unqualified || id === qualified) return qualified
  throw new AnonCredsError('MISMATCH', `${quote(id)} is on another network than ${quote(namespace)}`)
}
