// One sound exchange, and how a case changes it.
const api = require('anoncreds-napi')
const { toW3cForm } = require('../w3c-form')
const { IDENTITY, issue, keys, ledgerJson, LICENCE, makeRegistry, wire } = require('../world')

const REGISTRY = 'did:example:roads/registries/1'

/** Sub-proof 0 is an irrevocable identity; 1 is a licence, proven unrevoked in the list of 2000. Lists follow at 3000. */
async function soundExchange(folder) {
  const linkSecret = api.LinkSecret.create()
  const place = await makeRegistry(folder)
  const second = await place.list.update({ ...place.signer, revoke: [3], timestamp: 2000 })
  const third = await second.update({ ...place.signer, revoke: [2], timestamp: 3000 })
  const identity = await issue(keys.identity, linkSecret, IDENTITY)
  const licence = await issue(keys.licence, linkSecret, LICENCE, { ...place, index: 2 })
  const { definition } = keys.licence
  const { registry, tails } = place
  const state = await api.RevocationState.create({
    credential: licence,
    definition,
    registry,
    statusList: second,
    tails,
  })
  const request = api.PresentationRequest.create({
    requested_attributes: {
      zip: { name: 'zipcode' },
      group: { names: ['class', 'name'] },
      hidden: { name: 'balance' },
    },
    requested_predicates: { adult: { name: 'age', p_type: '>=', p_value: 18 } },
    non_revoked: { from: 2000, to: 2500 },
  })
  const credentials = [
    {
      credential: identity,
      definition: keys.identity.definition,
      reveal: ['zip'],
      withhold: ['hidden'],
      prove: ['adult'],
      // As other wallets do.
      dangerouslyKeepIntegerPadding: true,
    },
    { credential: licence, definition, reveal: ['group'], revocation: { state, registry } },
  ]
  const presentation = await api.Presentation.create({ request, linkSecret, credentials })
  return wire({ request, presentation, ledger: ledgerJson([place], [place.list, second, third]) })
}

/** A copy of the exchange with one case's change, in one form. */
function applyCase(exchange, { change, changeDocument }, form) {
  const { request, presentation, ledger } = wire(exchange)
  const [first, second] = presentation.proof.proofs
  change?.({
    request,
    asked: request.requested_attributes,
    adult: request.requested_predicates.adult,
    presentation,
    answers: presentation.requested_proof,
    ids: presentation.identifiers,
    aggregated: presentation.proof.aggregated_proof,
    eq: first.primary_proof.eq_proof,
    ge: first.primary_proof.ge_proofs[0],
    first,
    second,
    nrp: second.non_revoc_proof,
    ledger,
    definition: ledger.credentialDefinitions[keys.identity.definitionId],
    revocationKey: ledger.credentialDefinitions[keys.licence.definitionId].value.revocation,
    registry: ledger.revocationRegistryDefinitions[REGISTRY],
    list: ledger.revocationStatusLists[1],
  })
  if (form === 'legacy') return { request, presentation, ledger }
  const document = toW3cForm(presentation, exchange.request)
  changeDocument?.(document, document.verifiableCredential[0])
  return { request, presentation: document, ledger }
}

// A case is a name, the reason expected (none if it verifies), and a change.
const inBoth = (name, code, change) => ({ name, code, change, forms: ['legacy', 'w3c'] })
const inLegacy = (name, code, change) => ({ name, code, change, forms: ['legacy'] })
const inW3c = (name, code, changeDocument, change) => ({ name, code, change, changeDocument, forms: ['w3c'] })

/** A case that `/compat`, having no ledger, treats otherwise: it takes `overrides`, or gives another `code`. */
const needsLedger = (one, inCompat) => ({ ...one, inCompat })

module.exports = { REGISTRY, applyCase, inBoth, inLegacy, inW3c, needsLedger, soundExchange }
