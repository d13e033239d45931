const { randomBytes } = require('node:crypto')
const { retryOnConflict } = require('../../dist/store/records')
const { seeded } = require('../support/random')
const { contents, describeEveryStore, fails } = require('./places')

const put = (id, value = 'v', more = {}) => ({ collection: 'c', id, value, ...more })
const ids = (records) => records.map(({ id }) => id)
const byUtf8 = (left, right) => Buffer.compare(Buffer.from(left), Buffer.from(right))
const AWKWARD = [
  '',
  '\0',
  'a',
  'a\0',
  'a\0b',
  'A',
  'b',
  "'); --",
  '%_\\',
  '{"x"}',
  'é',
  'e\u0301',
  '\ufeffx',
  '\uffff',
  '😀',
]

describeEveryStore('the contract', (newStore) => {
  let store
  beforeEach(async () => (store = await newStore()))

  test('writes, replaces and deletes', async () => {
    expect([await store.get('c', 'a'), await store.find('c'), await store.commit([])]).toEqual([
      undefined,
      [],
      true,
    ])
    await store.commit([put('a', 'one', { tags: ['y', 'x', 'y'] }), put('a', 'apart', { collection: 'b' })])
    expect(await store.get('c', 'a')).toEqual({
      id: 'a',
      value: 'one',
      tags: ['y', 'x'],
      revision: expect.any(String),
    })
    await store.commit([put('a', 'two')])
    expect(await store.get('c', 'a')).toMatchObject({ value: 'two', tags: [] })
    expect([await store.find('c', { tags: ['x'] }), await store.collections()]).toEqual([[], ['b', 'c']])
    expect(await store.commit([put('a', null), put('never', null)])).toBe(true)
    expect([await store.get('c', 'a'), await store.collections()]).toEqual([undefined, ['b']])
  })

  test('keeps any text as it is, in the order of its bytes', async () => {
    const sorted = [...AWKWARD].sort(byUtf8)
    await store.commit(AWKWARD.map((text) => put(text, text, { tags: [text] })))
    expect(ids(await store.find('c'))).toEqual(sorted)
    for (const text of AWKWARD) {
      expect(await store.get('c', text)).toMatchObject({ id: text, value: text, tags: [text] })
      expect(ids(await store.find('c', { tags: [text] }))).toEqual([text])
    }
    await store.commit(sorted.slice(1).map((collection) => put('a', 'v', { collection })))
    expect(await store.collections()).toEqual([...sorted.slice(1), 'c'].sort(byUtf8))
  })

  test('never repeats a revision', async () => {
    const revisions = new Set()
    for (const value of ['v', 'v', null, 'v']) {
      await store.commit([put('a', value)])
      revisions.add((await store.get('c', 'a'))?.revision)
    }
    expect(revisions.size).toBe(4)
  })

  test.each([1, 300])('drops %i changes when a later condition fails', async (count) => {
    await store.commit([put('a', 'old')])
    const { revision } = await store.get('c', 'a')
    const others = Array.from({ length: count }, (_, n) => put(`other ${n}`, 'v', { tags: ['t'] }))
    for (const failing of [
      put('a', 'new', { ifRevision: null }),
      put('a', 'new', { ifRevision: '' }),
      put('a', null, { ifRevision: `${revision}\0` }),
      put('absent', 'new', { ifRevision: revision }),
    ])
      expect(await store.commit([...others, failing])).toBe(false)
    expect(await contents(store)).toEqual([put('a', 'old', { tags: [] })])
    expect(await store.commit([...others, put('a', 'new', { ifRevision: revision })])).toBe(true)
    expect(await store.find('c', { tags: ['t'] })).toHaveLength(count)
    expect(await store.find('c', { limit: 200, descending: true })).toHaveLength(Math.min(count + 1, 200))
  })

  test('lets one of many racing writers create a record', async () => {
    const race = Array.from({ length: 12 }, (_, n) =>
      store.commit([put('a', String(n), { ifRevision: null })]),
    )
    const winners = (await Promise.all(race)).flatMap((won, n) => (won ? String(n) : []))
    expect(winners).toEqual([(await store.get('c', 'a')).value])
  })

  test('loses no update among writers who name records in opposite orders', async () => {
    const increment = (names) =>
      retryOnConflict(async () => {
        const records = await Promise.all(names.map((name) => store.get('c', name)))
        const next = (record) => String(Number(record?.value ?? 0) + 1)
        return store.commit(
          names.map((name, n) => put(name, next(records[n]), { ifRevision: records[n]?.revision ?? null })),
        )
      })
    await Promise.all(Array.from({ length: 20 }, (_, n) => increment(n % 2 ? ['a', 'b'] : ['b', 'a'])))
    expect((await store.find('c')).map(({ value }) => value)).toEqual(['20', '20'])
  })

  test('answers seeded queries as a plain filter does', async () => {
    const { below, pick } = seeded('store contract')
    const anId = () => pick(AWKWARD) + pick(['', '0', '1', '\0'])
    const someTags = (odds) => ['p', 'q', 'r', 's'].filter(() => below(10) < odds)
    const model = new Map()
    for (let round = 0; round < 20; round++) {
      const changed = [...new Set(Array.from({ length: 10 }, anId))]
      const changes = changed.map((id) => put(id, below(5) ? `value ${round}` : null, { tags: someTags(6) }))
      await store.commit(changes)
      for (const { id, value, tags } of changes) model.set(id, { id, value, tags })
      for (let asked = 0; asked < 12; asked++) {
        const [above, under, limit] = [anId, anId, () => below(8)].map((make) =>
          below(3) ? undefined : make(),
        )
        const query = { tags: someTags(4), above, below: under, descending: below(2) === 0, limit }
        const expected = [...model.values()]
          .filter(({ value, tags }) => value !== null && query.tags.every((tag) => tags.includes(tag)))
          .filter(
            ({ id }) =>
              (above === undefined || byUtf8(id, above) > 0) &&
              (under === undefined || byUtf8(id, under) < 0),
          )
          .sort((left, right) => byUtf8(left.id, right.id) * (query.descending ? -1 : 1))
        expect(await store.find('c', query)).toMatchObject(expected.slice(0, limit))
      }
    }
  })

  test('holds records of megabytes', async () => {
    const values = [3, 1, 1, 1].map((size) => randomBytes(size << 19).toString('hex'))
    await store.commit(values.map((value, n) => put(String(n), value, { tags: ['big'] })))
    for (const query of [{}, { tags: ['big'] }])
      expect((await store.find('c', query)).map(({ value }, n) => value === values[n])).toEqual(
        values.map(() => true),
      )
  })

  test('takes the longest id, and treats impossible ids and tags as absent', async () => {
    const longest = randomBytes(1920).toString('base64').slice(1)
    await store.commit([put(longest, 'v', { tags: ['t'] }), put('\ufffd', 'v', { tags: ['\ufffd'] })])
    expect(ids(await store.find('c', { tags: ['t'] }))).toEqual([longest])
    expect([await store.get('c', `${longest}x`), await store.get('c', '\ud800')]).toEqual([
      undefined,
      undefined,
    ])
    expect(await store.find('c', { tags: ['\ud800'] })).toEqual([])
    await fails(store.commit([put(`${longest}x`)]), 'LIMIT_EXCEEDED')
  })

  test('refuses a bad commit whole', async () => {
    const bad = [
      put('a'),
      put('\ud800'),
      put('b', '\ud800'),
      put('b', 1),
      put('b', 'v', { tags: 't' }),
      put('b', 'v', { ifrevision: null }),
      { collection: 'c', id: 'b' },
    ]
    for (const change of bad) await fails(store.commit([put('a'), change]), 'INVALID_ARGUMENT')
    await fails(store.commit([put('a'), put('b', 'x'.repeat((32 << 20) + 1))]), 'LIMIT_EXCEEDED')
    for (const query of [{ limit: -1 }, { tag: 't' }, { above: 1 }])
      await fails(store.find('c', query), 'INVALID_ARGUMENT')
    expect(await store.collections()).toEqual([])
  })

  test('finishes calls under way when closed, and refuses later ones', async () => {
    const committed = store.commit([put('a')])
    await Promise.all([store.close(), store.close()])
    expect(await committed).toBe(true)
    for (const call of [
      () => store.get('c', 'a'),
      () => store.find('c'),
      () => store.commit([]),
      () => store.collections(),
    ])
      await fails(call(), 'STORE_CLOSED')
  })
})
