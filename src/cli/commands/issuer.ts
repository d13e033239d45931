import { Option } from 'commander'
import { type AttributeValue, encodeValues } from '../../objects'
import type { Form } from '../../roles'
import type { Subcommand } from '../command'
import { readJsonObject } from '../input/json'
import { readMessage } from '../input/messages'
import { type LinkOptions, linkOptions, offerByLink, wantsLink } from '../links/inviting'
import {
  expiryOption,
  formOption,
  integerOption,
  type IssuerOptions,
  issuerOptions,
  localhostOption,
  parsePairs,
  repeatable,
  splitNames,
} from '../options'
import { fromPeer, usage } from '../outcome'
import { withIssuer } from '../session'
import { asciiJson } from '../terminal/print'
import { withProgress } from '../terminal/progress'
import { offersCommand } from './bulk'
import { lifecycleCommands } from './lifecycle'

interface ContentOptions {
  values?: string
  set?: string[]
  reference?: string
}

const schema: Subcommand = {
  name: 'schema',
  summary: "publish the names of a kind of credential's attributes, and print the schema's id",
  arguments: {
    '<name>': "the schema's name",
    '<version>': 'its version',
    '<attributes...>': "its attributes' names",
  },
  options: issuerOptions(),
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
    ...issuerOptions(),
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
    ...contentOptions(),
    ...issuerOptions(),
    ...linkOptions(),
  ],
  example: 'anoncreds offer "$definition" > offer.json',
  async run(definitionId: string, options: IssuerOptions & ContentOptions & LinkOptions) {
    const { reference, expiresIn } = options
    const [isLink, values] = [wantsLink(options), await readValues(options)]
    if (isLink && !values) throw usage("Give the attributes' values with --values or --set")
    if (isLink && values) return offerByLink({ definitionId, values, reference }, options)
    return withIssuer(options, async ({ issuer }) => ({
      json: await issuer.offer({ definitionId, values, reference, expiresIn }),
    }))
  },
}

const issue: Subcommand = {
  name: 'issue',
  summary: "answer a holder's request with a signed credential",
  arguments: { '[request]': "the holder's credential request" },
  options: [
    new Option('--offer <file>', 'the offer that it answers').makeOptionMandatory(),
    ...contentOptions(),
    new Option('--no-keep-values', "leave a revocable credential's values out of your record of it"),
    formOption(),
    ...issuerOptions(),
  ],
  example: 'anoncreds issue request.json --offer offer.json --set name=Ada --set age=28 > credential.json',
  async run(
    file: string | undefined,
    options: IssuerOptions & ContentOptions & { offer: string; keepValues: boolean; form: Form },
  ) {
    const values = await readValues(options)
    const offer = await readMessage(options.offer, 'credential offer')
    const request = await fromPeer(readMessage(file ?? '-', 'credential request'))
    return withIssuer(options, async ({ issuer }) => {
      const { reference, form } = options
      const own = (await issuer.definitions()).find(({ definitionId }) => definitionId === offer.definitionId)
      // Values are kept to find a credential that must be revoked.
      const keepValues = options.keepValues && own?.revocable
      const { credential, revocationId } = await withProgress('Signing', ({ signal }) =>
        issuer.issue({ offer, request, values, reference, form, keepValues, signal }),
      )
      const notes = revocationId === undefined ? [] : [`To revoke it: anoncreds revoke ${revocationId}`]
      return { json: { credential, revocationId }, text: [asciiJson(credential)], notes }
    })
  },
}

export const issuerCommands = [schema, definition, offer, offersCommand, issue, ...lifecycleCommands]

function contentOptions(): Option[] {
  return [
    new Option('--values <file>', "a JSON object of the attributes' values").conflicts('set'),
    repeatable('--set <name=value>', "one attribute's value"),
    new Option('--reference <text>', 'your own name for the credential'),
  ]
}

async function readValues({ values, set }: ContentOptions) {
  if (set) return parsePairs(set, '--set')
  if (values === undefined) return undefined
  return readJsonObject(values, (json) => {
    // Tried here, so that a complaint names the file.
    encodeValues(json as Record<string, AttributeValue>)
    return json as Record<string, AttributeValue>
  })
}
