import type { Handle } from '../../binding'
import { native } from '../support/addon'
import { checkArray, checkFlag, checkOptions, checkText } from '../support/arguments'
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
  /**
   * The ids to name in place of the credential's own. An issuer can spell an id differently for each holder, so give
   * the spellings that everyone uses if you know them. A {@link Holder} does this for you.
   */
  ids?: { schemaId?: string; definitionId?: string; registryId?: string }
  /**
   * Reveals an integer with the issuer's plus sign and leading zeros, so that `'00501'` does not become `'501'`.
   * They are not signed, and an issuer can use them to mark a holder.
   */
  dangerouslyKeepIntegerPadding?: boolean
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
  const {
    credential,
    definition,
    revocation,
    ids = {},
    dangerouslyKeepIntegerPadding,
    ...answer
  } = checkOptions(
    presented,
    [
      'credential',
      'definition',
      'reveal',
      'withhold',
      'prove',
      'revocation',
      'ids',
      'dangerouslyKeepIntegerPadding',
    ],
    'credentials[]',
  )
  if (revocation !== undefined) checkOptions(revocation, ['state', 'registry'], 'revocation')
  for (const [name, id] of Object.entries(
    checkOptions(ids, ['schemaId', 'definitionId', 'registryId'], 'ids'),
  ))
    if (id !== undefined) checkText(id, name)
  const keepPadding = checkFlag(dangerouslyKeepIntegerPadding, 'dangerouslyKeepIntegerPadding')
  return [
    readAnyCredential(credential).handle,
    read(CredentialDefinition, definition).handle,
    revocation && read(RevocationState, revocation.state).handle,
    revocation && read(RevocationRegistryDefinition, revocation.registry).handle,
    toJsonText({ ...answer, spelling: { ...ids, keepPadding } }, 'credentials[]'),
  ]
}
