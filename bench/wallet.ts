// How long a wallet takes to find the candidates for a request, as it grows tenfold: `npm run bench -- wallet`.
// Under scripts/postgres.mjs it measures PostgreSQL instead of SQLite.
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { Holder, Issuer, MemoryLedger, MemoryStore, PresentationRequest, SqliteStore } from 'anoncreds-napi'
import type { ShortRequest, Store, StoredRecord } from 'anoncreds-napi'

const SIZES = [1_000, 10_000, 100_000]
const ROUNDS = 21
const KINDS = 50
const CREDENTIALS = 'holder.credentials'

const ledger = new MemoryLedger()
const issuer = new Issuer({ id: 'did:example:issuer', ledger })

/** The records that a real wallet writes for some credentials of one definition. */
async function accepted(definitionId: string, ages: number[]): Promise<StoredRecord[]> {
  const store = new MemoryStore()
  const holder = new Holder({ ledger, store })
  for (const age of ages) {
    const offer = await issuer.offer({ definitionId })
    const request = await holder.request({ offer })
    const values = { name: `Name ${age}`, city: 'Oslo', age }
    await holder.accept({ request, credential: (await issuer.issue({ offer, request, values })).credential })
  }
  return store.find(CREDENTIALS)
}

/** Issuing 100,000 would take hours, and a search checks no signature, so real records are stored many times. */
async function fill(store: Store, size: number, recordAt: (position: number) => StoredRecord) {
  for (let start = 0; start < size; start += 1000) {
    const changes = Array.from({ length: 1000 }, (_, offset) => {
      const { id: original, value, tags } = recordAt(start + offset)
      const id = (start + offset).toString(16).padStart(32, '0')
      return { collection: CREDENTIALS, id, value: value.replace(original, id), tags }
    })
    await store.commit(changes)
  }
}

/** The wallets take turns, so that a busy moment of the machine slows them alike. */
async function mediansMs(holders: Holder[], asked: ShortRequest, expected: number): Promise<number[]> {
  const request = PresentationRequest.create(asked)
  const times: number[][] = holders.map(() => [])
  for (let round = 0; round < ROUNDS; round++) {
    for (const [n, holder] of holders.entries()) {
      const start = performance.now()
      const { referents } = await holder.preview({ request })
      times[n].push(performance.now() - start)
      if (referents.some(({ candidates }) => candidates.length !== expected))
        throw new Error('Wrong candidates')
    }
  }
  return times.map((each) => each.sort((left, right) => left - right)[ROUNDS >> 1])
}

async function measure(stores: Store[]) {
  const schemaId = await issuer.publishSchema({
    name: 'card',
    version: '1.0',
    attributes: ['name', 'city', 'age'],
  })
  const common = await issuer.publishDefinition({
    schemaId,
    tag: 'common',
    revocable: true,
    registrySize: 1000,
  })
  const rare = await issuer.publishDefinition({ schemaId, tag: 'rare' })
  const [oldest] = await accepted(rare, [30])
  const [senior, ...others] = await accepted(common, [90, ...Array.from({ length: KINDS }, (_, n) => 10 + n)])
  for (const [n, store] of stores.entries())
    await fill(store, SIZES[n], (position) => [oldest, senior][position] ?? others[position % KINDS])

  const from = { definitionId: common }
  const cases: [string, ShortRequest, number][] = [
    ['most fit, not revoked', { from, reveal: ['name'], prove: [['age', '>=', 18]], notRevoked: true }, 20],
    ['any from one issuer', { from: { issuerId: issuer.id }, reveal: ['name', 'city'] }, 20],
    ['one old one, by definition', { from: { definitionId: rare }, reveal: ['name'] }, 1],
    ['one old one, by predicate', { from, prove: [['age', '>=', 65]] }, 1],
    ['a tenth, by predicate', { from, prove: [['age', '<', 15]] }, 20],
    ['none has the attribute', { from, reveal: ['height'] }, 0],
  ]
  const holders = stores.map((store) => new Holder({ ledger, store }))
  const table: Record<string, object> = {}
  for (const [title, asked, expected] of cases) {
    const medians = await mediansMs(holders, asked, expected)
    table[title] = Object.fromEntries(
      medians.map((ms, n) => [SIZES[n].toLocaleString('en'), Number(ms.toFixed(1))]),
    )
  }
  return table
}

async function main() {
  const [connection, key] = [process.env.ANONCREDS_TEST_POSTGRES, randomBytes(32)]
  const folder = mkdtempSync(join(tmpdir(), 'anoncreds-bench-'))
  const open = async (name: string) =>
    connection
      ? (await import('anoncreds-napi/postgres')).PostgresStore.open({ connection, schema: name, key })
      : SqliteStore.open({ path: join(folder, name), key })
  const stores = await Promise.all(SIZES.map(() => open(`bench_${randomBytes(8).toString('hex')}`)))
  try {
    const setting = `${connection ? 'PostgreSQL' : 'SQLite'}, ${cpus()[0].model}, Node ${process.version}`
    console.log(`holder.preview, median ms of ${ROUNDS} by wallet size (${setting})`)
    console.table(await measure(stores))
  } finally {
    await Promise.all(stores.map((store) => store.close()))
    rmSync(folder, { recursive: true })
  }
}

void main()
