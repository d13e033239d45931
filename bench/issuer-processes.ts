// The processor time that a revocable credential costs when one process issues it, and when four share a PostgreSQL
// store. Run it through the server's script: `node scripts/postgres.mjs npm run bench issuer-processes`.
import { type ChildProcess, fork } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { Holder, Issuer, StoreLedger } from 'anoncreds-napi'
import { PostgresStore } from 'anoncreds-napi/postgres'
import { Client } from 'pg'

import { figure, time } from './support/measure'
import { printTable } from './support/report'

const connection = process.env.ANONCREDS_TEST_POSTGRES ?? ''
const PROCESSES = 4
const ROUNDS = 3
/** Credentials in each round, of all processes together. */
const CREDENTIALS = Number(process.argv[2] ?? 200)
/** Each process has this many calls in hand, as a busy server does. */
const AT_ONCE = 4
const WARM_UP = 24
const MOST_RATIO = 1.15

type Exchange = Parameters<Issuer['issue']>[0]
interface Report {
  cpu: number
  places: string[]
}

async function openIssuer(schema: string) {
  const store = await PostgresStore.open({ connection, schema, key: Buffer.alloc(32, 1) })
  const ledger = new StoreLedger({ store })
  return { store, ledger, issuer: new Issuer({ id: 'did:example:city', ledger, store }) }
}

/** A child answers each batch of requests with what that cost it. */
async function serve(schema: string): Promise<void> {
  const { store, issuer } = await openIssuer(schema)
  async function answer(exchanges: Exchange[]): Promise<void> {
    const places: string[] = []
    const work = async () => {
      for (let next = exchanges.pop(); next; next = exchanges.pop()) {
        const { credential } = await issuer.issue({ ...next, form: 'legacy' })
        places.push(`${credential.registryId} ${credential.revocationIndex}`)
      }
    }
    const { cpu } = await time(() => Promise.all(Array.from({ length: AT_ONCE }, work)))
    process.send?.({ cpu, places } satisfies Report)
  }
  process.on('message', (exchanges: Exchange[]) => void answer(exchanges))
  process.on('disconnect', () => void issuer.close().then(() => store.close()))
  process.send?.('ready')
}

async function reply<T>(child: ChildProcess): Promise<T> {
  const stop = new AbortController()
  const died = once(child, 'exit', stop).then(() => Promise.reject(new Error('An issuer process ended')))
  return Promise.race([once(child, 'message').then(([message]) => message as T), died]).finally(() =>
    stop.abort(),
  )
}

async function measure(schema: string): Promise<void> {
  const { store, ledger, issuer } = await openIssuer(schema)
  const schemaId = await issuer.publishSchema({ name: 'pass', version: '1', attributes: ['name'] })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true })
  const holder = new Holder({ ledger })
  const start = async () => {
    const child = fork(__filename, { env: { ...process.env, BENCH_SCHEMA: schema } })
    await reply(child)
    return child
  }
  const places: string[] = []
  async function run(children: ChildProcess[], count: number): Promise<number> {
    const offers = await issuer.offerMany({
      definitionId,
      offers: Array(count).fill({ values: { name: 'Ada' } }),
    })
    const exchanges = await Promise.all(
      offers.map(async (offer) => ({ offer, request: await holder.request({ offer }) })),
    )
    const reports = children.map((child, n) => {
      child.send(exchanges.filter((_, position) => position % children.length === n))
      return reply<Report>(child)
    })
    let cpu = 0
    for (const report of await Promise.all(reports)) {
      cpu += report.cpu
      places.push(...report.places)
    }
    return cpu / count
  }

  const sides = [[await start()], await Promise.all(Array.from({ length: PROCESSES }, start))]
  const costs = [0, 0]
  for (const side of sides) await run(side, WARM_UP * side.length)
  for (let round = 0; round < ROUNDS; round++)
    for (const [n, side] of sides.entries()) costs[n] += (await run(side, CREDENTIALS)) / ROUNDS
  for (const child of sides.flat()) child.disconnect()
  await Promise.all(sides.flat().map((child) => once(child, 'exit')))
  await store.close()
  if (new Set(places).size !== places.length) throw new Error('An index was used twice')

  const ratio = costs[1] / costs[0]
  await printTable([
    ["Issuers' processor time", 'One process', `${PROCESSES} processes`, 'Ratio', 'Target'],
    [
      'For each credential',
      ...costs.map((cost) => `${figure(cost)} ms`),
      figure(ratio),
      `at most ${MOST_RATIO}`,
    ],
  ])
  if (ratio > MOST_RATIO) process.exitCode = 1
}

async function main(): Promise<void> {
  if (!connection) throw new Error('Run this through scripts/postgres.mjs, or set ANONCREDS_TEST_POSTGRES')
  const schema = `bench_${randomBytes(8).toString('hex')}`
  const client = new Client(connection)
  await client.connect()
  try {
    await measure(schema)
  } finally {
    await client.query(`DROP SCHEMA IF EXISTS ${schema} CASCADE`)
    await client.end()
  }
}

void (process.env.BENCH_SCHEMA ? serve(process.env.BENCH_SCHEMA) : main())
