// The three roles on one ledger.
const { Holder, Issuer, MemoryLedger, MemoryStore, Verifier } = require('anoncreds-napi')

async function makeParties({ attributes = ['name', 'age'], ...definition } = {}) {
  const [ledger, store] = [new MemoryLedger(), new MemoryStore()]
  const issuer = new Issuer({ id: 'did:example:city', ledger, store })
  const schemaId = await issuer.publishSchema({ name: 'identity', version: '1.0', attributes })
  const definitionId = await issuer.publishDefinition({ schemaId, ...definition })
  return {
    ledger,
    store,
    issuer,
    schemaId,
    definitionId,
    holder: new Holder({ ledger }),
    verifier: new Verifier({ ledger }),
  }
}

/** Issues to a holder, and gives the held credential with its `revocationId`. */
async function give({ issuer, definitionId, holder }, values, form) {
  const offer = await issuer.offer({ definitionId })
  const request = await holder.request({ offer })
  const { credential, revocationId } = await issuer.issue({ offer, request, values, form })
  return { ...(await holder.accept({ request, credential })), revocationId, credential, request }
}

/** A ledger with some methods replaced. */
function wrapLedger(ledger, replacements) {
  const methods = ['getSchema', 'getDefinition', 'getRegistry', 'getStatusList', 'getTails', 'publisher']
  return { ...Object.fromEntries(methods.map((name) => [name, ledger[name].bind(ledger)])), ...replacements }
}

module.exports = { makeParties, give, wrapLedger }
