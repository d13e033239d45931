const { readdirSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const api = require('anoncreds-napi')
const { give, makeParties, wrapLedger } = require('../support/parties')
const { scratchFolder, wire, withCode } = require('../support/world')

const folder = scratchFolder()
let parties, cards, holder, verifier, from, older, newer, card
beforeAll(async () => {
  parties = await makeParties({ attributes: ['Given Name', 'age', 'born_dateint'] })
  ;({ holder, verifier } = parties)
  from = { definitionId: parties.definitionId }
  const schemaId = await parties.issuer.publishSchema({ name: 'card', version: '2.0', attributes: ['level'] })
  cards = {
    ...parties,
    definitionId: await parties.issuer.publishDefinition({ schemaId, revocable: true, registrySize: 32 }),
  }
  older = await give(parties, { givenname: 'Ada', age: 28, born_dateint: new Date('1998-05-01') })
  newer = await give(parties, { 'Given Name': 'Bo', age: '009', born_dateint: 20170101 }, 'w3c-2.0')
  card = await give(cards, { level: 3 })
})

async function exchange(asked, choices, by = holder) {
  const request = await verifier.request(asked)
  return verifier.verify({ request, presentation: wire(await by.present({ request, ...choices })) })
}
const idsOf = (held) => held.map(({ credentialId }) => credentialId)

describe('searching', () => {
  test.each([
    [{}, () => [card, newer, older]],
    [{ schema_name: 'identity' }, () => [newer, older]],
    [{ 'attr::GivenName::value': 'Ada' }, () => [older]],
    [{ 'attr::age::value': '9' }, () => [newer]],
    [{ 'attr::age::value': { $gt: '10' } }, () => [older]],
    [{ 'attr::given name::value': { $like: 'B%' } }, () => [newer]],
    [{ $not: { 'attr::age::marker': '1' } }, () => [card]],
    [
      [{ schema_version: '2.0' }, { 'attr::age::value': '28' }, { 'attr::level::marker': '1' }],
      () => [card, older],
    ],
    [{ issuer_id: { $in: [] } }, () => []],
  ])('%j', async (query, expected) => expect(idsOf(await holder.list({ query }))).toEqual(idsOf(expected())))

  test('a predicate that few credentials meet finds them all, without reading the rest', async () => {
    const store = new api.MemoryStore()
    const own = { ...parties, holder: new api.Holder({ ledger: parties.ledger, store }) }
    const withAge = (age) => give(own, { givenname: 'Cy', age, born_dateint: 19000101 })
    const [debtor, senior, elder] = [await withAge(-3), await withAge(65), await withAge(70_000)]
    const { credentialId } = await withAge(30)
    const { value, tags } = await store.get('holder.credentials', credentialId)
    const copies = Array.from({ length: 500 }, (_, count) => `f${String(count).padStart(31, '0')}`)
    await store.commit(
      copies.map((id) => ({
        collection: 'holder.credentials',
        id,
        value: value.replace(credentialId, id),
        tags,
      })),
    )
    const find = jest.spyOn(store, 'find')
    for (const [predicate, expected] of [
      [
        ['age', '>=', 65],
        [elder, senior],
      ],
      [['age', '>', 65], [elder]],
      [['age', '<', 30], [debtor]],
      [['age', '<', -3], []],
    ]) {
      find.mockClear()
      const request = await verifier.request({
        from: [from, { issuerId: 'did:example:other' }],
        prove: [predicate],
      })
      const { referents } = await own.holder.preview({ request })
      expect(idsOf(referents[0].candidates)).toEqual(idsOf(expected))
      expect((await Promise.all(find.mock.results.map(({ value }) => value))).flat().length).toBeLessThan(100)
    }
  })

  test('a page at a time', async () => {
    expect(idsOf(await holder.list({ limit: 1, after: card.credentialId }))).toEqual([newer.credentialId])
  })
})

describe.each(['legacy', 'w3c-1.1', 'w3c-2.0'])('presenting in form %s', (form) => {
  test('it picks the newest credential that fits', async () => {
    expect((await exchange({ from, reveal: ['given name'] }, { form })).attributes['given name'].value).toBe(
      'Bo',
    )
    const adult = await exchange(
      { from, reveal: ['given name'], prove: [['born_dateint', '<=', new Date('2008-01-01')]] },
      { form },
    )
    expect(adult).toMatchObject({
      attributes: { 'given name': { value: 'Ada' } },
      predicates: { 'born_dateint <= 20080101': { bound: 20080101 } },
    })
  })

  test('several credentials, under labels', async () => {
    const credentials = {
      adult: {
        from,
        reveal: ['givenname'],
        prove: [
          ['age', '>=', 18],
          ['age', '<', 65],
        ],
      },
      child: { from, reveal: ['givenname'], prove: [['age', '<', 18]] },
      card: { from: { definitionId: cards.definitionId }, reveal: ['level'], notRevoked: true },
    }
    const result = await exchange({ credentials }, { form })
    expect(result.attributes).toMatchObject({
      'adult.givenname': { value: 'Ada' },
      'child.givenname': { value: 'Bo' },
      'card.level': { value: '3' },
    })
    expect(result.credentials[result.attributes['card.level'].credential].revocation.status).toBe(
      'not-revoked',
    )
  })

  test('one attribute from two credentials, as chosen', async () => {
    const asked = { requested_attributes: { a: { name: 'age' }, b: { name: 'age' } } }
    const { attributes } = await exchange(asked, {
      form,
      use: { a: older.credentialId, b: newer.credentialId },
    })
    expect([attributes.a.value, attributes.b.value].sort()).toEqual(['28', '9'])
  })

  test('a value both revealed and under a predicate takes two sub-proofs', async () => {
    const asked = {
      requested_attributes: { a: { name: 'level' } },
      requested_predicates: { a: { name: 'level', p_type: '>', p_value: 1 } },
    }
    expect((await exchange(asked, { form })).credentials).toHaveLength(2)
  })

  test('a withheld value is nowhere in it', async () => {
    const request = await verifier.request({ from, reveal: ['givenname', 'age'] })
    const presentation = await holder.present({
      request,
      form,
      withhold: ['givenname'],
      use: { age: older.credentialId },
    })
    expect(JSON.stringify(presentation)).not.toContain('"Ada"')
    expect((await verifier.verify({ request, presentation })).attributes).toMatchObject({
      givenname: { status: 'withheld' },
      age: { value: '28' },
    })
  })

  test("a restriction can be met by another referent's value, or by the registry", async () => {
    const requested_attributes = {
      a: { name: 'age', restrictions: { 'attr::givenname::value': 'Bo' } },
      b: { name: 'givenname' },
      c: { name: 'level', restrictions: { rev_reg_id: card.registryId } },
    }
    expect((await exchange({ requested_attributes }, { form })).attributes).toMatchObject({
      a: { value: '9' },
      c: { value: '3' },
    })
  })
})

test('self-attested values need an unrestricted referent', async () => {
  const selfAttested = { phone: '555' }
  const result = await exchange({ requested_attributes: { phone: { name: 'phone' } } }, { selfAttested })
  expect(result).toMatchObject({
    attributes: { phone: { status: 'self-attested', claimed: '555' } },
    credentials: [],
  })
  await expect(exchange({ from, reveal: ['phone'] }, { selfAttested })).rejects.toEqual(
    withCode('INVALID_ARGUMENT'),
  )
})

test('a misspelt withheld referent is an error, not a disclosure', () =>
  expect(exchange({ from, reveal: ['age'] }, { withhold: ['aeg'] })).rejects.toEqual(
    withCode('INVALID_ARGUMENT', 'aeg'),
  ))

test.each([
  [{ reveal: ['height'] }, /"height": the wallet has no credential/],
  [{ reveal: ['givenname'], prove: [['age', '>', 65]] }, /"age > 65": the value of "age" does not meet/],
  [{ prove: [['givenname', '>', 1]] }, /not a 32-bit integer/],
])('it says why it cannot answer %j', (asked, message) =>
  expect(exchange({ from, ...asked })).rejects.toEqual(withCode('CANNOT_PRESENT', message)),
)

test('a preview shows the candidates and exactly what would be disclosed', async () => {
  const request = await verifier.request({
    from,
    reveal: ['givenname', 'born_dateint'],
    prove: [['age', '>', 1]],
  })
  const preview = await holder.preview({ request, withhold: ['born_dateint'] })
  expect(preview.referents.map(({ candidates }) => idsOf(candidates))).toEqual(
    Array(3).fill(idsOf([newer, older])),
  )
  expect(preview.disclosures).toEqual([
    {
      credential: await holder.get({ credentialId: newer.credentialId }),
      revealed: { 'Given Name': 'Bo' },
      withheld: ['born_dateint'],
      predicates: [{ name: 'age', operator: '>', bound: 1 }],
      provesNotRevoked: false,
    },
  ])
  expect(new Set(Object.values(preview.use))).toEqual(new Set([newer.credentialId]))
  const impossible = await holder.preview({ request: await verifier.request({ from, reveal: ['height'] }) })
  expect(impossible).toMatchObject({
    canPresent: false,
    obstacles: [{ code: 'CANNOT_PRESENT', referent: 'height' }],
  })
})

test('accepting again is harmless, and a stranger to the request is refused', async () => {
  expect((await holder.accept({ request: card.request, credential: card.credential })).credentialId).toBe(
    card.credentialId,
  )
  await expect(holder.accept({ request: card.request, credential: older.credential })).rejects.toEqual(
    withCode('NOT_FOUND'),
  )
  const request = await holder.request({ offer: await parties.issuer.offer(from) })
  await expect(holder.accept({ request, credential: card.credential })).rejects.toEqual(withCode('MISMATCH'))
})

test('a credential moves to another wallet with its link secret only', async () => {
  const other = new api.Holder({ ledger: parties.ledger })
  const moved = await holder.exportCredential({ credentialId: older.credentialId })
  await expect(other.importCredential({ ...moved, linkSecret: api.LinkSecret.create() })).rejects.toEqual(
    withCode('INVALID_CREDENTIAL'),
  )
  const { credentialId } = await other.importCredential(moved)
  expect((await exchange({ from, reveal: ['age'] }, {}, other)).attributes.age.value).toBe('28')
  await other.remove({ credentialId })
  expect(await other.list()).toEqual([])
})

describe('revocation', () => {
  const asked = (notRevoked = true) => ({
    from: { definitionId: cards.definitionId },
    reveal: ['level'],
    notRevoked,
  })
  const revokeAnother = async () =>
    cards.issuer.revoke({
      revocationId: (await give({ ...cards, holder: new api.Holder({ ledger: cards.ledger }) }, { level: 0 }))
        .revocationId,
    })

  test('tails are fetched once, only when needed, and a bad file is never kept', async () => {
    const tailsDirectory = join(folder, 'tails')
    let [fetches, body] = [0, undefined]
    async function* getTails(registry) {
      fetches++
      yield* body ? [body] : cards.ledger.getTails(registry)
    }
    const own = new api.Holder({ ledger: wrapLedger(cards.ledger, { getTails }), tailsDirectory })
    await give({ ...cards, holder: own }, { level: 1 })
    expect([(await exchange(asked(), {}, own)).verified, fetches]).toEqual([true, 0])

    await revokeAnother()
    for (body of [Buffer.from('<html>'), Buffer.alloc(1 << 20)]) {
      await expect(exchange(asked(), {}, own)).rejects.toEqual(withCode('INVALID_TAILS'))
      expect(readdirSync(tailsDirectory)).toEqual([])
    }
    ;[fetches, body] = [0, undefined]
    const results = await Promise.all([1, 2, 3].map(() => exchange(asked(), {}, own)))
    expect([...results.map(({ verified }) => verified), fetches]).toEqual([true, true, true, 1])

    await revokeAnother()
    writeFileSync(join(tailsDirectory, readdirSync(tailsDirectory)[0]), 'damaged')
    expect([(await exchange(asked(), {}, own)).verified, fetches]).toEqual([true, 2])
  })

  test('a revoked credential is passed over, named plainly, and still good for an earlier time', async () => {
    const own = new api.Holder({ ledger: cards.ledger })
    const [first, second] = [
      await give({ ...cards, holder: own }, { level: 1 }),
      await give({ ...cards, holder: own }, { level: 2 }),
    ]
    const earlier = new Date()
    await cards.issuer.revoke({ revocationId: second.revocationId })
    expect((await exchange(asked(), {}, own)).attributes.level.value).toBe('1')
    await cards.issuer.revoke({ revocationId: first.revocationId })
    await expect(exchange(asked(), {}, own)).rejects.toEqual(withCode('CREDENTIAL_REVOKED', 'is revoked'))
    expect((await exchange(asked(earlier), {}, own)).attributes.level.value).toBe('2')
    expect((await exchange(asked(false), {}, own)).credentials[0].revocation).toEqual({
      status: 'not-checked',
    })
  })
})
