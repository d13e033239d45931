import { resolve } from 'node:path'
import { native } from '../support/addon'
import { checkOptions, checkText } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import { type LongJobOptions, runInPool, runNow } from '../support/jobs'
import type { RevocationRegistryDefinitionJson } from './revocation-registry-definition-json'
import { type Input, readHandle } from './wire'
import { WireObject } from './wire-object'

/**
 * A local tails file whose hash has been checked.
 *
 * @example
 * const tails = await TailsFile.open({ path, registry })
 */
export class TailsFile {
  /** @internal */
  constructor(path: string, hash: string, bytes?: Uint8Array) {
    this.#bytes = bytes
    this.path = path
    this.hash = hash
    Object.freeze(this)
  }

  readonly path: string
  readonly hash: string
  readonly #bytes?: Uint8Array

  /** Where the addon reads it from. @internal */
  get source(): string | Uint8Array {
    return this.#bytes ?? this.path
  }

  /** Fails with `INVALID_TAILS` unless the file is this registry's. */
  static async open(
    options: { path: string; registry: Input<WireObject<RevocationRegistryDefinitionJson>> } & LongJobOptions,
  ): Promise<TailsFile> {
    checkOptions(options, ['path', 'registry', 'signal', 'onProgress'])
    const path = resolve(checkText(options.path, 'path'))
    const registry = runNow(native.writeObject(readHandle('RevocationRegistryDefinition', options.registry)))
    const { tailsHash } = (JSON.parse(registry) as RevocationRegistryDefinitionJson).value
    if ((await runInPool(native.hashTails(path), options)) === tailsHash)
      return new TailsFile(path, tailsHash)
    throw new AnonCredsError('INVALID_TAILS', "The tails file's hash is not the one in its registry")
  }
}
