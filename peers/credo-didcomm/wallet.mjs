// A Credo wallet with no endpoint of its own, behind a mediator, as on a phone. Its parent drives it by messages.
// Nothing of this project runs in here.
import { anoncreds } from '@hyperledger/anoncreds-nodejs'
import { askar } from '@openwallet-foundation/askar-nodejs'
import * as credentials from '@credo-ts/anoncreds'
import { AskarModule } from '@credo-ts/askar'
import { Agent, ConsoleLogger, DidsModule, LogLevel } from '@credo-ts/core'
import * as didcomm from '@credo-ts/didcomm'
import { WebVhAnonCredsRegistry, WebVhDidResolver, WebVhModule } from '@credo-ts/webvh'
import { EventEmitter } from 'node:events'
import { existsSync } from 'node:fs'
import { mkdir, readFile, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import WebSocket from 'ws'

const { folder, mediatorUrl, site, indyObjects } = JSON.parse(process.argv[2])

// A did:webvh has no port, so its host is mapped to the test's server.
const plainFetch = globalThis.fetch
globalThis.fetch = (url, options) => {
  const mapped = String(url).replace(site.origin, site.servedAt)
  if (new URL(mapped).hostname !== '127.0.0.1') throw new Error(`${mapped} is not on loopback`)
  return plainFetch(mapped, options)
}

class FileSystem {
  dataPath = folder
  cachePath = folder
  tempPath = folder
  exists = async (path) => existsSync(path)
  createDirectory = (path) => mkdir(dirname(path), { recursive: true })
  read = (path) => readFile(path, 'utf8')
  write = writeFile
  downloadToFile = async (url, path) => writeFile(path, Buffer.from(await (await fetch(url)).arrayBuffer()))
}

/** Stands for an Indy ledger, which answers in the form of id that it was asked with. */
function fromIndy(kind, id, qualify) {
  const stored = indyObjects[id.startsWith('did:') ? credentials.getUnQualifiedDidIndyDid(id) : id]
  return {
    [`${kind}Id`]: id,
    [kind]: id.startsWith('did:') ? qualify(stored, 'test') : stored,
    [`${kind}Metadata`]: { didIndyNamespace: 'test' },
    resolutionMetadata: {},
  }
}
const indyRegistry = {
  methodName: 'indy',
  supportedIdentifier: /^(did:indy:|\w{22}:)/,
  getSchema: async (_, id) => fromIndy('schema', id, credentials.getQualifiedDidIndySchema),
  getCredentialDefinition: async (_, id) =>
    fromIndy('credentialDefinition', id, credentials.getQualifiedDidIndyCredentialDefinition),
}

const agent = new Agent({
  config: { allowInsecureHttpUrls: true, logger: new ConsoleLogger(LogLevel.error) },
  dependencies: { FileSystem, EventEmitterClass: EventEmitter, WebSocketClass: WebSocket, fetch },
  modules: {
    askar: new AskarModule({
      askar,
      store: {
        id: 'wallet',
        key: askar.storeGenerateRawKey({}),
        keyDerivationMethod: 'raw',
        database: { type: 'sqlite', config: { path: `${folder}/wallet.db` } },
      },
    }),
    webvh: new WebVhModule(),
    dids: new DidsModule({ resolvers: [new WebVhDidResolver()] }),
    anoncreds: new credentials.AnonCredsModule({
      anoncreds,
      registries: [new WebVhAnonCredsRegistry(), indyRegistry],
    }),
    didcomm: new didcomm.DidCommModule({
      useDidSovPrefixWhereAllowed: true,
      transports: {
        outbound: [new didcomm.DidCommHttpOutboundTransport(), new didcomm.DidCommWsOutboundTransport()],
      },
      connections: { autoAcceptConnections: true },
      mediationRecipient: {
        mediatorInvitationUrl: mediatorUrl,
        mediatorPickupStrategy: didcomm.DidCommMediatorPickupStrategy.Implicit,
      },
      credentials: {
        credentialProtocols: [
          new didcomm.DidCommCredentialV2Protocol({
            credentialFormats: [
              new credentials.AnonCredsDidCommCredentialFormatService(),
              new credentials.LegacyIndyDidCommCredentialFormatService(),
            ],
          }),
        ],
      },
      proofs: {
        proofProtocols: [
          new didcomm.DidCommProofV2Protocol({
            proofFormats: [
              new credentials.AnonCredsDidCommProofFormatService(),
              new credentials.LegacyIndyDidCommProofFormatService(),
            ],
          }),
        ],
      },
    }),
  },
})
await agent.initialize()
const { oob, credentials: issuing, proofs } = agent.didcomm

/** The record that is in one of some states, once there is one. */
async function reach(api, states, id) {
  for (;;) {
    const found = (await api.getAll()).find(
      (each) => states.includes(each.state) && each.id === (id ?? each.id),
    )
    if (found) return found
    await sleep(50)
  }
}

async function scan({ url, peerDid = 4 }) {
  agent.didcomm.connections.config.peerNumAlgoForDidExchangeRequests = peerDid
  await oob.receiveInvitationFromUrl(url, { label: 'Phone' })
}

const commands = {
  async take(link) {
    await scan(link)
    const { id } = await reach(issuing, ['offer-received'])
    await issuing.acceptOffer({ credentialExchangeRecordId: id })
    await reach(issuing, ['credential-received'], id)
    const { credentialAttributes } = await issuing.acceptCredential({ credentialExchangeRecordId: id })
    return Object.fromEntries(credentialAttributes.map(({ name, value }) => [name, value]))
  },
  async prove({ format = 'anoncreds', waits = true, ...link }) {
    await scan(link)
    const { id } = await reach(proofs, ['request-received'])
    // By itself it would pass over a revoked credential, and the verifier would have nothing to judge.
    const { proofFormats } = await proofs.selectCredentialsForRequest({
      proofExchangeRecordId: id,
      proofFormats: { [format]: { filterByNonRevocationRequirements: false } },
    })
    await proofs.acceptRequest({ proofExchangeRecordId: id, proofFormats })
    return waits ? (await reach(proofs, ['done', 'abandoned'], id)).state : 'sent'
  },
  async decline(link) {
    await scan(link)
    const { id } = await reach(proofs, ['request-received'])
    await proofs.declineRequest({ proofExchangeRecordId: id, sendProblemReport: true })
  },
  async forget() {
    for (const { id } of await issuing.getAll()) await issuing.deleteById(id)
  },
}

process.on('disconnect', () => process.exit())
process.on('message', ([command, options]) =>
  commands[command](options).then(
    (result) => process.send({ result }),
    (error) => process.send({ error: `${error.stack}\n${error.cause?.stack}` }),
  ),
)
process.send({})
