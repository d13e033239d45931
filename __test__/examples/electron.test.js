// The library and the example wallet in a real Electron, with a real keyring.
const { readFileSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { pathToFileURL } = require('node:url')
const { DidWebLedger, Issuer, MemoryStore } = require('anoncreds-napi')
const { DidCommAgent } = require('anoncreds-napi/didcomm')
const { serve } = require('../net/servers')
const { root } = require('../support/outside')
const { describeWithElectron, startDesktop } = require('./desktop')
const { ADA, buildWallet, newFolder, removeFolders, startServer } = require('./support')

const VERSION = '25.1.1'
const RAW_ID = /did:|Qm\w{20}|[0-9a-f]{8}-[0-9a-f]{4}|\w{24}/

afterAll(removeFolders)

describeWithElectron(`Electron ${VERSION}`, () => {
  let desktop, server, app, problems
  const press = (name) => app.page.getByRole('button', { name }).click()
  const textOf = (selector) => app.page.locator(selector).innerText()

  /** Waits for some words, and checks that the window shows no id beside them. */
  async function see(words) {
    await app.page.getByText(words).first().waitFor()
    expect(await textOf('body')).not.toMatch(RAW_ID)
  }

  async function openLink({ url }) {
    await app.page.getByLabel('Link').fill(url)
    await press('Open')
  }

  async function launch(folder) {
    app = await desktop.launch(join(buildWallet(), 'main.js'), [
      '--allow-localhost',
      `--user-data-dir=${folder}`,
    ])
    app.page.on('pageerror', (error) => problems.push(error.message))
    app.page.on('console', (message) => message.type() === 'error' && problems.push(message.text()))
  }

  beforeAll(async () => {
    desktop = await startDesktop()
    server = await startServer({ store: new MemoryStore() })
  })
  afterAll(() => Promise.all([desktop?.stop(), server?.close()]))
  beforeEach(() => void (problems = []))
  afterEach(() => expect(problems).toEqual([]))

  test('passes the smoke flow in its main process', async () => {
    const main = join(newFolder(), 'main.js')
    const smoke = JSON.stringify(pathToFileURL(join(root, 'scripts/smoke/electron.mjs')))
    writeFileSync(main, `import(${smoke}).catch((error) => (console.error(error), process.exit(1)))`)
    const { stdout } = await desktop.run(main)
    expect(stdout).toContain(`The smoke flow passed on electron ${VERSION}`)
    process.stderr.write(stdout)
  })

  test('the wallet does not start without a keyring', async () => {
    const main = join(newFolder(), 'main.js')
    const printing = `require('electron').dialog.showErrorBox = (_title, message) => console.log(message)`
    writeFileSync(main, `${printing}; require(${JSON.stringify(join(buildWallet(), 'main.js'))})`)
    await expect(desktop.run(main, ['--password-store=basic'])).rejects.toMatchObject({
      code: 1,
      stdout: expect.stringContaining('no keychain'),
    })
  })

  test('the wallet takes a card, proves with consent, and marks the card as revoked after a restart', async () => {
    const folder = newFolder()
    await launch(folder)
    await see('None yet')
    expect(await app.page.evaluate('[typeof require, typeof process, Object.keys(wallet).length]')).toEqual([
      'undefined',
      'undefined',
      5,
    ])

    const offer = await server.offer()
    await openLink(offer)
    await see('offers you a card')
    expect(await textOf('#question .key')).toMatch(/^The issuer has proven/)
    await press('Add card')
    await see('was added')
    expect(await textOf('#cards')).toMatch(/Resident's card[^]*28[^]*Riverside[^]*Ada[^]*has proven/)

    const declined = await server.hall.check()
    await openLink(declined)
    await press('Decline')
    await see('Declined.')
    expect((await server.hall.agent.wait({ id: declined.id })).state).toBe('declined')

    await press('Check with issuers')
    await see('Not revoked')
    const question = { reveal: ['district'], prove: [['age', '>=', 18]], notRevoked: true }
    const check = await server.ask({ name: 'Entry to the town meeting', ...question, connect: true })
    await openLink(check)
    await see('asks for proof')
    expect(await textOf('.shown dl')).toMatch(/^district\s+Riverside$/)
    expect(await textOf('.proven')).toContain('Your age is at least 18')
    expect(await textOf('.kept p')).toBe('age, name')
    await photograph('wallet-consent')
    await press('Share')
    await see('Your proof was sent to')
    expect((await server.hall.agent.result({ id: check.id })).verified).toBe(true)

    expect(await app.quit()).toBe(0)
    // Chromium marks with "v11" what it encrypted under a keyring, and with "v10" what it did under its fixed password.
    expect(readFileSync(join(folder, 'wallet.key'), 'latin1')).toMatch(/^v11/)
    await server.hall.revoke(offer.id)
    await launch(folder)
    await app.page.locator('.card.revoked').waitFor()
    expect(await textOf('.standing')).toBe('Revoked')
    await openLink(await server.hall.check())
    await see('revoked by its issuer')
    expect(await app.page.getByRole('button', { name: 'Share' }).count()).toBe(0)
    await photograph('wallet-revoked')
    await openLink(offer)
    await see('used up')
    await app.quit()
  })

  test("the wallet warns of an unproven key, and shows an issuer's markup as text", async () => {
    let handle
    const site = await serve((request, response) => handle(request, response))
    const [store, network] = [new MemoryStore(), { dangerouslyAllowHttp: true }]
    const id = `did:web:localhost%3A${site.port}`
    const ledger = new DidWebLedger({ host: { issuerId: id, store }, network })
    const issuer = new Issuer({ id, ledger, store })
    const agent = new DidCommAgent({ url: `http://localhost:${site.port}/didcomm`, store, issuer, network })
    const [messages, published] = [agent.handler(), ledger.handler()]
    // Like an issuer on other software, it serves no proof for its key.
    handle = (request, response) =>
      request.url.includes('/keyPrivacyProof/')
        ? response.writeHead(404).end()
        : messages(request, response, () => published(request, response))
    try {
      const schemaId = await issuer.publishSchema({ name: '<i>Pass</i>', version: '1', attributes: ['name'] })
      const definitionId = await issuer.publishDefinition({ schemaId })
      await launch(newFolder())
      await openLink(await agent.offer({ definitionId, values: { name: `<b>${ADA.name}</b>\u202e` } }))
      await see('offers you a card')
      expect(await textOf('#question')).toMatch(/<i>Pass<\/i>[^]*<b>Ada<\/b>\ufffd[^]*has not proven/)
      await photograph('wallet-unproven')
      await press('Add card')
      await see('was added')
      expect(await textOf('#cards .key')).toContain('has not proven')
      await app.quit()
    } finally {
      await Promise.all([site.close(), agent.close()])
    }
  })

  async function photograph(name) {
    if (process.env.SCREENSHOTS)
      await app.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) })
  }
})
