import { randomBytes } from 'node:crypto'
import { link, lstat, open, rename, rm, type FileHandle } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { AnonCredsError } from '../support/errors'
import { quote } from '../support/arguments'
import { removeStrayDrafts } from '../support/stray-files'
import { hasCode } from './encrypted-store'

/** Makes a private file that appears whole and synced, or not at all. It never replaces one. @internal */
export async function createFile<T>(path: string, write: (file: FileHandle) => Promise<T>): Promise<T> {
  await refuseExisting(path)
  await removeStrayDrafts(dirname(path))
  const draft = join(dirname(path), `.${randomBytes(8).toString('hex')}.partial`)
  const file = await open(draft, 'wx', 0o600)
  let result: T
  try {
    try {
      result = await write(file)
      await file.sync()
    } finally {
      await file.close()
    }
    // A link cannot replace a file that has appeared meanwhile, but a memory stick's file system has no links.
    await link(draft, path).catch(() => refuseExisting(path).then(() => rename(draft, path)))
  } finally {
    await rm(draft, { force: true })
  }
  await syncFolder(dirname(path))
  return result
}

/** Gives the system's errors about a file a code of ours. @internal */
export async function withFileErrors<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    const { code, syscall } = (error ?? {}) as NodeJS.ErrnoException
    if (!syscall && code !== 'ERR_INVALID_ARG_VALUE') throw error
    throw new AnonCredsError('FILE_ERROR', `The file ${quote(path)} cannot be used (${code})`, {
      cause: error,
    })
  }
}

async function refuseExisting(path: string): Promise<void> {
  try {
    await lstat(path)
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return
    throw error
  }
  throw new AnonCredsError('ALREADY_EXISTS', `${quote(path)} exists, and an export never replaces a file`)
}

/** Windows and some file systems cannot sync a folder. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r').catch(() => undefined)
  await folder?.sync().catch(() => {})
  await folder?.close()
}
