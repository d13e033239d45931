// Verifying presentations, in either form.
import type { Handle } from '../../../binding'
import { type ReasonCode, readVerdict } from '../../objects/verification-result'
import { nativePolicy } from '../../objects/verify'
import { native } from '../../support/addon'
import { checkArray, checkInteger, checkText } from '../../support/arguments'
import { AnoncredsError, badInput, Code } from '../error'
import { objectOf } from '../handles'
import type { Kind } from '../kinds'
import type { ObjectHandle } from '../object-handle'
import { currentPolicy, noteRejection } from '../policy'
import { headerOf } from './revocation'
import { work } from './work'

export type NativeNonRevokedIntervalOverride = {
  revocationRegistryDefinitionId: string
  requestedFromTimestamp: number
  overrideRevocationStatusListTimestamp: number
}

type Verifying = {
  presentation: ObjectHandle
  presentationRequest: ObjectHandle
  schemas: ObjectHandle[]
  schemaIds: string[]
  credentialDefinitions: ObjectHandle[]
  credentialDefinitionIds: string[]
  revocationRegistryDefinitions?: ObjectHandle[]
  revocationRegistryDefinitionIds?: string[]
  revocationStatusLists?: ObjectHandle[]
  nonRevokedIntervalOverrides?: NativeNonRevokedIntervalOverride[]
}

type Thrown = Partial<Record<ReasonCode, number>>

/** The rejections that the official library throws for, and with which code. Any other is `false`. */
const THROWN: Thrown = {
  SUB_PROOF_MISMATCH: Code.Input,
  UNKNOWN_OBJECT: Code.Input,
  REFERENT_MISSING: Code.Input,
  REFERENT_UNEXPECTED: Code.Input,
  RESTRICTION_NOT_MET: Code.Input,
  REVOCATION_PROOF_MISSING: Code.Input,
  TIMESTAMP_OUT_OF_RANGE: Code.Input,
  SELF_ATTESTATION_NOT_ALLOWED: Code.InvalidState,
  INVALID_GROUP_ELEMENT: Code.InvalidState,
  VALUE_MISMATCH: Code.ProofRejected,
  LINK_SECRET_MISMATCH: Code.ProofRejected,
}

const THROWN_FOR_W3C: Thrown = {
  ...THROWN,
  ID_MISMATCH: Code.Input,
  PREDICATE_MISMATCH: Code.Input,
  ATTRIBUTE_MISSING: Code.Input,
}

export const verifyingWork = {
  verifyPresentation: (options: Verifying) => verify(options, 'Presentation', THROWN),
  verifyW3cPresentation: (options: Verifying) => verify(options, 'W3CPresentation', THROWN_FOR_W3C),
}

function verify(options: Verifying, kind: Kind, thrown: Thrown) {
  noteRejection(undefined)
  const { revocationRegistryDefinitionIds = [], revocationRegistryDefinitions = [] } = options
  const job = native.verifyPresentation(
    objectOf(options.presentation, kind),
    objectOf(options.presentationRequest, 'PresentationRequest'),
    byId(options.schemaIds, options.schemas, 'Schema'),
    byId(options.credentialDefinitionIds, options.credentialDefinitions, 'CredentialDefinition'),
    byId(revocationRegistryDefinitionIds, revocationRegistryDefinitions, 'RevocationRegistryDefinition'),
    listsOf(options.revocationStatusLists ?? []),
    stillInForce(options.nonRevokedIntervalOverrides ?? []),
    nativePolicy(currentPolicy()),
  )
  return work(job, (verdict): boolean => {
    const result = readVerdict(verdict)
    noteRejection(result.verified ? undefined : result.reason)
    if (result.verified) return true
    const code = thrown[result.reason.code]
    if (code === undefined) return false
    throw new AnoncredsError({ code, message: result.reason.message, extra: result.reason.code })
  })
}

function byId(ids: string[], handles: ObjectHandle[], kind: Kind): [string, Handle][] {
  if (checkArray(ids, `${kind} ids`).length !== checkArray(handles, `${kind} handles`).length) {
    throw badInput(`There must be one id for each ${kind}`)
  }
  return handles.map((handle, index) => [checkText(ids[index], `${kind} id`), objectOf(handle, kind)])
}

/** With no ledger to ask, a list counts only at its own time. Of two for one time, the later entry counts. */
function listsOf(handles: ObjectHandle[]): [string, number, Handle][] {
  const lists = checkArray(handles, 'revocationStatusLists').map((handle): [string, number, Handle] => {
    const list = objectOf(handle, 'RevocationStatusList')
    const { registryId, timestamp } = headerOf(list)
    if (registryId !== null && timestamp !== null) return [registryId, timestamp, list]
    throw badInput('A status list to verify against needs its `revRegDefId` and its `timestamp`')
  })
  return lists.reverse()
}

function stillInForce(overrides: NativeNonRevokedIntervalOverride[]): string {
  const entries = checkArray(overrides, 'nonRevokedIntervalOverrides').map((override) => ({
    registryId: checkText(override.revocationRegistryDefinitionId, 'revocationRegistryDefinitionId'),
    at: checkInteger(override.requestedFromTimestamp, 'requestedFromTimestamp'),
    since: checkInteger(
      override.overrideRevocationStatusListTimestamp,
      'overrideRevocationStatusListTimestamp',
    ),
  }))
  return JSON.stringify(entries)
}
