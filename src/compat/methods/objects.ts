// Reading, writing and inspecting objects.
import type { Handle } from '../../../binding'
import { unwrap } from '../../objects/indy/stored'
import type { CredentialJson, PresentationRequestJson, RevocationRegistryDefinitionJson } from '../../objects'
import { toJsonText } from '../../objects/wire'
import { native } from '../../support/addon'
import { checkArray, quote } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { badInput } from '../error'
import { createHandle, freeHandle, jsonOf, kindOf, objectOf } from '../handles'
import { type Kind, KINDS } from '../kinds'
import type { ObjectHandle } from '../object-handle'
import { checkId, checkString, fieldsOf } from './arguments'
import { toOfficialRequest } from './request-json'

type Target = { objectHandle: ObjectHandle }
type Attribute = Target & { name: string }

/** @internal */
export function parse(kind: Kind, json: string): ObjectHandle {
  const text = toJsonText(json, kind)
  return createHandle(kind, runNow(native.parseObject(KINDS[kind], text)), text)
}

const fromJson =
  (kind: Kind) =>
  ({ json }: { json: string }): ObjectHandle =>
    parse(kind, json)

export const objectMethods = {
  credentialDefinitionFromJson: fromJson('CredentialDefinition'),
  credentialDefinitionPrivateFromJson: fromJson('CredentialDefinitionPrivate'),
  credentialFromJson: fromJson('Credential'),
  credentialOfferFromJson: fromJson('CredentialOffer'),
  credentialRequestFromJson: fromJson('CredentialRequest'),
  credentialRequestMetadataFromJson: fromJson('CredentialRequestMetadata'),
  keyCorrectnessProofFromJson: fromJson('KeyCorrectnessProof'),
  presentationFromJson: fromJson('Presentation'),
  presentationRequestFromJson: fromJson('PresentationRequest'),
  revocationRegistryDefinitionFromJson: fromJson('RevocationRegistryDefinition'),
  revocationRegistryDefinitionPrivateFromJson: fromJson('RevocationRegistryDefinitionPrivate'),

  revocationStateFromJson: fromJson('CredentialRevocationState'),
  revocationStatusListFromJson: fromJson('RevocationStatusList'),
  schemaFromJson: fromJson('Schema'),
  w3cPresentationFromJson: fromJson('W3CPresentation'),

  revocationRegistryFromJson({ json }: { json: string }): ObjectHandle {
    const accumulator = runNow(native.parseObject('Accumulator', JSON.stringify(unwrap(json, 'registry'))))
    return createHandle('RevocationRegistry', undefined, JSON.stringify({ value: fieldsOf(accumulator) }))
  },

  getJson({ objectHandle }: Target): string {
    const json = jsonOf(objectHandle)
    if (kindOf(objectHandle) !== 'PresentationRequest') return json
    return JSON.stringify(toOfficialRequest(JSON.parse(json) as PresentationRequestJson))
  },

  getTypeName: ({ objectHandle }: Target): string => kindOf(objectHandle),

  objectFree: ({ objectHandle }: Target): void => freeHandle(objectHandle),

  generateNonce: (): string => runNow(native.createNonce()),

  createLinkSecret(): string {
    const secret = runNow(native.createLinkSecret())
    const text = fieldsOf<string>(secret)
    native.release(secret)
    return text
  },

  createSchema(options: {
    name: string
    version: string
    issuerId: string
    attributeNames: string[]
  }): ObjectHandle {
    const schema = {
      name: checkString(options.name, 'name'),
      version: checkString(options.version, 'version'),
      issuerId: checkId(options.issuerId, 'issuerId'),
      attrNames: options.attributeNames,
    }
    return parse('Schema', toJsonText(schema, 'schema'))
  },

  encodeCredentialAttributes: ({ attributeRawValues }: { attributeRawValues: string[] }): string[] =>
    checkArray(attributeRawValues, 'attributeRawValues').map((raw) =>
      runNow(native.encodeValue(checkString(raw, 'attributeRawValues'))),
    ),

  credentialGetAttribute: ({ objectHandle, name }: Attribute): string | null =>
    attributeOf(detailsOf(objectOf(objectHandle, 'Credential')), name),

  revocationRegistryDefinitionGetAttribute({ objectHandle, name }: Attribute): string {
    const registry = objectOf(objectHandle, 'RevocationRegistryDefinition')
    const { maxCredNum, tailsHash, tailsLocation } =
      fieldsOf<RevocationRegistryDefinitionJson>(registry).value
    const attributes = { max_cred_num: maxCredNum, tails_hash: tailsHash, tails_location: tailsLocation }
    return attributeOf(attributes, name) as string
  },
}

/** A legacy credential's ids and index, under their official names. @internal */
export function detailsOf(credential: Handle) {
  type Signed = { signature: { r_credential: { i: number } | null } }
  const { schema_id, cred_def_id, rev_reg_id, signature } = fieldsOf<CredentialJson & Signed>(credential)
  return { schema_id, cred_def_id, rev_reg_id, rev_reg_index: signature.r_credential?.i ?? null }
}

/** One of an object's attributes as text, or `null` if it has no value. @internal */
export function attributeOf(attributes: Record<string, string | number | null | undefined>, name: string) {
  if (!Object.hasOwn(attributes, checkString(name, 'name'))) {
    throw badInput(`Unsupported attribute: ${quote(name)}`)
  }
  return attributes[name]?.toString() ?? null
}
