// What an issuer does after issuing: revoking, cancelling, retiring and recovering.
import { Option } from 'commander'
import type { Subcommand } from '../command'
import { LATER_REVOCATIONS } from '../explain/restore'
import { readMessage } from '../input/messages'
import { readInput } from '../input/text'
import { type IssuerOptions, issuerOptions } from '../options'
import { usage } from '../outcome'
import { withIssuer } from '../session'
import { quoted } from '../terminal/print'
import { withProgress } from '../terminal/progress'

const revoke: Subcommand = {
  name: 'revoke',
  summary: 'revoke credentials',
  arguments: { '[revocation-ids...]': 'as `issue` and `list issued` print them' },
  options: [
    new Option('--reference <text>', 'in place of ids: every credential with this reference'),
    new Option('--definition <id>', 'with --reference: only those of this definition'),
    new Option('--undo', 'reinstate them instead, from now on'),
    ...issuerOptions(),
  ],
  example: 'anoncreds revoke "$revocation_id"',
  run(
    revocationIds: string[],
    options: IssuerOptions & { reference?: string; definition?: string; undo?: boolean },
  ) {
    const { reference, definition: definitionId, undo } = options
    if ((reference === undefined) === (revocationIds.length === 0))
      throw usage('Give revocation ids or --reference, but not both')
    if (reference === undefined && definitionId !== undefined) throw usage('--definition needs --reference')
    const target = reference === undefined ? { revocationIds } : { reference, definitionId }
    const names = reference === undefined ? revocationIds : [`the credentials of ${quoted(reference)}`]
    return withIssuer(options, async ({ issuer }) => {
      await (undo ? issuer.reinstate(target) : issuer.revoke(target))
      const text = names.map((name) => `${undo ? 'Reinstated' : 'Revoked'} ${name}.`)
      return { json: { ...target, revoked: !undo }, text }
    })
  },
}

const cancel: Subcommand = {
  name: 'cancel',
  summary: 'withdraw an offer that has not been answered',
  arguments: { '[offer]': 'the offer, as `offer` wrote it' },
  options: [
    new Option('--reference <text>', 'in place of a file: every offer with this reference'),
    ...issuerOptions(),
  ],
  example: 'anoncreds cancel --reference member-17',
  async run(file: string | undefined, { reference, ...options }: IssuerOptions & { reference?: string }) {
    if (file !== undefined && reference !== undefined)
      throw usage('Give an offer or --reference, but not both')
    const which =
      reference === undefined ? { offer: await readMessage(file ?? '-', 'credential offer') } : { reference }
    return withIssuer(options, async ({ issuer }) => {
      const cancelled = await issuer.cancelOffer(which)
      const text =
        cancelled === 0
          ? 'No such offer is open.'
          : `Cancelled ${cancelled} offer${cancelled === 1 ? '' : 's'}.`
      return { json: { cancelled }, text: [text], invalid: cancelled === 0 }
    })
  },
}

const retire: Subcommand = {
  name: 'retire',
  summary: 'stop issuing with a definition for good; its credentials stay valid and can be revoked',
  arguments: { '<definition-id>': 'one of your definitions' },
  options: issuerOptions(),
  example: 'anoncreds retire "$definition"',
  run: (definitionId: string, options: IssuerOptions) =>
    withIssuer(options, async ({ issuer }) => {
      await issuer.retireDefinition({ definitionId })
      return { json: { definitionId, retired: true }, text: [`Retired ${definitionId}.`] }
    }),
}

const recover: Subcommand = {
  name: 'recover',
  summary: "carry on safely after putting back a copy of an issuer's file or database",
  options: [
    new Option('--ids <file>', 'revocation ids that are newer than the copy, one on each line'),
    ...issuerOptions(),
  ],
  example: 'anoncreds recover --store issuer.db',
  async run({ ids, ...options }: IssuerOptions & { ids?: string }) {
    const revocationIds =
      ids === undefined ? [] : await readInput(ids, (text) => text.match(/[^\s,;"]+/g) ?? [])
    return withIssuer(options, async ({ issuer }) => {
      const json = await withProgress('Recovering', (job) => issuer.recover({ revocationIds, ...job }))
      return {
        json,
        text: ['Recovered.', ...json.registryIds.map((id) => `New credentials go to ${id}`)],
        notes: [LATER_REVOCATIONS],
      }
    })
  },
}

export const lifecycleCommands = [revoke, cancel, retire, recover]
