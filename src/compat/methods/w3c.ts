// W3C credentials: as issued, or as derived for a presentation. Credo reads the ids of both.
import type { Handle } from '../../../binding'
import type { PresentationJson } from '../../objects'
import { native } from '../../support/addon'
import { runNow } from '../../support/jobs'
import { JsonBudget } from '../../support/json-budget'
import { createHandle, jsonOf, objectOf } from '../handles'
import type { ObjectHandle } from '../object-handle'
import { checkId, w3cStyle } from './arguments'
import { attributeOf, detailsOf, parse } from './objects'

type Target = { objectHandle: ObjectHandle }
type Details = Record<string, string | number | null | undefined>

/** A presentation's own proof with nothing in it: the MessagePack `[3, { aggregated: ['0', []] }]`. */
const EMPTY_PROOF = {
  type: 'DataIntegrityProof',
  cryptosuite: 'anoncreds-2023',
  proofPurpose: 'authentication',
  verificationMethod: '',
  challenge: '',
  proofValue: `u${Buffer.from('\x92\x03\x81\xaaaggregated\x92\xa10\x90', 'latin1').toString('base64url')}`,
}

export const w3cMethods = {
  w3cCredentialFromJson({ json }: { json: string }): ObjectHandle {
    try {
      return parse('W3CCredential', json)
    } catch (error) {
      if (!derivedDetailsOf(json)) throw error
      return createHandle('W3CCredential', undefined, json)
    }
  },

  credentialToW3c(options: Target & { issuerId: string; w3cVersion?: string }): ObjectHandle {
    const credential = objectOf(options.objectHandle, 'Credential')
    const issuerId = checkId(options.issuerId, 'issuerId')
    const job = native.credentialToW3c(credential, issuerId, w3cStyle(options.w3cVersion))
    return createHandle('W3CCredential', runNow(job))
  },

  credentialFromW3c: ({ objectHandle }: Target): ObjectHandle =>
    createHandle('Credential', legacyFormOf(objectHandle)),

  w3cCredentialGetIntegrityProofDetails({ objectHandle }: Target): ObjectHandle {
    let details: Details | undefined
    try {
      const credential = legacyFormOf(objectHandle)
      details = { ...detailsOf(credential), timestamp: null }
      native.release(credential)
    } catch (error) {
      details = derivedDetailsOf(jsonOf(objectHandle, 'W3CCredential'))
      if (!details) throw error
    }
    return createHandle('CredentialProofInfo', undefined, JSON.stringify(details))
  },

  w3cCredentialProofGetAttribute: ({ objectHandle, name }: Target & { name: string }): string | null =>
    attributeOf(JSON.parse(jsonOf(objectHandle, 'CredentialProofInfo')) as Details, name),
}

/** @internal */
export function legacyFormOf(credential: ObjectHandle): Handle {
  return runNow(native.credentialFromW3c(objectOf(credential, 'W3CCredential')))
}

/** The ids of a derived credential, if the text is one. The addon reads those only inside a presentation. */
function derivedDetailsOf(json: string): Details | undefined {
  try {
    new JsonBudget().spend(json, 'The credential')
    const envelope = JSON.stringify({
      '@context': 'https://www.w3.org/2018/credentials/v1',
      type: 'VerifiablePresentation',
      verifiableCredential: [JSON.parse(json)],
      proof: EMPTY_PROOF,
    })
    const presentation = runNow(native.parseObject('W3cPresentation', envelope))
    const [ids] = JSON.parse(
      runNow(native.presentationIdentifiers(presentation)),
    ) as PresentationJson['identifiers']
    native.release(presentation)
    return { ...ids, rev_reg_index: null }
  } catch {
    return undefined
  }
}
