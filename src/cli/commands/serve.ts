import { once } from 'node:events'
import * as http from 'node:http'
import * as https from 'node:https'
import type { AddressInfo } from 'node:net'
import { createSecureContext } from 'node:tls'
import { Option } from 'commander'
import { AnonCredsError } from '../../support/errors'
import { quote } from '../../support/arguments'
import type { Subcommand } from '../command'
import { readInput } from '../input/text'
import { checkWebDid } from '../ledgers'
import { integerOption, issuerOption, storeOption, type StoreOptions } from '../options'
import { usage } from '../outcome'
import { withIssuer } from '../session'
import { note, print } from '../terminal/print'

const DEFAULT_PORT = 8080
const IDLE_MS = 60_000
const CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'permission is denied',
  EADDRNOTAVAIL: "the address is not this machine's",
}

interface ServeOptions extends StoreOptions {
  issuer?: string
  host: string
  port?: number
  tlsCert?: string
  tlsKey?: string
  json?: boolean
}

export const serveCommand: Subcommand = {
  name: 'serve',
  summary: 'serve your DID, public objects and tails, until Ctrl-C',
  options: [
    new Option('--host <address>', 'the address to listen on').default('127.0.0.1'),
    integerOption('--port <port>', `the port (default: the one in your DID, or ${DEFAULT_PORT})`),
    new Option('--tls-cert <file>', 'a PEM certificate chain, to serve HTTPS without a proxy'),
    new Option('--tls-key <file>', 'its PEM private key'),
    issuerOption(),
    storeOption(),
  ],
  example: 'anoncreds serve --port 8080',
  async run(options: ServeOptions) {
    // An empty host would mean every address.
    if (options.host === '') throw usage('--host is empty')
    if ((options.port ?? 0) > 65_535) throw usage('--port must be at most 65535')
    const tls = await readTls(options)
    return withIssuer(options, async ({ issuer, site }) => {
      const did = checkWebDid(issuer.id, '--issuer')
      if (tls && did.isLocalhost)
        throw usage('A localhost DID is served over plain HTTP; leave out --tls-cert')
      await issuer.flush()
      const handler = site.handler({
        onError: (error) => note(`A request failed: ${(error as Error).message}`),
      })
      const server = (tls ? https.createServer(tls, handler) : http.createServer(handler)).setTimeout(IDLE_MS)
      const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve))
      const url = `${tls ? 'https' : 'http'}://${await listen(server, options.host, options.port ?? did.port ?? DEFAULT_PORT)}`
      const notes =
        tls || did.isLocalhost
          ? []
          : [`Others will look for it at https://${did.host}: put a TLS proxy there.`]
      print(
        { json: { issuerId: issuer.id, url }, text: [`Serving ${issuer.id} at ${url}`], notes },
        options.json === true,
      )
      await stopped
      await new Promise((resolve) => server.close(resolve).closeAllConnections())
      return { json: { stopped: true }, text: [] }
    })
  },
}

async function listen(server: http.Server, host: string, wanted: number): Promise<string> {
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
  return `${address.includes(':') ? `[${address}]` : address}:${port}`
}

async function readTls({
  tlsCert,
  tlsKey,
}: ServeOptions): Promise<{ cert: string; key: string } | undefined> {
  if (tlsCert === undefined && tlsKey === undefined) return undefined
  if (tlsCert === undefined || tlsKey === undefined) throw usage('Give both --tls-cert and --tls-key')
  const tls = { cert: await readInput(tlsCert, String), key: await readInput(tlsKey, String) }
  try {
    createSecureContext(tls)
  } catch {
    throw usage(`${quote(tlsCert)} and ${quote(tlsKey)} are not a PEM certificate and its unencrypted key`)
  }
  return tls
}
