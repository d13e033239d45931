// Resolves ids with a Credo agent and @credo-ts/webvh. That takes no port in a DID, so every fetch goes to the test's own.
const { createPublicKey, verify } = require('node:crypto')
const { EventEmitter } = require('node:events')
const { createRequire } = require('node:module')
const { join } = require('node:path')
const { pathToFileURL } = require('node:url')
const { memoryStorage } = require('../credo/memory')

const peer = createRequire(join(__dirname, '../../peers/webvh/package.json'))
const load = (name) => import(pathToFileURL(peer.resolve(name)))

async function main({ port, schemaId, definitionId, registryId, times }) {
  const systemFetch = fetch
  globalThis.fetch = (url) => systemFetch(`http://127.0.0.1:${port}${new URL(url).pathname}`)
  const [core, webvh] = [await load('@credo-ts/core'), await load('@credo-ts/webvh')]
  const keys = {
    backend: 'node',
    isOperationSupported: (_, { operation }) => operation === 'verify',
    verify: async (_, { key: { publicJwk }, data, signature }) => ({
      verified: verify(null, data, createPublicKey({ format: 'jwk', key: publicJwk }), signature),
      publicJwk,
    }),
  }
  const { context } = new core.Agent({
    dependencies: { FileSystem: class {}, EventEmitterClass: EventEmitter, WebSocketClass: class {}, fetch },
    modules: {
      storage: {
        register: (all) => all.registerInstance(core.InjectionSymbols.StorageService, memoryStorage(core)),
      },
      kms: new core.Kms.KeyManagementModule({ backends: [keys] }),
      dids: new core.DidsModule({ resolvers: [new webvh.WebVhDidResolver()] }),
      webvh: new webvh.WebVhModule(),
    },
  })
  const client = new webvh.WebVhAnonCredsRegistry()
  const registry = await client.getRevocationRegistryDefinition(context, registryId)
  const location = registry.revocationRegistryDefinition?.value.tailsLocation
  const tails = location && new Uint8Array(await (await fetch(location)).arrayBuffer())
  return {
    schema: await client.getSchema(context, schemaId),
    definition: await client.getCredentialDefinition(context, definitionId),
    registry,
    lists: await Promise.all(times.map((time) => client.getRevocationStatusList(context, registryId, time))),
    tailsHash: tails && core.TypedArrayEncoder.toBase58(core.Hasher.hash(tails, 'sha-256')),
  }
}

main(JSON.parse(process.argv[2])).then((result) => console.log(JSON.stringify(result)))
