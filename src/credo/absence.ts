// Credo's registries catch every error, and report most as `notFound` or `invalid`. Only the wording tells an
// object that does not exist from a ledger that could not be asked.
import type { CredoRegistry, Resolved } from './types'

/** Whether an answer without an object says that there is none. @internal */
export function isAbsence(
  registry: CredoRegistry,
  id: string,
  { error = 'notFound', message }: Resolved<never>['resolutionMetadata'],
): boolean {
  if (error === 'unsupportedAnonCredsMethod') return true
  if (error !== 'notFound') return false
  // Indy's registry explains each absence, and says nothing when it fails to read a schema.
  if (message === undefined) return registry.methodName !== 'indy'
  // A caught error's own text is appended after a colon.
  return !message.replaceAll(id, '').includes(': ')
}
