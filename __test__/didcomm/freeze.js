// Writes a fixture of exchanges that stopped halfway: `node __test__/didcomm/freeze.js exchanges-v2`.
// Run it once for each new version of those records. A released fixture is never made again.
const { mkdirSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')

globalThis.afterAll = (close) => process.once('beforeExit', close)
const { ISSUING, writeAck } = require('../../dist/didcomm/wire/message')
const { give, makeParties } = require('../support/parties')
const { Phone } = require('./phone')
const { ADA, network, startSite, walletOf } = require('./support')

/** The envelope of a message, which is kept back. */
async function unsent(phone, message) {
  let envelope
  phone.transport = async (_, { body }) => ((envelope = body), new Response())
  await phone.post(message)
  return envelope
}

async function freeze(path) {
  const parties = await makeParties()
  const { holder, ledger, schemaId, definitionId } = parties
  await give(parties, ADA)
  const { agent, store, server } = await startSite(parties, {
    network: { ...network, lookup: async () => [] },
  })
  const offer = () => agent.offer({ definitionId, values: ADA })

  const halfway = []
  for (const connect of [false, true]) {
    const asked = await agent.ask({ from: { definitionId }, reveal: ['name'], connect })
    const phone = await (await Phone.scan(asked, { holder })).connect()
    halfway.push({ id: asked.id, envelope: await unsent(phone, await phone.answer()) })
  }
  const [issued, undelivered] = [await offer(), await offer()]
  const phone = await Phone.scan(issued, { holder })
  await phone.post(await phone.answer())
  halfway.push({ id: issued.id, envelope: await unsent(phone, writeAck(ISSUING, phone.thread)) })
  const distant = await Phone.scan(undelivered, { holder, endpoint: 'https://wallet.test/' })
  await distant.post(await distant.answer())
  const invitation = await (await fetch((await offer()).url)).text()
  const url = `didcomm://invite?oob=${Buffer.from(invitation).toString('base64url')}`
  const opened = { url, id: (await walletOf(parties, { store }).open({ url })).id }
  await Promise.all([agent.close(), server.close()])

  const records = []
  for (const collection of await store.collections())
    for (const { id, value, tags } of await store.find(collection))
      records.push({ collection, id, value, tags })
  const published = {
    schemas: { [schemaId]: await ledger.getSchema(schemaId) },
    credentialDefinitions: { [definitionId]: await ledger.getDefinition(definitionId) },
  }
  const known = { frozenAt: Date.now(), published, halfway, undelivered: undelivered.id, opened, records }
  mkdirSync(join(path, '..'), { recursive: true })
  writeFileSync(path, `${JSON.stringify(known)}\n`)
}

freeze(join(__dirname, '..', 'fixtures', 'didcomm', `${process.argv[2]}.json`))
