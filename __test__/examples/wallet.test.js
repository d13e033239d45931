const { once } = require('node:events')
const { existsSync, readdirSync, readFileSync, rmSync } = require('node:fs')
const { createServer } = require('node:http')
const { join } = require('node:path')
const { pathToFileURL } = require('node:url')
const { setTimeout: sleep } = require('node:timers/promises')
const { MemoryStore } = require('anoncreds-napi')
const { describeIf, peerPath, requirePeer } = require('../support/outside')
const { findProgram } = require('../packaging/programs')
const { ADA, newFolder, newKeychain, removeFolders, startServer, startWallet } = require('./support')

const refusal = (pattern) => ({ ok: false, message: expect.stringMatching(pattern) })
const resultOf = ({ id }) => server.operate('GET', `checks/${id}`)
let server, wallet, safeStorage

async function addCard(resident = ADA) {
  const offer = await server.offer(resident)
  const { value } = await wallet.open(offer.link)
  expect(await wallet.approve(value.id)).toEqual({ ok: true, value: "Resident's card was added." })
  return offer
}

beforeAll(async () => (server = await startServer({ store: new MemoryStore() })))
afterAll(() => server.close().then(removeFolders))
beforeEach(async () => (wallet = await startWallet({ safeStorage: (safeStorage = newKeychain()) })))
afterEach(() => wallet.quit())

describe('the main process', () => {
  test('shows what a request discloses, and sends just that, once, after consent', async () => {
    await addCard()
    const check = await server.check()
    const { value: question } = await wallet.open(check.link)
    expect(question.disclosures).toEqual([
      {
        title: "Resident's card",
        issuer: server.id,
        fields: [['district', 'Riverside']],
        proven: [
          expect.stringMatching(/issuer/),
          'Your age is at least 18',
          expect.stringMatching(/not revoked/),
        ],
        hidden: ['age', 'name'],
      },
    ])
    expect((await resultOf(check)).verified).toBe(false)

    expect((await wallet.approve(question.id)).ok).toBe(true)
    const { attributes, predicates } = await resultOf(check)
    expect(Object.values(attributes).map(({ name, value }) => [name, value])).toEqual([
      ['district', 'Riverside'],
    ])
    expect(Object.keys(predicates)).toEqual(['age >= 18'])
    expect(await wallet.approve(question.id)).toEqual(refusal(/no longer open/))
  })

  test('sends the card that it showed, though a newer one fits too', async () => {
    await addCard()
    const check = await server.check()
    const { value: question } = await wallet.open(check.link)
    const first = wallet
    wallet = await startWallet({ folder: first.folder, safeStorage })
    await addCard({ ...ADA, district: 'Hilltop' })
    await first.approve(question.id)
    await first.quit()
    expect((await resultOf(check)).attributes.district.value).toBe('Riverside')
  })

  test('does nothing for a question that was declined or replaced', async () => {
    const { link } = await server.offer(ADA)
    const [replaced, declined] = [await wallet.open(link), await wallet.open(link)]
    expect(await wallet.approve(replaced.value.id)).toEqual(refusal(/no longer open/))
    await wallet.decline(declined.value.id)
    expect(await wallet.approve(declined.value.id)).toEqual(refusal(/no longer open/))
    expect((await wallet.list()).value).toEqual([])
  })

  test('says why a revoked card cannot answer', async () => {
    const { id } = await addCard()
    await server.operate('POST', `offers/${id}/revoke`)
    await sleep(1100)
    const { value } = await wallet.open((await server.check()).link)
    expect(value).toMatchObject({ disclosures: [], obstacles: [expect.stringMatching(/revoked/)] })
    expect(await wallet.approve(value.id)).toEqual(refusal(/cannot answer/))
  })

  test('isolates its window, and exposes four calls', () => {
    expect(wallet.webPreferences).toMatchObject({
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
    })
    expect(Object.keys(wallet.exposed)).toEqual(['wallet'])
    expect(Object.keys(wallet.exposed.wallet)).toEqual(['list', 'open', 'approve', 'decline'])
    expect(wallet.handlers.size).toBe(4)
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
      for (const argument of [undefined, 7, {}, ['x'], 'x'.repeat(2049)])
        expect(await call(argument)).toEqual(refusal(/takes text/))
  })

  test('opens only https links once it is packaged', async () => {
    await wallet.quit()
    wallet = await startWallet({ isPackaged: true })
    for (const link of [(await server.offer(ADA)).link, pathToFileURL(wallet.page).href, 'a card'])
      expect(await wallet.open(link)).toEqual(refusal(/not an https link/))
  })

  test('refuses redirects, large answers and nonsense', async () => {
    const { link } = await server.offer(ADA)
    const answers = {
      '/large': [JSON.stringify({ type: 'offer', padding: ' '.repeat(600_000) }), /no answer/],
      '/text': ['hello', /no answer/],
      '/null': ['null', /neither offers/],
      '/offer': ['{"type":"offer","offer":{}}', /offer/i],
      '/request': ['{"type":"request","request":{"nonce":7}}', /request/i],
    }
    const site = createServer(({ url }, response) =>
      url === '/moved' ? response.writeHead(307, { location: link }).end() : response.end(answers[url][0]),
    ).listen(0, '127.0.0.1')
    await once(site, 'listening')
    try {
      for (const [path, [, pattern]] of Object.entries({ ...answers, '/moved': ['', /no answer/] }))
        expect(await wallet.open(`http://localhost:${site.address().port}${path}`)).toEqual(refusal(pattern))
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

const executablePath = findProgram('chromium')
const hasBrowser = executablePath !== undefined && existsSync(peerPath('browser', 'node_modules'))
if (!hasBrowser && process.env.CI) throw new Error('CI needs Chromium and the peer "browser"')

describeIf(hasBrowser, 'Chromium or the peer "browser" is not installed')('the page', () => {
  let browser, page, problems
  const press = (name) => page.getByRole('button', { name }).click()
  const openLink = ({ link }) =>
    page
      .getByLabel('Link')
      .fill(link)
      .then(() => press('Open'))
  const textOf = (selector) => page.locator(selector).innerText()

  beforeAll(async () => {
    // No name resolves, so that the browser contacts nothing.
    const args = ['--disable-gpu', '--disable-quic', '--host-resolver-rules=MAP * ~NOTFOUND']
    browser = await requirePeer('browser', 'playwright-core').chromium.launch({ executablePath, args })
  })
  afterAll(() => browser?.close())

  beforeEach(async () => {
    page = await browser.newPage({ viewport: { width: 920, height: 620 } })
    page.setDefaultTimeout(120_000)
    problems = []
    page.on('pageerror', (error) => problems.push(error.message))
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()))
    await page.exposeFunction('invoke', wallet.invoke)
    const electron = `{
      contextBridge: { exposeInMainWorld: (name, api) => (window[name] = api) },
      ipcRenderer: { invoke: (...args) => window.invoke(...args) },
    }`
    await page.addInitScript(`((require) => { ${wallet.preload} })(() => (${electron}))`)
    await page.goto(pathToFileURL(wallet.page).href)
  })
  afterEach(async () => {
    await page.close()
    expect(problems).toEqual([])
  })

  test('takes a card, shows what a request would disclose, and asks before sharing', async () => {
    await page.getByText('None yet').waitFor()
    await openLink(await server.offer(ADA))
    await press('Add card')
    await page.getByText('was added').waitFor()
    expect(await textOf('#cards')).toMatch(/Resident's card[^]*28[^]*Riverside[^]*Ada/)

    const check = await server.check()
    await openLink(check)
    await press('Decline')
    await page.getByText('Nothing was shared').waitFor()
    expect((await resultOf(check)).verified).toBe(false)

    await openLink(check)
    await page.getByText('asks for proof').waitFor()
    expect(await textOf('.shown dl')).toMatch(/^district\s+Riverside$/)
    expect(await textOf('.proven')).toContain('Your age is at least 18')
    expect(await textOf('.kept p')).toBe('age, name')
    if (process.env.WALLET_SCREENSHOT) await page.screenshot({ path: process.env.WALLET_SCREENSHOT })
    await press('Share')
    await page.getByText('accepted your proof').waitFor()
    expect((await resultOf(check)).verified).toBe(true)
  })

  test("shows an issuer's markup as text, and a refusal as a message", async () => {
    await openLink(await server.offer({ ...ADA, name: '<b>Ada</b>\u202e' }))
    await page.getByText('offers you a card').waitFor()
    expect(await textOf('#question')).toContain('<b>Ada</b>\ufffd')
    await press('Decline')
    await openLink(await server.check())
    await page.getByText('You cannot answer this').waitFor()
    expect(await page.getByRole('button', { name: 'Share' }).count()).toBe(0)
    await openLink({ link: `${server.origin}/nothing` })
    await page.getByText('refused: There is nothing here').waitFor()
  })
})
