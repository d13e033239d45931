// Registries, status lists and witnesses.
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Handle } from '../../../binding'
import type { CredentialDefinitionJson, RevocationRegistryDefinitionJson } from '../../objects'
import { native } from '../../support/addon'
import { checkArray, checkInteger, checkText } from '../../support/arguments'
import { runNow } from '../../support/jobs'
import { removeStrayDrafts } from '../../support/stray-files'
import { badInput } from '../error'
import { createHandle, objectOf } from '../handles'
import type { ObjectHandle } from '../object-handle'
import { checkId, checkString, fieldsOf, optionalObjectOf } from './arguments'
import { parse } from './objects'
import { work } from './work'

type RegistryKeys = {
  credentialDefinition: ObjectHandle
  revocationRegistryDefinition: ObjectHandle
  revocationRegistryDefinitionPrivate: ObjectHandle
}

const LAST_INDEX = 2 ** 32 - 1

export const revocationMethods = {
  updateRevocationStatusListTimestampOnly(options: {
    timestamp: number
    currentRevocationStatusList: ObjectHandle
  }): ObjectHandle {
    const list = objectOf(options.currentRevocationStatusList, 'RevocationStatusList')
    return listHandle(
      runNow(native.statusListWithTimestamp(list, checkInteger(options.timestamp, 'timestamp'))),
    )
  },
}

export const revocationWork = {
  createRevocationRegistryDefinition(options: {
    credentialDefinition: ObjectHandle
    credentialDefinitionId: string
    issuerId: string
    tag: string
    revocationRegistryType: string
    maximumCredentialNumber: number
    tailsDirectoryPath?: string
  }) {
    if (options.revocationRegistryType !== 'CL_ACCUM') {
      throw badInput('`revocationRegistryType` must be "CL_ACCUM"')
    }
    const definition = objectOf(options.credentialDefinition, 'CredentialDefinition')
    const issuerId = checkId(options.issuerId, 'issuerId')
    if (!native.sameId(issuerId, fieldsOf<CredentialDefinitionJson>(definition).issuerId)) {
      throw badInput("`issuerId` is not the credential definition's issuer")
    }
    const tailsDirectory = checkText(options.tailsDirectoryPath ?? tmpdir(), 'tailsDirectoryPath')
    const settings = JSON.stringify({
      definitionId: checkId(options.credentialDefinitionId, 'credentialDefinitionId'),
      tag: checkString(options.tag, 'tag'),
      size: checkInteger(options.maximumCredentialNumber, 'maximumCredentialNumber', 0, LAST_INDEX),
      tailsDirectory,
    })
    void removeStrayDrafts(tailsDirectory)
    return work(native.createRegistry(definition, settings), ([made, privateKey]) => {
      const registry = { ...fieldsOf<RevocationRegistryDefinitionJson>(made), issuerId }
      registry.value.tailsLocation = join(tailsDirectory, registry.value.tailsHash)
      return {
        revocationRegistryDefinition: parse('RevocationRegistryDefinition', JSON.stringify(registry)),
        revocationRegistryDefinitionPrivate: createHandle('RevocationRegistryDefinitionPrivate', privateKey),
      }
    })
  },

  createRevocationStatusList(
    options: RegistryKeys & {
      revocationRegistryDefinitionId: string
      /** Not read: the list takes its registry's issuer. */
      issuerId: string
      issuanceByDefault: boolean
      timestamp?: number
    },
  ) {
    const settings = JSON.stringify([
      checkId(options.revocationRegistryDefinitionId, 'revocationRegistryDefinitionId'),
      Boolean(options.issuanceByDefault),
      timeOf(options.timestamp),
    ])
    return work(native.createStatusList(...keysOf(options), settings), listHandle)
  },

  updateRevocationStatusList(
    options: RegistryKeys & {
      currentRevocationStatusList: ObjectHandle
      issued?: number[]
      revoked?: number[]
      timestamp?: number
    },
  ) {
    const list = objectOf(options.currentRevocationStatusList, 'RevocationStatusList')
    const changes = JSON.stringify([
      checkArray(options.issued ?? [], 'issued'),
      checkArray(options.revoked ?? [], 'revoked'),
      timeOf(options.timestamp) ?? headerOf(list).timestamp,
    ])
    return work(native.updateStatusList(...keysOf(options), list, changes), listHandle)
  },

  createOrUpdateRevocationState(options: {
    revocationRegistryDefinition: ObjectHandle
    revocationStatusList: ObjectHandle
    revocationRegistryIndex: number
    tailsPath: string
    oldRevocationState?: ObjectHandle
    oldRevocationStatusList?: ObjectHandle
  }) {
    const oldState = optionalObjectOf(options.oldRevocationState, 'CredentialRevocationState')
    const oldList = optionalObjectOf(options.oldRevocationStatusList, 'RevocationStatusList')
    const job = native.createRevocationState(
      objectOf(options.revocationRegistryDefinition, 'RevocationRegistryDefinition'),
      objectOf(options.revocationStatusList, 'RevocationStatusList'),
      checkText(options.tailsPath, 'tailsPath'),
      checkInteger(options.revocationRegistryIndex, 'revocationRegistryIndex', 0, LAST_INDEX),
      oldState && oldList ? [oldState, oldList] : undefined,
      undefined,
    )
    return work(job, (state) => createHandle('CredentialRevocationState', state))
  },
}

/** A status list's registry and time, without the long list itself. @internal */
export function headerOf(list: Handle): { registryId: string | null; timestamp: number | null } {
  const header = JSON.parse(runNow(native.statusListHeader(list))) as [string | null, string, number | null]
  return { registryId: header[0], timestamp: header[2] }
}

function listHandle(list: Handle): ObjectHandle {
  return createHandle('RevocationStatusList', list)
}

function keysOf(options: RegistryKeys): [Handle, Handle, Handle] {
  return [
    objectOf(options.credentialDefinition, 'CredentialDefinition'),
    objectOf(options.revocationRegistryDefinition, 'RevocationRegistryDefinition'),
    objectOf(options.revocationRegistryDefinitionPrivate, 'RevocationRegistryDefinitionPrivate'),
  ]
}

/** Zero or less stands for no time; Credo passes -1. */
function timeOf(timestamp: number | undefined): number | null {
  return timestamp == null || timestamp <= 0 ? null : checkInteger(timestamp, 'timestamp')
}
