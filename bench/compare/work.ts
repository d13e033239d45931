// What a contender can be asked to do: the protocol's steps, and many verifications at once.
import {
  type CredentialDefinitionJson,
  MemoryLedger,
  type PresentationRequestJson,
  Verifier,
} from 'anoncreds-napi'

import { type Claim, definitionId, schema, schemaId, Steps } from '../support/steps'

export class Work extends Steps {
  #verifier?: Verifier

  /** The official wrapper can only block, so it has one thread. */
  verifyInSeries(claim: Claim, count: number): void {
    for (let done = 0; done < count; done++) this.verify(claim)
  }

  /** This library's main API has a thread for each core. Every claim must have the first one's definition. */
  async verifyAtOnce({ request, presentation, definition }: Claim, count: number): Promise<void> {
    const verifier = (this.#verifier ??= new Verifier({
      ledger: MemoryLedger.fromJSON({
        schemas: { [schemaId]: schema },
        credentialDefinitions: { [definitionId]: definition as unknown as CredentialDefinitionJson },
      }),
    }))
    const verify = async () => {
      const result = await verifier.verify({
        request: request as unknown as PresentationRequestJson,
        presentation,
      })
      if (!result.verified) throw new Error(result.reason.message)
    }
    await Promise.all(Array.from({ length: count }, verify))
  }
}
