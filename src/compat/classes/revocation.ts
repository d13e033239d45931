import type { NativeCredentialRevocationConfig } from '../methods/issuance'
import type { ObjectHandle } from '../object-handle'
import { AnoncredsObject, asText, type Borrow, borrowing, type JsonObject, lib } from './base'
import { CredentialDefinition } from './setup'

export type CreateRevocationRegistryDefinitionOptions = {
  credentialDefinition: CredentialDefinition | JsonObject
  credentialDefinitionId: string
  tag: string
  issuerId: string
  revocationRegistryType: string
  maximumCredentialNumber: number
  tailsDirectoryPath?: string
}

type RegistryKeys = {
  credentialDefinition: CredentialDefinition | JsonObject
  revocationRegistryDefinition: RevocationRegistryDefinition | JsonObject
  revocationRegistryDefinitionPrivate: RevocationRegistryDefinitionPrivate | JsonObject
}

export type CreateRevocationStatusListOptions = RegistryKeys & {
  revocationRegistryDefinitionId: string
  issuerId: string
  issuanceByDefault: boolean
  timestamp?: number
}

export type UpdateRevocationStatusListOptions = RegistryKeys & {
  issued?: number[]
  revoked?: number[]
  timestamp?: number
}

export type UpdateRevocationStatusListTimestampOptions = { timestamp: number }

export type UpdateRevocationRegistryOptions = {
  revocationRegistryDefinition: RevocationRegistryDefinition
  issued: number[]
  revoked: number[]
  tailsDirectoryPath: string
}

export type CreateRevocationStateOptions = {
  revocationRegistryDefinition: RevocationRegistryDefinition
  revocationStatusList: RevocationStatusList
  revocationRegistryIndex: number
  tailsPath: string
  oldRevocationStatusList?: RevocationStatusList
  oldRevocationState?: CredentialRevocationState
}

export type UpdateRevocationStateOptions = Required<CreateRevocationStateOptions>

export type CredentialRevocationConfigOptions = {
  registryDefinition: RevocationRegistryDefinition
  registryDefinitionPrivate: RevocationRegistryDefinitionPrivate
  statusList: RevocationStatusList
  registryIndex: number
}

export type NativeRevocationEntry = {
  revocationRegistryDefinitionEntryIndex: number
  entry: ObjectHandle
  timestamp: number
}

export type RevocationEntry = Omit<NativeRevocationEntry, 'entry'> & { entry: RevocationRegistry }

/** The public, fixed part of a revocation registry. */
export class RevocationRegistryDefinition extends AnoncredsObject {
  static create(options: CreateRevocationRegistryDefinitionOptions) {
    const { revocationRegistryDefinition: registry, revocationRegistryDefinitionPrivate: key } = borrowing(
      (borrow) =>
        lib().createRevocationRegistryDefinition({
          ...options,
          credentialDefinition: borrow(CredentialDefinition, options.credentialDefinition),
        }),
    )
    return {
      revocationRegistryDefinition: new RevocationRegistryDefinition(registry.handle),
      revocationRegistryDefinitionPrivate: new RevocationRegistryDefinitionPrivate(key.handle),
    }
  }

  static fromJson(json: JsonObject): RevocationRegistryDefinition {
    return new RevocationRegistryDefinition(lib().revocationRegistryDefinitionFromJson(asText(json)).handle)
  }

  /** Always throws, as the official one does: a registry does not hold its own id. */
  getId(): string {
    return registryAttribute(this, 'id')
  }

  getMaximumCredentialNumber(): number {
    return Number(registryAttribute(this, 'max_cred_num'))
  }

  getTailsHash(): string {
    return registryAttribute(this, 'tails_hash')
  }

  getTailsLocation(): string {
    return registryAttribute(this, 'tails_location')
  }
}

/** A registry's private key. */
export class RevocationRegistryDefinitionPrivate extends AnoncredsObject {
  static fromJson(json: JsonObject): RevocationRegistryDefinitionPrivate {
    const { handle } = lib().revocationRegistryDefinitionPrivateFromJson(asText(json))
    return new RevocationRegistryDefinitionPrivate(handle)
  }
}

/** An accumulator. */
export class RevocationRegistry extends AnoncredsObject {
  static fromJson(json: JsonObject): RevocationRegistry {
    return new RevocationRegistry(lib().revocationRegistryFromJson(asText(json)).handle)
  }
}

/** Which of a registry's credentials are revoked. Updates change it in place. */
export class RevocationStatusList extends AnoncredsObject {
  static create(options: CreateRevocationStatusListOptions): RevocationStatusList {
    const made = borrowing((borrow) =>
      lib().createRevocationStatusList({ ...options, ...keysOf(options, borrow) }),
    )
    return new RevocationStatusList(made.handle)
  }

  static fromJson(json: JsonObject): RevocationStatusList {
    return new RevocationStatusList(lib().revocationStatusListFromJson(asText(json)).handle)
  }

  updateTimestamp({ timestamp }: UpdateRevocationStatusListTimestampOptions): void {
    this.handle = lib().updateRevocationStatusListTimestampOnly({
      timestamp,
      currentRevocationStatusList: this.handle,
    })
  }

  update(options: UpdateRevocationStatusListOptions): void {
    this.handle = borrowing((borrow) =>
      lib().updateRevocationStatusList({
        ...options,
        ...keysOf(options, borrow),
        currentRevocationStatusList: this.handle,
      }),
    )
  }
}

/** A holder's witness for one status list. */
export class CredentialRevocationState extends AnoncredsObject {
  /** Builds a witness afresh; only `update` reads an older state. */
  static create(options: CreateRevocationStateOptions): CredentialRevocationState {
    return new CredentialRevocationState(buildState(options).handle)
  }

  static fromJson(json: JsonObject): CredentialRevocationState {
    return new CredentialRevocationState(lib().revocationStateFromJson(asText(json)).handle)
  }

  update(options: UpdateRevocationStateOptions): void {
    this.handle = buildState(
      options,
      options.oldRevocationState.handle,
      options.oldRevocationStatusList.handle,
    )
  }
}

/** A credential's place in a registry, for issuing. */
export class CredentialRevocationConfig {
  readonly #options: CredentialRevocationConfigOptions

  constructor(options: CredentialRevocationConfigOptions) {
    this.#options = { ...options }
  }

  /** Frees the registry and its private key, but not the list. */
  clear(): void {
    this.#options.registryDefinition.handle.clear()
    this.#options.registryDefinitionPrivate.handle.clear()
  }

  get native(): NativeCredentialRevocationConfig {
    const { registryDefinition, registryDefinitionPrivate, statusList, registryIndex } = this.#options
    return {
      revocationRegistryDefinition: registryDefinition.handle,
      revocationRegistryDefinitionPrivate: registryDefinitionPrivate.handle,
      revocationStatusList: statusList.handle,
      registryIndex,
    }
  }
}

function registryAttribute(registry: RevocationRegistryDefinition, name: string): string {
  return lib().revocationRegistryDefinitionGetAttribute({ objectHandle: registry.handle, name })
}

function keysOf(keys: RegistryKeys, borrow: Borrow) {
  return {
    credentialDefinition: borrow(CredentialDefinition, keys.credentialDefinition),
    revocationRegistryDefinition: borrow(RevocationRegistryDefinition, keys.revocationRegistryDefinition),
    revocationRegistryDefinitionPrivate: borrow(
      RevocationRegistryDefinitionPrivate,
      keys.revocationRegistryDefinitionPrivate,
    ),
  }
}

function buildState(
  options: CreateRevocationStateOptions,
  oldState?: ObjectHandle,
  oldList?: ObjectHandle,
): ObjectHandle {
  return borrowing((borrow) =>
    lib().createOrUpdateRevocationState({
      ...options,
      revocationRegistryDefinition: borrow(
        RevocationRegistryDefinition,
        options.revocationRegistryDefinition,
      ),
      revocationStatusList: borrow(RevocationStatusList, options.revocationStatusList),
      oldRevocationState: oldState,
      oldRevocationStatusList: oldList,
    }),
  )
}
