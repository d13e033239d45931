import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { AnonCredsError } from '../support/errors'
import type { Publisher } from '../ledger'
import { untilListTime } from '../ledger/list-time'
import type {
  CredentialDefinition,
  RevocationRegistryDefinition,
  RevocationStatusList,
  Schema,
  TailsFile,
} from '../objects'
import { native } from '../support/addon'
import { quote } from '../support/arguments'
import { nowInSeconds } from '../support/clock'
import { KeyedQueue } from '../support/keyed-queue'
import { checkFitsIndy } from './indy-limit'
import type { CredoLedgerOptions } from './options'
import type { CredoRegistry, CredoTailsFileService, Registered } from './types'

type Publishable = { issuerId: string; toJSON(): unknown }

/** What the publisher reads back through its ledger. */
interface Reader {
  getSchema(id: string): Promise<Schema | undefined>
  getDefinition(id: string): Promise<CredentialDefinition | undefined>
  getRegistry(id: string): Promise<RevocationRegistryDefinition | undefined>
  getStatusList(registryId: string, at: number): Promise<RevocationStatusList | undefined>
}

const MOST_LAG_MS = 30_000
const POLL_MS = 500
/** Credo's registries for these methods write nothing: they work out an id, and leave the hosting to their caller. */
const CALLER_HOSTS = /^did:(?:web|webvh):/

/** Credo's registries cannot compare and write in one step, so at least this process's writers take turns. */
const listWriters = new KeyedQueue()

/** @internal */
export class CredoPublisher implements Publisher {
  constructor(
    private readonly issuerId: string,
    private readonly registry: CredoRegistry,
    private readonly ledger: Reader,
    private readonly options: CredoLedgerOptions,
  ) {}

  async checkDefinition({
    revocable,
    registrySize,
  }: {
    revocable: boolean
    registrySize: number
  }): Promise<void> {
    if (!revocable) return
    this.#checkSize(registrySize)
    this.#requireTailsService()
  }

  async publishSchema(schema: Schema): Promise<string> {
    const find = (id: string) => this.ledger.getSchema(id)
    return this.#publish(schema, ['SCHEMA', schema.name, schema.version], find, async (context, options) => {
      const { schemaState } = await this.registry.registerSchema(context, {
        schema: schema.toJSON(),
        options,
      })
      return [schemaState, schemaState.schemaId]
    })
  }

  async publishDefinition(definition: CredentialDefinition): Promise<string> {
    const indyPath = ['CLAIM_DEF', await this.#indySchemaNumber(definition.schemaId), definition.tag]
    const find = (id: string) => this.ledger.getDefinition(id)
    return this.#publish(definition, indyPath, find, async (context, options) => {
      const given = { credentialDefinition: definition.toJSON(), options }
      const { credentialDefinitionState: state } = await this.registry.registerCredentialDefinition(
        context,
        given,
      )
      return [state, state.credentialDefinitionId]
    })
  }

  async publishTails(tails: TailsFile, registry: RevocationRegistryDefinition): Promise<string> {
    const [{ agentContext }, tailsFileService] = [this.options, this.#requireTailsService()]
    this.#checkSize(registry.size)
    // Credo's services look for the file where the unpublished registry says that it is.
    const revocationRegistryDefinition = this.#own(registry).withTailsLocation(tails.path).toJSON()
    return (await tailsFileService.uploadTailsFile(agentContext, { revocationRegistryDefinition }))
      .tailsFileUrl
  }

  async publishRegistry(registry: RevocationRegistryDefinition): Promise<string> {
    this.#checkSize(registry.size)
    const indyPath = ['REV_REG_DEF', registry.definitionId.split('/CLAIM_DEF/')[1], registry.tag]
    const find = (id: string) => this.ledger.getRegistry(id)
    return this.#publish(registry, indyPath, find, async (context, options) => {
      const given = { revocationRegistryDefinition: registry.toJSON(), options }
      const { revocationRegistryDefinitionState: state } =
        await this.registry.registerRevocationRegistryDefinition(context, given)
      return [state, state.revocationRegistryDefinitionId]
    })
  }

  async publishStatusList(
    list: RevocationStatusList,
    previous: RevocationStatusList | undefined,
  ): Promise<boolean> {
    const { registryId } = this.#own(list)
    if (registryId === undefined)
      throw new AnonCredsError('MISMATCH', 'The status list does not name its registry')
    return listWriters.run(registryId, async () => {
      // Two lists of one second could not be told apart.
      if (previous?.timestamp !== undefined) await untilListTime(previous.timestamp + 1)
      const at = nowInSeconds()
      const isFirst = !previous && !(await this.#servesAnyList(registryId, at))
      const last = isFirst ? undefined : await this.ledger.getStatusList(registryId, at)
      // A list that is dated at the time asked may have no date of its own.
      const isPrevious =
        last?.timestamp === at ? isSame(last, previous) : last?.timestamp === previous?.timestamp
      if (!isPrevious) return false
      if (isSame(last, list)) return true
      if (isFirst) this.#checkSize(list.size)

      const revocationStatusList = list.toJSON()
      delete revocationStatusList.timestamp
      const { agentContext, registrationOptions: options = {} } = this.options
      const { revocationStatusListState: state } = await this.registry.registerRevocationStatusList(
        agentContext,
        {
          revocationStatusList,
          options,
        },
      )
      if (state.state !== 'finished') throw unfinished(state)
      await this.#untilServed(registryId, list)
      return true
    })
  }

  /** Asks the registry itself, because before the first list cheqd's answers as it does in an outage. */
  async #servesAnyList(registryId: string, at: number): Promise<boolean> {
    const answer = await this.registry.getRevocationStatusList(this.options.agentContext, registryId, at)
    return Boolean(answer.revocationStatusList)
  }

  /** "Finished" is not enough: a node can lag, and the did:web registry leaves the hosting to its caller. */
  async #untilServed(registryId: string, list: RevocationStatusList): Promise<void> {
    const deadline = Date.now() + MOST_LAG_MS
    for (let cause: unknown; ; await sleep(POLL_MS)) {
      try {
        if (isSame(await this.ledger.getStatusList(registryId, nowInSeconds()), list)) return
      } catch (error) {
        cause = error
      }
      if (Date.now() >= deadline)
        throw new AnonCredsError(
          'LEDGER_UNAVAILABLE',
          'The registry took the status list, but does not serve it',
          { cause },
        )
    }
  }

  /** Registers an object, unless it is there already under the id that Indy gives it, or that a refusal names. */
  async #publish(
    object: Publishable,
    indyPath: (string | undefined)[],
    find: (id: string) => Promise<Publishable | undefined>,
    register: (context: object, options: object) => Promise<[Registered<never>, string | undefined]>,
  ): Promise<string> {
    this.#own(object)
    const isPublishedAs = async (id: string) => {
      const found = await find(id)
      if (!found || isDeepStrictEqual(contentOf(found), contentOf(object))) return found !== undefined
      throw new AnonCredsError('ALREADY_EXISTS', `${quote(id)} is already published, with other content`)
    }
    if (this.#isIndy && !indyPath.includes(undefined)) {
      const id = [this.issuerId, 'anoncreds/v0', ...indyPath].join('/')
      if (await isPublishedAs(id)) return id
    }
    const [state, id] = await register(this.options.agentContext, this.options.registrationOptions ?? {})
    if (id === undefined || (state.state !== 'finished' && !(await isPublishedAs(id))))
      throw unfinished(state)
    if (CALLER_HOSTS.test(id)) await checkHosted(id, find)
    return id
  }

  #checkSize(registrySize: number): void {
    if (this.#isIndy) checkFitsIndy(registrySize)
  }

  #requireTailsService(): CredoTailsFileService {
    if (this.options.tailsFileService) return this.options.tailsFileService
    throw new AnonCredsError(
      'INVALID_ARGUMENT',
      'Publishing a revocation registry needs a `tailsFileService`',
    )
  }

  async #indySchemaNumber(schemaId: string): Promise<string | undefined> {
    if (!this.#isIndy) return undefined
    const number = (await this.registry.getSchema(this.options.agentContext, schemaId)).schemaMetadata
      ?.indyLedgerSeqNo
    return typeof number === 'number' ? String(number) : undefined
  }

  get #isIndy(): boolean {
    return this.issuerId.startsWith('did:indy:')
  }

  #own<T extends { issuerId: string }>(object: T): T {
    if (native.sameId(object.issuerId, this.issuerId)) return object
    throw new AnonCredsError(
      'NOT_AUTHORIZED',
      `${quote(this.issuerId)} cannot publish for ${quote(object.issuerId)}`,
    )
  }
}

/** An application's own registry may upload what it registers, so the object is looked for before it is refused. */
async function checkHosted(id: string, find: (id: string) => Promise<unknown>): Promise<void> {
  let cause: unknown
  try {
    if (await find(id)) return
  } catch (error) {
    cause = error
  }
  throw new AnonCredsError(
    'LEDGER_UNAVAILABLE',
    `The registry does not serve ${quote(id)}: it leaves the hosting to its caller, so nothing was published. Use this library's own ledger for that DID method, or a registry that uploads what it registers`,
    { cause },
  )
}

/** An object's wire form, less the order of a schema's attributes, which Indy does not keep. */
function contentOf(object: Publishable): unknown {
  const json = object.toJSON() as { attrNames?: string[] }
  json.attrNames?.sort()
  return json
}

function isSame(one: RevocationStatusList | undefined, other: RevocationStatusList | undefined): boolean {
  return isDeepStrictEqual(one?.toJSON().revocationList, other?.toJSON().revocationList)
}

function unfinished({ state, reason }: Registered<never>): AnonCredsError {
  const why = reason === undefined ? `its state is ${quote(state)}` : quote(reason)
  return new AnonCredsError('LEDGER_UNAVAILABLE', `The registry did not finish publishing: ${why}`)
}
