// What the machine may do to a process: fill its disk, kill it, or configure another OpenSSL.
const { execFileSync, spawnSync } = require('node:child_process')
const { randomUUID } = require('node:crypto')
const { mkdirSync, readdirSync, utimesSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { exportStore, Holder, MemoryStore, SqliteStore } = require('anoncreds-napi')
const { describeIf, root } = require('../support/outside')
const { give, makeParties } = require('../support/parties')
const { scratchFolder } = require('../support/world')
const { published } = require('./published')

const folder = scratchFolder()
const key = Buffer.alloc(32, 1)
const walletPath = join(folder, 'wallet?mode=ro %41.db'.replace(process.platform === 'win32' ? '?' : '', ''))
let parties, request, input

/** Presents from the wallet's file, and says what else it could do. */
const PRESENT = `
  const { Holder, MemoryLedger, SqliteStore } = require('anoncreds-napi')
  const { published, request, path, tailsDirectory } = JSON.parse(require('node:fs').readFileSync(0, 'utf8'))
  const notices = []
  require('node:diagnostics_channel').subscribe('anoncreds-napi:notice', ({ code }) => notices.push(code))
  SqliteStore.open({ path, key: Buffer.alloc(32, 1) }).then(async (store) => {
    const holder = new Holder({ ledger: MemoryLedger.fromJSON(published), store, tailsDirectory })
    console.log(JSON.stringify({ presentation: await holder.present({ request }), notices }))
  })`

// The wallet's witness is out of date, so presenting needs the tails, and has a witness to save.
beforeAll(async () => {
  parties = await makeParties({ revocable: true, registrySize: 8 })
  const store = await SqliteStore.open({ path: walletPath, key })
  await give({ ...parties, holder: new Holder({ ledger: parties.ledger, store }) }, { name: 'Ada', age: 28 })
  await store.close()
  const other = await give(parties, { name: 'Bo', age: 30 })
  await parties.issuer.revoke({ revocationId: other.revocationId })
  const ledger = await published(parties, other)
  request = await parties.verifier.request({
    from: { definitionId: parties.definitionId },
    reveal: ['name'],
    notRevoked: true,
  })
  input = (more) => JSON.stringify({ published: ledger, request, path: walletPath, ...more })
})

function plant(path, hoursOld, make = (path) => writeFileSync(path, 'x')) {
  const time = new Date(Date.now() - hoursOld * 3600_000)
  make(path)
  utimesSync(path, time, time)
}

describeIf(process.platform !== 'win32', 'Windows has no ulimit')('when no file can grow', () => {
  test('a wallet still opens and presents', async () => {
    const args = ['-c', 'ulimit -f 0 && exec "$@"', 'sh', process.execPath, '-e', PRESENT]
    const printed = execFileSync('sh', args, {
      cwd: root,
      input: input({ tailsDirectory: join(folder, 'full') }),
    })
    const { presentation, notices } = JSON.parse(printed)
    expect(notices).toEqual(['FILE_ERROR', 'STORE_UNAVAILABLE'])
    expect((await parties.verifier.verify({ request, presentation })).verified).toBe(true)
    expect(readdirSync(join(folder, 'full'))).toEqual([])
  })
})

test('the folders of ended processes go, and nothing else in the temporary folder', () => {
  const temporary = join(folder, 'tmp')
  const ended = spawnSync(process.execPath, ['-e', '']).pid
  mkdirSync(temporary)
  const kept = [
    [`anoncreds-tails-${process.pid}-living`, 48],
    [`anoncreds-tails-${ended}-recent`, 0],
    ['anoncreds-backup', 48],
  ]
  for (const [name, hours] of [...kept, [`anoncreds-tails-${ended}-killed`, 48]])
    plant(join(temporary, name), hours, mkdirSync)
  const env = { ...process.env, TMPDIR: temporary, TEMP: temporary }
  execFileSync(process.execPath, ['-e', PRESENT], { cwd: root, env, input: input() })
  expect(readdirSync(temporary).sort()).toEqual(kept.map(([name]) => name).sort())
})

test("abandoned drafts go when their folder is next written, but not new ones or a user's own", async () => {
  const drafts = () => [
    `${'H'.repeat(44)}.${randomUUID()}.partial`,
    `${'7'.repeat(24)}.partial`,
    `.${'ab'.repeat(8)}.partial`,
  ]
  const writers = {
    tails: presentAfresh,
    exports: (directory) => exportStore({ store: new MemoryStore(), path: join(directory, 'backup'), key }),
  }
  for (const [name, write] of Object.entries(writers)) {
    const directory = join(folder, name)
    const recent = drafts()[0]
    mkdirSync(directory)
    for (const draft of [...drafts(), 'thesis.partial']) plant(join(directory, draft), 2)
    plant(join(directory, recent), 0)
    await write(directory)
    expect(
      readdirSync(directory)
        .filter((file) => file.endsWith('.partial'))
        .sort(),
    ).toEqual([recent, 'thesis.partial'])
  }
})

async function presentAfresh(tailsDirectory) {
  const holder = new Holder({ ledger: parties.ledger, tailsDirectory })
  await give({ ...parties, holder }, { name: 'Cy', age: 40 })
  await parties.issuer.revoke({ revocationId: (await give(parties, { name: 'Di', age: 50 })).revocationId })
  const from = { definitionId: parties.definitionId }
  await holder.present({
    request: await parties.verifier.request({ from, reveal: ['name'], notRevoked: true }),
  })
}

test("the machine's OpenSSL configuration is not read", () => {
  const path = join(folder, 'openssl.cnf')
  writeFileSync(
    path,
    'openssl_conf = start\n[start]\nalg_section = only\n[only]\ndefault_properties = provider=absent\n',
  )
  const printed = execFileSync(process.execPath, ['-e', PRESENT], {
    cwd: root,
    env: { ...process.env, OPENSSL_CONF: path },
    input: input(),
  })
  expect(JSON.parse(printed).presentation.identifiers).toHaveLength(1)
})
