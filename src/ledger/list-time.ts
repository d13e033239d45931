import { setTimeout as sleep } from 'node:timers/promises'
import { AnonCredsError } from '../support/errors'
import { nowInSeconds } from '../support/clock'

const MOST_CLOCK_SKEW_SECONDS = 30

/** Waits until this machine's clock reaches a status list's time. @internal */
export async function untilListTime(timestamp: number): Promise<void> {
  if (timestamp > nowInSeconds() + MOST_CLOCK_SKEW_SECONDS) {
    throw new AnonCredsError(
      'LEDGER_UNAVAILABLE',
      "The registry's last list is dated in the future; check the clocks",
    )
  }
  while (nowInSeconds() < timestamp) await sleep(timestamp * 1000 - Date.now())
}
