// Objects that other implementations made and stored.
const api = require('anoncreds-napi')
const { describeWithVectors, readVector, vectorPath } = require('../support/outside')
const { wire, withCode } = require('../support/world')

describeWithVectors("the official build's objects", () => {
  const json = readVector('anoncreds', 'ledger.json')
  const secrets = readVector('anoncreds', 'private.json')
  const ledger = api.MemoryLedger.fromJSON(json)
  const listsOf = (registryId) => json.revocationStatusLists.filter((list) => list.revRegDefId === registryId)

  test('every object is written back as it was read', () => {
    const flows = Object.values(secrets.credentials)
    const keys = Object.values(secrets.credentialDefinitions)
    for (const [type, objects] of [
      [api.Schema, Object.values(json.schemas)],
      [api.CredentialDefinition, Object.values(json.credentialDefinitions)],
      [api.RevocationRegistryDefinition, Object.values(json.revocationRegistryDefinitions)],
      [api.RevocationStatusList, json.revocationStatusLists],
      [api.KeyCorrectnessProof, keys.map((key) => key.keyCorrectnessProof)],
      [api.CredentialOffer, flows.map((flow) => flow.offer)],
      [api.CredentialRequest, flows.map((flow) => flow.request)],
      [api.Credential, flows.flatMap((flow) => [flow.issued, flow.processed])],
    ]) {
      expect(objects.map((object) => wire(type.fromJSON(object)))).toEqual(objects)
    }
    for (const [type, objects] of [
      [api.CredentialDefinitionPrivate, keys.map((key) => key.private)],
      [api.RevocationRegistryPrivate, Object.values(secrets.revocationRegistries)],
      [api.CredentialRequestMetadata, flows.map((flow) => flow.requestMetadata)],
      [api.LinkSecret, flows.map((flow) => flow.linkSecret)],
    ]) {
      expect(objects.map((object) => type.import(object).export())).toEqual(objects)
    }
  })

  test.each(Object.keys(secrets.credentials))(
    '"%s" is accepted to the same bytes, signed again and presented',
    async (name) => {
      const {
        linkSecret,
        offer,
        request: asked,
        requestMetadata: metadata,
        issued,
        processed,
      } = secrets.credentials[name]
      const definition = json.credentialDefinitions[issued.cred_def_id]
      const registry = json.revocationRegistryDefinitions[issued.rev_reg_id]
      const accept = (credential) =>
        api.Credential.fromJSON(credential).accept({ definition, metadata, linkSecret, registry })
      expect(wire(await accept(issued))).toEqual(processed)

      const [statusList] = listsOf(issued.rev_reg_id)
      const slot = registry && {
        registry,
        privateKey: secrets.revocationRegistries[issued.rev_reg_id],
        statusList,
        index: 5,
      }
      const privateKey = secrets.credentialDefinitions[issued.cred_def_id].private
      const { values } = api.Credential.fromJSON(issued)
      const again = await accept(
        await api.Credential.issue({
          definition,
          privateKey,
          offer,
          request: asked,
          values,
          revocation: slot,
        }),
      )
      expect(again.toJSON().values).toEqual(issued.values)

      for (const credential of [processed, again]) {
        const tails =
          registry &&
          (await api.TailsFile.open({ path: vectorPath('anoncreds', registry.value.tailsHash), registry }))
        const state =
          registry &&
          (await api.RevocationState.create({ credential, definition, registry, statusList, tails }))
        const request = api.PresentationRequest.create({
          requested_attributes: { all: { names: Object.keys(values) } },
          non_revoked: { from: 1000, to: 1000 },
        })
        const credentials = [
          { credential, definition, reveal: ['all'], revocation: state && { state, registry } },
        ]
        const presentation = await api.Presentation.create({ request, linkSecret, credentials })
        expect(await api.verifyPresentation({ request, presentation, ledger })).toMatchObject({
          verified: true,
        })
      }
    },
  )

  test.each(Object.keys(json.credentialDefinitions))('the keys of %s issue', async (definitionId) => {
    const definition = json.credentialDefinitions[definitionId]
    const { private: privateKey, keyCorrectnessProof: keyProof } = secrets.credentialDefinitions[definitionId]
    const [registryId, registry] =
      Object.entries(json.revocationRegistryDefinitions).find(([, one]) => one.credDefId === definitionId) ??
      []
    const linkSecret = api.LinkSecret.create()
    const offer = api.CredentialOffer.create({ schemaId: definition.schemaId, definitionId, keyProof })
    const { request, metadata } = await api.CredentialRequest.create({ definition, offer, linkSecret })
    const values = Object.fromEntries(json.schemas[definition.schemaId].attrNames.map((name) => [name, '1']))
    const statusList = listsOf(registryId).at(-1)
    const revocation = registry && {
      registry,
      privateKey: secrets.revocationRegistries[registryId],
      statusList,
      index: 7,
    }
    const issued = await api.Credential.issue({ definition, privateKey, offer, request, values, revocation })
    const credential = await issued.accept({ definition, metadata, linkSecret, registry })
    expect(credential.values).toEqual(values)
    if (!registry) return
    const tails = await api.TailsFile.open({
      path: vectorPath('anoncreds', registry.value.tailsHash),
      registry,
    })
    expect(
      (await api.RevocationState.create({ credential, definition, registry, statusList, tails })).timestamp,
    ).toBe(statusList.timestamp)
  })

  test('the revoked licence gets no witness for the later lists', async () => {
    const credential = secrets.credentials['revoked licence'].processed
    const [definition, registry] = [
      json.credentialDefinitions[credential.cred_def_id],
      json.revocationRegistryDefinitions[credential.rev_reg_id],
    ]
    const tails = await api.TailsFile.open({
      path: vectorPath('anoncreds', registry.value.tailsHash),
      registry,
    })
    const statusList = listsOf(credential.rev_reg_id).at(-1)
    await expect(
      api.RevocationState.create({ credential, definition, registry, statusList, tails }),
    ).rejects.toEqual(withCode('CREDENTIAL_REVOKED'))
  })
})

describeWithVectors('the published W3C test vectors', () => {
  const read = (name) => readVector('outside-w3c', `${name}.json`)
  const { credentialDefinition: definition } = read('anoncreds-credential-definition')
  const { revocationRegistryDefinition: registry } = read('anoncreds-revocation-registry-definition')
  const [request, legacy] = [read('anoncreds-presentation-request'), read('anoncreds-legacy-credential')]
  const ledger = api.MemoryLedger.fromJSON({
    schemas: { [legacy.schema_id]: read('anoncreds-schema') },
    credentialDefinitions: { [legacy.cred_def_id]: definition },
    revocationRegistryDefinitions: { [legacy.rev_reg_id]: registry },
    revocationStatusLists: [read('anoncreds-revocation-status-list')],
    tails: {
      [registry.value.tailsHash]: require('node:fs').readFileSync(
        vectorPath('outside-w3c', 'anoncreds-tails-file'),
        'base64',
      ),
    },
  })
  const proven = {
    verified: true,
    groups: {
      attr2_referent: { name: { status: 'revealed' }, height: { status: 'revealed', value: '175' } },
    },
    credentials: [{ revocation: { status: 'not-revoked', at: 13, listTimestamp: 12 } }],
  }

  test('the presentation verifies', async () => {
    expect(
      await new api.Verifier({ ledger }).verify({
        request,
        presentation: read('w3c-presentation-anoncreds'),
      }),
    ).toMatchObject(proven)
  })

  test.each(['w3c-credential-anoncreds', 'w3c-v2-credential-anoncreds', 'w3c-credential-anoncreds-eddsa'])(
    'a new one from %s verifies',
    async (name) => {
      const holder = new api.Holder({ ledger })
      const { linkSecret } = read('anoncreds-link-secret')
      const { credentialRequestMetadata: metadata } = read('anoncreds-credential-request')
      const credential = await api.W3cCredential.fromJSON(read(name)).accept({
        definition,
        metadata,
        linkSecret,
        registry,
      })
      const { credentialId } = await holder.importCredential({ credential, linkSecret })
      expect(wire((await holder.exportCredential({ credentialId })).credential)).toEqual(wire(credential))
      const presentation = await holder.present({ request, form: 'w3c-1.1' })
      expect(await new api.Verifier({ ledger }).verify({ request, presentation })).toMatchObject(proven)
    },
  )

  test('converting gives the same proof bytes', () => {
    const w3c = read('w3c-credential-anoncreds')
    const converted = api.W3cCredential.fromLegacy({
      credential: api.W3cCredential.fromJSON(w3c).toLegacy(),
      issuerId: w3c.issuer,
    })
    expect(converted.toJSON().proof).toEqual(w3c.proof)
  })
})
