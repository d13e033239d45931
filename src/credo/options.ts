import type { NetworkOptions } from '../support/net'
import type { CredoRegistry, CredoTailsFileService } from './types'

/** These options connect a `CredoLedger` to an agent. */
export interface CredoLedgerOptions {
  /** Pass `agent.context`, or a tenant's. The registries take their pools and signing keys from it. */
  agentContext: object
  /** Each id goes to the first whose `supportedIdentifier` matches it. */
  registries: readonly CredoRegistry[]
  /** This service uploads and fetches tails files. Only issuers of revocable credentials need one. */
  tailsFileService?: CredoTailsFileService
  /** These are passed as `options` to each registration, such as Indy's `endorserMode` and `endorserDid`. */
  registrationOptions?: Record<string, unknown>
  /** This says how tails files are fetched when there is no `tailsFileService`. */
  network?: NetworkOptions
}
