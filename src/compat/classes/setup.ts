import { AnoncredsObject, asText, borrowing, type JsonObject, lib } from './base'

export type CreateSchemaOptions = {
  name: string
  version: string
  issuerId: string
  attributeNames: string[]
}

export type CreateCredentialDefinitionOptions = {
  schemaId: string
  schema: Schema | JsonObject
  signatureType: string
  tag: string
  issuerId: string
  supportRevocation?: boolean
}

/** The names of a kind of credential's attributes. */
export class Schema extends AnoncredsObject {
  static create(options: CreateSchemaOptions): Schema {
    return new Schema(lib().createSchema(options).handle)
  }

  static fromJson(json: JsonObject): Schema {
    return new Schema(lib().schemaFromJson(asText(json)).handle)
  }
}

/** An issuer's public key for one schema. */
export class CredentialDefinition extends AnoncredsObject {
  static create(options: CreateCredentialDefinitionOptions) {
    const made = borrowing((borrow) =>
      lib().createCredentialDefinition({
        ...options,
        schema: borrow(Schema, options.schema),
        supportRevocation: options.supportRevocation ?? false,
      }),
    )
    return {
      credentialDefinition: new CredentialDefinition(made.credentialDefinition.handle),
      credentialDefinitionPrivate: new CredentialDefinitionPrivate(made.credentialDefinitionPrivate.handle),
      keyCorrectnessProof: new KeyCorrectnessProof(made.keyCorrectnessProof.handle),
    }
  }

  static fromJson(json: JsonObject): CredentialDefinition {
    return new CredentialDefinition(lib().credentialDefinitionFromJson(asText(json)).handle)
  }
}

/** An issuer's private key. */
export class CredentialDefinitionPrivate extends AnoncredsObject {
  static fromJson(json: JsonObject): CredentialDefinitionPrivate {
    return new CredentialDefinitionPrivate(lib().credentialDefinitionPrivateFromJson(asText(json)).handle)
  }
}

/** The proof, sent with each offer, that an issuer's key is well made. */
export class KeyCorrectnessProof extends AnoncredsObject {
  static fromJson(json: JsonObject): KeyCorrectnessProof {
    return new KeyCorrectnessProof(lib().keyCorrectnessProofFromJson(asText(json)).handle)
  }
}

/** Makes a holder's secret, as a decimal number. */
export class LinkSecret {
  static create(): string {
    return lib().createLinkSecret()
  }
}

/** Makes a presentation request's nonce. */
export class Nonce {
  static generate(): string {
    return lib().generateNonce()
  }
}
