import { createHash } from 'node:crypto'

/** A short, fixed-length name for some texts, safe in store ids, paths and URLs whatever they hold. */
export function digest(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 40)
}
