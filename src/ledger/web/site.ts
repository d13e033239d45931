import { AnonCredsError } from '../../support/errors'
import type { Store } from '../../store'
import { StoreLedger } from '../store/store-ledger'
import { type Reply, type Route, UNCHANGING } from './replies'
import type { WebDid } from './web-did'

/** What one issuer publishes, and under which ids and URLs. Published ids are in credentials: they can never change. @internal */
export abstract class Site extends StoreLedger {
  constructor(
    readonly did: WebDid,
    protected readonly store: Store,
  ) {
    super({ store })
  }

  /** The path of the file that describes the DID. */
  abstract get documentPath(): string

  abstract documentReply(): Promise<Reply>

  /** `undefined` for a path that is not the site's. */
  abstract route(path: string): Route | undefined

  protected async tailsReply(hash: string): Promise<Reply | undefined> {
    const chunks = this.tailsByHash(hash)
    const first = await chunks.next().catch((error: unknown) => {
      if (error instanceof AnonCredsError && error.code === 'NOT_FOUND') return undefined
      throw error
    })
    if (!first || first.done) return undefined
    const body = (async function* () {
      yield first.value
      yield* chunks
    })()
    return {
      status: 200,
      headers: { 'content-type': 'application/octet-stream', 'cache-control': UNCHANGING },
      body,
    }
  }
}
