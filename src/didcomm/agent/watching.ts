// Following an exchange that this process or another may change.
import { checkText } from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { throwIfAborted } from '../../support/jobs'
import type { ExchangeStatus } from '../exchange-status'
import { statusOf } from './exchange'
import type { Exchanges } from './exchanges'

/** This process's own changes are seen at once. */
const POLL_MS = 500

export async function readStatus(exchanges: Exchanges, id: string): Promise<ExchangeStatus> {
  const exchange = await exchanges.get(checkText(id, 'id'))
  if (exchange) return statusOf(exchange)
  throw new AnonCredsError(
    'NOT_FOUND',
    'There is no such exchange: it is unknown, removed, or past `keepFor`',
  )
}

/** The status now, and each different one after it, up to the one that is done. */
export async function* follow(
  exchanges: Exchanges,
  id: string,
  stop: { signal?: AbortSignal; isClosed: () => boolean },
): AsyncGenerator<ExchangeStatus, void> {
  let wake = () => {}
  const poke = () => wake()
  const forget = exchanges.onChange(id, poke)
  stop.signal?.addEventListener('abort', poke)
  let timer: NodeJS.Timeout | undefined
  try {
    for (let last = ''; ;) {
      throwIfAborted(stop.signal)
      if (stop.isClosed()) throw new AnonCredsError('CLOSED', 'This agent is closed')
      // Set before the read, so that a change during it is not slept through.
      const woken = new Promise<void>((resolve) => (timer = setTimeout((wake = resolve), POLL_MS)))
      const status = await readStatus(exchanges, id)
      const seen = JSON.stringify(status)
      if (seen !== last) yield status
      if (status.done) return
      last = seen
      await woken
      clearTimeout(timer)
    }
  } finally {
    clearTimeout(timer)
    forget()
    stop.signal?.removeEventListener('abort', poke)
  }
}
