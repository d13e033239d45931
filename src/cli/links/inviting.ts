// What `offer` and `ask` do with --link.
import { Option } from 'commander'
import type { DidCommAgent, ExchangeLink, InvitationOptions, OfferOptions } from '../../didcomm'
import type { FullRequest, ShortRequest } from '../../objects'
import { Issuer, Verifier } from '../../roles'
import type { Store } from '../../store'
import { integerOption, ledgerOptions, type LedgerOptions, type StoreOptions } from '../options'
import { type Outcome, usage } from '../outcome'
import { tightRevocationOption } from '../policy'
import { openLedger, withIssuer } from '../session'
import { isMissing, withStore } from '../stores'
import { print, timeText } from '../terminal/print'
import { showQrCode } from '../terminal/qr'
import { addressOf, type AddressOptions, createAgent, urlOption } from './address'
import { awaitEnding } from './ending'
import { checkPort, listen, REPORTING } from './listener'

export interface LinkOptions extends StoreOptions, AddressOptions, InvitationOptions {
  link?: boolean
  wait?: boolean
  json?: boolean
}

export interface AskLinkOptions extends LinkOptions, LedgerOptions {
  port?: number
  allowWithheld?: boolean
  requireTightRevocation?: boolean
}

/** These concern the process that checks the answer. */
const FOR_CHECKING = ['allowIssuer', 'ledger', 'requireTightRevocation'] as const
const NEEDING_A_LINK = ['wait', 'connect', 'format', 'port', 'allowWithheld', ...FOR_CHECKING] as const

export function linkOptions(): Option[] {
  return [
    new Option('--link', 'print a link for a wallet instead, with a QR code on a terminal'),
    new Option('--wait', 'stay until a wallet has answered the link, and say how it ended'),
    urlOption(),
    new Option('--connect', 'have the wallet make a connection first, as some wallets need'),
    new Option('--format <format>', 'how attachments are labelled (default: anoncreds)').choices([
      'anoncreds',
      'hlindy',
    ]),
  ].map((option) => option.helpGroup('Links:'))
}

export function askLinkOptions(): Option[] {
  const own = [
    new Option('--allow-withheld', 'accept an answer that keeps a requested value hidden'),
    integerOption(
      '--port <port>',
      'with --wait: answer the wallet on this port of 127.0.0.1, without `serve`',
    ),
    tightRevocationOption(),
    ...ledgerOptions(),
  ]
  return [...linkOptions(), ...own.map((option) => option.helpGroup('Links:'))]
}

/** Whether a link was asked for. An option that would be ignored without one is refused. */
export function wantsLink(options: AskLinkOptions): boolean {
  const stray = NEEDING_A_LINK.find((name) => options[name] !== undefined)
  if (options.link || !stray) return options.link === true
  throw usage(`${flagOf(stray)} needs --link`)
}

export function offerByLink(
  offered: Pick<OfferOptions, 'definitionId' | 'values' | 'reference'>,
  options: LinkOptions,
): Promise<Outcome> {
  return withIssuer(options, async ({ issuer, store }) => {
    const agent = createAgent({ url: options.url ?? addressOf(issuer.id), store, issuer }, options)
    const link = await agent.offer({ ...offered, ...invitationOf(options) })
    return handOver(agent, link, options, true)
  })
}

export function askByLink(asked: ShortRequest | FullRequest, options: AskLinkOptions): Promise<Outcome> {
  const { port, url, requireTightRevocation } = options
  checkPort(port)
  if (port !== undefined && !options.wait) throw usage('--port needs --wait')
  const misplaced = port === undefined && FOR_CHECKING.find((name) => options[name] !== undefined)
  if (misplaced)
    throw usage(`Without --port, \`serve\` checks the answer, so give ${flagOf(misplaced)} to \`serve\``)
  // A new store has no DID to take an address from.
  if ((url ?? port) === undefined && isMissing(options)) throw noAddress()

  return withStore(options, 'create', async (store) => {
    const verifier = new Verifier({ ledger: await openLedger(options, store), store, requireTightRevocation })
    const listener = port === undefined ? undefined : await listen('127.0.0.1', port)
    let agent: DidCommAgent | undefined
    try {
      const address = url ?? (listener ? `http://localhost:${listener.port}` : await ownAddress(store))
      agent = createAgent({ url: address, store, verifier }, options)
      listener?.server.on('request', agent.handler(REPORTING))
      const allowWithheldAttributes = options.allowWithheld
      const link = await agent.ask({ ...asked, ...invitationOf(options), allowWithheldAttributes })
      return await handOver(agent, link, options, !listener)
    } finally {
      await listener?.close()
      await agent?.close()
    }
  })
}

async function ownAddress(store: Store): Promise<string> {
  const [issuerId, another] = await Issuer.idsIn({ store })
  if (issuerId === undefined || another !== undefined) throw noAddress()
  return addressOf(issuerId)
}

function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
}

function noAddress(): Error {
  return usage('A link needs an address: give --url, where `serve` is reached, or add --wait --port <port>')
}

function invitationOf({ expiresIn, connect, format }: LinkOptions): InvitationOptions {
  return { expiresIn, connect, format }
}

async function handOver(
  agent: DidCommAgent,
  link: ExchangeLink,
  { wait, json = false }: LinkOptions,
  needsServing: boolean,
): Promise<Outcome> {
  if (!json) showQrCode(link.url)
  const until = timeText(Math.floor(Date.parse(link.expiresAt) / 1000))
  const notes = [
    `The link works once, until ${until}${needsServing ? ', while `anoncreds serve` runs on this store' : ''}.`,
    wait ? 'Waiting for a wallet.' : `To learn how it ends: anoncreds wait ${link.id}`,
  ]
  const outcome = { json: link, text: [link.url], notes }
  if (!wait) return outcome
  // Begun first, so that Ctrl-C is already heard when the link appears.
  const ending = awaitEnding(agent, link.id, json)
  print(outcome, json)
  return ending
}
