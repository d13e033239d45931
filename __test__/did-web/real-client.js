// Resolves ids with Credo's did:web registry and DID resolver. It is a process of its own, because those trust a
// test's certificate only through NODE_EXTRA_CA_CERTS.
const { createRequire } = require('node:module')
const { join } = require('node:path')

const requirePeer = createRequire(join(__dirname, '../../peers/didweb/package.json'))
const { Hasher, parseDid, TypedArrayEncoder } = requirePeer('@credo-ts/core')
const { WebDidResolver } = requirePeer('@credo-ts/core/build/modules/dids/methods/web')
const { DidWebAnonCredsRegistry } = requirePeer('credo-ts-didweb-anoncreds')

const dids = {
  resolveDidDocument: async (did) =>
    (await new WebDidResolver().resolve(context, did, parseDid(did), {})).didDocument,
}
const context = {
  config: { logger: { debug() {} }, agentDependencies: { fetch } },
  dependencyManager: { resolve: () => dids },
}

async function main({ schemaId, definitionId, registryId, times }) {
  const client = new DidWebAnonCredsRegistry({ cacheOptions: { allowCaching: false } })
  const registry = await client.getRevocationRegistryDefinition(context, registryId)
  const tails = await fetch(registry.revocationRegistryDefinition.value.tailsLocation)
  return {
    schema: await client.getSchema(context, schemaId),
    definition: await client.getCredentialDefinition(context, definitionId),
    registry,
    lists: await Promise.all(times.map((time) => client.getRevocationStatusList(context, registryId, time))),
    tailsHash: TypedArrayEncoder.toBase58(Hasher.hash(new Uint8Array(await tails.arrayBuffer()), 'sha-256')),
  }
}

main(JSON.parse(process.argv[2])).then((result) => console.log(JSON.stringify(result)))
