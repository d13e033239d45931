import { Option } from 'commander'
import type { Form } from '../../roles'
import type { Subcommand } from '../command'
import { describeDisclosures, describeHeld } from '../explain/wallet'
import { readMessage } from '../input/messages'
import {
  formOption,
  ledgerOptions,
  type LedgerOptions,
  parsePairs,
  repeatable,
  storeOption,
  type StoreOptions,
} from '../options'
import { fromPeer } from '../outcome'
import { withHolder } from '../session'
import { indent } from '../terminal/print'
import { withProgress } from '../terminal/progress'

type HolderOptions = StoreOptions & LedgerOptions

interface PresentOptions extends HolderOptions {
  preview?: boolean
  use?: string[]
  withhold?: string[]
  selfAttest?: string[]
  form: Form
}

const request: Subcommand = {
  name: 'request',
  summary: 'check an offer, and write the request that answers it',
  arguments: { '[offer]': "the issuer's offer" },
  options: [storeOption(), ...ledgerOptions()],
  example: 'anoncreds request offer.json > request.json',
  async run(file: string | undefined, options: HolderOptions) {
    const offer = await fromPeer(readMessage(file ?? '-', 'credential offer'))
    return withHolder(options, 'create', async (holder) => ({ json: await holder.request({ offer }) }))
  },
}

const accept: Subcommand = {
  name: 'accept',
  summary: 'check a credential, and keep it',
  arguments: { '[credential]': "the issuer's credential" },
  options: [
    new Option('--request <file>', 'your request for it').makeOptionMandatory(),
    storeOption(),
    ...ledgerOptions(),
  ],
  example: 'anoncreds accept credential.json --request request.json',
  async run(file: string | undefined, options: HolderOptions & { request: string }) {
    const request = await readMessage(options.request, 'credential request')
    const credential = await fromPeer(readMessage(file ?? '-', 'credential'))
    const held = await withHolder(options, 'existing', (holder) => holder.accept({ request, credential }))
    return { json: held, text: ['Accepted.', ...describeHeld(held)] }
  },
}

const present: Subcommand = {
  name: 'present',
  summary: "answer a verifier's request with a presentation",
  arguments: { '[request]': "the verifier's presentation request" },
  options: [
    new Option('--preview', 'only say what would be disclosed'),
    repeatable('--use <referent=id>', 'answer a referent from this credential'),
    repeatable('--withhold <referent>', 'prove that you have an attribute without showing it'),
    repeatable('--self-attest <referent=value>', 'answer an unrestricted referent in your own words'),
    formOption(),
    storeOption(),
    ...ledgerOptions(),
  ],
  example: 'anoncreds present question.json > presentation.json',
  async run(file: string | undefined, options: PresentOptions) {
    const selfAttested = parsePairs(options.selfAttest, '--self-attest')
    // A referent such as `age >= 18` holds `=`, and a credential's id never does.
    const use = parsePairs(options.use, '--use', 'last')
    const request = await fromPeer(readMessage(file ?? '-', 'presentation request'))
    const choices = { request, use, withhold: options.withhold, selfAttested }
    return withHolder(options, 'existing', async (holder) => {
      const preview = await holder.preview(choices)
      const disclosed = indent(describeDisclosures(preview.disclosures, selfAttested))
      if (options.preview) {
        const text = preview.canPresent
          ? ['The verifier would learn:', ...disclosed]
          : ['The request cannot be answered:', ...indent(preview.obstacles.map(({ message }) => message))]
        return { json: preview, text, invalid: !preview.canPresent }
      }
      const json = await withProgress('Proving', (job) =>
        holder.present({
          ...choices,
          use: preview.canPresent ? preview.use : use,
          form: options.form,
          ...job,
        }),
      )
      return { json, notes: ['The verifier will learn:', ...disclosed] }
    })
  },
}

export const holderCommands = [request, accept, present]
