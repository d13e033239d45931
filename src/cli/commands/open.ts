import { Option } from 'commander'
import { DidCommWallet, type OpenedAsk, type OpenedOffer } from '../../didcomm'
import type { Choices, Holder, HolderPolicy } from '../../roles'
import { codeOf } from '../../support/errors'
import { type ChoiceFlags, choiceOptions, readChoices } from '../choices'
import type { Subcommand } from '../command'
import { describeAsk, describeOffer } from '../explain/invitation'
import { describeHeld } from '../explain/wallet'
import { networkOf } from '../ledgers'
import { ledgerOptions, type LedgerOptions, storeOption, type StoreOptions } from '../options'
import { fromPeer, type Outcome, usage } from '../outcome'
import { holderPolicyOptions } from '../policy'
import { withHolder } from '../session'
import { canConfirm, confirm } from '../terminal/confirm'
import { note, quoted } from '../terminal/print'
import { withProgress } from '../terminal/progress'

/** After these, the issuer may have signed a credential that has not been stored. */
const INTERRUPTIONS = ['NETWORK_ERROR', 'NETWORK_TIMEOUT', 'NO_REPLY', 'LEDGER_UNAVAILABLE', 'ABORTED']

interface OpenOptions extends StoreOptions, LedgerOptions, HolderPolicy, ChoiceFlags {
  yes?: boolean
  decline?: boolean
  preview?: boolean
  json?: boolean
}

interface Session {
  wallet: DidCommWallet
  holder: Holder
  options: OpenOptions
}

export const openCommand: Subcommand = {
  name: 'open',
  summary: 'open a link as a wallet: see what it offers or asks, then accept or decline',
  arguments: { '<url>': 'the link, as it stands in the QR code' },
  options: [
    new Option('-y, --yes', 'accept without being asked').conflicts(['decline', 'preview']),
    new Option('--decline', 'decline without being asked').conflicts('preview'),
    new Option('--preview', 'only show it, and leave it unanswered'),
    new Option('--resume', 'finish an offer that was cut short, given its id in place of the link').conflicts(
      ['decline', 'preview'],
    ),
    ...choiceOptions(),
    storeOption(),
    ...holderPolicyOptions(),
    ...ledgerOptions(),
  ],
  example: 'anoncreds open "$link"',
  async run(url: string, options: OpenOptions) {
    const choices = readChoices(options)
    const { yes, decline, preview } = options
    // Checked first, as opening a link can use it up.
    if (!URL.canParse(url))
      throw usage('That is not a link. Give the whole address that the QR code holds, which begins with http')
    if (!(yes ?? decline ?? preview) && !canConfirm())
      throw usage('There is no terminal to ask for your answer; add --yes, --decline or --preview')

    return withHolder(options, 'create', async (holder, { ledger, store }) => {
      const wallet = new DidCommWallet({ holder, ledger, store, network: networkOf(options) })
      const opened = await fromPeer(wallet.open({ url }))
      const session = { wallet, holder, options }
      return opened.kind === 'offer' ? answerOffer(opened, session) : answerAsk(opened, choices, session)
    })
  },
}

async function answerOffer({ id, ...offer }: OpenedOffer, { wallet, holder, options }: Session) {
  const key = await holder.auditKey({ definitionId: offer.definitionId })
  const lines = describeOffer(offer, key)
  if (options.preview) return { json: { ...offer, key }, text: lines }
  if (await agrees(lines, 'Accept this credential?', options)) return take(wallet, id)
  await wallet.decline({ id })
  return { json: { kind: 'offer', declined: true }, text: ['Declined.'] }
}

async function take(wallet: DidCommWallet, id: string): Promise<Outcome> {
  try {
    const accepted = await withProgress('Receiving', (job) => fromPeer(wallet.accept({ id, ...job })))
    const held = accepted.kind === 'offer' ? describeHeld(accepted.credential) : []
    return { json: accepted, text: ['Accepted.', ...held] }
  } catch (error) {
    if (INTERRUPTIONS.includes(codeOf(error) ?? ''))
      note('Open the same link again within a day, and it goes on from here.')
    throw error
  }
}

async function answerAsk(
  { id, ...ask }: OpenedAsk,
  choices: Required<Choices>,
  { wallet, holder, options }: Session,
): Promise<Outcome> {
  const hasChosen = (options.use ?? options.withhold ?? options.selfAttest) !== undefined
  const preview = hasChosen ? await holder.preview({ request: ask.request, ...choices }) : ask.preview
  const lines = describeAsk({ ...ask, preview }, choices.selfAttested)
  if (options.preview) return { json: { ...ask, preview }, text: lines, invalid: !preview.canPresent }

  if (!preview.canPresent) {
    // Left unanswered, the link may serve again once the wallet has the credential.
    const declined =
      (await agrees(lines, 'Tell the verifier that you decline?', options)) || !!options.decline
    if (declined) await wallet.decline({ id })
    const text = [`${declined ? 'Declined. ' : ''}Nothing was shared.`]
    return { json: { kind: 'ask', declined, obstacles: preview.obstacles }, text, invalid: !options.decline }
  }
  if (!(await agrees(lines, 'Share this?', options))) {
    await wallet.decline({ id })
    return { json: { kind: 'ask', declined: true }, text: ['Declined. Nothing was shared.'] }
  }
  const sent = await withProgress('Proving', (job) =>
    wallet.accept({ id, ...choices, use: preview.use, ...job }),
  )
  if (sent.kind === 'ask' && sent.reply === 'refused')
    return {
      json: sent,
      text: [`Shared, but ${quoted(ask.origin)} refused it: ${sent.problem}`],
      invalid: true,
    }
  return { json: sent, text: [`Shared with ${quoted(ask.origin)}.`] }
}

/** Shows what is at stake, and gives the answer of the options or else of the person. */
async function agrees(lines: string[], question: string, { yes, decline, json }: OpenOptions) {
  const isDecided = yes === true || decline === true
  if (!isDecided || !json) lines.forEach(note)
  return isDecided ? yes === true : confirm(question)
}
