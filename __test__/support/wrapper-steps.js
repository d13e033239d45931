// The protocol's steps on plain JSON, for any library with the official wrapper's API. Run as a program, this file
// answers its parent's calls with /compat, so that a test can use an engine other than its own.
const { fork } = require('node:child_process')
const { once } = require('node:events')

/** An issuer is `{ definitionId, definition, privateKey, registry?, registryKey?, list? }`. */
function stepsOf(library) {
  const { Credential, Presentation, RevocationRegistryDefinition } = library
  return {
    request({ issuer, offer, linkSecret }) {
      const { credentialRequest, credentialRequestMetadata } = library.CredentialRequest.create({
        entropy: 'holder',
        linkSecret,
        linkSecretId: 'only',
        credentialOffer: offer,
        credentialDefinition: issuer.definition,
      })
      return { request: credentialRequest.toJson(), metadata: credentialRequestMetadata.toJson() }
    },
    issue: ({ issuer, offer, request, values, index }) =>
      Credential.create({
        attributeRawValues: values,
        credentialOffer: offer,
        credentialRequest: request,
        credentialDefinition: issuer.definition,
        credentialDefinitionPrivate: issuer.privateKey,
        revocationConfiguration:
          issuer.registry &&
          new library.CredentialRevocationConfig({
            registryIndex: index,
            statusList: library.RevocationStatusList.fromJson(issuer.list),
            registryDefinition: RevocationRegistryDefinition.fromJson(issuer.registry),
            registryDefinitionPrivate: library.RevocationRegistryDefinitionPrivate.fromJson(
              issuer.registryKey,
            ),
          }),
      }).toJson(),
    accept: ({ issuer, credential, metadata, linkSecret }) =>
      Credential.fromJson(credential)
        .process({
          linkSecret,
          credentialRequestMetadata: metadata,
          credentialDefinition: issuer.definition,
          revocationRegistryDefinition: issuer.registry,
        })
        .toJson(),
    present: (options) => Presentation.create({ selfAttest: {}, ...options }).toJson(),
    verify: ({ presentation, ...options }) => Presentation.fromJson(presentation).verify(options),
  }
}

/** The same steps in a process of their own. Call them one at a time, and `stop` at the end. */
function stepsUnder(engine) {
  const child = fork(__filename, { env: { ...process.env, ANONCREDS_ENGINE: engine }, execArgv: [] })
  const remote = (step) => async (input) => {
    child.send({ step, input })
    const [{ output, failure }] = await once(child, 'message')
    if (failure) throw new Error(`The ${engine} engine could not ${step}: ${failure}`)
    return output
  }
  const steps = Object.keys(stepsOf({})).map((step) => [step, remote(step)])
  return { ...Object.fromEntries(steps), stop: () => child.kill() }
}

if (require.main === module) {
  const steps = stepsOf(require('anoncreds-napi/compat'))
  process.on('message', ({ step, input }) => {
    try {
      process.send({ output: steps[step](input) })
    } catch (error) {
      process.send({ failure: error.message })
    }
  })
}

module.exports = { stepsOf, stepsUnder }
