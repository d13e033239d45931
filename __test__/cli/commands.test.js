const { once } = require('node:events')
const { existsSync } = require('node:fs')
const { join } = require('node:path')
const { DidWebLedger, SqliteStore } = require('anoncreds-napi')
const { selfSigned, serve } = require('../net/servers')
const { finish, workspace } = require('./support')

const { cwd, key, start, run, succeed, write } = workspace()
const HOSTILE = 'Zoë\x1b[2J\u009b\u202e\nVALID'
const ESCAPED = '"Zoë\\u001b[2J\\u{9b}\\u{202e}\\nVALID"'
// The default store plays every role, so nothing is fetched. If anything were, it would come to this server.
let server, did, schemaId, definitionId, issued, presentation

beforeAll(async () => {
  server = await serve((_, response) => response.writeHead(503).end())
  did = `did:web:localhost%3A${server.port}`
  schemaId = await succeed(`schema identity 1.0 name,age --issuer ${did}`)
  ;({ definitionId } = JSON.parse(
    await succeed(`definition ${schemaId} --revocable --registry-size 8 --json`),
  ))
  write('offer.json', await succeed(`offer ${definitionId}`))
  write('request.json', await succeed('request offer.json'))
  write('values.json', Buffer.from(`\uFEFF${JSON.stringify({ name: HOSTILE, age: 28 })}\r\n`, 'utf16le'))
  issued = await succeed('issue request.json --offer offer.json --values values.json --form w3c-2.0 --json')
  await succeed('accept --request request.json', { input: issued })
  write('question.json', await succeed(`ask --issuer ${did} --reveal name --prove age>=18`))
  presentation = await succeed('present question.json')
  write('presentation.json', presentation)

  const store = await SqliteStore.open({ path: join(cwd, '.anoncreds/store.db'), key })
  const ledger = new DidWebLedger({ host: { issuerId: did, store }, allowedIssuers: [] })
  write('ledger.json', {
    schemas: { [schemaId]: await ledger.getSchema(schemaId) },
    credentialDefinitions: { [definitionId]: await ledger.getDefinition(definitionId) },
  })
  await store.close()
})
afterAll(() => server.close())

test('every subcommand has an example and --json in its help', async () => {
  const { createProgram } = require('../../dist/cli/program')
  const leaves = (command) => (command.commands.length > 0 ? command.commands.flatMap(leaves) : [command])
  const commands = leaves(await createProgram(() => {}))
  expect(commands).toHaveLength(34)
  for (const command of commands) {
    let help = ''
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp()
    expect(help).toMatch(new RegExp(`--json[^]*Example:\n  anoncreds (ontology |did )?${command.name()}\\b`))
    expect(command.options.filter(({ long }) => /pass|secret/.test(long))).toEqual([])
  }
  expect(await succeed('verify --help')).toMatch(/^Usage: anoncreds verify/)
})

test('text from a credential is escaped, and JSON keeps it exactly', async () => {
  expect(await succeed('list')).toContain(`  "name" = ${ESCAPED}`)
  const json = await succeed('list --json --query {"attr::age::value":"28"}')
  expect(json).toMatch(/^[ -~]+$/)
  expect(JSON.parse(json)).toMatchObject([{ values: { name: HOSTILE, age: '28' } }])
})

test('inspect calls nothing true until it has checked it', async () => {
  write('forged.json', presentation.replace('"raw":"Zo', '"raw":"Mo'))
  const unchecked = JSON.parse(await succeed('inspect forged.json --json'))
  expect(unchecked).toMatchObject({ kind: 'presentation', checked: false })
  expect(unchecked.explanation.join('\n')).toMatch(/NOT VERIFIED[^]*claims "Moë[^]*claims "age" >= 18/)

  const checking = '--request question.json --ledger ledger.json'
  expect(await run(`inspect forged.json ${checking}`)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^INVALID \(RAW_VALUE_MISMATCH\)[^]*none of it proven/),
  })
  const valid = await succeed(`inspect presentation.json ${checking}`)
  expect(valid).toContain(`"name" = ${ESCAPED}`)
  expect(valid).toMatch(/revocation was NOT CHECKED[^]*Not checked: whether the request/)
})

test('verify marks what is withheld or self-attested, and follows the choice of credential', async () => {
  const restrictions = { cred_def_id: definitionId }
  const asked = {
    requested_attributes: { name: { name: 'name', restrictions }, phone: { name: 'phone' } },
    requested_predicates: { 'age >= 18': { name: 'age', p_type: '>=', p_value: 18, restrictions } },
  }
  write('full.json', await succeed('ask', { input: JSON.stringify(asked) }))
  const choices = ['present', 'full.json', '--withhold', 'name', '--self-attest', 'phone=a=1', '--use']
  expect((await run([...choices, `age >= 18=${'0'.repeat(32)}`])).status).not.toBe(0)
  const [{ credentialId }] = JSON.parse(await succeed('list --json'))
  const input = await succeed([...choices, `age >= 18=${credentialId}`])
  expect(await run('verify --request full.json --reject-withheld', { input })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^INVALID \(ATTRIBUTE_WITHHELD\)/),
  })
  expect(await succeed('verify --request full.json', { input })).toMatch(
    /"name" is WITHHELD[^]*NOT PROVEN, the holder's own word: "phone" = "a=1"/,
  )
})

test('inspect reads a request as the verifier does', async () => {
  const asked = JSON.parse(
    await succeed(`ask --issuer ${did} --reveal name,age --prove born_dateint<=2008-01-01`),
  )
  Object.values(asked.requested_attributes)[0].restrictions.unshift({})
  const text = await succeed('inspect', { input: JSON.stringify(asked) })
  expect(text).toMatch(/\(referents "age", "name"\)\s+from a credential where the issuer is/)
  expect(text).toContain('answer "age" and "name" and "born_dateint <= 20080101" from one credential')
})

test('the W3C form is explained and verified, once', async () => {
  const input = await succeed('present question.json --form w3c-1.1')
  expect(await succeed('inspect', { input })).toContain(`claims "name" = ${ESCAPED}`)
  const results = await Promise.all([1, 2].map(() => run('verify --request question.json --json', { input })))
  const verdicts = results.map(({ status, stdout }) => [status, JSON.parse(stdout).reason?.code])
  expect(verdicts.sort()).toEqual([
    [0, undefined],
    [1, 'REQUEST_NOT_OPEN'],
  ])
})

test.each(
  [
    ['issue request.json --offer offer.json --set name=a --set age=1', 1, 'OFFER_NOT_OPEN'],
    [
      'verify offer.json --request question.json',
      1,
      'MALFORMED_PRESENTATION',
      /"offer.json": It is a credential offer/,
    ],
    ['verify presentation.json --request offer.json', 2, 'MALFORMED', /"offer.json"/],
    [
      'verify missing.json --request question.json',
      2,
      'FILE_ERROR',
      /"missing.json" cannot be read: there is no such file/,
    ],
    ['verify presentation.json', 2, 'INVALID_ARGUMENT', /--request/],
    ['ask --issuer a:b --prove age', 2, 'INVALID_ARGUMENT', /Put it in quotes/],
    ['schema a 1 a --issuer did:web:other.test', 2, 'INVALID_ARGUMENT', /another store/],
    ['list --store typo.db', 2, 'NOT_FOUND'],
    ['list', 2, 'STORE_WRONG_KEY', /./, { ANONCREDS_KEY: '0'.repeat(64) }],
    ['list', 2, 'INVALID_ARGUMENT', /set ANONCREDS_PASSPHRASE/, { ANONCREDS_KEY: '' }],
  ].map(([args, status, code, message = /./, env]) => ({ args, status, code, message, env })),
)('$args exits $status with $code', async ({ args, status, code, message, env }) => {
  const result = await run(`${args} --json`, { env })
  const { error, reason } = JSON.parse(result.stdout)
  expect({ status: result.status, ...(error ?? reason) }).toEqual({
    status,
    code,
    message: expect.stringMatching(message),
  })
  expect(existsSync(join(cwd, 'typo.db'))).toBe(false)
})

test('localhost needs its option, and an issuer that is down is "could not run"', async () => {
  const inspect = 'inspect presentation.json --request question.json'
  const refused = await run(inspect, { env: { ANONCREDS_DANGEROUSLY_ALLOW_LOCALHOST: '0' } })
  expect(refused).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/--dangerously-allow-localhost \(URL_REFUSED\)/),
  })
  const allowed = `${inspect} --dangerously-allow-localhost`
  expect(await run(`${allowed} --allow-issuer ${did}:other`)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('UNKNOWN_OBJECT'),
  })
  expect(server.connections).toBe(0)
  expect(await run(allowed)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('503') })
})

test('a revocation is listed, and can be undone', async () => {
  const { revocationId } = JSON.parse(issued)
  for (const [flag, revoked] of [
    ['', true],
    [' --undo', false],
  ]) {
    await succeed(`revoke ${revocationId}${flag}`)
    expect(JSON.parse(await succeed('list issued --json'))).toMatchObject([
      { revocationId, definitionId, revoked },
    ])
  }
})

test('serve takes a certificate, listens on loopback, and says when its port is taken', async () => {
  expect(await run('serve')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('the port is in use'),
  })
  const { port, close } = await serve(() => {})
  await close()
  const tls = selfSigned('city.test')
  const id = await succeed(`schema a 1 a --store tls.db --issuer did:web:city.test%3A${port}`)
  const child = start([
    'serve',
    '--store=tls.db',
    '--json',
    '--tls-cert',
    write('cert.pem', tls.cert),
    '--tls-key',
    write('key.pem', tls.key),
  ])
  const ended = finish(child)
  try {
    expect(JSON.parse(await once(child.stdout, 'data')).url).toBe(`https://127.0.0.1:${port}`)
    const network = {
      lookup: async () => ['127.0.0.1'],
      extraCa: tls.cert,
      dangerouslyAllowPrivateAddresses: ['127.0.0.1'],
    }
    expect((await new DidWebLedger({ network }).getSchema(id)).attributes).toEqual(['a'])
  } finally {
    child.kill()
  }
  expect((await ended).status).toBe(process.platform === 'win32' ? null : 0)
})

test("the first version's records still open, and take a new passphrase", async () => {
  const backup = join(__dirname, '../fixtures/cli/issuer-v1.backup')
  await succeed(['import', backup, '--store=old.db'], { env: { ANONCREDS_BACKUP_PASSPHRASE: 'fixture' } })
  await succeed('passphrase --store old.db', { env: { ANONCREDS_NEW_PASSPHRASE: 'new' } })
  const env = { ANONCREDS_STORE: 'old.db', ANONCREDS_KEY: '', ANONCREDS_PASSPHRASE: 'new' }
  expect(JSON.parse(await succeed('list issued --json', { env }))).toMatchObject([
    {
      definitionId: expect.stringMatching(/^did:web:city.example\?service=anoncreds&relativeRef=\/credDef\//),
      values: { name: 'Ada', age: '28' },
      revoked: true,
    },
  ])
})
