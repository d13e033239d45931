// A process that is killed cannot remove its temporary files, so a later one does.
import { mkdtempSync, rmSync } from 'node:fs'
import { lstat, readdir, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { isMainThread } from 'node:worker_threads'

/** The drafts of a downloaded tails file, a new tails file and an export. A user's own `.partial` files do not match. */
const DRAFT = /^(\w{32,44}\.[0-9a-f-]{36}|\d{18,25}|\.[0-9a-f]{16})\.partial$/
const SCRATCH = /^anoncreds-tails-(\d+)-\w{6}$/
/** Work in progress writes far more often than this. */
const IDLE_MS = 3600_000

let scratch: string | undefined

/** A private folder that goes when the process exits, or when a later process finds it abandoned. @internal */
export function scratchDirectory(): string {
  if (scratch) return scratch
  const path = mkdtempSync(join(tmpdir(), `anoncreds-tails-${process.pid}-`))
  process.once('exit', () => rmSync(path, { recursive: true, force: true }))
  void removeIdle(tmpdir(), (name) => hasEnded(Number(SCRATCH.exec(name)?.[1])))
  return (scratch = path)
}

/** Removes a folder's abandoned drafts. It never fails. @internal */
export function removeStrayDrafts(folder: string): Promise<void> {
  return removeIdle(folder, (name) => DRAFT.test(name))
}

async function removeIdle(folder: string, isStray: (name: string) => boolean): Promise<void> {
  for (const name of (await readdir(folder).catch(() => [])).filter(isStray)) {
    const path = join(folder, name)
    const stats = await lstat(path).catch(() => undefined)
    // In a shared folder, another account's entry could be swapped for a link while it is being removed.
    if (stats && stats.uid === (process.getuid?.() ?? stats.uid) && Date.now() - stats.mtimeMs > IDLE_MS)
      await rm(path, { recursive: true, force: true }).catch(() => {})
  }
}

function hasEnded(pid: number): boolean {
  if (!(pid > 0)) return false
  // A container gives each of its runs the same id, and this thread's own folder is too new to be removed.
  if (pid === process.pid) return isMainThread
  try {
    process.kill(pid, 0)
    return false
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH'
  }
}
