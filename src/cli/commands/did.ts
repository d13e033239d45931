import { DidWebvhLedger } from '../../ledger/did-webvh'
import { checkLocation, parseDid } from '../../ledger/did-webvh/ids'
import { quote } from '../../support/arguments'
import type { Subcommand } from '../command'
import { storeOption, type StoreOptions } from '../options'
import { usage } from '../outcome'
import { claimForIssuer, readIssuerId, withIssuer } from '../session'
import { withStore } from '../stores'

const webvh: Subcommand = {
  name: 'webvh',
  summary: "create a did:webvh DID, make it the store's issuer, and print it",
  arguments: { '<location>': 'where you will serve it, as <host>/<namespace>/<name>' },
  options: [storeOption()],
  example: 'anoncreds did webvh city.example/permits/main',
  run(location: string, options: StoreOptions) {
    const [end, rotationKey] = [checkLocation(location), readRotationKey()]
    return withStore(options, 'create', async (store) => {
      const existing = await readIssuerId(store)
      if (existing !== undefined && existing !== `did:webvh:${parseDid(existing)?.scid}:${end}`)
        throw usage(`The store is that of ${quote(existing)}. Use another store for another issuer`)
      const issuerId = await DidWebvhLedger.createDid({ location, store, rotationKey })
      await claimForIssuer(store, issuerId)
      return { json: { issuerId }, text: [issuerId], notes: cautionsAbout(issuerId) }
    })
  },
}

const rotate: Subcommand = {
  name: 'rotate',
  summary: "replace the keys of the store's did:webvh DID; its credentials stay valid",
  options: [storeOption()],
  example: 'anoncreds did rotate',
  run(options: StoreOptions) {
    const rotationKey = readRotationKey()
    return withIssuer(options, async ({ issuer, site }) => {
      if (!(site instanceof DidWebvhLedger))
        throw usage(`${quote(issuer.id)} is not a did:webvh DID, so it has no keys to rotate`)
      const versionId = await site.rotateKeys({ rotationKey })
      return {
        json: { issuerId: issuer.id, versionId },
        text: [versionId],
        notes: ['Back the store up now: resolvers that see this entry will refuse a log without it.'],
      }
    })
  },
}

export const didCommands = [webvh, rotate]

export const DID_HELP = `
Set ANONCREDS_ROTATION_KEY to 32 random bytes, as 64 hex digits, when you create a DID. Rotating then needs that
key, so a copy of the store is not enough to take the DID over.

Example:
  anoncreds did webvh city.example/permits/main`

function readRotationKey(): Buffer | undefined {
  const key = process.env.ANONCREDS_ROTATION_KEY
  if (key === undefined) return undefined
  if (/^[0-9a-f]{64}$/i.test(key)) return Buffer.from(key, 'hex')
  throw usage('ANONCREDS_ROTATION_KEY must be 32 random bytes, as 64 hex digits')
}

function cautionsAbout(issuerId: string): string[] {
  const did = parseDid(issuerId)
  const suitsOthers = did?.isLocalhost || (did?.port === undefined && did?.path.split('/').length === 3)
  return suitsOthers
    ? []
    : ['Other agents may not resolve it: they expect <host>/<namespace>/<name>, without a port.']
}
