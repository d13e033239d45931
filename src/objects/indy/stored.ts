// The two things that Indy stored in a wrapping of its own. The object classes read the rest as it is.
import { AnonCredsError } from '../../support/errors'
import { KeyCorrectnessProof } from '../key-correctness-proof'
import { LinkSecret } from '../link-secret'
import { read, toJsonText } from '../wire'
import { isRecord } from '../../support/arguments'
import { JsonBudget } from '../../support/json-budget'

/**
 * Reads a link secret that indy-sdk or indy-credx stored, as `{ value: { ms } }` or its JSON text.
 *
 * @example
 * await holder.importCredential({ credential, linkSecret: indy.readLinkSecret(record) })
 */
export function readLinkSecret(stored: object | string): LinkSecret {
  const secret = unwrap(stored, 'link secret')
  if (typeof secret.ms === 'string') return LinkSecret.import(secret.ms)
  throw new AnonCredsError('MALFORMED', 'Not a valid Indy link secret: it has no `ms`')
}

/** Reads a key correctness proof, bare as indy-credx stored it or inside indy-sdk's `{ value }`. */
export function readKeyProof(stored: object | string): KeyCorrectnessProof {
  return read(KeyCorrectnessProof, unwrap(stored, 'key correctness proof'))
}

/** The fields of a stored object, whether or not they are inside `value`. @internal */
export function unwrap(stored: unknown, name: string): Record<string, unknown> {
  const json = readStored(stored, name)
  return isRecord(json.value) ? json.value : json
}

/** An object or its JSON text, as an object. @internal */
export function readStored(stored: unknown, name: string): Record<string, unknown> {
  const text = toJsonText(stored, name)
  new JsonBudget().spend(text, `The Indy ${name}`)
  const json = parse(text)
  if (isRecord(json)) return json
  throw new AnonCredsError('MALFORMED', `Not a valid Indy ${name}: it is not a JSON object`)
}

/** The parser's own error quotes the text, which may be a secret. */
function parse(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
