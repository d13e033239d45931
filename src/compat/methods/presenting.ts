// Making presentations, in either form.
import type { Handle } from '../../../binding'
import type { PresentationRequestJson, SchemaJson } from '../../objects'
import { native } from '../../support/addon'
import { checkArray, checkInteger, checkText, quote } from '../../support/arguments'
import { badInput } from '../error'
import { createHandle, objectOf } from '../handles'
import type { ObjectHandle } from '../object-handle'
import { entriesOf, fieldsOf, optionalObjectOf, w3cStyle, withLinkSecret } from './arguments'
import { detailsOf } from './objects'
import { legacyFormOf } from './w3c'
import { work } from './work'

export type NativeCredentialEntry = {
  credential: ObjectHandle
  timestamp?: number
  revocationState?: ObjectHandle
}

export type NativeCredentialProve = {
  entryIndex: number
  referent: string
  isPredicate: boolean
  reveal: boolean
}

type Presenting = {
  presentationRequest: ObjectHandle
  credentials: NativeCredentialEntry[]
  credentialsProve: NativeCredentialProve[]
  linkSecret: string
  schemas: Record<string, ObjectHandle>
  credentialDefinitions: Record<string, ObjectHandle>
}

type Source = Parameters<typeof native.createPresentation>[2][number]

export const presentingWork = {
  createPresentation(options: Presenting & { selfAttest: Record<string, string> }) {
    const sources = sourcesOf(options, (credential) => objectOf(credential, 'Credential'))
    const selfAttested = Object.fromEntries(entriesOf(options.selfAttest, 'selfAttest'))
    return work(present(options, sources, selfAttested), (made) => createHandle('Presentation', made))
  },

  createW3cPresentation(options: Presenting & { w3cVersion?: string }) {
    const job = present(options, sourcesOf(options, legacyFormOf), {}, w3cStyle(options.w3cVersion))
    return work(job, (made) => createHandle('W3CPresentation', made))
  },
}

function present(options: Presenting, sources: Source[], selfAttested: object, style?: string) {
  const request = objectOf(options.presentationRequest, 'PresentationRequest')
  return withLinkSecret(options.linkSecret, (secret) =>
    native.createPresentation(request, secret, sources, JSON.stringify(selfAttested), style),
  )
}

/** One source for each entry that answers something. The rest are left out, as in the official library. */
function sourcesOf(options: Presenting, readCredential: (credential: ObjectHandle) => Handle): Source[] {
  const entries = checkArray(options.credentials, 'credentials')
  const choices = checkArray(options.credentialsProve, 'credentialsProve')
  for (const { entryIndex } of choices) checkInteger(entryIndex, 'entryIndex', 0, entries.length - 1)

  const request = fieldsOf<PresentationRequestJson>(
    objectOf(options.presentationRequest, 'PresentationRequest'),
  )
  const hasInterval = ({ isPredicate, referent }: NativeCredentialProve) =>
    Boolean(
      request.non_revoked ??
      (isPredicate ? request.requested_predicates : request.requested_attributes)?.[referent]?.non_revoked,
    )

  return entries.flatMap((entry, index): Source[] => {
    const own = choices.filter((choice) => choice.entryIndex === index)
    if (own.length === 0) return []
    const referents = (test: (choice: NativeCredentialProve) => boolean) =>
      own.filter(test).map((choice) => checkText(choice.referent, 'referent'))

    const state = optionalObjectOf(entry.revocationState, 'CredentialRevocationState')
    const timestamp = entry.timestamp == null || entry.timestamp < 0 ? undefined : entry.timestamp
    if ((state === undefined) !== (timestamp === undefined)) {
      throw badInput('A credential needs both `timestamp` and `revocationState`, or neither')
    }
    const credential = readCredential(entry.credential)
    const ids = detailsOf(credential)
    const schema = fieldsOf<SchemaJson>(objectOf(find(options.schemas, 'schemas', ids.schema_id), 'Schema'))
    const answer = JSON.stringify({
      reveal: referents((choice) => !choice.isPredicate && choice.reveal),
      withhold: referents((choice) => !choice.isPredicate && !choice.reveal),
      prove: referents((choice) => choice.isPredicate),
      timestamp,
      // Programs written for the official library expect the schema's names, and a post code's leading zeros.
      spelling: { names: schema.attrNames, keepPadding: true },
    })
    const definition = find(options.credentialDefinitions, 'credentialDefinitions', ids.cred_def_id)
    // Non-revocation is proven only where it is asked for.
    const usedState = own.some(hasInterval) ? state : undefined
    return [[credential, objectOf(definition, 'CredentialDefinition'), usedState, undefined, answer]]
  })
}

function find(objects: Record<string, ObjectHandle>, name: string, id: string): ObjectHandle {
  const entries = entriesOf(objects, name)
  const found = entries.find(([key]) => key === id) ?? entries.find(([key]) => native.sameId(key, id))
  if (found) return found[1]
  throw badInput(`\`${name}\` has no entry ${quote(id)}`)
}
