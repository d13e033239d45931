// The main process's side of the bridge. It trusts neither who sent a message nor what is in it.
import type { IpcMain, WebContents } from 'electron'
import type { Answer, Bridge } from '../bridge'
import { isInterruption, sentenceFor, WalletError } from './errors'
import type { Wallet } from './wallet'

/** A long link carries a whole offer. */
const MOST_TEXT_LENGTH = 500_000

export function serveBridge(ipcMain: IpcMain, page: WebContents, wallet: Wallet): void {
  const calls: Record<keyof Bridge, (argument: unknown) => Promise<unknown>> = {
    list: () => wallet.list(),
    check: () => wallet.check(),
    open: (link) => wallet.open(text(link)),
    approve: (questionId) => wallet.approve(text(questionId)),
    decline: (questionId) => wallet.decline(text(questionId)),
  }
  for (const [name, call] of Object.entries(calls)) {
    ipcMain.handle(`wallet:${name}`, async (event, argument: unknown): Promise<Answer<unknown>> => {
      if (event.senderFrame !== page.mainFrame) return { ok: false, message: 'Only the wallet may ask this.' }
      try {
        return { ok: true, value: await call(argument) }
      } catch (error) {
        const message = sentenceFor(error)
        if (message) return { ok: false, message, ...(isInterruption(error) && { canRetry: true }) }
        console.error(error)
        return { ok: false, message: 'Something went wrong in the wallet.' }
      }
    })
  }
}

function text(value: unknown): string {
  if (typeof value === 'string' && value.length <= MOST_TEXT_LENGTH) return value
  throw new WalletError(`The wallet takes text of up to ${MOST_TEXT_LENGTH} characters.`)
}
