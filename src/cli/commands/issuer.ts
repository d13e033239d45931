import { Option } from 'commander'
import { type AttributeValue, encodeValues } from '../../objects'
import { readAsLegacy } from '../../objects/w3c-credential'
import type { Form } from '../../roles'
import type { Subcommand } from '../command'
import { readJsonObject } from '../input/json'
import { readMessage } from '../input/messages'
import { type LinkOptions, linkOptions, offerByLink, wantsLink } from '../links/inviting'
import {
  expiryOption,
  formOption,
  integerOption,
  issuerOption,
  localhostOption,
  type NetworkFlags,
  parsePairs,
  repeatable,
  splitNames,
  storeOption,
  type StoreOptions,
} from '../options'
import { fromPeer, usage } from '../outcome'
import { noteIssued } from '../records'
import { withIssuer } from '../session'
import { asciiJson } from '../terminal/print'
import { withProgress } from '../terminal/progress'

type IssuerOptions = StoreOptions & NetworkFlags & { issuer?: string }

const schema: Subcommand = {
  name: 'schema',
  summary: "publish the names of a kind of credential's attributes, and print the schema's id",
  arguments: {
    '<name>': "the schema's name",
    '<version>': 'its version',
    '<attributes...>': "its attributes' names",
  },
  options: [issuerOption(), storeOption()],
  example: 'anoncreds schema identity 1.0 name age --issuer did:web:city.example',
  run: (name: string, version: string, attributes: string[], options: IssuerOptions) =>
    withIssuer(options, async ({ issuer }) => {
      const schemaId = await issuer.publishSchema({ name, version, attributes: splitNames(attributes) })
      return { json: { schemaId }, text: [schemaId] }
    }),
}

const definition: Subcommand = {
  name: 'definition',
  summary: "make and publish keys for a schema, and print the definition's id",
  arguments: { '<schema-id>': "your schema or another issuer's" },
  options: [
    new Option('--revocable', 'let its credentials be revoked; this cannot be changed later'),
    integerOption('--registry-size <entries>', 'entries in each revocation registry (default: 10000)'),
    new Option('--tag <tag>', 'tells it from your other definitions for the schema (default: "default")'),
    issuerOption(),
    storeOption(),
    localhostOption(),
  ],
  example: 'anoncreds definition "$schema" --revocable',
  run: (
    schemaId: string,
    options: IssuerOptions & { revocable?: boolean; registrySize?: number; tag?: string },
  ) =>
    withIssuer(options, async ({ issuer }) => {
      const { revocable, registrySize, tag } = options
      const definitionId = await withProgress('Making keys', (job) =>
        issuer.publishDefinition({ schemaId, revocable, registrySize, tag, ...job }),
      )
      return { json: { definitionId }, text: [definitionId] }
    }),
}

const offer: Subcommand = {
  name: 'offer',
  summary: 'write an offer, or a link to one, that is good for one credential',
  arguments: { '<definition-id>': 'one of your definitions' },
  options: [
    expiryOption('how long it stays open (default: 7d, or 1d for a link)'),
    new Option('--values <file>', "a JSON object of the attributes' values").conflicts('set'),
    repeatable('--set <name=value>', "one attribute's value"),
    new Option('--reference <text>', 'your own name for the credential'),
    storeOption(),
    ...linkOptions(),
  ],
  example: 'anoncreds offer "$definition" > offer.json',
  async run(
    definitionId: string,
    options: LinkOptions & { values?: string; set?: string[]; reference?: string },
  ) {
    const { reference, expiresIn } = options
    if (wantsLink(options))
      return offerByLink({ definitionId, values: await readValues(options), reference }, options)
    if ((options.values ?? options.set ?? reference) !== undefined)
      throw usage('--values, --set and --reference need --link')
    return withIssuer(options, async ({ issuer }) => ({
      json: await issuer.offer({ definitionId, expiresIn }),
    }))
  },
}

const issue: Subcommand = {
  name: 'issue',
  summary: "answer a holder's request with a signed credential",
  arguments: { '[request]': "the holder's credential request" },
  options: [
    new Option('--offer <file>', 'the offer that it answers').makeOptionMandatory(),
    new Option('--values <file>', "a JSON object of the attributes' values").conflicts('set'),
    repeatable('--set <name=value>', "one attribute's value"),
    formOption(),
    storeOption(),
  ],
  example: 'anoncreds issue request.json --offer offer.json --set name=Ada --set age=28 > credential.json',
  async run(
    file: string | undefined,
    options: StoreOptions & { offer: string; values?: string; set?: string[]; form: Form },
  ) {
    const values = await readValues(options)
    const offer = await readMessage(options.offer, 'credential offer')
    const request = await fromPeer(readMessage(file ?? '-', 'credential request'))
    return withIssuer(options, async ({ issuer, store }) => {
      const { credential, revocationId } = await withProgress('Signing', () =>
        issuer.issue({ offer, request, values, form: options.form }),
      )
      const outcome = { json: { credential, revocationId }, text: [asciiJson(credential)] }
      if (revocationId === undefined) return outcome
      const { definitionId, values: signed } = readAsLegacy(credential)
      await noteIssued(store, {
        revocationId,
        definitionId,
        issuedAt: new Date().toISOString(),
        values: signed,
      })
      return { ...outcome, notes: [`To revoke it: anoncreds revoke ${revocationId}`] }
    })
  },
}

const revoke: Subcommand = {
  name: 'revoke',
  summary: 'revoke credentials',
  arguments: { '<revocation-ids...>': 'as `issue` and `list issued` print them' },
  options: [new Option('--undo', 'reinstate them instead, from now on'), storeOption()],
  example: 'anoncreds revoke "$revocation_id"',
  run: (revocationIds: string[], options: StoreOptions & { undo?: boolean }) =>
    withIssuer(options, async ({ issuer }) => {
      await (options.undo ? issuer.reinstate({ revocationIds }) : issuer.revoke({ revocationIds }))
      const text = revocationIds.map((id) => `${options.undo ? 'Reinstated' : 'Revoked'} ${id}.`)
      return { json: { revocationIds, revoked: !options.undo }, text }
    }),
}

export const issuerCommands = [schema, definition, offer, issue, revoke]

async function readValues({ values, set }: { values?: string; set?: string[] }) {
  if (set) return parsePairs(set, '--set')
  if (values === undefined) throw usage("Give the attributes' values with --values or --set")
  return readJsonObject(values, (json) => {
    // Tried here, so that a complaint names the file.
    encodeValues(json as Record<string, AttributeValue>)
    return json as Record<string, AttributeValue>
  })
}
