import { checkArray, checkOptions, checkText } from '../support/arguments'
import { read } from './wire'
import { WireObject } from './wire-object'

/** A schema on the wire. */
export interface SchemaJson {
  issuerId: string
  name: string
  version: string
  attrNames: string[]
  /** Its place on an Indy ledger, by which old credential definitions name it. */
  seqNo?: number
}

/**
 * The names of a kind of credential's attributes. Names ignore case and spaces.
 *
 * @example
 * Schema.create({ issuerId, name: 'identity', version: '1.0', attributes: ['name', 'age'] })
 */
export class Schema extends WireObject<SchemaJson> {
  /** @internal */
  static readonly kind = 'Schema'

  /** Makes a schema from its name, its version and the names of its attributes. */
  static create(options: {
    issuerId: string
    name: string
    version: string
    attributes: readonly string[]
  }): Schema {
    const { issuerId, name, version, attributes } = checkOptions(options, [
      'issuerId',
      'name',
      'version',
      'attributes',
    ])
    return read(Schema, {
      issuerId: checkText(issuerId, 'issuerId'),
      name: checkText(name, 'name'),
      version: checkText(version, 'version'),
      attrNames: checkArray(attributes, 'attributes'),
    })
  }

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): Schema {
    return read(Schema, json)
  }

  get issuerId(): string {
    return this.fields.issuerId
  }

  get name(): string {
    return this.fields.name
  }

  get version(): string {
    return this.fields.version
  }

  get attributes(): string[] {
    return [...this.fields.attrNames]
  }
}
