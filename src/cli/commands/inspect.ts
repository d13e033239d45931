import { Option } from 'commander'
import { verifyPresentation } from '../../objects'
import type { Subcommand } from '../command'
import { describeMessage } from '../explain/messages'
import { verdictOutcome } from '../explain/verdict'
import type { AnyMessage, Kind } from '../input/kinds'
import { readMessage, readMessages } from '../input/messages'
import { ledgerOptions, type LedgerOptions } from '../options'
import { fromPeer, type Outcome } from '../outcome'
import { openLedger } from '../session'
import { indent } from '../terminal/print'

export const inspectCommand: Subcommand = {
  name: 'inspect',
  summary: 'explain any AnonCreds JSON in plain words; it needs no store',
  arguments: { '[file]': "a message, an invitation or its link, a ledger's reply or an agent's record" },
  options: [
    new Option('--request <file>', 'also check a presentation against this request, and say why it fails'),
    ...ledgerOptions(),
  ],
  example: 'anoncreds inspect presentation.json --request question.json',
  async run(file: string | undefined, options: LedgerOptions & { request?: string }): Promise<Outcome> {
    if (options.request === undefined) {
      const objects = (await fromPeer(readMessages(file ?? '-'))).map(explain)
      const [first, second] = objects
      if (first && !second) return { json: first, text: first.explanation }
      const text = [
        `It holds ${objects.length} objects.`,
        ...objects.flatMap(({ explanation }) => ['', ...explanation]),
      ]
      return { json: { kind: 'several', checked: false, objects, explanation: text }, text }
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

function explain(message: AnyMessage): { kind: Kind; checked: false; explanation: string[] } {
  const { kind } = message
  const title =
    kind === 'secret' ? 'A secret.' : `A well-formed ${kind}. NOT VERIFIED: this is only what the file says.`
  return { kind, checked: false, explanation: [title, ...indent(describeMessage(message))] }
}
