import { AnonCredsError } from '../../support/errors'
import {
  CredentialDefinition,
  type Input,
  KeyPrivacyProof,
  RevocationRegistryDefinition,
  RevocationStatusList,
  Schema,
} from '../../objects'
import { MemoryStore, type StoreChange } from '../../store'
import { checkArray, checkOptions, invalidArgument, isRecord } from '../../support/arguments'
import { digest } from '../../support/digest'
import {
  DEFINITIONS,
  KEY_PRIVACY_PROOFS,
  listRecords,
  PUBLISHERS,
  REGISTRIES,
  SCHEMAS,
  tailsRecord,
} from './records'
import { StoreLedger } from './store-ledger'

/** Public objects by id, as {@link MemoryLedger.fromJSON} takes them. */
export interface LedgerJson {
  schemas?: Record<string, Input<Schema>>
  credentialDefinitions?: Record<string, Input<CredentialDefinition>>
  /** The privacy proofs of the definitions' keys, by definition id. Only holders need them. */
  keyPrivacyProofs?: Record<string, Input<KeyPrivacyProof>>
  revocationRegistryDefinitions?: Record<string, Input<RevocationRegistryDefinition>>
  /** Each needs its `revRegDefId` and `timestamp`. */
  revocationStatusLists?: readonly Input<RevocationStatusList>[]
  /** Tails files in base64, by their hash. Only holders need them. */
  tails?: Record<string, string>
}

/**
 * A ledger that lasts as long as the process: for tests, and for verifiers that know their issuers beforehand.
 *
 * @example
 * const ledger = MemoryLedger.fromJSON({ schemas, credentialDefinitions })
 */
export class MemoryLedger extends StoreLedger {
  readonly #store: MemoryStore

  constructor() {
    if (arguments.length > 0)
      throw new AnonCredsError(
        'INVALID_ARGUMENT',
        'MemoryLedger takes no options. Use `MemoryLedger.fromJSON`, or a StoreLedger',
      )
    const store = new MemoryStore()
    super({ store })
    this.#store = store
  }

  /** A ledger that holds these objects. Nobody can publish further under their issuers' ids. */
  static fromJSON(input: LedgerJson | string): MemoryLedger {
    const json = checkOptions(
      typeof input === 'string' ? parseLedger(input) : input,
      [
        'schemas',
        'credentialDefinitions',
        'keyPrivacyProofs',
        'revocationRegistryDefinitions',
        'revocationStatusLists',
        'tails',
      ],
      'json',
    )
    const ledger = new MemoryLedger()
    const add = (changes: StoreChange[]) => ledger.#store.commitNow(changes)
    const addAll = <T>(
      collection: string,
      objects: Record<string, T> | undefined,
      parse: (json: T) => { issuerId: string; jsonText: string },
    ) => {
      for (const [id, given] of entriesOf(objects)) {
        const { issuerId, jsonText } = parse(given)
        add([
          { collection, id: digest(id), value: jsonText },
          { collection: PUBLISHERS, id: digest(issuerId), value: '' },
        ])
      }
    }
    addAll(SCHEMAS, json.schemas, (given) => Schema.fromJSON(given))
    addAll(DEFINITIONS, json.credentialDefinitions, (given) => CredentialDefinition.fromJSON(given))
    addAll(REGISTRIES, json.revocationRegistryDefinitions, (given) =>
      RevocationRegistryDefinition.fromJSON(given),
    )
    for (const [id, given] of entriesOf(json.keyPrivacyProofs))
      add([
        { collection: KEY_PRIVACY_PROOFS, id: digest(id), value: KeyPrivacyProof.fromJSON(given).jsonText },
      ])
    for (const given of checkArray(json.revocationStatusLists ?? [], 'revocationStatusLists')) {
      const list = RevocationStatusList.fromJSON(given)
      if (list.registryId === undefined || list.timestamp === undefined) {
        throw new AnonCredsError('MALFORMED', 'A status list on a ledger needs `revRegDefId` and `timestamp`')
      }
      const records = listRecords(list.registryId, list.timestamp, list).map((record) => ({
        ...record,
        ifRevision: null,
      }))
      if (!add(records))
        throw new AnonCredsError('MALFORMED', 'Two status lists of one registry have the same timestamp')
    }
    add(entriesOf(json.tails).map(([hash, text]) => tailsRecord(hash, 0, Buffer.from(text, 'base64'))))
    return ledger
  }
}

function parseLedger(text: string): LedgerJson {
  try {
    return JSON.parse(text) as LedgerJson
  } catch {
    throw new AnonCredsError('MALFORMED', 'The ledger is text, but not JSON')
  }
}

/** A list would be filed under the ids 0, 1, 2, where nothing finds it. */
function entriesOf<T>(objects: Record<string, T> | undefined): [string, T][] {
  if (isRecord(objects ?? {})) return Object.entries(objects ?? {})
  throw invalidArgument('json', 'made of objects by id, but for `revocationStatusLists`', objects)
}
