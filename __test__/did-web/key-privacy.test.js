const {
  auditDefinition,
  CombinedLedger,
  CredentialDefinition,
  DidWebLedger,
  DidWebvhLedger,
} = require('anoncreds-napi')
const webvh = require('../did-webvh/support')
const web = require('./support')

const { network } = web
const open = () =>
  new CombinedLedger({
    methods: { web: new DidWebLedger({ network }), webvh: new DidWebvhLedger({ network }) },
  })

const METHODS = [
  ['did:web', web.hostIssuer],
  ['did:webvh', webvh.hostIssuer],
]

test.each(METHODS)("a %s issuer's new key is proven to anyone who resolves it", async (_, hostIssuer) => {
  const host = await hostIssuer()
  const definitionId = await host.issuer.publishDefinition({ schemaId: host.schemaId })
  expect(await auditDefinition({ ledger: open(), definitionId })).toMatchObject({ proven: true })
  const { holder } = await web.issueTo(open(), host, definitionId)
  expect(await holder.list()).toMatchObject([{ definitionId, keyProven: true }])
})

test.each(METHODS)("a key's privacy proof is found beside its %s definition", async (_, hostIssuer) => {
  const { id: issuerId, schemaId, ledger, store, server } = await hostIssuer()
  const [{ value: secret }] = await store.find('issuer.identities')
  const publisher = await ledger.publisher({ issuerId, secret })
  const schema = await ledger.getSchema(schemaId)
  const { definition, privacyProof } = await CredentialDefinition.create({ issuerId, schemaId, schema })
  const [definitionId, remote] = [await publisher.publishDefinition(definition), open()]
  expect(await remote.getKeyPrivacyProof(definitionId)).toBeUndefined()

  await publisher.publishKeyPrivacyProof(privacyProof, definitionId)
  for (const one of [ledger, remote])
    expect((await one.getKeyPrivacyProof(definitionId)).toJSON()).toEqual(privacyProof.toJSON())
  expect(await remote.getKeyPrivacyProof(schemaId)).toBeUndefined()

  server.handler = (_, response) => response.end('{}')
  await expect(remote.getKeyPrivacyProof(definitionId)).rejects.toMatchObject({ code: 'LEDGER_UNAVAILABLE' })
})
