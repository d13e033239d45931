/**
 * `anoncreds-napi/compat` replaces `@hyperledger/anoncreds-nodejs` 0.3 and 0.4.
 *
 * Its names are those of that package, and mean what they mean there. docs/migrating.md lists the differences.
 *
 * @module compat
 */

import * as base from './classes/base'
import * as issuance from './classes/issuance'
import * as presentation from './classes/presentation'
import * as revocation from './classes/revocation'
import * as setup from './classes/setup'
import { library } from './library'
import { registerAnoncreds } from './registration'
import { installedOr } from './shared'

registerAnoncreds({ lib: library })

/** The low-level interface: what Credo's `AnonCredsModule` takes. */
export const anoncreds = library
/** The same, under its name in the official Node package. */
export const anoncredsNodeJS = library

export { AnoncredsError, type AnoncredsErrorObject, handleInvalidNullResponse } from './error'
export type { Anoncreds } from './library'
export type { NativeCredentialRevocationConfig } from './methods/issuance'
export type { NativeCredentialEntry, NativeCredentialProve } from './methods/presenting'
export type { NativeNonRevokedIntervalOverride } from './methods/verifying'
export { ObjectHandle } from './object-handle'
export { lastRejection, setVerificationPolicy } from './policy'
export { NativeAnoncreds, registerAnoncreds } from './registration'
export type { JsonObject } from './classes/base'
export type {
  CreateCredentialOfferOptions,
  CreateCredentialOptions,
  CreateCredentialRequestOptions,
  CreateW3cCredentialOptions,
  CredentialFromW3cOptions,
  CredentialToW3cOptions,
  ProcessCredentialOptions,
  ProcessW3cCredentialOptions,
  W3cCredentialFromLegacyOptions,
} from './classes/issuance'
export type {
  CreatePresentationOptions,
  CreateW3cPresentationOptions,
  CredentialEntry,
  CredentialProve,
  NonRevokedIntervalOverride,
  VerifyPresentationOptions,
  VerifyW3cPresentationOptions,
  W3cCredentialEntry,
} from './classes/presentation'
export type {
  CreateRevocationRegistryDefinitionOptions,
  CreateRevocationStateOptions,
  CreateRevocationStatusListOptions,
  CredentialRevocationConfigOptions,
  NativeRevocationEntry,
  RevocationEntry,
  UpdateRevocationRegistryOptions,
  UpdateRevocationStateOptions,
  UpdateRevocationStatusListOptions,
  UpdateRevocationStatusListTimestampOptions,
} from './classes/revocation'
export type { CreateCredentialDefinitionOptions, CreateSchemaOptions } from './classes/setup'

export const AnoncredsObject = installedOr('AnoncredsObject', base.AnoncredsObject)
export type AnoncredsObject = base.AnoncredsObject
export const ByteBuffer = installedOr('ByteBuffer', base.ByteBuffer)
export type ByteBuffer = base.ByteBuffer
export const CredentialOffer = installedOr('CredentialOffer', issuance.CredentialOffer)
export type CredentialOffer = issuance.CredentialOffer
export const CredentialRequest = installedOr('CredentialRequest', issuance.CredentialRequest)
export type CredentialRequest = issuance.CredentialRequest
export const CredentialRequestMetadata = installedOr(
  'CredentialRequestMetadata',
  issuance.CredentialRequestMetadata,
)
export type CredentialRequestMetadata = issuance.CredentialRequestMetadata
export const Credential = installedOr('Credential', issuance.Credential)
export type Credential = issuance.Credential
export const W3cCredential = installedOr('W3cCredential', issuance.W3cCredential)
export type W3cCredential = issuance.W3cCredential
export const PresentationRequest = installedOr('PresentationRequest', presentation.PresentationRequest)
export type PresentationRequest = presentation.PresentationRequest
export const Presentation = installedOr('Presentation', presentation.Presentation)
export type Presentation = presentation.Presentation
export const W3cPresentation = installedOr('W3cPresentation', presentation.W3cPresentation)
export type W3cPresentation = presentation.W3cPresentation
export const RevocationRegistryDefinition = installedOr(
  'RevocationRegistryDefinition',
  revocation.RevocationRegistryDefinition,
)
export type RevocationRegistryDefinition = revocation.RevocationRegistryDefinition
export const RevocationRegistryDefinitionPrivate = installedOr(
  'RevocationRegistryDefinitionPrivate',
  revocation.RevocationRegistryDefinitionPrivate,
)
export type RevocationRegistryDefinitionPrivate = revocation.RevocationRegistryDefinitionPrivate
export const RevocationRegistry = installedOr('RevocationRegistry', revocation.RevocationRegistry)
export type RevocationRegistry = revocation.RevocationRegistry
export const RevocationStatusList = installedOr('RevocationStatusList', revocation.RevocationStatusList)
export type RevocationStatusList = revocation.RevocationStatusList
export const CredentialRevocationState = installedOr(
  'CredentialRevocationState',
  revocation.CredentialRevocationState,
)
export type CredentialRevocationState = revocation.CredentialRevocationState
export const CredentialRevocationConfig = installedOr(
  'CredentialRevocationConfig',
  revocation.CredentialRevocationConfig,
)
export type CredentialRevocationConfig = revocation.CredentialRevocationConfig
export const Schema = installedOr('Schema', setup.Schema)
export type Schema = setup.Schema
export const CredentialDefinition = installedOr('CredentialDefinition', setup.CredentialDefinition)
export type CredentialDefinition = setup.CredentialDefinition
export const CredentialDefinitionPrivate = installedOr(
  'CredentialDefinitionPrivate',
  setup.CredentialDefinitionPrivate,
)
export type CredentialDefinitionPrivate = setup.CredentialDefinitionPrivate
export const KeyCorrectnessProof = installedOr('KeyCorrectnessProof', setup.KeyCorrectnessProof)
export type KeyCorrectnessProof = setup.KeyCorrectnessProof
export const LinkSecret = installedOr('LinkSecret', setup.LinkSecret)
export type LinkSecret = setup.LinkSecret
export const Nonce = installedOr('Nonce', setup.Nonce)
export type Nonce = setup.Nonce
