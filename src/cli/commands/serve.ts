import { createSecureContext } from 'node:tls'
import { Option } from 'commander'
import type { Ledger, WebLedger } from '../../ledger'
import { type Issuer, Verifier } from '../../roles'
import type { Store } from '../../store'
import { quote } from '../../support/arguments'
import type { Subcommand } from '../command'
import { readInput } from '../input/text'
import { checkWebDid } from '../ledgers'
import { addressOf, type AddressOptions, createAgent, urlOption } from '../links/address'
import { checkPort, listen, REPORTING, type Tls } from '../links/listener'
import {
  integerOption,
  type IssuerOptions,
  issuerOptions,
  ledgerOptions,
  type LedgerOptions,
} from '../options'
import { type Outcome, usage } from '../outcome'
import { tightRevocationOption } from '../policy'
import { asIssuer, openLedger, readIssuerId, withIssuer } from '../session'
import { withStore } from '../stores'
import { print } from '../terminal/print'

const DEFAULT_PORT = 8080

interface ServeOptions extends IssuerOptions, LedgerOptions, AddressOptions {
  host: string
  port?: number
  tlsCert?: string
  tlsKey?: string
  requireTightRevocation?: boolean
  json?: boolean
}

export const serveCommand: Subcommand = {
  name: 'serve',
  summary: 'serve your DID, public objects, tails and links, until Ctrl-C',
  options: [
    new Option('--host <address>', 'the address to listen on').default('127.0.0.1'),
    integerOption('--port <port>', `the port (default: the one in your DID or --url, or ${DEFAULT_PORT})`),
    new Option('--tls-cert <file>', 'a PEM certificate chain, to serve HTTPS without a proxy'),
    new Option('--tls-key <file>', 'its PEM private key'),
    urlOption(),
    tightRevocationOption(),
    ...issuerOptions(),
    ...ledgerOptions(),
  ],
  example: 'anoncreds serve --port 8080',
  async run(options: ServeOptions) {
    // An empty host would mean every address.
    if (options.host === '') throw usage('--host is empty')
    checkPort(options.port)
    const tls = await readTls(options)
    const { url, issuer } = options
    if (url === undefined || issuer !== undefined)
      return withIssuer(options, (session) =>
        serve(session, url ?? addressOf(session.issuer.id), options, tls),
      )
    // With an address of its own, a store needs no DID: a verifier's has none.
    return withStore(options, 'create', async (store) => {
      const id = await readIssuerId(store)
      if (id === undefined) return serve({ store }, url, options, tls)
      return asIssuer(id, store, options, (session) => serve(session, url, options, tls))
    })
  },
}

async function serve(
  { store, issuer, ledger, site }: { store: Store; ledger?: Ledger; issuer?: Issuer; site?: WebLedger },
  linksUrl: string,
  options: ServeOptions,
  tls: Tls | undefined,
): Promise<Outcome> {
  // Others come to the DID's host, or without a DID to that of the links.
  const place = new URL(issuer ? addressOf(issuer.id) : linksUrl)
  const isPlain = place.protocol === 'http:'
  if (tls && isPlain)
    throw usage(`A localhost ${issuer ? 'DID' : 'address'} is served over plain HTTP; leave out --tls-cert`)
  await issuer?.flush()
  const resolver = ledger && options.ledger === undefined ? ledger : await openLedger(options, store)
  const verifier = new Verifier({
    ledger: resolver,
    store,
    requireTightRevocation: options.requireTightRevocation,
  })
  const agent = createAgent({ url: linksUrl, store, issuer, verifier }, options)

  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve))
  const port = issuer ? checkWebDid(issuer.id, '--issuer').port : Number(place.port) || undefined
  const listener = await listen(options.host, options.port ?? port ?? DEFAULT_PORT, tls)
  const [links, published] = [agent.handler(REPORTING), site?.handler(REPORTING)]
  listener.server.on('request', (request, response) =>
    links(request, response, published && (() => published(request, response))),
  )
  const { url } = listener
  print(
    {
      json: { issuerId: issuer?.id, url },
      text: [`Serving ${issuer?.id ?? 'links'} at ${url}`],
      notes: [
        `Links begin with ${linksUrl}`,
        ...(tls || isPlain ? [] : [`Others will look for it at ${place.origin}: put a TLS proxy there.`]),
      ],
    },
    options.json === true,
  )
  await stopped
  await listener.close()
  await agent.close()
  return { json: { stopped: true }, text: [] }
}

async function readTls({ tlsCert, tlsKey }: ServeOptions): Promise<Tls | undefined> {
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
