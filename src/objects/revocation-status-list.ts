import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { checkArray, checkInteger, checkOptions, checkText, invalidArgument } from '../support/arguments'
import { nowInSeconds } from '../support/clock'
import { runInPool, runNow } from '../support/jobs'
import { CredentialDefinition } from './credential-definition'
import { RevocationRegistryDefinition } from './revocation-registry-definition'
import { RevocationRegistryPrivate } from './revocation-registry-private'
import { type Input, read, type SecretInput } from './wire'
import { WireObject } from './wire-object'

/** A status list on the wire. */
export interface RevocationStatusListJson {
  revRegDefId?: string
  issuerId: string
  /** Position `i` is index `i`; 1 means revoked. */
  revocationList: number[]
  currentAccumulator?: string
  timestamp?: number
}

/** What it takes to make or change a registry's status list. */
export interface StatusListOptions {
  definition: Input<CredentialDefinition>
  registry: Input<RevocationRegistryDefinition>
  privateKey: SecretInput<RevocationRegistryPrivate>
  /** When the list comes into force, in seconds since 1970. Now by default. */
  timestamp?: number
}

const COMMON_OPTIONS = ['definition', 'registry', 'privateKey', 'timestamp'] as const

/**
 * Which of a registry's credentials are revoked, from one moment on.
 *
 * @example
 * const first = await RevocationStatusList.create({ registryId, definition, registry, privateKey })
 * const second = await first.update({ definition, registry, privateKey, revoke: [3] })
 */
export class RevocationStatusList extends WireObject<RevocationStatusListJson> {
  /** @internal */
  static readonly kind = 'RevocationStatusList'

  #header?: [registryId: string | null, issuerId: string, timestamp: number | null, size: number]

  /**
   * Makes a registry's first list. Issued `'by-default'`, every index starts unrevoked; `'on-demand'`, each must
   * be passed to `update` as its credential is signed, which tells observers when that was.
   */
  static async create(
    options: StatusListOptions & { registryId: string; issuance?: 'by-default' | 'on-demand' },
  ): Promise<RevocationStatusList> {
    const { registryId, issuance = 'by-default' } = checkOptions(options, [
      ...COMMON_OPTIONS,
      'registryId',
      'issuance',
    ])
    if (issuance !== 'by-default' && issuance !== 'on-demand')
      throw invalidArgument('issuance', "'by-default' or 'on-demand'", issuance)
    const settings = JSON.stringify([
      checkText(registryId, 'registryId'),
      issuance === 'by-default',
      timestampOf(options),
    ])
    return new RevocationStatusList(await runInPool(native.createStatusList(...keysOf(options), settings)))
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): RevocationStatusList {
    return read(RevocationStatusList, json)
  }

  /** The next list. `issue` also reinstates. An index that is so already is left alone. */
  async update(
    options: StatusListOptions & { issue?: readonly number[]; revoke?: readonly number[] },
  ): Promise<RevocationStatusList> {
    checkOptions(options, [...COMMON_OPTIONS, 'issue', 'revoke'])
    const indexes = (name: 'issue' | 'revoke') =>
      checkArray(options[name] ?? [], name).map((index) => checkIndex(index, name))
    const changes = JSON.stringify([indexes('issue'), indexes('revoke'), timestampOf(options)])
    return new RevocationStatusList(
      await runInPool(native.updateStatusList(...keysOf(options), this.handle, changes)),
    )
  }

  /** A copy that comes into force at another time. */
  withTimestamp(timestamp: number): RevocationStatusList {
    return new RevocationStatusList(
      runNow(native.statusListWithTimestamp(this.handle, checkInteger(timestamp, 'timestamp'))),
    )
  }

  /** Whether an index is revoked, or not yet issued. A last index that has no entry is as the registry began. */
  isRevoked(index: number): boolean {
    return runNow(native.statusListIsRevoked(this.handle, checkIndex(index, 'index')))
  }

  get registryId(): string | undefined {
    return this.#readHeader()[0] ?? undefined
  }

  get issuerId(): string {
    return this.#readHeader()[1]
  }

  /** When it came into force, in seconds since 1970. */
  get timestamp(): number | undefined {
    return this.#readHeader()[2] ?? undefined
  }

  /** How many entries it has: its registry's size, or one more if it has a place for the last index. */
  get size(): number {
    return this.#readHeader()[3]
  }

  /** Whether it has the length of a registry's list. Lists from Indy have one entry more, for the last index. @internal */
  fitsSize(registrySize: number): boolean {
    return this.size === registrySize || this.size === registrySize + 1
  }

  #readHeader() {
    return (this.#header ??= JSON.parse(runNow(native.statusListHeader(this.handle))) as [
      string | null,
      string,
      number | null,
      number,
    ])
  }
}

/** Checks that an index fits the addon's type. Its registry decides whether it is usable. @internal */
export function checkIndex(index: unknown, name: string): number {
  return checkInteger(index, name, 0, 2 ** 32 - 1)
}

function keysOf({ definition, registry, privateKey }: StatusListOptions): [Handle, Handle, Handle] {
  return [
    read(CredentialDefinition, definition).handle,
    read(RevocationRegistryDefinition, registry).handle,
    read(RevocationRegistryPrivate, privateKey).handle,
  ]
}

function timestampOf({ timestamp = nowInSeconds() }: StatusListOptions): number {
  return checkInteger(timestamp, 'timestamp')
}
