import { Option } from 'commander'
import { verifyPresentation } from '../../objects'
import type { Subcommand } from '../command'
import { describeMessage } from '../explain/messages'
import { verdictOutcome } from '../explain/verdict'
import { readAnyMessage, readMessage } from '../input/messages'
import { ledgerOptions, type LedgerOptions } from '../options'
import { fromPeer, type Outcome } from '../outcome'
import { openLedger } from '../session'
import { indent } from '../terminal/print'

export const inspectCommand: Subcommand = {
  name: 'inspect',
  summary: 'explain any AnonCreds JSON in plain words; it needs no store',
  arguments: { '[file]': 'a message or a public object' },
  options: [
    new Option('--request <file>', 'also check a presentation against this request, and say why it fails'),
    ...ledgerOptions(),
  ],
  example: 'anoncreds inspect presentation.json --request question.json',
  async run(file: string | undefined, options: LedgerOptions & { request?: string }): Promise<Outcome> {
    if (options.request === undefined) {
      const message = await fromPeer(readAnyMessage(file ?? '-'))
      const text = [
        `A well-formed ${message.kind}. NOT VERIFIED: this is only what the file says.`,
        ...indent(describeMessage(message)),
      ]
      if (message.kind === 'secret') text[0] = 'A secret.'
      return { json: { kind: message.kind, checked: false, explanation: text }, text }
    }

    const request = await readMessage(options.request, 'presentation request')
    const presentation = await fromPeer(readMessage(file ?? '-', 'presentation'))
    const result = await verifyPresentation({ request, presentation, ledger: await openLedger(options) })
    const remarks = result.verified
      ? ['Not checked: whether the request is yours, has expired or was answered before. `verify` does that.']
      : [
          'What the file says, none of it proven:',
          ...indent(describeMessage({ kind: 'presentation', object: presentation })),
        ]
    const text = [...verdictOutcome(result).text, ...remarks]
    return {
      json: { kind: 'presentation', checked: true, result, explanation: text },
      text,
      invalid: !result.verified,
    }
  },
}
