// The HTTP server of `serve`, and of `ask --link --wait --port`.
import { once } from 'node:events'
import * as http from 'node:http'
import * as https from 'node:https'
import type { AddressInfo } from 'node:net'
import { quote } from '../../support/arguments'
import { AnonCredsError } from '../../support/errors'
import { usage } from '../outcome'
import { note } from '../terminal/print'

const IDLE_MS = 60_000
const LAST_REPLY_MS = 2000
const SWEEP_MS = 20
const CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission is denied',
  EADDRNOTAVAIL: "the address is not this machine's",
}

export interface Tls {
  cert: string
  key: string
}

export interface Listener {
  server: http.Server
  /** The scheme, address and port that it listens on. */
  url: string
  port: number
  /** Gives the replies in hand a moment to leave. */
  close(): Promise<void>
}

/** What each handler is made with. */
export const REPORTING = {
  onError: (error: unknown) => note(`A request failed: ${(error as Error).message}`),
}

export function checkPort(port: number | undefined): void {
  if ((port ?? 0) > 65_535) throw usage('--port must be at most 65535')
}

export async function listen(host: string, wanted: number, tls?: Tls): Promise<Listener> {
  const server = (tls ? https.createServer(tls) : http.createServer()).setTimeout(IDLE_MS)
  try {
    await once(server.listen(wanted, host), 'listening')
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException
    throw new AnonCredsError(
      'NETWORK_ERROR',
      `Cannot listen on ${quote(host)}, port ${wanted}: ${CAUSES[code] ?? code}`,
    )
  }
  const { address, port } = server.address() as AddressInfo
  const url = `${tls ? 'https' : 'http'}://${address.includes(':') ? `[${address}]` : address}:${port}`
  return { server, url, port, close: () => close(server) }
}

async function close(server: http.Server): Promise<void> {
  // A connection that is kept alive becomes idle only after its reply.
  const sweep = setInterval(() => server.closeIdleConnections(), SWEEP_MS)
  const limit = setTimeout(() => server.closeAllConnections(), LAST_REPLY_MS)
  await new Promise((resolve) => server.close(resolve))
  clearInterval(sweep)
  clearTimeout(limit)
}
