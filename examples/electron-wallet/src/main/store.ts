// The wallet's encrypted store, whose key is kept under the system's keychain.
import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { SqliteStore } from 'anoncreds-napi'
import type { SafeStorage } from 'electron'
import { WalletError } from './errors'

export async function openStore(folder: string, safeStorage: SafeStorage): Promise<SqliteStore> {
  // Without a keyring, Linux "encrypts" under a password that everyone knows.
  const isPlain = process.platform === 'linux' && safeStorage.getSelectedStorageBackend() === 'basic_text'
  if (isPlain || !(await safeStorage.isAsyncEncryptionAvailable()))
    throw new WalletError("This system has no keychain to protect the wallet's key.")

  const [path, keyPath] = [join(folder, 'wallet.db'), join(folder, 'wallet.key')]
  async function saveKey(hex: string): Promise<void> {
    await mkdir(folder, { recursive: true })
    await writeFile(`${keyPath}.new`, await safeStorage.encryptStringAsync(hex), { mode: 0o600, flush: true })
    await rename(`${keyPath}.new`, keyPath)
  }

  if (!existsSync(keyPath)) {
    if (existsSync(path)) throw new WalletError(`The wallet's key is missing. Restore ${keyPath}.`)
    await saveKey(randomBytes(32).toString('hex'))
  }
  const { result, shouldReEncrypt } = await safeStorage.decryptStringAsync(await readFile(keyPath))
  const store = await SqliteStore.open({ path, key: Buffer.from(result, 'hex') })
  if (shouldReEncrypt) await saveKey(result)
  return store
}
