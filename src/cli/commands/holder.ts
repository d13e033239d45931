import { Option } from 'commander'
import type { Form, HolderPolicy } from '../../roles'
import { type ChoiceFlags, choiceOptions, readChoices } from '../choices'
import type { Subcommand } from '../command'
import { describeDisclosures, describeHeld } from '../explain/wallet'
import { readMessage } from '../input/messages'
import { formOption, ledgerOptions, type LedgerOptions, storeOption, type StoreOptions } from '../options'
import { fromPeer } from '../outcome'
import { holderPolicyOptions } from '../policy'
import { withHolder } from '../session'
import { indent } from '../terminal/print'
import { withProgress } from '../terminal/progress'

type HolderOptions = StoreOptions & LedgerOptions & HolderPolicy

interface PresentOptions extends HolderOptions, ChoiceFlags {
  preview?: boolean
  form: Form
}

const request: Subcommand = {
  name: 'request',
  summary: 'check an offer, and write the request that answers it',
  arguments: { '[offer]': "the issuer's offer" },
  options: [storeOption(), ...holderPolicyOptions(), ...ledgerOptions()],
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
    ...holderPolicyOptions(),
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
    ...choiceOptions(),
    formOption(),
    storeOption(),
    ...holderPolicyOptions(),
    ...ledgerOptions(),
  ],
  example: 'anoncreds present question.json > presentation.json',
  async run(file: string | undefined, options: PresentOptions) {
    const { use, withhold, selfAttested } = readChoices(options)
    const request = await fromPeer(readMessage(file ?? '-', 'presentation request'))
    const choices = { request, use, withhold, selfAttested }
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
