// The example site in Chromium. Each link is read from a screenshot, as a phone would read it.
const { existsSync } = require('node:fs')
const { join } = require('node:path')
const { MemoryStore } = require('anoncreds-napi')
const { findProgram } = require('../packaging/programs')
const { describeIf, peerPath } = require('../support/outside')
const { scanScreenshot } = require('../support/qr')
const {
  chromium,
  newWallet,
  OFFLINE,
  OPERATOR_TOKEN,
  PATIENCE_MS,
  removeFolders,
  startServer,
} = require('./support')

const executablePath = findProgram('chromium')
const hasBrowser = executablePath !== undefined && existsSync(peerPath('browser', 'node_modules'))
if (!hasBrowser && process.env.CI) throw new Error('CI needs Chromium and the peer "browser"')

afterAll(removeFolders)

describeIf(hasBrowser, 'Chromium or the peer "browser" is not installed')('the site', () => {
  const store = new MemoryStore()
  let browser, server, problems

  beforeAll(async () => {
    browser = await chromium().launch({ executablePath, args: OFFLINE })
    server = await startServer({ store, operatorToken: undefined })
  })
  afterAll(() => Promise.all([browser?.close(), server?.close()]))
  beforeEach(() => void (problems = []))
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close()
    expect(problems).toEqual([])
  })

  /** Opens a page in a browser session of its own. */
  async function visit(path, viewport = { width: 1100, height: 660 }) {
    const page = await browser.newPage({ viewport })
    page.setDefaultTimeout(PATIENCE_MS)
    page.on('pageerror', (error) => problems.push(error.message))
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()))
    await page.goto(server.origin + path)
    const see = (words) => page.getByRole('status').getByText(words).waitFor()
    const photograph = (name) => {
      const folder = process.env.SCREENSHOTS
      return page.screenshot({ fullPage: true, path: name && folder && join(folder, `${name}.png`) })
    }
    const scan = async (name) => (await see('Scan this code'), scanScreenshot(await photograph(name)))
    return { page, see, scan, photograph, press: (name) => page.getByRole('button', { name }).click() }
  }

  test('issues a card, lets its holder in, and stops doing so once it is revoked', async () => {
    const wallet = newWallet()
    const desk = await visit('/')
    await desk.photograph('site-start')
    await desk.page.getByLabel('Name').fill('Zoë <b>')
    await desk.press('Make my card')
    const url = await desk.scan('site-desk')
    expect(url).toBe(await desk.page.getByLabel('Link').inputValue())
    const offer = await wallet.links.open({ url })
    expect(offer.values).toEqual({ name: 'Zoë <b>', district: 'Riverside', age: '28' })
    await desk.see('has opened it')
    await wallet.links.accept({ id: offer.id })
    await desk.see('The card is in your wallet')
    await desk.photograph('site-issued')

    const [door, other] = [await visit('/door'), await visit('/door')]
    const ask = await wallet.links.open({ url: await door.scan('site-door') })
    expect(ask.preview.disclosures).toMatchObject([
      { predicates: [{ name: 'age', operator: '>=', bound: 18 }], provesNotRevoked: true },
    ])
    expect(ask.preview.disclosures[0].revealed).toEqual({})
    await door.see('has opened it')
    expect(await door.page.content()).not.toContain('Tonight:')
    await wallet.links.accept({ id: ask.id })
    await door.page.getByText('Tonight:').waitFor()
    await door.photograph('site-inside')
    await door.page.reload()
    await door.page.getByText('Tonight:').waitFor()
    await other.page.reload()
    await other.see('Scan this code')

    await desk.press('Revoke this card')
    await desk.see('The card is revoked')
    await door.press('Get a new code')
    const again = await wallet.links.open({ url: await door.scan() })
    await expect(wallet.links.accept({ id: again.id })).rejects.toMatchObject({ code: 'CREDENTIAL_REVOKED' })
    await wallet.links.decline({ id: again.id })
    await door.see('Your wallet declined')
    expect(await door.page.getByText('Tonight:').isVisible()).toBe(false)
  })

  test('fits a phone, and follows a check through a restart of the server', async () => {
    const wallet = newWallet()
    await wallet.accept((await server.offer()).url)
    const door = await visit('/door', { width: 360, height: 700 })
    const url = await door.scan('site-phone')
    expect(await door.page.evaluate('document.documentElement.scrollWidth')).toBe(360)
    const [panel, code] = await Promise.all(['#scan', '#qr'].map((id) => door.page.locator(id).boundingBox()))
    expect(code.x - panel.x).toBeCloseTo(panel.x + panel.width - code.x - code.width, 0)
    await server.close()
    server = await startServer({ store, port: server.port })
    await wallet.accept(url)
    await door.see('Welcome in')
    problems = problems.filter((text) => !text.includes('net::ERR_'))
  })

  test("asks for the operator's token where there is one", async () => {
    await server.close()
    server = await startServer({ store, port: server.port })
    const desk = await visit('/')
    await desk.press('Make my card')
    await desk.see("needs the operator's token")
    await desk.page.getByLabel('token').fill(OPERATOR_TOKEN)
    await desk.press('Make my card')
    expect(await desk.scan()).toContain(`${server.origin}/didcomm/`)
    problems = problems.filter((text) => !text.includes('401'))
  })
})
