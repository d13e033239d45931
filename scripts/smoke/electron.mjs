// Runs the smoke flow in Electron's main process: `electron smoke/electron.mjs`.
import { createRequire } from 'node:module'

const { app } = createRequire(import.meta.url)('electron')

// Not awaited, as Electron is not ready until this module has finished.
app
  .whenReady()
  .then(() => import('./main.mjs'))
  .then(() => app.exit(0))
  .catch((/** @type {unknown} */ error) => {
    console.error(error)
    app.exit(1)
  })
