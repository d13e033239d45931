import { AnonCredsError } from '../support/errors'
import { checkStore } from '../store/option'
import { scan } from '../store/records'
import type { Store } from '../store/store'
import { checkOptions, invalidArgument, quote } from '../support/arguments'
import { Redacted } from '../support/redacted'
import { checkKeyId } from './ids'
import { checkPrivateKey, PrivateKey, type ExportedPrivateKey, type PublicKey } from './keys'
import type { Curve } from './schemes'
import { readStored, toStored } from './stored'

const IDENTITIES = 'ontology.identities'

/** This is an {@link Identity} in the clear. */
export interface ExportedIdentity {
  /** This names the ONT ID and the key, as `<id>#keys-<index>`. */
  keyId: string
  /** This is the private key, unencrypted. */
  privateKey: ExportedPrivateKey
}

/**
 * This is an ONT ID with one of its private keys: what signs as that ID.
 *
 * @example
 * const identity = Identity.generate()
 * await identity.save({ store, name: 'university' })
 */
export class Identity extends Redacted {
  /** This is the ONT ID. */
  readonly id: string
  /** This names the key on the chain, as `<id>#keys-<index>`. */
  readonly keyId: string
  /** This key signs for the ONT ID. It prints as `[redacted]`. */
  readonly privateKey: PrivateKey
  /** This is the key that the chain must have under `keyId`. */
  readonly publicKey: PublicKey

  /** Without `keyId`, the key is the first of the ONT ID that is derived from it. */
  constructor(options: { privateKey: PrivateKey; keyId?: string }) {
    super()
    checkOptions(options, ['privateKey', 'keyId'])
    this.privateKey = checkPrivateKey(options.privateKey, 'privateKey')
    this.publicKey = this.privateKey.publicKey
    this.keyId = options.keyId ?? `${this.publicKey.toOntId()}#keys-1`
    this.id = checkKeyId(this.keyId).id
    Object.freeze(this)
  }

  /** Makes a new key and the ONT ID derived from it. It must be registered on a chain before others can verify it. */
  static generate(options: { curve?: Curve } = {}): Identity {
    return new Identity({ privateKey: PrivateKey.generate(options) })
  }

  /** Reads what {@link Identity.export} gives. */
  static import(json: ExportedIdentity): Identity {
    checkKeyId(checkOptions(json, ['keyId', 'privateKey'], 'json').keyId)
    return new Identity({ keyId: json.keyId, privateKey: PrivateKey.import(json.privateKey) })
  }

  /** Gives the identity that was saved under a name, or `undefined`. */
  static async load(options: { store: Store; name: string }): Promise<Identity | undefined> {
    const { store, name } = checkOptions(options, ['store', 'name'])
    const { value } = await readStored<ExportedIdentity>(checkStore(store), IDENTITIES, checkName(name))
    return value && Identity.import(value)
  }

  /** Gives the names under which a store holds identities, sorted. */
  static async names(options: { store: Store }): Promise<string[]> {
    const names = []
    for await (const { id } of scan(checkStore(checkOptions(options, ['store']).store), IDENTITIES))
      names.push(id)
    return names
  }

  /** Keeps the identity, private key included, under a name. It never replaces a key: a used name is `ALREADY_EXISTS`. */
  async save(options: { store: Store; name: string }): Promise<void> {
    const { store, name } = checkOptions(options, ['store', 'name'])
    const change = {
      collection: IDENTITIES,
      id: checkName(name),
      value: toStored(this.export()),
      ifRevision: null,
    }
    if (!(await checkStore(store).commit([change])))
      throw new AnonCredsError('ALREADY_EXISTS', `The store already has an identity named ${quote(name)}`)
  }

  /** Gives the key id and the private key, unencrypted. */
  export(): ExportedIdentity {
    return { keyId: this.keyId, privateKey: this.privateKey.export() }
  }
}

/** @internal */
export function checkIdentity(value: unknown, name = 'identity'): Identity {
  if (value instanceof Identity) return value
  throw invalidArgument(name, 'an Identity', value)
}

function checkName(name: unknown): string {
  if (typeof name === 'string' && /^\P{C}{1,100}$/u.test(name)) return name
  throw invalidArgument('name', '1 to 100 printable characters', name)
}
