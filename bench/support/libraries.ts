// The two contenders. They share one synchronous API, so one piece of code drives both.
import { execFileSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import type * as Wrapper from '@hyperledger/anoncreds-shared'

export type Library = typeof Wrapper

export const root = join(__dirname, '../..')

/** `@hyperledger/anoncreds-nodejs`, on the official build of anoncreds-rs. */
export function loadOfficial(): Library {
  execFileSync(process.execPath, [join(root, 'scripts/peers.mjs'), 'official'], { stdio: 'inherit' })
  process.env.LIB_ANONCREDS_PATH ??= join(root, 'peers/official/native/anoncreds')
  return createRequire(join(root, 'peers/official/package.json'))('@hyperledger/anoncreds-nodejs') as Library
}

export function loadOurs(): Library {
  return createRequire(__filename)('anoncreds-napi/compat') as Library
}
