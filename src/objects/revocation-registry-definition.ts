import { isUint8Array } from 'node:util/types'
import { join, resolve } from 'node:path'
import { native } from '../support/addon'
import { AnonCredsError } from '../support/errors'
import { checkInteger, checkOptions, checkText, invalidArgument } from '../support/arguments'
import { type LongJobOptions, runInPool } from '../support/jobs'
import { removeStrayDrafts } from '../support/stray-files'
import { CredentialDefinition } from './credential-definition'
import type { RevocationRegistryDefinitionJson } from './revocation-registry-definition-json'
import { RevocationRegistryPrivate } from './revocation-registry-private'
import { TailsFile } from './tails-file'
import { type Input, read } from './wire'
import { WireObject } from './wire-object'

/** What {@link RevocationRegistryDefinition.create} takes. */
export interface CreateRegistryOptions extends LongJobOptions {
  definitionId: string
  definition: Input<CredentialDefinition>
  /** Tells it from the definition's other registries. */
  tag: string
  /** Its `maxCredNum`. It holds one credential fewer, and its tails take 256 bytes an entry. */
  size: number
  /** Where to write the tails file. */
  tailsDirectory: string
  /**
   * 32 secret random bytes from which to derive the keys. The same seed, definition, tag and size give the same
   * registry again. Without a seed, the keys are random.
   */
  seed?: Uint8Array
}

const MOST_ENTRIES = 1 << 20

/**
 * The public, fixed part of a revocation registry.
 *
 * @example
 * const { registry, privateKey, tails } = await RevocationRegistryDefinition.create({
 *   definitionId, definition, tag: '1', size: 10_000, tailsDirectory,
 * })
 * const published = registry.withTailsLocation(await upload(tails.path))
 */
export class RevocationRegistryDefinition extends WireObject<RevocationRegistryDefinitionJson> {
  /** @internal */
  static readonly kind = 'RevocationRegistryDefinition'

  /** Makes the keys and the tails file. `tailsLocation` holds only the file's hash until you set it. */
  static async create(options: CreateRegistryOptions): Promise<{
    registry: RevocationRegistryDefinition
    privateKey: RevocationRegistryPrivate
    tails: TailsFile
  }> {
    checkOptions(options, [
      'definitionId',
      'definition',
      'tag',
      'size',
      'tailsDirectory',
      'seed',
      'signal',
      'onProgress',
    ])
    const tailsDirectory = resolve(checkText(options.tailsDirectory, 'tailsDirectory'))
    const settings = JSON.stringify({
      definitionId: checkText(options.definitionId, 'definitionId'),
      tag: checkText(options.tag, 'tag'),
      size: checkRegistrySize(options.size, 'size'),
      tailsDirectory,
      seed: options.seed === undefined ? undefined : seedText(options.seed),
    })
    await removeStrayDrafts(tailsDirectory)
    const job = native.createRegistry(read(CredentialDefinition, options.definition).handle, settings)
    const [handle, privateKey] = await runInPool(job, options)
    const registry = new RevocationRegistryDefinition(handle)
    const tails = new TailsFile(join(tailsDirectory, registry.tailsHash), registry.tailsHash)
    return { registry, privateKey: new RevocationRegistryPrivate(privateKey), tails }
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): RevocationRegistryDefinition {
    return read(RevocationRegistryDefinition, json)
  }

  /** A copy that says where holders fetch the tails file. */
  withTailsLocation(location: string): RevocationRegistryDefinition {
    const value = { ...this.fields.value, tailsLocation: checkText(location, 'location') }
    return read(RevocationRegistryDefinition, { ...this.fields, value })
  }

  get issuerId(): string {
    return this.fields.issuerId
  }

  get definitionId(): string {
    return this.fields.credDefId
  }

  get tag(): string {
    return this.fields.tag
  }

  /** Its `maxCredNum`. Credentials have the indexes 1 to `size`, though an `Issuer` leaves the last unused. */
  get size(): number {
    return this.fields.value.maxCredNum
  }

  get tailsHash(): string {
    return this.fields.value.tailsHash
  }

  /** The tails file's exact length in bytes. */
  get tailsLength(): number {
    return 2 + (2 * this.size + 1) * 128
  }

  /** Where the issuer says that the tails are. It comes from a stranger: never open it as a path. */
  get tailsLocation(): string {
    return this.fields.value.tailsLocation
  }
}

/** @internal */
export function checkRegistrySize(size: unknown, name: string): number {
  const entries = checkInteger(size, name, 2)
  if (entries <= MOST_ENTRIES) return entries
  throw new AnonCredsError(
    'LIMIT_EXCEEDED',
    `\`${name}\` is over the limit of ${MOST_ENTRIES} entries in a registry`,
  )
}

function seedText(seed: Uint8Array): string {
  if (isUint8Array(seed) && seed.length === 32) return Buffer.from(seed).toString('hex')
  throw invalidArgument('seed', '32 bytes', seed)
}
