// Two verifiers behind one interface. Each is a process on loopback, with its exchanges in SQLite.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import type { FullRequest, Ledger } from 'anoncreds-napi'

import { startAcaPy } from '../../peers/acapy/live'

export interface LiveVerifier {
  pid: number | undefined
  ask(request: FullRequest, connect: boolean): Promise<{ id: string; url: string }>
  isVerified(id: string): Promise<boolean>
  stop(): Promise<void>
}

/** The processor time that a verifier has used on all its threads, in milliseconds. Only Linux tells it. */
export function processorTime({ pid }: LiveVerifier): number {
  if (process.platform !== 'linux') return NaN
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ')
  // User and system time, in hundredths of a second.
  return 10 * (Number(fields[11]) + Number(fields[12]))
}

/** Lighter than `fetch`, whose cost would count against both verifiers. */
async function call<T>(url: string, body?: object): Promise<T> {
  const options = { method: body ? 'POST' : 'GET', headers: { 'content-type': 'application/json' } }
  const [response] = await once(request(url, options).end(JSON.stringify(body)), 'response')
  return json(response) as Promise<T>
}

export async function startOurs(published: object): Promise<LiveVerifier> {
  const folder = mkdtempSync(join(tmpdir(), 'anoncreds-bench-'))
  const child = fork(join(__dirname, 'server.ts'))
  child.send({ path: join(folder, 'store.db'), published })
  const [origin] = await once(child, 'message')
  return {
    pid: child.pid,
    ask: (asked, connect) => call(`${origin}/ask`, { ...asked, connect }),
    isVerified: async (id) => (await call<{ verified: boolean }>(`${origin}/${id}`)).verified,
    async stop() {
      child.kill()
      await once(child, 'exit')
      rmSync(folder, { recursive: true })
    },
  }
}

export async function startTheirs(ledger: Ledger): Promise<LiveVerifier> {
  const { adminUrl, pid, stop } = await startAcaPy(ledger)
  return {
    pid,
    async ask(anoncreds, connect) {
      const { pres_ex_id: id } = await call<{ pres_ex_id: string }>(
        `${adminUrl}/present-proof-2.0/create-request`,
        {
          presentation_request: { anoncreds },
        },
      )
      const { invitation_url: url } = await call<{ invitation_url: string }>(
        `${adminUrl}/out-of-band/create-invitation`,
        {
          attachments: [{ type: 'present-proof', id }],
          ...(connect && { handshake_protocols: ['https://didcomm.org/didexchange/1.1'] }),
        },
      )
      return { id, url }
    },
    isVerified: async (id) =>
      (await call<{ verified?: string }>(`${adminUrl}/present-proof-2.0/records/${id}`)).verified === 'true',
    stop,
  }
}
