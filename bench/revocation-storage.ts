// What 200 single revocations in a registry of 100,000 add to an SQLite store that holds the issuer and its ledger.
import { mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Holder, Issuer, SqliteStore, StoreLedger } from 'anoncreds-napi'

import { figure } from './support/measure'
import { printTable } from './support/report'

const REVOCATIONS = 200
const REGISTRY_SIZE = Number(process.argv[2] ?? 100_000)
/** Spreads the revocations over the registry's start, since a run of neighbours would compress too well. */
const MOST_GAP = 400
const MOST_BYTES = 1_000_000

async function session<T>(
  path: string,
  work: (issuer: Issuer, ledger: StoreLedger, store: SqliteStore) => Promise<T>,
) {
  const store = await SqliteStore.open({ path, key: Buffer.alloc(32, 1) })
  const ledger = new StoreLedger({ store })
  const issuer = new Issuer({ id: 'did:example:city', ledger, store })
  const result = await work(issuer, ledger, store)
  await issuer.close()
  // Closing moves the log into the file.
  await store.close()
  return { result, bytes: statSync(path).size }
}

async function issueAll(issuer: Issuer, ledger: StoreLedger, store: SqliteStore) {
  const schemaId = await issuer.publishSchema({ name: 'pass', version: '1', attributes: ['name'] })
  const definitionId = await issuer.publishDefinition({
    schemaId,
    revocable: true,
    registrySize: REGISTRY_SIZE,
  })
  const holder = new Holder({ ledger })
  const issued = []
  for (let n = 0; n < REVOCATIONS; n++) {
    const offer = await issuer.offer({ definitionId, values: { name: 'Ada' } })
    issued.push(await issuer.issue({ offer, request: await holder.request({ offer }) }))
    // Moving the counter on stands in for the credentials in between.
    const [{ id, value }] = await store.find('issuer.counters')
    const gap = Math.floor((Math.random() * MOST_GAP * REGISTRY_SIZE) / 100_000)
    await store.commit([{ collection: 'issuer.counters', id, value: String(Number(value) + gap) }])
  }
  return issued
}

async function main(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'anoncreds-bench-'))
  const path = join(folder, 'issuer.db')
  const before = await session(path, issueAll)
  // Each list begins with a new second. A clock that stands just before one spares the benchmark 200 waits.
  const realNow = Date.now
  let offset = 0
  Date.now = () => realNow() + offset
  const after = await session(path, async (issuer, ledger, store) => {
    for (const { revocationId, credential } of before.result) {
      offset += (1950 - (Date.now() % 1000)) % 1000
      await issuer.revoke({ revocationId })
      const list = await ledger.getStatusList(credential.registryId ?? '')
      if (!list?.isRevoked(credential.revocationIndex ?? 0)) throw new Error('A revocation is not in force')
    }
    return (await store.find('ledger.list-times')).length - 1
  })
  rmSync(folder, { recursive: true })
  const added = after.bytes - before.bytes
  const title = `${REVOCATIONS} single revocations in a registry of ${figure(REGISTRY_SIZE)}`
  await printTable([
    [title, 'New lists', 'Growth of the file', 'Target'],
    ['SQLite', String(after.result), `${figure(added / 1e6)} MB`, `under ${MOST_BYTES / 1e6} MB`],
  ])
  if (added >= MOST_BYTES) process.exitCode = 1
}

void main()
