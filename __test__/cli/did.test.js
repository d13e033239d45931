const { once } = require('node:events')
const { existsSync } = require('node:fs')
const { join } = require('node:path')
const { serve } = require('../net/servers')
const { finish, workspace } = require('./support')

const { cwd, start, run, succeed, write } = workspace()
const refusal = (text) => ({ status: 2, stdout: '', stderr: expect.stringContaining(text) })

test('three stores issue, prove and revoke on did:webvh, through a rotation', async () => {
  const { port, close } = await serve(() => {})
  await close()
  const as = (store) => (args) =>
    succeed(`${args} --store ${store}.db`, { env: { ANONCREDS_DANGEROUSLY_ALLOW_LOCALHOST: '1' } })
  const [city, ada, shop] = ['city', 'ada', 'shop'].map(as)
  const did = await city(`did webvh localhost:${port}/permits/main`)
  expect(did).toMatch(new RegExp(`^did:webvh:Qm\\w{44}:localhost%3A${port}:permits:main$`))

  const server = start(['serve', '--store=city.db', '--json'])
  const ended = finish(server)
  try {
    expect(JSON.parse(await once(server.stdout, 'data'))).toEqual({
      issuerId: did,
      url: `http://127.0.0.1:${port}`,
    })
    const definitionId = await city(
      `definition ${await city('schema identity 1.0 age')} --revocable --registry-size 8`,
    )
    write('offer.json', await city(`offer ${definitionId}`))
    write('request.json', await ada('request offer.json'))
    const issued = JSON.parse(await city('issue request.json --offer offer.json --set age=28 --json'))
    await ada(`accept ${write('credential.json', issued.credential)} --request request.json`)
    expect(await city('did rotate')).toMatch(/^2-Qm\w{44}$/)

    const ask = async () =>
      write('question.json', await shop(`ask --issuer ${did} --prove age>=18 --not-revoked`))
    write('presentation.json', await ada(`present ${await ask()}`))
    const verify = (allowed) =>
      shop(`verify presentation.json --request question.json --json --allow-issuer ${allowed}`)
    await expect(verify(`did:web:localhost%3A${port}`)).rejects.toThrow('UNKNOWN_OBJECT')
    expect(JSON.parse(await verify(did))).toMatchObject({ verified: true, credentials: [{ issuerId: did }] })

    await city(`revoke ${issued.revocationId}`)
    await expect(ada(`present ${await ask()}`)).rejects.toThrow('CREDENTIAL_REVOKED')
  } finally {
    server.kill()
    await ended
  }
})

test('a store has one issuer, and only its own did:webvh DID', async () => {
  const did = await succeed('did webvh city.example/a/b --store one.db')
  expect(await succeed('did webvh https://city.example/a/b/ --store one.db')).toBe(did)
  expect(await run('did webvh city.example/a/c --store one.db')).toMatchObject(refusal('Use another store'))
  expect(await run('did webvh city.example:a:b --store none.db')).toMatchObject(
    refusal('The location must be'),
  )
  expect(await run(`schema a 1 a --issuer ${did} --store none.db`)).toMatchObject(refusal('no store'))
  expect(existsSync(join(cwd, 'none.db'))).toBe(false)

  await succeed('schema a 1 a --issuer did:web:city.example --store web.db')
  expect(await run('did webvh city.example --store web.db')).toMatchObject(refusal('Use another store'))
  expect(await run('did rotate --store web.db')).toMatchObject(refusal('no keys to rotate'))
})

test('a DID that was made with a rotation key needs it to rotate', async () => {
  const env = { ANONCREDS_ROTATION_KEY: 'ab'.repeat(32) }
  expect((await run('did webvh city.example --store kept.db', { env })).stderr).toContain(
    'may not resolve it',
  )
  expect(await run('did rotate --store kept.db')).toMatchObject(refusal('needs the ANONCREDS_ROTATION_KEY'))
  expect(await succeed('did rotate --store kept.db', { env })).toMatch(/^2-/)
})
