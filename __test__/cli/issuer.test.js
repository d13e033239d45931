const { join } = require('node:path')
const api = require('anoncreds-napi')
const { describePostgres, newSchema, open } = require('../store/places')
const { give } = require('../support/parties')
const { workspace } = require('./support')

const { cwd, key, run, succeed, write } = workspace()
const json = async (args, options) => JSON.parse(await succeed([...args, '--json'], options))

async function libraryIssuer(id, store, ledger) {
  const issuer = new api.Issuer({ id, ledger, store })
  const schemaId = await issuer.publishSchema({ name: 'degree', version: '1', attributes: ['name'] })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 20 })
  return { issuer, schemaId, definitionId, holder: new api.Holder({ ledger }) }
}

test("runs an issuer's whole life on a store that the library wrote", async () => {
  const [id, store] = ['did:web:uni.example', await open({ path: join(cwd, 'uni.db') }, { key })]
  const parties = await libraryIssuer(id, store, new api.DidWebLedger({ host: { issuerId: id, store } }))
  const { holder, schemaId, definitionId } = parties
  const uni = (...args) => json([...args, '--store=uni.db'])
  const earlier = await give(parties, { name: 'Zed' })

  write('class.csv', Buffer.from('Class of 2026\r\nNumber;Name\r\n17;Zoë\r\n18;Bo\r\n', 'latin1'))
  const offers = ['offers', definitionId, 'class.csv', '--reference-column=number']
  expect((await run([...offers, '--store=uni.db'])).stderr).toMatch(/Line 3 is not UTF-8.*--encoding/)
  const lines = (await succeed([...offers, '--encoding=windows-1252', '--store=uni.db'])).split('\n')
  const request = await holder.request({ offer: JSON.parse(lines[0]).offer })
  const { credential, revocationId } = await uni(
    'issue',
    write('request.json', request),
    '--offer',
    write('offer.json', lines[0]),
  )
  const { credentialId } = await holder.accept({ request, credential })
  expect(await uni('cancel', '--reference=18')).toEqual({ cancelled: 1 })

  await uni('retire', definitionId)
  await uni('revoke', '--reference=17')
  expect(await holder.isRevoked({ credentialId })).toBe(true)
  expect(await uni('list', 'issued', '--where', 'name=Zoë')).toMatchObject([
    { revocationId, reference: '17', revoked: true },
  ])
  const [, after] = /--after (\w+)/.exec((await run('list issued --limit 1 --store uni.db')).stderr)
  expect(await uni('list', 'issued', '--after', after)).toMatchObject([
    { revocationId: earlier.revocationId },
  ])
  expect(await uni('list', 'schemas')).toMatchObject([{ schemaId }])
  expect(await uni('list', 'definitions')).toMatchObject([{ definitionId, retired: true }])
})

test('works with any id, a ledger in another store, and several issuers in one', async () => {
  const [store, published] = await Promise.all(
    ['many.db', 'ledger.db'].map((name) => open({ path: join(cwd, name) }, { key })),
  )
  const ledger = new api.StoreLedger({ store: published })
  const parties = await libraryIssuer('did:example:city', store, ledger)
  await new api.Issuer({ id: 'did:example:club', ledger, store }).publishSchema({
    name: 'a',
    version: '1',
    attributes: ['a'],
  })
  const { revocationId, credentialId } = await give(parties, { name: 'Ada' })
  const revoke = `revoke ${revocationId} --store many.db`
  expect((await run(revoke)).stderr).toMatch(/several issuers.*did:example:city.*did:example:club/)
  expect((await run(`${revoke} --issuer did:example:city`)).status).toBe(2)
  await succeed(`${revoke} --issuer did:example:city --ledger-store ledger.db`)
  expect(await parties.holder.isRevoked({ credentialId })).toBe(true)
})

describePostgres('on PostgreSQL', () => {
  test('recovers, and never prints the password', async () => {
    const place = newSchema()
    const store = await open(place, { key })
    const parties = await libraryIssuer('did:example:city', store, new api.StoreLedger({ store }))
    const before = await give(parties, { name: 'Ada' })
    const url = new URL(place.connection)
    url.password ||= 'hunter2'
    url.searchParams.set('schema', place.schema)
    const { registryIds } = await json(['recover', '--ids', write('ids.txt', `${before.revocationId}\r\n`)], {
      env: { ANONCREDS_STORE: url.href },
    })
    // The process that was running all along has moved too.
    expect([(await give(parties, { name: 'Bo' })).registryId]).toEqual(registryIds)
    expect(registryIds).not.toContain(before.registryId)

    const empty = newSchema()
    await open(empty, { key })
    url.searchParams.set('schema', empty.schema)
    const { stderr } = await run(['recover', '--store', url.href])
    expect(stderr).toMatch(/postgres:.*is not an issuer's store/)
    expect(stderr).not.toContain(url.password)
  })
})
