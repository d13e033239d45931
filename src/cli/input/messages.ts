// AnonCreds objects as people have them: bare, in base64, or attached to an Aries message.
import {
  CredentialDefinition,
  CredentialOffer,
  CredentialRequest,
  Presentation,
  PresentationRequest,
  RevocationRegistryDefinition,
  RevocationState,
  RevocationStatusList,
  Schema,
  W3cPresentation,
} from '../../objects'
import { readAnyCredential } from '../../objects/w3c-credential'
import { isRecord } from '../../support/arguments'
import { JsonBudget } from '../../support/json-budget'
import { parseJson } from './json'
import { decodeText, malformed, readInput } from './text'

const MOST_WRAPPINGS = 6

/** Each kind, with the fields of which any one marks it. The first that fits is taken. */
const KINDS = {
  secret: { marks: ['link_secret_blinding_data', 'master_secret_blinding_data'], parse: () => undefined },
  presentation: {
    marks: ['requested_proof', 'verifiableCredential'],
    parse: (text: string, isW3c: boolean) =>
      isW3c ? W3cPresentation.fromJSON(text) : Presentation.fromJSON(text),
  },
  credential: { marks: ['signature_correctness_proof', 'credentialSubject'], parse: readAnyCredential },
  'presentation request': {
    marks: ['requested_attributes', 'requested_predicates'],
    parse: (text: string) => PresentationRequest.fromJSON(text),
  },
  'credential offer': {
    marks: ['key_correctness_proof'],
    parse: (text: string) => CredentialOffer.fromJSON(text),
  },
  'credential request': { marks: ['blinded_ms'], parse: (text: string) => CredentialRequest.fromJSON(text) },
  schema: { marks: ['attrNames'], parse: (text: string) => Schema.fromJSON(text) },
  'revocation registry': {
    marks: ['revocDefType'],
    parse: (text: string) => RevocationRegistryDefinition.fromJSON(text),
  },
  'credential definition': {
    marks: ['schemaId'],
    parse: (text: string) => CredentialDefinition.fromJSON(text),
  },
  'status list': { marks: ['revocationList'], parse: (text: string) => RevocationStatusList.fromJSON(text) },
  'revocation state': { marks: ['witness'], parse: (text: string) => RevocationState.fromJSON(text) },
}

export type Kind = keyof typeof KINDS
export type ObjectOf<K extends Kind> = ReturnType<(typeof KINDS)[K]['parse']>
export type AnyMessage = { [K in Kind]: { kind: K; object: ObjectOf<K> } }[Kind]

interface Found {
  kind: Kind
  json: Record<string, unknown>
}

/** Reads the one object of a kind that a file holds. */
export function readMessage<K extends Kind>(file: string, kind: K): Promise<ObjectOf<K>> {
  return readInput(file, (text) => {
    const found = findAll(text)
    const fitting = found.filter((one) => one.kind === kind)
    if (found[0] && fitting.length === 0) throw malformed(`It is a ${found[0].kind}, not a ${kind}`)
    return parseOnly(fitting, `a ${kind}`).object as ObjectOf<K>
  })
}

/** Reads the one object that a file holds, whatever its kind. */
export function readAnyMessage(file: string): Promise<AnyMessage> {
  return readInput(file, (text) => parseOnly(findAll(text), 'an AnonCreds object'))
}

function parseOnly([found, ...others]: Found[], wanted: string): AnyMessage {
  if (!found) throw malformed(`It is JSON, but not ${wanted}, nor an Aries message with one attached`)
  if (others.length > 0)
    throw malformed(`It holds ${others.length + 1} objects. Save the one that you mean by itself`)
  const { kind, json } = found
  return { kind, object: KINDS[kind].parse(JSON.stringify(json), '@context' in json) } as AnyMessage
}

function findAll(text: string): Found[] {
  const decoded = fromBase64(text)
  const budget = new JsonBudget()
  return unwrap(parseJson(decoded && /^\s*[{[]/.test(decoded) ? decoded : text, budget), 0, budget)
}

function unwrap(json: unknown, depth: number, budget: JsonBudget): Found[] {
  if (depth > MOST_WRAPPINGS) return []
  const inside = (inner: unknown) => unwrap(inner, depth + 1, budget)
  if (Array.isArray(json)) return json.flatMap(inside)
  if (typeof json === 'string') return json.startsWith('{') ? inside(parseJson(json, budget)) : []
  if (!isRecord(json)) return []
  const kind = kindOf(json)
  if (kind) return [{ kind, json }]
  if (typeof json.base64 === 'string') {
    const attached = fromBase64(json.base64)
    if (attached === undefined) throw malformed('Its attachment is not text in base64')
    return inside(parseJson(attached, budget))
  }
  // An attachment's parts, a did:web answer's, and that of `issue --json`.
  const wrappers = Object.keys(json).filter((name) =>
    /~attach$|^(?:attachments|data|json|resource|credential)$/.test(name),
  )
  return wrappers.flatMap((name) => inside(json[name]))
}

function kindOf(json: Record<string, unknown>): Kind | undefined {
  const { value } = json
  if (isRecord(value) && ['p_key', 'gamma', 'ms'].some((name) => name in value)) return 'secret'
  return (Object.keys(KINDS) as Kind[]).find((kind) => KINDS[kind].marks.some((name) => name in json))
}

function fromBase64(text: string): string | undefined {
  if (/[^\w+/=\s-]/.test(text)) return undefined
  try {
    return decodeText(Buffer.from(text, 'base64'))
  } catch {
    return undefined
  }
}
