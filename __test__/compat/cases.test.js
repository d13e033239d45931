const compat = require('anoncreds-napi/compat')
const { MemoryLedger, Verifier } = require('anoncreds-napi')
const { describeWithVectors, readVector, vectorPath } = require('../support/outside')

function accepts(presentation, options) {
  try {
    return (presentation['@context'] ? compat.W3cPresentation : compat.Presentation)
      .fromJson(presentation)
      .verify(options)
  } catch (error) {
    if (!(error instanceof compat.AnoncredsError)) throw error
    expect(error.extra).toBe(compat.lastRejection().code)
    return false
  }
}

describeWithVectors('the case set through /compat', () => {
  const ledger = readVector('anoncreds', 'ledger.json')
  const verifier = new Verifier({ ledger: MemoryLedger.fromJSON(ledger) })

  test.each(readVector('anoncreds', 'cases.json'))('$name: $expect', async (one) => {
    const { request, presentation, overrides } = one
    const options = { ...ledger, presentationRequest: request, nonRevokedIntervalOverrides: overrides }
    expect(accepts(presentation, options)).toBe(one.expect === 'accept')
    expect(compat.lastRejection()?.code).toBe((await verifier.verify({ request, presentation })).reason?.code)
  })
})

describeWithVectors("another implementation's W3C flow through /compat", () => {
  const read = (name) => readVector('outside-w3c', `${name}.json`)
  const credential = compat.W3cCredential.fromJson(read('w3c-credential-anoncreds'))
  const [registry, list] = [
    read('anoncreds-revocation-registry-definition').revocationRegistryDefinition,
    read('anoncreds-revocation-status-list'),
  ]
  const objects = {
    presentationRequest: read('anoncreds-presentation-request'),
    schemas: { [credential.schemaId]: read('anoncreds-schema') },
    credentialDefinitions: {
      [credential.credentialDefinitionId]: read('anoncreds-credential-definition').credentialDefinition,
    },
  }
  const verifying = {
    ...objects,
    revocationRegistryDefinitions: { [credential.revocationRegistryId]: registry },
    revocationStatusLists: [list],
    nonRevokedIntervalOverrides: [
      {
        revocationRegistryDefinitionId: credential.revocationRegistryId,
        requestedFromTimestamp: 13,
        overrideRevocationStatusListTimestamp: 12,
      },
    ],
  }

  test('its presentation verifies', () => {
    expect(accepts(read('w3c-presentation-anoncreds'), verifying)).toBe(true)
  })

  test('so does a new one from its credential', () => {
    const { linkSecret } = read('anoncreds-link-secret')
    credential.process({
      credentialRequestMetadata: read('anoncreds-credential-request').credentialRequestMetadata,
      credentialDefinition: objects.credentialDefinitions[credential.credentialDefinitionId],
      revocationRegistryDefinition: registry,
      linkSecret,
    })
    const revocationState = compat.CredentialRevocationState.create({
      revocationRegistryDefinition: registry,
      revocationStatusList: list,
      revocationRegistryIndex: credential.revocationRegistryIndex,
      tailsPath: vectorPath('outside-w3c', 'anoncreds-tails-file'),
    })
    const choose = (referents, isPredicate) =>
      Object.keys(referents).map((referent) => ({ entryIndex: 0, referent, isPredicate, reveal: true }))
    const { requested_attributes, requested_predicates } = objects.presentationRequest

    const presentation = compat.W3cPresentation.create({
      ...objects,
      credentials: [{ credential, revocationState, timestamp: list.timestamp }],
      credentialsProve: [...choose(requested_attributes, false), ...choose(requested_predicates, true)],
      linkSecret,
    })
    expect(accepts(presentation.toJson(), verifying)).toBe(true)
  })
})
