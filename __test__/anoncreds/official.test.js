// Live against the official anoncreds-rs build: every mix of ours and theirs as issuer, holder and verifier.
const { join } = require('node:path')
const api = require('anoncreds-napi')
const { describeWithPeer, requireOfficial } = require('../support/outside')
const { scratchFolder, wire } = require('../support/world')

const issuerId = 'did:example:issuer'
const [schemaId, definitionId, registryId] = ['schema', 'definition', 'registry'].map(
  (kind) => `${issuerId}/${kind}`,
)
const schema = { issuerId, name: 'identity', version: '1.0', attrNames: ['Full Name', 'age', 'zip'] }
const values = { 'Full Name': '小林 Ada', age: '28', zip: '00501' }
const SIZE = 6

// Each side speaks plain JSON, so nothing but the wire form passes between them.
const ours = {
  async keys(revocable) {
    const { definition, privateKey, keyProof } = await api.CredentialDefinition.create({
      issuerId,
      schemaId,
      schema,
      revocable,
    })
    return wire({ definition, privateKey: privateKey.export(), keyProof })
  },
  async registry({ definition }, tailsDirectory, byDefault) {
    const { registry, privateKey, tails } = await api.RevocationRegistryDefinition.create({
      definitionId,
      definition,
      tag: '1',
      size: SIZE,
      tailsDirectory,
    })
    const issuance = byDefault ? 'by-default' : 'on-demand'
    const list = await api.RevocationStatusList.create({
      registryId,
      definition,
      registry,
      privateKey,
      issuance,
      timestamp: 10,
    })
    return wire({ registry, privateKey: privateKey.export(), tailsPath: tails.path, list })
  },
  async update({ definition }, { registry, privateKey }, list, changes) {
    return wire(
      await api.RevocationStatusList.fromJSON(list).update({ definition, registry, privateKey, ...changes }),
    )
  },
  offer: ({ keyProof }) => wire(api.CredentialOffer.create({ schemaId, definitionId, keyProof })),
  async request(definition, offer, linkSecret) {
    const { request, metadata } = await api.CredentialRequest.create({ definition, offer, linkSecret })
    return wire({ request, metadata: metadata.export() })
  },
  async issue({ definition, privateKey }, offer, request, place, w3c) {
    const revocation = place && {
      registry: place.registry,
      privateKey: place.privateKey,
      statusList: place.list,
      index: 2,
    }
    return wire(
      await (w3c ? api.W3cCredential : api.Credential).issue({
        definition,
        privateKey,
        offer,
        request,
        values,
        revocation,
      }),
    )
  },
  accept: async (credential, settings, w3c) =>
    wire(await (w3c ? api.W3cCredential : api.Credential).fromJSON(credential).accept(settings)),
  async state(credential, definition, { registry, tailsPath }, statusList) {
    const tails = await api.TailsFile.open({ path: tailsPath, registry })
    return wire(await api.RevocationState.create({ credential, definition, registry, statusList, tails }))
  },
  async present({ request, credential, definition, linkSecret, state, registry }, w3c) {
    const credentials = [
      {
        credential,
        definition,
        reveal: ['name', 'group'],
        prove: ['adult', 'young'],
        revocation: state && { state, registry },
      },
    ]
    return wire(
      await (w3c ? api.W3cPresentation : api.Presentation).create({ request, linkSecret, credentials }),
    )
  },
  async verify({ request, presentation, definition, registry, list, policy }) {
    const ledger = api.MemoryLedger.fromJSON({
      schemas: { [schemaId]: schema },
      credentialDefinitions: { [definitionId]: definition },
      ...(registry && {
        revocationRegistryDefinitions: { [registryId]: registry },
        revocationStatusLists: [list],
      }),
    })
    return (await api.verifyPresentation({ request, presentation, ledger, ...policy })).verified
  },
}

function officialSide() {
  const lib = requireOfficial()
  const json = (object) => object.toJson()
  return {
    keys(supportRevocation) {
      const made = lib.CredentialDefinition.create({
        issuerId,
        schemaId,
        schema,
        tag: 'default',
        signatureType: 'CL',
        supportRevocation,
      })
      return {
        definition: json(made.credentialDefinition),
        privateKey: json(made.credentialDefinitionPrivate),
        keyProof: json(made.keyCorrectnessProof),
      }
    },
    registry({ definition: credentialDefinition }, tailsDirectoryPath, issuanceByDefault) {
      const common = { credentialDefinition, issuerId }
      const made = lib.RevocationRegistryDefinition.create({
        ...common,
        credentialDefinitionId: definitionId,
        tag: '1',
        revocationRegistryType: 'CL_ACCUM',
        maximumCredentialNumber: SIZE,
        tailsDirectoryPath,
      })
      const list = lib.RevocationStatusList.create({
        ...common,
        ...made,
        revocationRegistryDefinitionId: registryId,
        issuanceByDefault,
        timestamp: 10,
      })
      const registry = json(made.revocationRegistryDefinition)
      return {
        registry,
        privateKey: json(made.revocationRegistryDefinitionPrivate),
        tailsPath: join(tailsDirectoryPath, registry.value.tailsHash),
        list: json(list),
      }
    },
    update({ definition }, { registry, privateKey }, current, { issue, revoke, timestamp }) {
      const list = lib.RevocationStatusList.fromJson(current)
      list.update({
        credentialDefinition: definition,
        revocationRegistryDefinition: registry,
        revocationRegistryDefinitionPrivate: privateKey,
        issued: issue,
        revoked: revoke,
        timestamp,
      })
      return json(list)
    },
    offer: ({ keyProof }) =>
      json(
        lib.CredentialOffer.create({
          schemaId,
          credentialDefinitionId: definitionId,
          keyCorrectnessProof: keyProof,
        }),
      ),
    request(credentialDefinition, credentialOffer, linkSecret) {
      const made = lib.CredentialRequest.create({
        credentialDefinition,
        credentialOffer,
        linkSecret,
        linkSecretId: 'main',
        entropy: 'entropy',
      })
      return { request: json(made.credentialRequest), metadata: json(made.credentialRequestMetadata) }
    },
    issue({ definition, privateKey }, credentialOffer, credentialRequest, place, w3c) {
      const revocationConfiguration =
        place &&
        new lib.CredentialRevocationConfig({
          registryDefinition: lib.RevocationRegistryDefinition.fromJson(place.registry),
          registryDefinitionPrivate: lib.RevocationRegistryDefinitionPrivate.fromJson(place.privateKey),
          statusList: lib.RevocationStatusList.fromJson(place.list),
          registryIndex: 2,
        })
      const settings = {
        credentialDefinition: definition,
        credentialDefinitionPrivate: privateKey,
        credentialOffer,
        credentialRequest,
        attributeRawValues: values,
        revocationConfiguration,
      }
      return json((w3c ? lib.W3cCredential : lib.Credential).create(settings))
    },
    accept(credential, { definition, metadata, linkSecret, registry }, w3c) {
      const settings = {
        credentialDefinition: definition,
        credentialRequestMetadata: metadata,
        linkSecret,
        revocationRegistryDefinition: registry,
      }
      return json((w3c ? lib.W3cCredential : lib.Credential).fromJson(credential).process(settings))
    },
    state(_credential, _definition, { registry, tailsPath }, list) {
      const revocationRegistryDefinition = lib.RevocationRegistryDefinition.fromJson(registry)
      return json(
        lib.CredentialRevocationState.create({
          revocationRegistryDefinition,
          revocationStatusList: lib.RevocationStatusList.fromJson(list),
          revocationRegistryIndex: 2,
          tailsPath,
        }),
      )
    },
    present({ request, credential, definition, linkSecret, state }, w3c) {
      return json(
        (w3c ? lib.W3cPresentation : lib.Presentation).create({
          presentationRequest: request,
          credentials: [{ credential, revocationState: state, timestamp: state?.timestamp }],
          credentialsProve: ['name', 'group', 'adult', 'young'].map((referent) => ({
            entryIndex: 0,
            referent,
            isPredicate: referent in request.requested_predicates,
            reveal: true,
          })),
          selfAttest: {},
          linkSecret,
          schemas: { [schemaId]: schema },
          credentialDefinitions: { [definitionId]: definition },
        }),
      )
    },
    verify({ request, presentation, definition, registry, list }, w3c) {
      return (w3c ? lib.W3cPresentation : lib.Presentation).fromJson(presentation).verify({
        presentationRequest: request,
        schemas: { [schemaId]: schema },
        credentialDefinitions: { [definitionId]: definition },
        ...(registry && {
          revocationRegistryDefinitions: { [registryId]: registry },
          revocationStatusLists: [list],
        }),
      })
    },
  }
}

describeWithPeer('official')('against the official build', () => {
  const sides = { ours, theirs: officialSide() }
  const folder = scratchFolder()
  const made = new Map()
  const keysOf = (side, revocable) =>
    made.get(side + revocable) ??
    made.set(side + revocable, sides[side].keys(revocable)).get(side + revocable)

  // The official build cannot make a witness afresh for a registry issued on demand.
  const flows = Object.keys(sides).flatMap((issuer) =>
    Object.keys(sides).flatMap((holder) =>
      ['none', 'by default', ...(holder === 'ours' ? ['on demand'] : [])].flatMap((revocation) =>
        ['legacy', 'w3c'].map((form) => [issuer, holder, revocation, form]),
      ),
    ),
  )

  test.each(flows)(
    'issuer %s, holder %s, revocation %s, %s form, and both verifiers',
    async (issuerName, holderName, revocation, form) => {
      const [issuer, holder, w3c] = [sides[issuerName], sides[holderName], form === 'w3c']
      const keys = await keysOf(issuerName, revocation !== 'none')
      const { definition } = keys
      const place =
        revocation === 'none' ? undefined : await issuer.registry(keys, folder, revocation === 'by default')
      const registry = place?.registry

      const linkSecret = api.LinkSecret.create().export()
      const offer = issuer.offer(keys)
      const asked = await holder.request(definition, offer, linkSecret)
      const issued = await issuer.issue(keys, offer, asked.request, place, w3c)
      const credential = await holder.accept(
        issued,
        { definition, metadata: asked.metadata, linkSecret, registry },
        w3c,
      )

      const list =
        place &&
        (await issuer.update(keys, place, place.list, { issue: [1, 2, 5], revoke: [3], timestamp: 20 }))
      const restrictions = [{ cred_def_id: definitionId }]
      const request = wire(
        api.PresentationRequest.create({
          requested_attributes: {
            name: { name: 'Full Name', restrictions },
            group: { names: ['zip', 'Full Name'] },
          },
          requested_predicates: {
            adult: { name: 'age', p_type: '>=', p_value: 18, restrictions },
            young: { name: 'age', p_type: '<', p_value: 29 },
          },
          non_revoked: place && { from: 20, to: 20 },
          same_credential: [['name', 'adult']],
        }),
      )
      const state = place && (await holder.state(credential, definition, place, list))
      const presentation = await holder.present(
        { request, credential, definition, linkSecret, state, registry },
        w3c,
      )

      const verdicts = (change) =>
        Promise.all(
          Object.values(sides).map((side) =>
            side.verify({ request, presentation, definition, registry, list, ...change }, w3c),
          ),
        )
      expect(await verdicts()).toEqual([true, true])
      const isTight = !place || (holderName === 'ours' && process.env.ANONCREDS_ENGINE !== 'reference')
      const policy = { requireTightRevocation: true }
      expect(await ours.verify({ request, presentation, definition, registry, list, policy })).toBe(isTight)
      expect(await verdicts({ request: { ...request, nonce: '1' } })).toEqual([false, false])
      if (place)
        expect(
          await verdicts({ list: await issuer.update(keys, place, list, { revoke: [2], timestamp: 20 }) }),
        ).toEqual([false, false])
    },
  )

  test("each side's private keys work on the other", async () => {
    for (const [maker, user] of [
      ['ours', sides.theirs],
      ['theirs', ours],
    ]) {
      const keys = await keysOf(maker, true)
      const place = await sides[maker].registry(keys, folder, true)
      const linkSecret = api.LinkSecret.create().export()
      const offer = user.offer(keys)
      const { request, metadata } = await ours.request(keys.definition, offer, linkSecret)
      const issued = await user.issue(keys, offer, request, place)
      const credential = await sides[maker].accept(issued, {
        definition: keys.definition,
        metadata,
        linkSecret,
        registry: place.registry,
      })
      expect(credential.values.zip).toEqual({ raw: '00501', encoded: '501' })
    }
  })
})
