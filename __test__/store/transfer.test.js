const { randomBytes } = require('node:crypto')
const fs = require('node:fs')
const { dirname, join } = require('node:path')
const { exportStore, importStore, MemoryStore } = require('anoncreds-napi')
const { contents, describeEveryStore, fails, newFolder } = require('./places')

const key = randomBytes(32)
const newPath = () => join(newFolder(), 'backup')
const records = Array.from({ length: 300 }, (_, n) => {
  return {
    collection: n < 10 ? 'a' : 'b',
    id: String(1000 + n),
    value: `secret \0 é ${n}`,
    tags: [`tag ${n % 3}`],
  }
})
const FIRST_FRAME = 'anoncreds-napi export\n'.length + 4

async function exported(changes = records) {
  const [store, path] = [new MemoryStore(), newPath()]
  await store.commit(changes)
  await exportStore({ store, path, key })
  return path
}

function framesOf(bytes) {
  const frames = []
  for (let start = FIRST_FRAME; start < bytes.length; start += frames.at(-1).length)
    frames.push(bytes.subarray(start, start + 4 + bytes.readUInt32BE(start)))
  return frames
}

/** A store that is known only by the interface. */
function foreign(inner = new MemoryStore()) {
  const methods = ['get', 'find', 'commit', 'collections', 'close']
  return Object.fromEntries(methods.map((name) => [name, inner[name].bind(inner)]))
}

function transferSuite(newStore) {
  test('everything goes in and comes out again', async () => {
    const [store, copy, path] = [await newStore(), new MemoryStore(), newPath()]
    expect(await importStore({ store, path: await exported(), key })).toEqual({ records: 300 })
    expect(await store.find('b', { tags: ['tag 0'] })).toHaveLength(96)
    expect(await exportStore({ store, path, key })).toEqual({ records: 300 })
    await importStore({ store: copy, path, key })
    expect(await contents(copy)).toEqual(records)
  })

  test('a damaged file, a wrong key or an abort leaves the store empty and usable', async () => {
    const [store, path, damagedPath] = [await newStore(), await exported(), newPath()]
    const whole = fs.readFileSync(path)
    const [start, [header, first, second, ...rest]] = [whole.subarray(0, FIRST_FRAME), framesOf(whole)]
    const alien = framesOf(fs.readFileSync(await exported()))[2]
    for (const parts of [
      [start, header, first, second, ...rest.slice(0, -1)],
      [start, header, first, ...rest],
      [start, header, second, first, ...rest],
      [start, header, first, alien, ...rest],
      [whole.subarray(0, -1)],
      [whole, Buffer.from([0])],
      [],
    ]) {
      fs.writeFileSync(damagedPath, Buffer.concat(parts))
      await fails(importStore({ store, path: damagedPath, key }), 'STORE_DAMAGED')
    }
    await fails(importStore({ store, path, key: randomBytes(32) }), 'STORE_WRONG_KEY')
    const controller = new AbortController()
    const onProgress = (fraction) => fraction === 1 && controller.abort()
    await fails(importStore({ store, path, key, onProgress, signal: controller.signal }), 'ABORTED')
    expect(await store.collections()).toEqual([])
    expect(await importStore({ store, path, key })).toEqual({ records: 300 })
  })

  test('a file that holds a record twice is damaged', async () => {
    const [store, path] = [await newStore(), newPath()]
    const repeating = {
      ...foreign(),
      collections: async () => ['a', 'b', 'a'],
      find: async (name, { above = '', limit }) =>
        records
          .filter(({ collection, id }) => collection === name && id > above)
          .map((record) => ({ ...record, revision: '1' }))
          .slice(0, limit),
    }
    await exportStore({ store: repeating, path, key })
    await expect(importStore({ store, path, key })).rejects.toMatchObject({
      code: 'STORE_DAMAGED',
      message: expect.stringMatching(/twice/),
    })
    expect(await store.collections()).toEqual([])
  })

  test('a store that holds records is refused, and of two imports at once only one is', async () => {
    const [store, path] = [await newStore(), await exported()]
    const results = await Promise.allSettled([0, 1].map(() => importStore({ store, path, key })))
    expect(results.map(({ reason }) => reason?.code ?? 'done').sort()).toEqual(['ALREADY_EXISTS', 'done'])
    const unrelated = await exported([{ ...records[0], collection: 'other' }])
    await fails(importStore({ store, path: unrelated, key }), 'ALREADY_EXISTS')
    expect(await contents(store)).toEqual(records)
  })
}

describeEveryStore('export and import', (newStore) => {
  transferSuite(newStore)

  test('an export shows one moment while a writer goes on', async () => {
    const [store, copy, path] = [await newStore(), new MemoryStore(), newPath()]
    const writeBothEnds = (value) =>
      store.commit([records[0], records.at(-1)].map((record) => ({ ...record, value })))
    await store.commit(records)
    await writeBothEnds('before')
    let finished = false
    const exporting = exportStore({ store, path, key }).finally(() => (finished = true))
    for (let round = 0; !finished; round++) {
      await writeBothEnds(`round ${round}`)
      await new Promise(setImmediate)
    }
    await exporting
    await importStore({ store: copy, path, key })
    const copied = await contents(copy)
    expect([copied.length, copied[0].value]).toEqual([300, copied.at(-1).value])
  })
})

describe("export and import, on a caller's own store", () => {
  transferSuite(async () => foreign())

  test('a change during the export fails it, and leaves no file', async () => {
    const [inner, path] = [new MemoryStore(), newPath()]
    await inner.commit(records)
    const find = async (name, query) => (
      name === 'b' && (await inner.commit([records[0]])),
      inner.find(name, query)
    )
    await fails(exportStore({ store: { ...foreign(inner), find }, path, key }), 'STORE_BUSY')
    expect(fs.readdirSync(dirname(path))).toEqual([])
  })
})

test('the file is private, shows no name, and is never replaced', async () => {
  const path = await exported()
  const bytes = fs.readFileSync(path, 'latin1')
  expect(bytes).not.toMatch(/secret|collection|tag \d/)
  if (process.platform !== 'win32') expect(fs.statSync(path).mode & 0o777).toBe(0o600)
  await fails(exportStore({ store: new MemoryStore(), path, key }), 'ALREADY_EXISTS')
  expect([fs.readFileSync(path, 'latin1'), fs.readdirSync(dirname(path))]).toEqual([bytes, ['backup']])
})

test('no byte of a file can change unnoticed', async () => {
  const path = await exported(records.slice(0, 1))
  const [whole, store] = [fs.readFileSync(path), new MemoryStore()]
  for (const offset of whole.keys()) {
    fs.writeFileSync(path, Buffer.from(whole).fill(whole[offset] ^ 2, offset, offset + 1))
    const isVersion = offset >= FIRST_FRAME - 4 && offset < FIRST_FRAME
    await fails(importStore({ store, path, key }), isVersion ? 'STORE_TOO_NEW' : 'STORE_DAMAGED')
  }
})

test('a path that cannot be used is a coded error', async () => {
  const [store, folder] = [new MemoryStore(), newFolder()]
  for (const path of [join(folder, 'absent', 'backup'), join(folder, 'a\0b')])
    for (const transfer of [exportStore, importStore])
      await fails(transfer({ store, path, key }), 'FILE_ERROR')
})
