// How each kind of AnonCreds object is recognised and read.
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
import { readRegistryChange } from './indy-ledger'
import { exactText } from './json'

/** Each kind, with its marks, of which any one will do. A mark names one field, or two that must both be there. */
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
  'registry entry': { marks: ['revocRegDefId value'], parse: readRegistryChange },
  'revocation registry': {
    marks: ['revocDefType'],
    parse: (text: string) => RevocationRegistryDefinition.fromJSON(text),
  },
  'credential definition': {
    marks: ['schemaId value'],
    parse: (text: string) => CredentialDefinition.fromJSON(text),
  },
  'status list': { marks: ['revocationList'], parse: (text: string) => RevocationStatusList.fromJSON(text) },
  'revocation state': { marks: ['witness rev_reg'], parse: (text: string) => RevocationState.fromJSON(text) },
}

export type Kind = keyof typeof KINDS
export type ObjectOf<K extends Kind> = ReturnType<(typeof KINDS)[K]['parse']>
export type AnyMessage = { [K in Kind]: { kind: K; object: ObjectOf<K> } }[Kind]

/** An object that has been recognised, but not yet read. */
export interface Found {
  kind: Kind
  json: Record<string, unknown>
}

export function kindOf(json: Record<string, unknown>): Kind | undefined {
  const { value } = json
  if (isRecord(value) && ['p_key', 'gamma', 'ms'].some((name) => name in value)) return 'secret'
  const fits = (mark: string) => mark.split(' ').every((name) => name in json)
  return (Object.keys(KINDS) as Kind[]).find((kind) => KINDS[kind].marks.some(fits))
}

export function parseFound({ kind, json }: Found): AnyMessage {
  return { kind, object: KINDS[kind].parse(exactText(json), '@context' in json) } as AnyMessage
}
