// Waiting for a link's exchange to end, and saying how it did.
import type { DidCommAgent, ExchangeStatus } from '../../didcomm'
import { AnonCredsError } from '../../support/errors'
import { verdictOutcome } from '../explain/verdict'
import type { Outcome } from '../outcome'
import { note } from '../terminal/print'

const ENDS_OF_OFFERS: Partial<Record<ExchangeStatus['state'], string>> = {
  accepted: 'The wallet accepted the credential.',
  issued: 'The credential was issued, but the wallet did not confirm it.',
  declined: 'The wallet declined the credential.',
  expired: 'The link expired before a wallet accepted it.',
}

export async function awaitEnding(agent: DidCommAgent, id: string, wantsJson?: boolean): Promise<Outcome> {
  const controller = new AbortController()
  const abort = () => controller.abort()
  process.once('SIGINT', abort).once('SIGTERM', abort)
  try {
    for await (const status of agent.watch({ id, signal: controller.signal })) {
      if (status.done) return endingOf(status)
      if (wantsJson) continue
      if (status.error) note(`The wallet's answer could not be handled: ${status.error.message}`)
      else if (status.state === 'opened') note('A wallet has opened the link.')
    }
  } finally {
    process.off('SIGINT', abort).off('SIGTERM', abort)
  }
  throw new AnonCredsError('INTERNAL', 'The exchange ended without a status')
}

function endingOf(status: ExchangeStatus): Outcome {
  const { kind, state, result, error, revocationId } = status
  if (result) return verdictOutcome(result)
  const ending = kind === 'offer' ? ENDS_OF_OFFERS[state] : undefined
  const revoking = revocationId === undefined ? [] : [`To revoke it: anoncreds revoke ${revocationId}`]
  if (ending)
    return {
      json: status,
      text: [ending],
      notes: revoking,
      invalid: state !== 'accepted' && state !== 'issued',
    }
  // A credential can be signed and then fail to arrive.
  revoking.forEach(note)
  throw new AnonCredsError(error?.code ?? 'INTERNAL', error?.message ?? 'The exchange failed')
}
