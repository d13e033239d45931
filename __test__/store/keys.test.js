const { spawnSync } = require('node:child_process')
const { randomBytes } = require('node:crypto')
const { inspect } = require('node:util')
const { withStore } = require('./open')
const { contents, describeDurable, fails, KEY, open } = require('./places')

const records = Array.from({ length: 200 }, (_, n) => {
  return { collection: 'c', id: String(1000 + n), value: `secret ${n}`, tags: [`tag ${n % 2}`] }
})
const newKey = randomBytes(32)

describeDurable('keys', (newPlace) => {
  let place
  beforeEach(() => (place = newPlace()))
  async function filled() {
    const store = await open(place)
    await store.commit(records)
    return store
  }

  test('only the right secret opens a store, however its accents were typed', async () => {
    await (await open(place, { passphrase: 'caf\u00e9' })).commit(records)
    await fails(open(place, { passphrase: 'cafe' }), 'STORE_WRONG_KEY')
    await expect(open(place)).rejects.toThrow('A passphrase is needed')
    const store = await open(place, { passphrase: 'cafe\u0301' })
    expect(await contents(store)).toEqual(records)
    expect(inspect(store, { showHidden: true }) + JSON.stringify(store)).toMatch(/^\w+Store \{\}\{\}$/)
  })

  test('a bad secret or option creates nothing', async () => {
    const secrets = [
      { key: undefined },
      { key: KEY.subarray(1) },
      { key: 'x'.repeat(32) },
      { passphrase: '' },
    ]
    for (const options of [...secrets, { key: KEY, passphrase: 'both' }, { password: 'misspelt' }])
      await fails(open(place, options), 'INVALID_ARGUMENT')
    await fails(open(place, { create: false }), 'NOT_FOUND')
  })

  test('a caller may wipe its key as soon as it has called', async () => {
    const key = Buffer.from(KEY)
    const opening = open(place, { key })
    key.fill(0)
    await (await opening).commit(records)
    expect(await contents(await open(place))).toEqual(records)
  })

  test('those who create one store at once end up sharing it', async () => {
    const stores = await Promise.all(Array.from({ length: 6 }, () => open(place)))
    await Promise.all(stores.map((store, n) => store.commit([records[n]])))
    expect(await contents(stores[0])).toEqual(records.slice(0, 6))
  })

  test('a key change keeps records, tags and revisions, and shuts out the old key', async () => {
    const [store, bystander] = [await filled(), await open(place)]
    const before = await store.find('c', { tags: ['tag 1'] })
    const progress = []
    await store.changeKey({ key: newKey, onProgress: (fraction) => progress.push(fraction) })
    expect([progress[0], progress.at(-1), before.length]).toEqual([0, 1, 100])
    for (const user of [store, await open(place, { key: newKey })])
      expect(await user.find('c', { tags: ['tag 1'] })).toEqual(before)
    await fails(open(place), 'STORE_WRONG_KEY')
    await fails(bystander.get('c', 'absent'), 'STORE_KEY_CHANGED')
    await fails(bystander.find('c', { tags: ['tag 1'] }), 'STORE_KEY_CHANGED')
    await fails(bystander.commit([{ ...records[0], value: 'late' }]), 'STORE_KEY_CHANGED')
    await fails(bystander.changeKey({ key: KEY }), 'STORE_KEY_CHANGED')
    expect(await contents(store)).toEqual(records)
  })

  test('writes that race a key change are kept or refused, never lost', async () => {
    const [store, other] = [await filled(), await open(place)]
    const acknowledged = []
    let changed = false
    async function keepWriting(writer, name) {
      for (let [n, last] = [0, false]; !last; n++) {
        last = changed
        await writer.commit([{ collection: 'new', id: `${name} ${n}`, value: 'v', tags: ['t'] }])
        acknowledged.push(`${name} ${n}`)
      }
    }
    await Promise.all([
      keepWriting(store, 'own'),
      fails(keepWriting(other, 'other'), 'STORE_KEY_CHANGED'),
      store.changeKey({ key: newKey }).finally(() => (changed = true)),
    ])
    const found = await (await open(place, { key: newKey })).find('new', { tags: ['t'] })
    expect(found.map(({ id }) => id)).toEqual(acknowledged.sort())
  })

  test('a key change that is aborted at its last step changes nothing', async () => {
    const [store, controller] = [await filled(), new AbortController()]
    const onProgress = (fraction) => fraction === 1 && controller.abort()
    await fails(store.changeKey({ key: newKey, signal: controller.signal, onProgress }), 'ABORTED')
    expect(await contents(await open(place))).toEqual(records)
    expect(await store.commit([records[0]])).toBe(true)
  })

  test('a process that is killed at the last step of a key change has changed nothing', async () => {
    await (await filled()).close()
    const die = `(fraction) => fraction === 1 && process.kill(process.pid, 'SIGKILL')`
    const change = `await store.changeKey({ passphrase: 'new', onProgress: ${die} })`
    const { status, stderr } = spawnSync(process.execPath, withStore(place, change))
    expect([status === 0, String(stderr)]).toEqual([false, ''])
    expect(await contents(await open(place))).toEqual(records)
  })
})
