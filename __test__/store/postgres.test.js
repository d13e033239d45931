const { once } = require('node:events')
const net = require('node:net')
const { inspect } = require('node:util')
const { Client, Pool } = require('pg')
const { migrate } = require('../../dist/store/postgres/schema')
const { contents, describePostgres, fails, newSchema, open, postgresUrl, sql } = require('./places')

const put = (id, more) => ({
  collection: 'c',
  id,
  value: `secret ${id}`,
  tags: [`secret tag ${id}`],
  ...more,
})

/** A relay to the test server, which can cut its connections, or cut one as a statement passes. */
async function startRelay() {
  const [url, sockets] = [new URL(postgresUrl), new Set()]
  const { hostname, port } = url
  const relay = { cutAt: undefined, cut: () => sockets.forEach((socket) => socket.destroy()) }
  const server = net.createServer((client) => {
    const upstream = net.connect(port, hostname)
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => {}))
    upstream.pipe(client)
    client.on('close', () => upstream.end())
    client.on('data', (bytes) => {
      upstream.write(bytes)
      if (!relay.cutAt || !bytes.includes(relay.cutAt)) return
      relay.cutAt = undefined
      client.destroy()
    })
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  url.host = `127.0.0.1:${server.address().port}`
  return Object.assign(relay, { url: url.href, close: () => (server.close(), relay.cut()) })
}

async function inTransaction(work) {
  const client = new Client(postgresUrl)
  await client.connect()
  try {
    await client.query('BEGIN')
    await work(async (text, values) => (await client.query(text, values)).rows)
    await client.query('COMMIT')
  } finally {
    await client.end()
  }
}

/** How many rows the server visits for the statement that a call sends. */
async function rowsRead(call) {
  const spy = jest.spyOn(Client.prototype, 'query')
  await call()
  const [text, values] = spy.mock.calls.at(-1)
  spy.mockRestore()
  const own = (node) => (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops']
  const total = (node) =>
    (node.Plans ?? []).reduce((sum, child) => sum + total(child), node['Relation Name'] ? own(node) : 0)
  const [{ 'QUERY PLAN': plans }] = await sql(`EXPLAIN (ANALYZE, FORMAT JSON) ${text}`, values)
  return total(plans[0].Plan)
}

describePostgres('PostgresStore', () => {
  let place, store, meta, records, tags
  beforeEach(async () => {
    place = newSchema()
    ;[meta, records, tags] = ['meta', 'records', 'tags'].map((name) => `${place.schema}.anoncreds_${name}`)
    store = await open(place)
    await store.commit([put('a'), put('b')])
  })

  test('the server sees no value and no tag', async () => {
    const rows = [...(await sql(`TABLE ${records}`)), ...(await sql(`TABLE ${tags}`))]
    expect(rows).toHaveLength(4)
    expect(rows.flatMap(Object.values).join()).not.toContain('secret')
  })

  test.each([
    [`id = 'z'`, 'c', 'z'],
    [`collection = 'd'`, 'd', 'a'],
    [`revision = 'other'`, 'c', 'a'],
    [`sealed = set_bit(sealed, 250, 1 - get_bit(sealed, 250))`, 'c', 'a'],
    [`sealed = ''`, 'c', 'a'],
  ])('a row does not open after SET %s', async (assignment, collection, id) => {
    await sql(`UPDATE ${records} SET ${assignment} WHERE id = 'a'`)
    await fails(store.get(collection, id), 'STORE_DAMAGED')
  })

  test('a tag that was moved to another record is noticed', async () => {
    await sql(`UPDATE ${tags} SET id = 'b'`)
    await fails(store.find('c', { tags: ['secret tag a'] }), 'STORE_DAMAGED')
  })

  test('a newer format is refused, also by a store that is already open', async () => {
    await sql(`UPDATE ${meta} SET version = 2`)
    const before = await sql(`SELECT * FROM ${meta}, ${records} ORDER BY id`)
    await fails(open(place), 'STORE_TOO_NEW')
    await fails(store.get('c', 'a'), 'STORE_TOO_NEW')
    await fails(store.commit([put('a')]), 'STORE_TOO_NEW')
    expect(await sql(`SELECT * FROM ${meta}, ${records} ORDER BY id`)).toEqual(before)
  })

  test('records whose header is gone are not taken for a new store', async () => {
    for (const loss of [`DELETE FROM ${meta}`, `DROP TABLE ${meta}`]) {
      await sql(loss)
      await fails(open(place), 'STORE_DAMAGED')
    }
  })

  test('a later migration runs once, and a failed one changes nothing', async () => {
    const [{ header }] = await sql(`TABLE ${meta}`)
    const steps = [
      () => 'the first step is done',
      () => `ALTER TABLE ${records} ADD note text DEFAULT 'migrated'`,
    ]
    const run = (list) => inTransaction((query) => migrate(query, place.schema, header, list))
    await expect(run([...steps, () => 'not SQL'])).rejects.toThrow('syntax')
    expect(await contents(store)).toEqual([put('a'), put('b')])
    await Promise.all([run(steps), run(steps)])
    expect(await sql(`SELECT DISTINCT version, note FROM ${meta}, ${records}`)).toEqual([
      { version: 2, note: 'migrated' },
    ])
  })

  test('a lock delays writes up to the limit, and reads not at all', async () => {
    const hasty = await open(place, { timeoutMs: 1000 })
    await inTransaction(async (query) => {
      await query(`LOCK TABLE ${meta} IN EXCLUSIVE MODE`)
      await fails(hasty.commit([put('c')]), 'STORE_BUSY')
      expect(await contents(hasty)).toEqual([put('a'), put('b')])
    })
    expect(await hasty.commit([put('c')])).toBe(true)
  })

  test('a call that gets no connection, because all are in use, is told to try again', async () => {
    const single = await open(
      { ...place, connection: { connectionString: postgresUrl, max: 1 } },
      { timeoutMs: 1000 },
    )
    await single.readSnapshot(
      () => {},
      () => fails(single.get('c', 'a'), 'STORE_BUSY'),
    )
    expect(await single.get('c', 'a')).toMatchObject({ id: 'a' })
  })

  test("the server's defaults cannot weaken a condition", async () => {
    const options =
      '-c default_transaction_isolation=serializable -c standard_conforming_strings=off -c bytea_output=escape'
    const racer = await open({ ...place, connection: { connectionString: postgresUrl, options } })
    const race = Array.from({ length: 8 }, () => racer.commit([put('c\\\0', { ifRevision: null })]))
    expect((await Promise.all(race)).filter(Boolean)).toHaveLength(1)
    expect(await racer.find('c', { tags: ['secret tag c\\\0'] })).toMatchObject([{ id: 'c\\\0' }])
  })

  test('dropped connections are replaced, and a commit in doubt says so', async () => {
    const relay = await startRelay()
    try {
      const relayed = await open({ ...place, connection: relay.url })
      await Promise.all(['a', 'b', 'c'].map((id) => relayed.get('c', id)))
      relay.cut()
      expect(await relayed.commit([put('c')])).toBe(true)

      relay.cutAt = 'WITH untagged'
      await fails(relayed.commit([put('d')]), 'STORE_UNAVAILABLE')
      expect(await relayed.commit([put('d', { ifRevision: null })])).toBe(true)

      relay.cutAt = 'COMMIT\0'
      await expect(relayed.commit([put('e')])).rejects.toThrow('may or may not have been committed')
      expect(await relayed.commit([put('e', { ifRevision: null })])).toBe(false)

      relay.close()
      await fails(relayed.get('c', 'a'), 'STORE_UNAVAILABLE')
    } finally {
      relay.close()
    }
  })

  test('a standby is refused at open, and by every call after a failover', async () => {
    const { query } = Client.prototype
    const asStandby = jest.spyOn(Client.prototype, 'query').mockImplementation(function (text, values) {
      return query.call(this, text.replace('pg_is_in_recovery()', 'true'), values)
    })
    try {
      const calls = [
        () => open(place),
        () => store.get('c', 'a'),
        () => store.find('c', { tags: ['t'] }),
        () => store.collections(),
        () => store.commit([put('failover')]),
      ]
      for (const call of calls) await expect(call()).rejects.toThrow('is a standby')
    } finally {
      asStandby.mockRestore()
    }
    expect(await store.get('c', 'failover')).toBeUndefined()
  })

  test('a refused password is not repeated', async () => {
    const url = Object.assign(new URL(postgresUrl), { username: 'no_such_role', password: 'hunter2' })
    const error = await open({ ...place, connection: url.href }).catch((error) => error)
    expect(error.code).toBe('STORE_UNAVAILABLE')
    expect(inspect(error, { depth: 9 })).not.toContain('hunter2')
  })

  test("libpq's form of settings is refused before it reaches the driver", async () => {
    const connect = jest.spyOn(Pool.prototype, 'connect').mockRejectedValue(new Error('It was reached'))
    const text = 'host=127.0.0.1 password=hunter2'
    try {
      for (const connection of [text, { connectionString: text }])
        await fails(open({ ...place, connection }), 'INVALID_ARGUMENT')
    } finally {
      connect.mockRestore()
    }
  })

  test('refuses a schema name that is not plain, and a pool as settings', async () => {
    for (const schema of ['a"b', 'a\n', 'Upper', 'pg_x', 'x'.repeat(64), ''])
      await fails(open({ ...place, schema }), 'INVALID_ARGUMENT')
    const pool = Object.assign(new Pool({ connectionString: postgresUrl }), { connectionString: postgresUrl })
    await fails(open({ ...place, connection: pool }), 'INVALID_ARGUMENT')
  })

  test('a search reads few rows of a large collection, with or without statistics', async () => {
    const tagsOf = (n) => (n < 2 ? ['all', 'rare'] : ['all'])
    await store.commit(Array.from({ length: 6000 }, (_, n) => put(`n${1000 + n}`, { tags: tagsOf(n) })))
    for (const statistics of ['SELECT', `ANALYZE ${records}, ${tags}`]) {
      await sql(statistics)
      expect(await rowsRead(() => store.find('c', { tags: ['all', 'rare'], descending: true }))).toBeLessThan(
        20,
      )
      expect(await rowsRead(() => store.find('c', { tags: ['all'], limit: 100 }))).toBeLessThan(210)
      expect(await rowsRead(() => store.find('c', { limit: 100 }))).toBeLessThan(110)
    }
  })
})
