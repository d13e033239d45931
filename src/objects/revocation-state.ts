import { native } from '../support/addon'
import { checkOptions, invalidArgument } from '../support/arguments'
import { AnonCredsError } from '../support/errors'
import { type LongJobOptions, runInPool } from '../support/jobs'
import { CredentialDefinition } from './credential-definition'
import { RevocationRegistryDefinition } from './revocation-registry-definition'
import { RevocationStatusList } from './revocation-status-list'
import { TailsFile } from './tails-file'
import { type AnyCredentialInput, readAsLegacy } from './w3c-credential'
import { type Input, read, readInPool } from './wire'
import { WireObject } from './wire-object'

/** A revocation state on the wire. */
export interface RevocationStateJson {
  witness: { omega: string }
  rev_reg: { accum: string }
  timestamp: number
}

/** What {@link RevocationState.create} takes. */
export interface CreateRevocationStateOptions extends LongJobOptions {
  credential: AnyCredentialInput
  definition: Input<CredentialDefinition>
  registry: Input<RevocationRegistryDefinition>
  /** The list to prove non-revocation against. */
  statusList: Input<RevocationStatusList>
  tails: TailsFile
  /** A state for another list of the registry. The work is then in proportion to the changes between the two. */
  previous?: { state: Input<RevocationState>; statusList: Input<RevocationStatusList> }
}

/**
 * A holder's witness that its credential is unrevoked in one status list. It identifies the credential, so keep it private.
 *
 * @example
 * const state = await RevocationState.create({ credential, definition, registry, statusList, tails })
 */
export class RevocationState extends WireObject<RevocationStateJson> {
  /** @internal */
  static readonly kind = 'RevocationState'

  /** Builds the witness and checks it against the accumulator. Fails with `CREDENTIAL_REVOKED` if there is none. */
  static async create(options: CreateRevocationStateOptions): Promise<RevocationState> {
    const { tails, previous } = checkOptions(options, [
      'credential',
      'definition',
      'registry',
      'statusList',
      'tails',
      'previous',
      'signal',
      'onProgress',
    ])
    const registry = read(RevocationRegistryDefinition, options.registry)
    if (!(tails instanceof TailsFile)) throw invalidArgument('tails', 'a TailsFile', tails)
    if (tails.hash !== registry.tailsHash)
      throw new AnonCredsError('INVALID_TAILS', "The tails file is another registry's")
    if (previous !== undefined) checkOptions(previous, ['state', 'statusList'], 'previous')
    const credential = readAsLegacy(options.credential)
    const job = native.createRevocationState(
      registry.handle,
      (await readInPool(RevocationStatusList, options.statusList)).handle,
      tails.source,
      credential.revocationIndex ?? 0,
      previous && [
        read(RevocationState, previous.state).handle,
        (await readInPool(RevocationStatusList, previous.statusList)).handle,
      ],
      [credential.handle, read(CredentialDefinition, options.definition).handle],
    )
    return new RevocationState(await runInPool(job, options))
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): RevocationState {
    return read(RevocationState, json)
  }

  /** The timestamp of its list. */
  get timestamp(): number {
    return this.fields.timestamp
  }
}
