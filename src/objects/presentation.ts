import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { checkArray, checkOptions } from '../support/arguments'
import { runInPool } from '../support/jobs'
import { CredentialDefinition } from './credential-definition'
import { LinkSecret } from './link-secret'
import { PresentationRequest } from './presentation-request'
import { RevocationRegistryDefinition } from './revocation-registry-definition'
import { RevocationState } from './revocation-state'
import {
  type AnyCredentialInput,
  readAnyCredential,
  type W3cCredentialJson,
  w3cStyle,
  type W3cVersion,
} from './w3c-credential'
import { type Input, read, type SecretInput, toJsonText, WireObject } from './wire'

/** A presentation on the wire. Nothing in it is true until it is verified. */
export interface PresentationJson {
  proof: Record<string, unknown>
  requested_proof: Record<string, unknown>
  identifiers: {
    schema_id: string
    cred_def_id: string
    rev_reg_id?: string | null
    timestamp?: number | null
  }[]
}

/** A W3C presentation on the wire. */
export interface W3cPresentationJson {
  '@context': unknown[]
  type: string[]
  verifiableCredential: W3cCredentialJson[]
  proof: Record<string, unknown>
  [field: string]: unknown
}

/** An accepted credential, in either form, and the referents that it answers. */
export interface PresentedCredential {
  credential: AnyCredentialInput
  definition: Input<CredentialDefinition>
  /** Attribute referents to show. */
  reveal?: readonly string[]
  /** Attribute referents to prove that it has, without showing them. */
  withhold?: readonly string[]
  /** Predicate referents to prove. */
  prove?: readonly string[]
  /** Proves non-revocation. Needed if the credential is revocable and one of its referents has an interval. */
  revocation?: { state: Input<RevocationState>; registry: Input<RevocationRegistryDefinition> }
}

/** What making a presentation takes. */
export interface CreatePresentationOptions {
  request: Input<PresentationRequest>
  linkSecret: SecretInput<LinkSecret>
  credentials: readonly PresentedCredential[]
}

/**
 * A holder's answer to a request. Read what it proves from `verifyPresentation`, never from its JSON.
 *
 * @example
 * await Presentation.create({ request, linkSecret, credentials: [{ credential, definition, reveal: ['name'] }] })
 */
export class Presentation extends WireObject<PresentationJson> {
  /** @internal */
  static readonly kind = 'Presentation'

  /** `selfAttested` answers unrestricted `name` referents in the holder's own words. */
  static async create(
    options: CreatePresentationOptions & { selfAttested?: Record<string, string> },
  ): Promise<Presentation> {
    const { selfAttested = {} } = checkOptions(options, [
      'request',
      'linkSecret',
      'credentials',
      'selfAttested',
    ])
    return new Presentation(await create(options, toJsonText(selfAttested, 'selfAttested')))
  }

  static fromJSON(json: unknown): Presentation {
    return read(Presentation, json)
  }
}

/**
 * A presentation in W3C form. It has no self-attested values.
 *
 * @example
 * await W3cPresentation.create({ request, linkSecret, credentials, version: '2.0' })
 */
export class W3cPresentation extends WireObject<W3cPresentationJson> {
  /** @internal */
  static readonly kind = 'W3cPresentation'

  /** Version 1.1 by default. */
  static async create(
    options: CreatePresentationOptions & { version?: W3cVersion },
  ): Promise<W3cPresentation> {
    const { version } = checkOptions(options, ['request', 'linkSecret', 'credentials', 'version'])
    return new W3cPresentation(await create(options, '{}', w3cStyle(version)))
  }

  static fromJSON(json: unknown): W3cPresentation {
    return read(W3cPresentation, json)
  }
}

function create(
  { request, linkSecret, credentials }: CreatePresentationOptions,
  selfAttested: string,
  style?: string,
): Promise<Handle> {
  const sources = checkArray(credentials, 'credentials').map(sourceOf)
  return runInPool(
    native.createPresentation(
      read(PresentationRequest, request).handle,
      LinkSecret.import(linkSecret).handle,
      sources,
      selfAttested,
      style,
    ),
  )
}

function sourceOf(presented: PresentedCredential): Parameters<typeof native.createPresentation>[2][number] {
  const { credential, definition, revocation, ...answer } = checkOptions(
    presented,
    ['credential', 'definition', 'reveal', 'withhold', 'prove', 'revocation'],
    'credentials[]',
  )
  if (revocation !== undefined) checkOptions(revocation, ['state', 'registry'], 'revocation')
  return [
    readAnyCredential(credential).handle,
    read(CredentialDefinition, definition).handle,
    revocation && read(RevocationState, revocation.state).handle,
    revocation && read(RevocationRegistryDefinition, revocation.registry).handle,
    toJsonText(answer, 'credentials[]'),
  ]
}
