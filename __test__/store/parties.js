// An issuer, a holder, a verifier and their ledger, all on one store. Shared by tests and the processes they start.
const { Holder, Issuer, StoreLedger, Verifier } = require('anoncreds-napi')

function partiesOn(store) {
  const ledger = new StoreLedger({ store })
  return {
    ledger,
    issuer: new Issuer({ id: 'did:example:issuer', ledger, store }),
    holder: new Holder({ ledger, store }),
    verifier: new Verifier({ ledger, store }),
  }
}

async function publishRevocable({ issuer }, registrySize) {
  const schemaId = await issuer.publishSchema({ name: 'pass', version: '1.0', attributes: ['number'] })
  return issuer.publishDefinition({ schemaId, revocable: true, registrySize })
}

/** Issues a credential, and gives as plain JSON all that is needed to accept it, revoke it and find it in a list. */
async function issueOne({ issuer, holder }, definitionId, number) {
  const offer = await issuer.offer({ definitionId })
  const request = await holder.request({ offer })
  const { credential, revocationId } = await issuer.issue({ offer, request, values: { number } })
  const { registryId, revocationIndex: index } = credential
  return { request: request.toJSON(), credential: credential.toJSON(), revocationId, registryId, index }
}

/** Whether a credential in the wallet can be shown to be unrevoked now. */
async function provesUnrevoked({ holder, verifier }, credentialId) {
  const request = await verifier.request({
    requested_attributes: { number: { name: 'number' } },
    non_revoked: { from: now(), to: now() },
  })
  const presentation = await holder.present({ request, use: { number: credentialId } })
  return (await verifier.verify({ request, presentation })).verified
}

const now = () => Math.floor(Date.now() / 1000)

module.exports = { issueOne, partiesOn, provesUnrevoked, publishRevocable }
