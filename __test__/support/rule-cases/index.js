// One sound presentation, and a fault for each of the verifier's checks. docs/explanations/verification.md numbers the rules.
const { MemoryLedger, Verifier } = require('anoncreds-napi')
const { applyCase, REGISTRY, soundExchange } = require('./exchange')

const FORMS = ['legacy', 'w3c']
const CASES = [
  ...require('./proof'),
  ...require('./answers'),
  ...require('./restrictions'),
  ...require('./ids'),
  ...require('./w3c'),
  ...require('./revocation'),
]

const casesIn = (form) => CASES.filter(({ forms }) => forms.includes(form))

/** The main API's verdict on one case. `changeList` makes the ledger answer with something that it does not hold. */
function verifyCase(exchange, one, form, settings) {
  const { request, presentation, ledger: json } = applyCase(exchange, one, form)
  const ledger = MemoryLedger.fromJSON(json)
  if (one.changeList) ledger.getStatusList = async () => one.changeList(json.revocationStatusLists[1])
  return new Verifier({ ledger, ...one.policy, ...settings }).verify({ request, presentation })
}

module.exports = { FORMS, REGISTRY, applyCase, casesIn, soundExchange, verifyCase }
