// The wallet's encrypted store, whose key is kept under the system's keychain.
import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { SqliteStore } from 'anoncreds-napi'
import type { SafeStorage } from 'electron'
import { WalletError } from './errors'

type Keychain = Pick<SafeStorage, 'isAsyncEncryptionAvailable' | 'encryptStringAsync' | 'decryptStringAsync'>

interface BlockingKeychain {
  isEncryptionAvailable(): boolean
  encryptString(text: string): Buffer
  decryptString(bytes: Buffer): string
}

export async function openStore(folder: string, safeStorage: SafeStorage): Promise<SqliteStore> {
  const keychain = withPromises(safeStorage)
  // Without a keyring, Linux "encrypts" under a password that everyone knows. An Electron that is too old to name its
  // backend reports that as no encryption.
  const isPlain = process.platform === 'linux' && safeStorage.getSelectedStorageBackend?.() === 'basic_text'
  if (isPlain || !(await keychain.isAsyncEncryptionAvailable()))
    throw new WalletError("This system has no keychain to protect the wallet's key.")

  const [path, keyPath] = [join(folder, 'wallet.db'), join(folder, 'wallet.key')]
  async function saveKey(hex: string): Promise<void> {
    await mkdir(folder, { recursive: true })
    await writeFile(`${keyPath}.new`, await keychain.encryptStringAsync(hex), { mode: 0o600, flush: true })
    await rename(`${keyPath}.new`, keyPath)
  }

  if (!existsSync(keyPath)) {
    if (existsSync(path)) throw new WalletError(`The wallet's key is missing. Restore ${keyPath}.`)
    await saveKey(randomBytes(32).toString('hex'))
  }
  const { result, shouldReEncrypt } = await keychain.decryptStringAsync(await readFile(keyPath))
  const store = await SqliteStore.open({ path, key: Buffer.from(result, 'hex') })
  if (shouldReEncrypt) await saveKey(result)
  return store
}

/** Older versions of Electron have only the blocking calls, and newer ones may have only the others. */
function withPromises(safeStorage: SafeStorage | BlockingKeychain): Keychain {
  if ('encryptStringAsync' in safeStorage) return safeStorage
  return {
    isAsyncEncryptionAvailable: async () => safeStorage.isEncryptionAvailable(),
    encryptStringAsync: async (text) => safeStorage.encryptString(text),
    decryptStringAsync: async (bytes) => ({
      result: safeStorage.decryptString(bytes),
      shouldReEncrypt: false,
    }),
  }
}
