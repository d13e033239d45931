/** What `MemoryLedger.fromJSON` needs in another process, for a revocable credential of these parties. */
async function published({ ledger, schemaId, definitionId }, { credential: { registryId } }) {
  const registry = await ledger.getRegistry(registryId)
  const tails = []
  for await (const chunk of ledger.getTails(registry)) tails.push(chunk)
  return {
    schemas: { [schemaId]: await ledger.getSchema(schemaId) },
    credentialDefinitions: { [definitionId]: await ledger.getDefinition(definitionId) },
    revocationRegistryDefinitions: { [registryId]: registry },
    revocationStatusLists: [await ledger.getStatusList(registryId, Math.floor(Date.now() / 1000))],
    tails: { [registry.tailsHash]: Buffer.concat(tails).toString('base64') },
  }
}

module.exports = { published }
