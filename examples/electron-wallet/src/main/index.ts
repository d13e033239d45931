// The main process. Keys and credentials stay here; the window only shows text and asks for consent.
import './older-node'
import { join } from 'node:path'
import { app, BrowserWindow, dialog, ipcMain, safeStorage } from 'electron'
import { serveBridge } from './ipc'
import { openStore } from './store'
import { Wallet } from './wallet'

async function start(): Promise<void> {
  await app.whenReady()
  const folder = app.getPath('userData')
  const store = await openStore(folder, safeStorage)
  const allowLocalhost = !app.isPackaged && app.commandLine.hasSwitch('allow-localhost')
  const wallet = new Wallet({ store, tailsDirectory: join(folder, 'tails'), allowLocalhost })

  const window = new BrowserWindow({
    width: 920,
    height: 620,
    autoHideMenuBar: true,
    webPreferences: {
      preload: join(__dirname, 'preload.js'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  })
  const page = window.webContents
  page.on('will-navigate', (event) => event.preventDefault())
  page.setWindowOpenHandler(() => ({ action: 'deny' }))
  page.session.setPermissionRequestHandler((_page, _permission, grant) => grant(false))
  serveBridge(ipcMain, page, wallet)

  app.on(
    'window-all-closed',
    () =>
      void wallet
        .close()
        .then(() => store.close())
        .finally(() => app.quit()),
  )
  await window.loadFile(join(__dirname, 'index.html'))
}

// Two first starts at once could each make a key.
if (!app.requestSingleInstanceLock()) app.quit()
else
  start().catch((error: Error) => {
    dialog.showErrorBox('The wallet cannot start', error.message)
    app.exit(1)
  })
