// The main process's side of the bridge. It trusts neither who sent a message nor what is in it.
import { AnonCredsError } from 'anoncreds-napi'
import type { IpcMain, WebContents } from 'electron'
import type { Answer, Bridge } from '../bridge'
import { WalletError } from './errors'
import type { Wallet } from './wallet'

const MOST_TEXT_LENGTH = 2048

export function serveBridge(ipcMain: IpcMain, page: WebContents, wallet: Wallet): void {
  const calls: Record<keyof Bridge, (argument: unknown) => Promise<unknown>> = {
    list: () => wallet.list(),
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
        if (error instanceof WalletError || error instanceof AnonCredsError)
          return { ok: false, message: error.message }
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
