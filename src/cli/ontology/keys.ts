import { Option } from 'commander'
import { AnonCredsError } from '../../support/errors'
import {
  type Curve,
  CURVES,
  EmbeddedChain,
  type ExportedPrivateKey,
  Identity,
  PrivateKey,
} from '../../ontology'
import type { Store } from '../../store'
import { hasCode } from '../../store/encrypted-store'
import { quote } from '../../support/arguments'
import type { Subcommand } from '../command'
import { listing } from '../commands/list'
import { parseJsonObject } from '../input/json'
import { readInput } from '../input/text'
import { storeOption, type StoreOptions } from '../options'
import { usage } from '../outcome'
import { withStore } from '../stores'
import { quoted } from '../terminal/print'

const key: Subcommand = {
  name: 'key',
  summary: "make or import a key, register it on the store's chain, and print its ONT ID",
  arguments: { '<name>': 'your name for it' },
  options: [
    new Option('--curve <curve>', 'the curve of a new key, or of one in hex (default: P-256)').choices(
      CURVES,
    ),
    new Option('--import <file>', "take the private key from a file: hex, WIF or the SDKs' JSON"),
    new Option('--key-id <id>', "an imported key's id, if it is not the first key of its own ONT ID"),
    storeOption(),
  ],
  example: 'anoncreds ontology key university',
  async run(name: string, options: StoreOptions & { curve?: Curve; import?: string; keyId?: string }) {
    const { curve, import: file, keyId } = options
    if (keyId !== undefined && file === undefined) throw usage('--key-id needs --import')
    const privateKey =
      file === undefined
        ? PrivateKey.generate({ curve })
        : await readInput(file, (text) => parseKey(text.trim(), curve))
    const identity = new Identity({ privateKey, keyId })
    return withStore(options, 'create', async (store) => {
      // Registered first: an ID whose key was never saved is harmless, but a saved name cannot be used again.
      if (identity.keyId.endsWith('#keys-1')) {
        await new EmbeddedChain({ store }).register({ identity }).catch((error: unknown) => {
          if (!hasCode(error, 'ALREADY_EXISTS')) throw error
        })
      }
      await identity.save({ store, name })
      return { json: publicPart(name, identity), text: [identity.id] }
    })
  },
}

const keys: Subcommand = {
  name: 'keys',
  summary: "list the store's keys, without their secrets",
  options: [storeOption()],
  example: 'anoncreds ontology keys',
  run: (options: StoreOptions) =>
    withStore(options, 'existing', async (store) => {
      const found = []
      for (const name of await Identity.names({ store }))
        found.push(publicPart(name, await loadIdentity(store, name)))
      return listing(found, ({ name, keyId, curve, publicKey }) => [
        `${quoted(name)} ${keyId} ${curve} ${publicKey}`,
      ])
    }),
}

export const keyCommands = [key, keys]

/** The key of a name or, without one, the store's only key. */
export async function loadIdentity(store: Store, name: string | undefined): Promise<Identity> {
  const names = name === undefined ? await Identity.names({ store }) : [name]
  if (names.length > 1) throw usage(`Choose a key with --key: ${names.map(quote).join(', ')}`)
  const identity = names[0] === undefined ? undefined : await Identity.load({ store, name: names[0] })
  if (identity) return identity
  const named = name === undefined ? '' : ` named ${quote(name)}`
  throw new AnonCredsError(
    'NOT_FOUND',
    `The store has no key${named}. Make one with: anoncreds ontology key <name>`,
  )
}

function parseKey(text: string, curve: Curve | undefined): PrivateKey {
  const key = text.startsWith('{')
    ? PrivateKey.import(parseJsonObject(text) as unknown as ExportedPrivateKey)
    : /^[0-9a-f]+$/i.test(text)
      ? PrivateKey.fromHex(text, { curve })
      : PrivateKey.fromWif(text)
  if (curve === undefined || key.publicKey.curve === curve) return key
  throw usage(`The key is on ${key.publicKey.curve}, not ${curve}`)
}

function publicPart(name: string, { id, keyId, publicKey }: Identity) {
  return { name, id, keyId, curve: publicKey.curve, publicKey: publicKey.toHex() }
}
