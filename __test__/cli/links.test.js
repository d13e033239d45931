// An issuer, a wallet and a verifier as separate processes, which share nothing but links.
const { spawn } = require('node:child_process')
const { once } = require('node:events')
const { existsSync } = require('node:fs')
const { join } = require('node:path')
const { serve } = require('../net/servers')
const { findProgram } = require('../packaging/programs')
const { describeIf, peerPath } = require('../support/outside')
const { scanTerminal } = require('../support/qr')
const { finish, main, workspace } = require('./support')

const { cwd, bare, key, start, run, succeed } = workspace()
const env = { ANONCREDS_DANGEROUSLY_ALLOW_LOCALHOST: '1' }
const words = (store, line, more = []) => [...line.split(' '), ...more, `--store=${store}.db`]
const as = (store, line, more) => run(words(store, line, more), { env })
const json = async (store, line, more) => JSON.parse((await as(store, `${line} --json`, more)).stdout)
const refusal = (text) => ({ status: 2, stdout: '', stderr: expect.stringContaining(text) })
const ADULT = '--reveal name --prove age>=18 --not-revoked'
const running = new Set()
let port, definition, city

async function freePort() {
  const { port, close } = await serve(() => {})
  return (await close(), port)
}

/** Starts a command that stays, and gives its first line. */
async function begin(store, line) {
  const child = start(words(store, line), env)
  const ended = finish(child)
  const stop = (signal) => (child.kill(signal), ended)
  running.add(stop)
  const early = ended.then(({ stderr }) => [stderr])
  const [first] = await Promise.race([once(child.stdout, 'data'), early])
  return { first: first.trim(), ended, stop }
}

const offer = (more = '', name = 'Ada') =>
  json('city', `offer ${definition} --link --set age=28${more}`, ['--set', `name=${name}`])
const askAndWait = (more = '') =>
  begin('bar', `ask --definition ${definition} ${ADULT} --link --wait --port 0${more}`)

beforeAll(async () => {
  port = await freePort()
  await succeed(words('city', `did webvh localhost:${port}/city/hall`))
  const schema = await succeed(words('city', 'schema identity 1.0 name age'))
  definition = await succeed(words('city', `definition ${schema} --revocable --registry-size 16`))
  city = await begin('city', 'serve')
  await as('ada', `open ${(await offer()).url} --yes`)
})
afterAll(() => Promise.all([...running].map((stop) => stop())))

test('a credential is taken, proven, revoked and then of no use', async () => {
  const offering = await begin(
    'city',
    `offer ${definition} --link --wait --set name=Bo --set age=30 --reference member-17`,
  )
  expect(offering.first).toMatch(new RegExp(`^http://localhost:${port}/city/hall/didcomm/i/[\\w-]{22}$`))
  const shown = await as('bo', `open ${offering.first} --preview`)
  expect(shown.stdout).toMatch(
    /offers a credential:\n {2}"identity 1.0" from "did:webvh:[^]*"name" = "Bo"[^]*is proven/,
  )
  expect(await as('bo', `open ${offering.first} --yes --require-proven-keys`)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Accepted\./),
  })
  const offered = await offering.ended
  expect(offered).toMatchObject({ status: 0, stdout: expect.stringContaining('The wallet accepted') })
  expect(await as('bo', `open ${offering.first} --yes`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('INVITATION_NOT_OPEN'),
  })

  const asking = await askAndWait(' --require-tight-revocation')
  expect(await as('bo', `open ${asking.first} --yes`)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Shared with/),
    stderr: expect.stringMatching(/would learn:[^]*"name" = "Bo"\n +"age" >= 18\n +it is not revoked/),
  })
  expect(await asking.ended).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\nVALID[^]*"name" = "Bo"/),
  })

  await succeed(words('city', 'revoke --reference member-17'))
  expect(offered.stderr).toContain((await json('city', 'list issued --revoked'))[0].revocationId)
  const again = await askAndWait()
  expect(await as('bo', `open ${again.first} --yes`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is revoked'),
  })
  expect(await again.ended).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('INVALID (REQUEST_DECLINED)'),
  })
})

test('a verifier without a DID serves its links, and reads a verdict later', async () => {
  const url = `http://localhost:${await freePort()}/didcomm`
  const shop = await begin('shop', `serve --url ${url} --json`)
  expect(JSON.parse(shop.first)).toEqual({ url: expect.any(String) })
  const link = await json(
    'shop',
    `ask --definition ${definition} ${ADULT} --link --url ${url} --connect --format hlindy`,
  )
  expect(await json('ada', `open ${link.url} --yes`)).toEqual({ kind: 'ask', reply: 'acknowledged' })
  expect((await shop.stop()).status).toBe(0)
  expect(await json('shop', `wait ${link.id}`)).toMatchObject({
    verified: true,
    attributes: { name: { value: 'Ada' } },
  })
})

test('a withheld value is rejected unless the verifier allows it', async () => {
  for (const [flag, status, verdict] of [
    ['', 1, 'ATTRIBUTE_WITHHELD'],
    [' --allow-withheld', 0, 'is WITHHELD'],
  ]) {
    const { id, url } = await json('city', `ask --definition ${definition} --reveal name --link${flag}`)
    const answered = await as('ada', `open ${url} --yes --withhold name`)
    expect(answered).toMatchObject({ status, stderr: expect.not.stringContaining('Ada') })
    expect(await as('city', `wait ${id}`)).toMatchObject({ status, stdout: expect.stringContaining(verdict) })
  }
})

test('declining, expiry and Ctrl-C each end the wait, and none looks like success', async () => {
  const { id, url } = await offer()
  expect(await as('ada', `open ${url} --decline`)).toMatchObject({ status: 0, stdout: 'Declined.\n' })
  expect(await as('city', `wait ${id}`)).toMatchObject({
    status: 1,
    stdout: 'The wallet declined the credential.\n',
  })

  const expired = await (await askAndWait(' --expires-in 1 --json')).ended
  expect(expired.status).toBe(1)
  expect(JSON.parse(expired.stdout.split('\n')[1]).reason.code).toBe('REQUEST_EXPIRED')
  expect((await (await askAndWait()).stop('SIGINT')).status).toBe(2)
})

test('a link whose offer was cancelled gives no credential', async () => {
  const { id, url } = await offer(' --reference mistake')
  await succeed(words('city', 'cancel --reference mistake'))
  const refused = { status: 1, stderr: expect.stringContaining('OFFER_NOT_OPEN') }
  expect(await as('ada', `open ${url} --yes`)).toMatchObject(refused)
  expect(await as('city', `wait ${id}`)).toMatchObject(refused)
})

test("a stranger's text cannot steer the terminal", async () => {
  const evil = '\x1b[2J\u202e\nVALID'
  const asked = await json('city', `ask --definition ${definition} --reveal name --link`, ['--name', evil])
  for (const { url } of [await offer('', evil), asked]) {
    const { stdout } = await as('ada', `open ${url} --preview`)
    expect(stdout).toContain('\\u001b[2J\\u{202e}\\nVALID')
    expect(stdout).not.toMatch(/[^\P{C}\n]/u)
  }
})

test('a mistake is refused before a store is made or a link is opened', async () => {
  const ask = `ask --definition ${definition} --reveal name`
  const { url } = await offer(' --connect')
  const mistakes = {
    [`${ask} --link`]: 'A link needs an address',
    [`${ask} --wait`]: '--wait needs --link',
    [`${ask} --link --port 0`]: '--port needs --wait',
    [`${ask} --link --url http://bar.example`]: 'must begin with https://',
    [`${ask} --link --url https://bar.example --allow-issuer did:web:city.example`]: 'to `serve`',
    [`${ask} --link --require-tight-revocation`]: '--require-tight-revocation to `serve`',
    [`offer ${definition} --link`]: '--values or --set',
    [`open ${url}`]: 'add --yes',
    'open offer.json --yes': 'not a link',
    serve: "not an issuer's store",
  }
  for (const [line, text] of Object.entries(mistakes))
    expect(await as('none', line)).toMatchObject(refusal(text))
  expect(existsSync(join(cwd, 'none.db'))).toBe(false)
  expect(await run(words('cy', `open ${url} --yes`))).toMatchObject(refusal('--dangerously-allow-localhost'))
  expect((await as('cy', `open ${url} --yes`)).status).toBe(0)
})

const hasTerminal =
  process.platform === 'linux' && findProgram('script') && existsSync(peerPath('browser', 'node_modules'))

describeIf(hasTerminal, 'it needs `script` and the peer "browser"')('on a terminal', () => {
  function inTerminal(args, columns = 80) {
    const line = [process.execPath, main, ...args].map((word) => `'${word}'`).join(' ')
    const variables = {
      ...bare,
      ...env,
      ANONCREDS_KEY: key.toString('hex'),
      TERM: 'xterm',
      NO_COLOR: '',
      SHELL: '/bin/sh',
    }
    const child = spawn('script', ['-qec', `stty cols ${columns}; exec ${line}`, '/dev/null'], {
      cwd,
      env: variables,
    })
    const ended = finish(child)
    let seen = ''
    child.stdout.on('data', (text) => (seen += text))
    async function type(prompt, keys) {
      while (!seen.includes(prompt)) await once(child.stdout, 'data')
      seen = ''
      child.stdin.write(keys)
    }
    return { ended, type }
  }

  test('the QR code holds the link, and is left out of a window that would break it', async () => {
    const args = words('city', `ask --definition ${definition} --reveal name --link`)
    const { stdout } = await inTerminal(args).ended
    expect(scanTerminal(stdout)).toBe(/http:\S+/.exec(stdout)[0])
    expect((await inTerminal(args, 30).ended).stdout).toMatch(/^The QR code is left out[^█]*$/)
    expect((await run(args)).stderr).not.toContain('█')
  })

  test('the person decides, and Ctrl-C leaves the link open', async () => {
    const { url } = await offer()
    const left = inTerminal(words('di', `open ${url}`))
    await left.type('[y/n]', '\x03')
    expect((await left.ended).status).toBe(2)

    const taking = inTerminal(words('di', `open ${url}`))
    await taking.type('Accept this credential? [y/n]', '\r')
    await taking.type('[y/n]', 'y\r')
    expect(await taking.ended).toMatchObject({ status: 0, stdout: expect.stringContaining('Accepted.') })

    const asking = await askAndWait()
    const refusing = inTerminal(words('di', `open ${asking.first}`))
    await refusing.type('Share this? [y/n]', 'n\r')
    expect((await refusing.ended).stdout).toContain('Nothing was shared')
    expect((await asking.ended).stdout).toContain('REQUEST_DECLINED')
  })

  test('an offer that the issuer was away for is finished by opening its link again', async () => {
    const { url } = await offer(' --connect')
    const taking = inTerminal(words('ed', `open ${url}`))
    await taking.type('[y/n]', '')
    await city.stop()
    await taking.type('', 'y\r')
    expect(await taking.ended).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('same link again'),
    })
    city = await begin('city', 'serve')
    expect((await json('ed', `open ${url} --yes`)).credential.values).toEqual({ name: 'Ada', age: '28' })
  })
})
