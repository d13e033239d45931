// Keys, offers, requests and credentials.
import type { Handle } from '../../../binding'
import type { CredentialDefinitionJson } from '../../objects'
import { native } from '../../support/addon'
import { checkInteger } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { badInput } from '../error'
import { createHandle, objectOf } from '../handles'
import type { ObjectHandle } from '../object-handle'
import { acceptsIncompleteKeyProofs, currentPolicy } from '../policy'
import {
  checkId,
  checkString,
  entriesOf,
  fieldsOf,
  optionalObjectOf,
  w3cStyle,
  withLinkSecret,
} from './arguments'
import { work } from './work'

export type NativeCredentialRevocationConfig = {
  revocationRegistryDefinition: ObjectHandle
  revocationRegistryDefinitionPrivate: ObjectHandle
  revocationStatusList: ObjectHandle
  registryIndex: number
}

type Signing = {
  credentialDefinition: ObjectHandle
  credentialDefinitionPrivate: ObjectHandle
  credentialOffer: ObjectHandle
  credentialRequest: ObjectHandle
  attributeRawValues: Record<string, string>
  revocationConfiguration?: NativeCredentialRevocationConfig
}

type Processing = {
  credential: ObjectHandle
  credentialRequestMetadata: ObjectHandle
  linkSecret: string
  credentialDefinition: ObjectHandle
  revocationRegistryDefinition?: ObjectHandle
}

export const issuanceMethods = {
  createCredentialOffer(options: {
    schemaId: string
    credentialDefinitionId: string
    keyCorrectnessProof: ObjectHandle
  }): ObjectHandle {
    const job = native.createOffer(
      checkId(options.schemaId, 'schemaId'),
      checkId(options.credentialDefinitionId, 'credentialDefinitionId'),
      objectOf(options.keyCorrectnessProof, 'KeyCorrectnessProof'),
    )
    return createHandle('CredentialOffer', runNow(job))
  },
}

export const issuanceWork = {
  createCredentialDefinition(options: {
    schemaId: string
    schema: ObjectHandle
    tag: string
    issuerId: string
    signatureType: string
    supportRevocation: boolean
  }) {
    if (options.signatureType !== 'CL') throw badInput('`signatureType` must be "CL"')
    const settings = JSON.stringify({
      schemaId: checkId(options.schemaId, 'schemaId'),
      issuerId: checkId(options.issuerId, 'issuerId'),
      tag: checkString(options.tag, 'tag'),
      revocable: Boolean(options.supportRevocation),
    })
    const job = native.createDefinition(objectOf(options.schema, 'Schema'), settings)
    return work(job, ([definition, privateKey, proof]) => ({
      credentialDefinition: createHandle('CredentialDefinition', definition),
      credentialDefinitionPrivate: createHandle('CredentialDefinitionPrivate', privateKey),
      keyCorrectnessProof: createHandle('KeyCorrectnessProof', proof),
    }))
  },

  createCredentialRequest(options: {
    entropy?: string
    proverDid?: string
    credentialDefinition: ObjectHandle
    linkSecret: string
    linkSecretId: string
    credentialOffer: ObjectHandle
  }) {
    const { entropy, proverDid } = options
    const requester = JSON.stringify({
      entropy,
      proverDid: proverDid == null ? undefined : checkId(proverDid, 'proverDid'),
      linkSecretName: checkString(options.linkSecretId, 'linkSecretId'),
      allowIncompleteKeyProof: acceptsIncompleteKeyProofs(),
    })
    const definition = objectOf(options.credentialDefinition, 'CredentialDefinition')
    const offer = objectOf(options.credentialOffer, 'CredentialOffer')
    const job = withLinkSecret(options.linkSecret, (secret) =>
      native.createRequest(definition, offer, secret, requester),
    )
    return work(job, ([request, metadata]) => ({
      credentialRequest: createHandle('CredentialRequest', request),
      credentialRequestMetadata: createHandle('CredentialRequestMetadata', metadata),
    }))
  },

  createCredential: (options: Signing & { attributeEncodedValues?: Record<string, string> }) =>
    work(sign(options, options.attributeEncodedValues), (signed) => createHandle('Credential', signed)),

  createW3cCredential(options: Signing & { w3cVersion?: string }) {
    const style = w3cStyle(options.w3cVersion)
    const definition = objectOf(options.credentialDefinition, 'CredentialDefinition')
    const { issuerId } = fieldsOf<CredentialDefinitionJson>(definition)
    return work(sign(options), (signed) =>
      createHandle('W3CCredential', runNow(native.credentialToW3c(signed, issuerId, style))),
    )
  },

  processCredential: (options: Processing) => accept('Credential', options),

  processW3cCredential: (options: Processing) => accept('W3CCredential', options),
}

function sign(options: Signing, encodedValues?: Record<string, string>) {
  const encoded = new Map(entriesOf(encodedValues ?? {}, 'attributeEncodedValues'))
  const values = entriesOf(options.attributeRawValues, 'attributeRawValues').map(
    ([name, raw]) => [name, [checkString(raw, 'attributeRawValues'), encoded.get(name) ?? null]] as const,
  )
  return native.signCredential(
    objectOf(options.credentialDefinition, 'CredentialDefinition'),
    objectOf(options.credentialDefinitionPrivate, 'CredentialDefinitionPrivate'),
    objectOf(options.credentialOffer, 'CredentialOffer'),
    objectOf(options.credentialRequest, 'CredentialRequest'),
    JSON.stringify(Object.fromEntries(values)),
    options.revocationConfiguration ? slotOf(options.revocationConfiguration) : undefined,
  )
}

function slotOf(config: NativeCredentialRevocationConfig): [Handle, Handle, Handle, number] {
  return [
    objectOf(config.revocationRegistryDefinition, 'RevocationRegistryDefinition'),
    objectOf(config.revocationRegistryDefinitionPrivate, 'RevocationRegistryDefinitionPrivate'),
    objectOf(config.revocationStatusList, 'RevocationStatusList'),
    checkInteger(config.registryIndex, 'registryIndex', 0, 2 ** 32 - 1),
  ]
}

function accept(kind: 'Credential' | 'W3CCredential', options: Processing) {
  const job = withLinkSecret(options.linkSecret, (secret) =>
    native.acceptCredential(
      objectOf(options.credential, kind),
      objectOf(options.credentialDefinition, 'CredentialDefinition'),
      objectOf(options.credentialRequestMetadata, 'CredentialRequestMetadata'),
      secret,
      currentPolicy().dangerouslyAcceptUnprovenRawValues ?? false,
      optionalObjectOf(options.revocationRegistryDefinition, 'RevocationRegistryDefinition'),
    ),
  )
  return work(job, (accepted) => createHandle(kind, accepted))
}
