import { existsSync } from 'node:fs'
import { Issuer } from '../../roles'
import { AnonCredsError } from '../../support/errors'
import { exportStore, importStore } from '../../store'
import { quote } from '../../support/arguments'
import type { Subcommand } from '../command'
import { LATER_REVOCATIONS } from '../explain/restore'
import { storeOption, type StoreOptions } from '../options'
import { storePath, withStore } from '../stores'
import { getPassphrase } from '../terminal/passphrase'
import { withProgress } from '../terminal/progress'

const BACKUP_VARIABLE = 'ANONCREDS_BACKUP_PASSPHRASE'

const exportCommand: Subcommand = {
  name: 'export',
  summary: 'write all of a store to one encrypted file',
  arguments: { '<file>': `a new file, whose passphrase comes from a prompt or ${BACKUP_VARIABLE}` },
  options: [storeOption()],
  example: 'anoncreds export wallet.backup',
  run: (path: string, options: StoreOptions) =>
    withStore(options, 'existing', async (store) => {
      const passphrase = await getPassphrase(BACKUP_VARIABLE, quote(path), true)
      const json = await withProgress('Exporting', (job) => exportStore({ store, path, passphrase, ...job }))
      return { json, text: [`Exported ${json.records} records to ${quote(path)}.`] }
    }),
}

const importCommand: Subcommand = {
  name: 'import',
  summary: 'fill a new store from an exported file',
  arguments: { '<file>': `the file, whose passphrase comes from a prompt or ${BACKUP_VARIABLE}` },
  options: [storeOption()],
  example: 'anoncreds import wallet.backup --store new.db',
  async run(path: string, options: StoreOptions) {
    if (!existsSync(path))
      throw new AnonCredsError('FILE_ERROR', `${quote(path)} cannot be read: there is no such file`)
    const passphrase = await getPassphrase(BACKUP_VARIABLE, quote(path), false)
    return withStore(options, 'create', async (store) => {
      const json = await withProgress('Importing', (job) => importStore({ store, path, passphrase, ...job }))
      const notes = (await Issuer.idsIn({ store })).length > 0 ? [LATER_REVOCATIONS] : []
      return { json, text: [`Imported ${json.records} records into ${quote(storePath(options))}.`], notes }
    })
  },
}

const passphraseCommand: Subcommand = {
  name: 'passphrase',
  summary: "change a store's passphrase; the new one comes from a prompt or ANONCREDS_NEW_PASSPHRASE",
  options: [storeOption()],
  example: 'anoncreds passphrase --store wallet.db',
  run: (options: StoreOptions) =>
    withStore(options, 'existing', async (store) => {
      const passphrase = await getPassphrase('ANONCREDS_NEW_PASSPHRASE', quote(storePath(options)), true)
      await withProgress('Encrypting', (job) => store.changeKey({ passphrase, ...job }))
      return { json: { changed: true }, text: ['The passphrase is changed.'] }
    }),
}

export const storeCommands = [exportCommand, importCommand, passphraseCommand]
