const { spawn, spawnSync } = require('node:child_process')
const { randomBytes } = require('node:crypto')
const { once } = require('node:events')
const fs = require('node:fs')
const { dirname, join } = require('node:path')
const { seeded } = require('../support/random')
const { withStore } = require('./open')
const { contents, fails, newFile, newFolder, open } = require('./places')

// Offsets in the header of any SQLite file.
const USER_VERSION = 60
const APPLICATION_ID = 68

const records = Array.from({ length: 60 }, (_, n) => {
  return { collection: 'c', id: `id ${100 + n}`, value: `secret value ${n}`, tags: ['secret tag'] }
})

async function closedStore() {
  const place = newFile()
  const store = await open(place)
  await store.commit(records)
  await store.close()
  return place
}

/** Each file beside a store, but for the index of the log, which SQLite rebuilds. */
function files({ path }) {
  const names = fs.readdirSync(dirname(path)).filter((name) => !name.endsWith('-shm'))
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(join(dirname(path), name), 'latin1')]))
}

test('a closed store is one file that shows no value and no tag', async () => {
  const found = files(await closedStore())
  expect(Object.keys(found)).toEqual(['store.db'])
  expect(found['store.db']).toContain('id 100')
  expect(found['store.db']).not.toContain('secret')
})

const testModes = process.platform === 'win32' ? test.skip : test
testModes('new and restored files are private, and so are their logs', async () => {
  const restored = await closedStore()
  fs.chmodSync(restored.path, 0o644)
  for (const place of [newFile(), restored]) {
    await (await open(place)).commit(records)
    const modes = ['', '-wal', '-shm'].map((suffix) => fs.statSync(place.path + suffix).mode & 0o777)
    expect(modes).toEqual([0o600, 0o600, 0o600])
  }
})

test.each([
  ['a newer format', 'STORE_TOO_NEW', (bytes) => bytes.fill(2, USER_VERSION + 3, USER_VERSION + 4)],
  [
    "another program's database",
    'STORE_DAMAGED',
    (bytes) => bytes.fill(0, APPLICATION_ID, APPLICATION_ID + 4),
  ],
  ['half a file', 'STORE_DAMAGED', (bytes) => bytes.subarray(0, bytes.length / 2)],
  ['one byte', 'STORE_DAMAGED', (bytes) => bytes.subarray(0, 1)],
  ['text', 'STORE_DAMAGED', () => 'Dear diary. '.repeat(500)],
  ['a damaged key', 'STORE_DAMAGED', (bytes) => bytes.fill(0, 8192 - 40, 8192 - 20)],
])('%s is refused untouched', async (_, code, alter) => {
  const place = await closedStore()
  fs.writeFileSync(place.path, alter(fs.readFileSync(place.path)))
  const before = files(place)
  await fails(open(place), code)
  expect(files(place)).toEqual(before)
})

test("a wrong key leaves a killed writer's log alone, and the right key recovers it", async () => {
  const place = await closedStore()
  const write = `await store.commit([{ collection: 'c', id: 'last', value: 'words' }])`
  spawnSync(process.execPath, withStore(place, `${write}; process.kill(process.pid, 'SIGKILL')`))
  const before = files(place)
  expect(before['store.db-wal']).toContain('last')
  await fails(open(place, { key: randomBytes(32) }), 'STORE_WRONG_KEY')
  expect(files(place)).toEqual(before)
  expect(await (await open(place)).get('c', 'last')).toMatchObject({ value: 'words' })
})

test('a flipped bit gives an error or the right records, never wrong or fewer ones', async () => {
  const whole = fs.readFileSync((await closedStore()).path)
  const used = [...whole.keys()].filter((offset) => whole[offset] !== 0)
  const { below, pick } = seeded('bit rot')
  const [folder, outcomes] = [newFolder(), new Set()]
  for (let round = 0; round < 200; round++) {
    const [bytes, path] = [Buffer.from(whole), join(folder, `${round}.db`)]
    bytes[pick(used)] ^= 1 << below(8)
    fs.writeFileSync(path, bytes)
    let store
    const read = async () => {
      store = await open({ path })
      return [await contents(store), (await store.find('c', { tags: ['secret tag'] })).length]
    }
    const outcome = await read().catch((error) => error.code)
    await store?.close()
    if (typeof outcome === 'string') outcomes.add(outcome)
    else expect(outcome).toEqual([records, records.length])
  }
  expect([...outcomes].filter((code) => code !== 'STORE_TOO_NEW')).toEqual(['STORE_DAMAGED'])
})

test('a key change erases what the old key could open', async () => {
  const place = await closedStore()
  const old = files(place)['store.db']
  // The header's row ends the second page, and a record's ends the last.
  const remnants = [old.slice(8192 - 40, 8192), old.slice(-40)]
  await (await open(place)).changeKey({ key: randomBytes(32) })
  const now = Object.values(files(place)).join('')
  expect(remnants.filter((bytes) => now.includes(bytes))).toEqual([])
})

test("another process's lock delays writes up to the limit, and reads not at all", async () => {
  const place = await closedStore()
  const hold = `store.changeKey({ passphrase: 'x', onProgress() { fs.writeSync(1, 'locked'); fs.readSync(0, Buffer.alloc(1)) } })`
  const holder = spawn(process.execPath, withStore(place, hold))
  try {
    await once(holder.stdout, 'data')
    const [hasty, patient] = [await open(place, { timeoutMs: 50 }), await open(place)]
    const waiting = patient.commit([{ ...records[0], value: 'new' }])
    await fails(hasty.commit([records[1]]), 'STORE_BUSY')
    expect(await contents(patient)).toEqual(records)
    holder.kill('SIGKILL')
    expect(await waiting).toBe(true)
  } finally {
    holder.kill('SIGKILL')
  }
})

test('a path is only ever a path', async () => {
  const folder = newFolder()
  await (await open({ path: join(folder, 'é #%41&mode=memory') })).close()
  await fails(open({ path: ':memory:' }), 'INVALID_ARGUMENT')
  for (const path of [folder, join(folder, 'absent', 'store.db'), join(folder, 'a\0b')])
    await fails(open({ path }), 'STORE_UNAVAILABLE')
  expect(fs.readdirSync(folder)).toEqual(['é #%41&mode=memory'])
})
