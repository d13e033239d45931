import type { Credential, Presentation, W3cCredential, W3cPresentation, W3cVersion } from '../objects'
import { invalidArgument } from '../support/arguments'

/** The form to write a credential or a presentation in: AnonCreds v1's own, or a W3C data model. */
export type Form = 'legacy' | 'w3c-1.1' | 'w3c-2.0'

/** The class of a credential in a form. */
export type CredentialIn<F extends Form> = F extends 'legacy' ? Credential : W3cCredential

/** The class of a presentation in a form. */
export type PresentationIn<F extends Form> = F extends 'legacy' ? Presentation : W3cPresentation

/** A form's W3C version, or `undefined` for the legacy form. @internal */
export function w3cVersionOf(form: Form = 'legacy'): W3cVersion | undefined {
  if (form === 'legacy') return undefined
  if (form === 'w3c-1.1') return '1.1'
  if (form === 'w3c-2.0') return '2.0'
  throw invalidArgument('form', "'legacy', 'w3c-1.1' or 'w3c-2.0'", form)
}
