// The wallet's main process against a stand-in for the newest Electron. electron.test.js runs it in a real one.
const { once } = require('node:events')
const { existsSync, readdirSync, readFileSync, rmSync } = require('node:fs')
const { createServer } = require('node:http')
const { join } = require('node:path')
const { pathToFileURL } = require('node:url')
const { MemoryStore } = require('anoncreds-napi')
const { ADA, newFolder, newKeychain, removeFolders, startServer, startWallet } = require('./support')

const DISTRICT = { reveal: ['district'], prove: [['age', '>=', 18]], notRevoked: true }
const refusal = (pattern) => ({ ok: false, message: expect.stringMatching(pattern) })
const statusOf = ({ id }) => server.hall.agent.status({ id })
const store = new MemoryStore()
let server, wallet, safeStorage

async function addCard(resident = ADA) {
  const offer = await server.offer(resident)
  const { value } = await wallet.open(offer.url)
  expect(await wallet.approve(value.id)).toEqual({ ok: true, value: "Resident's card was added." })
  return offer
}

async function whileServerIsDown(work) {
  await server.close()
  try {
    await work()
  } finally {
    server = await startServer({ store, port: server.port })
  }
}

beforeAll(async () => (server = await startServer({ store })))
afterAll(() => server.close().then(removeFolders))
beforeEach(async () => (wallet = await startWallet({ safeStorage: (safeStorage = newKeychain()) })))
afterEach(() => wallet.quit())

describe('the main process', () => {
  test('shows what a request discloses, and sends just that, once, after consent', async () => {
    await addCard()
    const check = await server.ask(DISTRICT)
    const { value: question } = await wallet.open(check.url)
    expect(question.disclosures).toEqual([
      {
        title: "Resident's card",
        issuer: `localhost:${server.port}/town/hall`,
        fields: [['district', 'Riverside']],
        keyProven: true,
        proven: [
          expect.stringMatching(/issuer/),
          'Your age is at least 18',
          expect.stringMatching(/not revoked/),
        ],
        hidden: ['age', 'name'],
      },
    ])
    expect((await statusOf(check)).done).toBe(false)

    expect((await wallet.approve(question.id)).ok).toBe(true)
    const { attributes, predicates } = (await statusOf(check)).result
    expect(Object.values(attributes).map(({ name, value }) => [name, value])).toEqual([
      ['district', 'Riverside'],
    ])
    expect(Object.keys(predicates)).toEqual(['age >= 18'])
    expect(await wallet.approve(question.id)).toEqual(refusal(/no longer open/))
    expect(await wallet.open(check.url)).toEqual(refusal(/used up/))
  })

  test('sends the card that it showed, though a newer one fits too', async () => {
    await addCard()
    const check = await server.ask(DISTRICT)
    const { value: question } = await wallet.open(check.url)
    const first = wallet
    wallet = await startWallet({ folder: first.folder, safeStorage })
    await addCard({ ...ADA, district: 'Hilltop' })
    await first.approve(question.id)
    await first.quit()
    expect((await statusOf(check)).result.attributes.district.value).toBe('Riverside')
  })

  test('does nothing for a question that was declined or replaced', async () => {
    const offer = await server.offer()
    const [replaced, declined] = [await wallet.open((await server.offer()).url), await wallet.open(offer.url)]
    expect(await wallet.approve(replaced.value.id)).toEqual(refusal(/no longer open/))
    await wallet.decline(declined.value.id)
    expect(await wallet.approve(declined.value.id)).toEqual(refusal(/no longer open/))
    expect((await wallet.list()).value).toEqual([])
    expect((await statusOf(offer)).state).toBe('declined')
  })

  test('says in its own words why a card cannot answer', async () => {
    const obstacles = async () => (await wallet.open((await server.hall.check()).url)).value.obstacles
    expect(await obstacles()).toEqual(['You have no card of the kind that they accept.'])
    await addCard({ ...ADA, age: 17 })
    expect(await obstacles()).toEqual(['Your age does not meet their condition.'])
    await server.hall.revoke((await addCard()).id)
    const { value } = await wallet.open((await server.hall.check()).url)
    expect(value).toMatchObject({ disclosures: [], obstacles: ['Your card has been revoked by its issuer.'] })
    expect(await wallet.approve(value.id)).toEqual(refusal(/cannot answer/))
    expect((await wallet.list()).value.map(({ standing }) => standing)).toEqual(['revoked', undefined])
  })

  test('never takes an issuer that is out of reach for "not revoked"', async () => {
    const standings = async () => (await wallet.check()).value.map(({ standing }) => standing)
    await addCard()
    await server.hall.revoke((await addCard()).id)
    expect(await standings()).toEqual(['revoked', 'valid'])
    await whileServerIsDown(async () => expect(await standings()).toEqual(['revoked', 'unknown']))
  })

  test('keeps a question open when the site is out of reach', async () => {
    const { value } = await wallet.open((await server.offer()).url)
    await whileServerIsDown(async () =>
      expect(await wallet.approve(value.id)).toEqual({ ...refusal(/try again/), canRetry: true }),
    )
    expect((await wallet.approve(value.id)).ok).toBe(true)
    expect((await wallet.list()).value).toHaveLength(1)
  })

  test('isolates its window, and exposes five calls', () => {
    expect(wallet.webPreferences).toMatchObject({
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
    })
    expect(Object.keys(wallet.exposed)).toEqual(['wallet'])
    expect(Object.keys(wallet.exposed.wallet)).toEqual(['list', 'check', 'open', 'approve', 'decline'])
    expect(wallet.handlers.size).toBe(5)
    expect(wallet.webContents.openWindow()).toEqual({ action: 'deny' })
    const preventDefault = jest.fn()
    wallet.webContents.emit('will-navigate', { preventDefault })
    expect(preventDefault).toHaveBeenCalled()
  })

  test('refuses other frames, and arguments that are not short text', async () => {
    for (const channel of wallet.handlers.keys())
      for (const frame of [{}, null])
        expect(await wallet.invokeFrom(frame, channel, 'text')).toEqual(refusal(/Only the wallet/))
    for (const call of [wallet.open, wallet.approve, wallet.decline])
      for (const argument of [undefined, 7, {}, ['x'], 'x'.repeat(500_001)])
        expect(await call(argument)).toEqual(refusal(/takes text/))
  })

  test('opens only public https links once it is packaged', async () => {
    await wallet.quit()
    wallet = await startWallet({ isPackaged: true })
    const offer = await server.offer()
    for (const link of [
      offer.url,
      offer.url.replace('http', 'https'),
      pathToFileURL(wallet.page).href,
      'a card',
    ])
      expect(await wallet.open(link)).toEqual(refusal(/only https links/))
    expect((await statusOf(offer)).state).toBe('waiting')
  })

  test('refuses large answers and nonsense in plain words', async () => {
    const answers = { '/large': ' '.repeat(3 << 20), '/text': 'hello', '/null': 'null', '/object': '{}' }
    const site = createServer(({ url }, response) => response.end(answers[url])).listen(0, '127.0.0.1')
    await once(site, 'listening')
    try {
      for (const path of Object.keys(answers))
        expect(await wallet.open(`http://localhost:${site.address().port}${path}`)).toEqual(
          refusal(/cannot (use|open)/),
        )
    } finally {
      site.close().closeAllConnections()
    }
  })
})

describe("the store's key", () => {
  test('opens the wallet after a restart, and only with the same keychain', async () => {
    await addCard()
    const { folder } = wallet
    await wallet.quit()
    const { result: key } = await safeStorage.decryptStringAsync(readFileSync(join(folder, 'wallet.key')))
    for (const file of readdirSync(folder).filter((name) => name.startsWith('wallet.')))
      for (const secret of ['Riverside', key, Buffer.from(key, 'hex')])
        expect(readFileSync(join(folder, file)).includes(secret)).toBe(false)

    await expect(startWallet({ folder })).rejects.toThrow()
    wallet = await startWallet({ folder, safeStorage })
    expect((await wallet.list()).value[0].fields).toContainEqual(['name', 'Ada'])
  })

  test('is never replaced when it is lost', async () => {
    rmSync(join(wallet.folder, 'wallet.key'))
    await expect(startWallet({ folder: wallet.folder, safeStorage })).rejects.toThrow(/key is missing/)
    expect(existsSync(join(wallet.folder, 'wallet.key'))).toBe(false)
  })

  test('is not made without a keychain', async () => {
    const lacking = [{ isAsyncEncryptionAvailable: async () => false }]
    if (process.platform === 'linux') lacking.push({ getSelectedStorageBackend: () => 'basic_text' })
    for (const overrides of lacking) {
      const folder = newFolder()
      await expect(startWallet({ folder, safeStorage: newKeychain(overrides) })).rejects.toThrow(
        /no keychain/,
      )
      expect(readdirSync(folder)).toEqual([])
    }
  })
})
