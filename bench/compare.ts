// This library beside the official wrapper: `npm run bench`. To run some parts only, and publish nothing:
// `npm run bench -- compare verify issuance`.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import {
  type CredentialDefinitionJson,
  MemoryLedger,
  type PresentationRequestJson,
  Verifier,
} from 'anoncreds-napi'
import { loadOfficial, loadOurs } from './support/libraries'
import { type Cost, figure, mean, type Pair, race, type Side } from './support/measure'
import { publishChart, publishTable } from './support/report'
import {
  type Claim,
  definitionId,
  type Keys,
  presentationRequest,
  type Registry,
  schema,
  schemaId,
  Steps,
} from './support/steps'

const KEYS = 20
const REGISTRY_SIZE = 10_000
/** Long enough for this library to have built its tables, and for JavaScript to be compiled. */
const REPEATED = { rounds: 41, warmUp: 3 }
/** Signing searches for a random prime, so its time varies widely and its median settles slowly. */
const ISSUANCE = { rounds: 201, warmUp: 3 }
/** Verifications asked for at once. */
const BURST: Pair<number> = { official: 4, ours: 64 }

interface Row extends Pair<Cost> {
  label: string
}

const steps: Pair<Steps> = { official: new Steps(loadOfficial()), ours: new Steps(loadOurs()) }
const { official } = steps
const tailsDirectory = mkdtempSync(join(tmpdir(), 'anoncreds-bench-'))
const plainRequest = presentationRequest()
const officialKeys = once(() => official.createKeys())
const claims = once(() => {
  const credential = official.obtain(officialKeys())
  const prove = (predicate: boolean) =>
    official.prove(officialKeys().definition, credential, presentationRequest({ predicate }))
  return { plain: prove(false), predicate: prove(true) }
})

const parts = { verify, throughput, keys, revocation, issuance }

async function* verify(): AsyncGenerator<Row> {
  const { plain, predicate } = claims()
  yield { label: 'Verify', ...(await race(REPEATED, (side) => steps[side].verify(plain))) }
  yield {
    label: 'Verify with a predicate',
    ...(await race(REPEATED, (side) => steps[side].verify(predicate))),
  }
}

/** The official wrapper can only block, so it has one thread. The main API has a thread for each core. */
async function* throughput(): AsyncGenerator<Row> {
  const ledger = MemoryLedger.fromJSON({
    schemas: { [schemaId]: schema },
    credentialDefinitions: {
      [definitionId]: officialKeys().definition as unknown as CredentialDefinitionJson,
    },
  })
  const verifier = new Verifier({ ledger })
  const verifyOne = async (side: Side, claim: Claim) => {
    if (side === 'official') return official.verify(claim)
    const request = claim.request as unknown as PresentationRequestJson
    const result = await verifier.verify({ request, presentation: claim.presentation })
    if (!result.verified) throw new Error(result.reason.message)
  }
  const { plain, predicate } = claims()
  for (const [label, claim] of [
    ['Verify under load', plain],
    ['Verify with a predicate under load', predicate],
  ] as const) {
    const bursts = await race({ rounds: 7, warmUp: 2 }, (side) =>
      Promise.all(Array.from({ length: BURST[side] }, () => verifyOne(side, claim))),
    )
    const each = (side: Side) => ({
      wall: bursts[side].wall / BURST[side],
      cpu: bursts[side].cpu / BURST[side],
    })
    yield { label: `${label} (main API)`, official: each('official'), ours: each('ours') }
  }
}

async function* keys(): AsyncGenerator<Row> {
  const made: Pair<Keys[]> = { official: [], ours: [] }
  const creation = await race({ rounds: KEYS, summary: mean }, (side) =>
    made[side].push(steps[side].createKeys()),
  )
  // Only the official wrapper has touched these keys, so this library meets each for the first time.
  const fresh = made.official.map((keys) =>
    official.prove(keys.definition, official.obtain(keys), plainRequest),
  )
  yield {
    label: 'Verify, first use of a key',
    ...(await race({ rounds: KEYS }, (side, round) => steps[side].verify(fresh[round]))),
  }
  yield { label: `Create a credential definition (mean of ${KEYS})`, ...creation }
}

async function* revocation(): AsyncGenerator<Row> {
  const keys = official.createKeys(true)
  const size = `${REGISTRY_SIZE.toLocaleString('en')} entries`
  const made: Pair<Registry[]> = { official: [], ours: [] }
  const creation = await race({ rounds: 3 }, (side) =>
    made[side].push(steps[side].createRegistry(keys, REGISTRY_SIZE, tailsDirectory)),
  )
  // Proving with each library's witness, from the other's tails, shows that the timed work was right.
  const [claim] = (['official', 'ours'] as const).map((side) => {
    const revocation = official.createList(keys, made[side][0])
    const state = steps[side === 'ours' ? 'official' : 'ours'].witness(revocation)
    const request = presentationRequest({ predicate: true, notRevoked: true })
    const claim = {
      ...official.prove(keys.definition, official.obtain(keys, revocation), request, state),
      revocation,
    }
    official.verify(claim)
    return claim
  })
  yield {
    label: 'Verify with a predicate and non-revocation',
    ...(await race(REPEATED, (side) => steps[side].verify(claim))),
  }
  yield { label: `Create a registry with tails, ${size}`, ...creation }
  yield {
    label: `Witness from tails, ${size}`,
    ...(await race(REPEATED, (side) => steps[side].witness(claim.revocation))),
  }
}

async function* issuance(): AsyncGenerator<Row> {
  yield* issuanceOn('own keys', { official: officialKeys(), ours: steps.ours.createKeys() })
  yield* issuanceOn('same key', { official: officialKeys(), ours: officialKeys() })
}

async function* issuanceOn(which: string, keysOf: Pair<Keys>): AsyncGenerator<Row> {
  const prepare = (side: Side) => {
    const [library, keys] = [steps[side], keysOf[side]]
    const offer = library.offer(keys)
    const { request, metadata } = library.request(keys, offer)
    const issued = library.issue(keys, offer, request)
    const held = library.accept(keys, issued, metadata)
    official.verify(library.prove(keys.definition, held, plainRequest))
    return {
      Request: () => library.request(keys, offer),
      Issue: () => library.issue(keys, offer, request),
      Accept: () => library.accept(keys, issued, metadata),
      Prove: () => library.prove(keys.definition, held, plainRequest),
    }
  }
  const work = { official: prepare('official'), ours: prepare('ours') }
  for (const step of ['Request', 'Issue', 'Accept', 'Prove'] as const)
    yield { label: `${step}, ${which}`, ...(await race(ISSUANCE, (side) => work[side][step]())) }
}

function once<T>(make: () => T): () => T {
  let value: T | undefined
  return () => (value ??= make())
}

async function main(named: string[]) {
  const chosen = Object.entries(parts).filter(([name]) => named.length === 0 || named.includes(name))
  if (chosen.length < named.length) throw new Error(`The parts are: ${Object.keys(parts).join(', ')}`)
  const rows: Row[] = []
  for (const [name, part] of chosen) {
    console.log(`Measuring: ${name}`)
    for await (const row of part()) rows.push(row)
  }
  const isVerifying = ({ label }: Row) => Number(label.startsWith('Verify'))
  rows.sort((left, right) => isVerifying(right) - isVerifying(left))
  const table = rows.map(({ label, official, ours }) => [
    label,
    ...[official.wall, ours.wall, official.wall / ours.wall, official.cpu / ours.cpu].map(figure),
  ])
  const heading = ['Work', 'Official (ms)', 'This library (ms)', 'Times faster', 'By processor time']
  if (await publishTable('compare', [heading, ...table], named.length === 0))
    await publishChart(rows.map(({ label, official, ours }) => ({ label, ratio: official.wall / ours.wall })))
}

void main(process.argv.slice(2)).finally(() => rmSync(tailsDirectory, { recursive: true }))
