import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { checkArray, checkOptions } from '../support/arguments'
import { runInPool } from '../support/jobs'
import { CredentialDefinition } from './credential-definition'
import { LinkSecret } from './link-secret'
import { PresentationRequest } from './presentation-request'
import { RevocationRegistryDefinition } from './revocation-registry-definition'
import { RevocationState } from './revocation-state'
import { type AnyCredentialInput, readAnyCredential } from './w3c-credential'
import { type Input, read, type SecretInput, toJsonText } from './wire'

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

/** Makes the proof: in W3C form if `style` is given. @internal */
export function createPresentation(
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
