// The module around a verifier service that an application wrote.
const { Presentation } = require('anoncreds-napi/compat')
const { AnonCredsNapiModule } = require('anoncreds-napi/credo')
const { give, makeParties } = require('../support/parties')

let check, request, presentation
beforeAll(async () => {
  const parties = await makeParties({ attributes: ['name'] })
  const { ledger, schemaId, definitionId, holder, verifier } = parties
  await give(parties, { name: 'Ada' })
  request = (await verifier.request({ from: { definitionId }, reveal: ['name'] })).toJSON()
  presentation = (await holder.present({ request })).toJSON()
  const schemas = { [schemaId]: (await ledger.getSchema(schemaId)).toJSON() }
  const credentialDefinitions = { [definitionId]: (await ledger.getDefinition(definitionId)).toJSON() }
  check = (presentationRequest) =>
    Presentation.fromJson(presentation).verify({ presentationRequest, schemas, credentialDefinitions })
})

function underModule(verifyProof) {
  const [tokens, service] = [
    ['Issuer', 'Holder', 'Verifier'].map((role) => Symbol(`AnonCreds${role}Service`)),
    { verifyProof },
  ]
  const anoncreds = {
    config: { registries: [], tailsFileService: {} },
    register: (manager) => tokens.forEach((token) => manager.registerSingleton(token)),
  }
  new AnonCredsNapiModule().register({ registeredModules: { anoncreds }, resolve: () => service })
  return service.verifyProof()
}

test('its checks after the proof still count', async () => {
  const verifyProof = jest.fn(async () => ({ proofHolds: check(request), trusted: false }))
  expect(await underModule(verifyProof)).toEqual({ proofHolds: true, trusted: false })
  expect(verifyProof).toHaveBeenCalledTimes(2)
})

test('a verdict is not reused when the next run has other inputs', async () => {
  const requests = [request]
  expect(await underModule(async () => check(requests.pop() ?? { ...request, nonce: '1' }))).toBe(false)
})
