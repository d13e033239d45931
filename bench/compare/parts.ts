// The comparison's parts. The official wrapper makes every key and input, and checks what each kernel made.
import type { JsonObject } from '@hyperledger/anoncreds-shared'

import { inTurn, mean, type Plan } from '../support/measure'
import { type Keys, presentationRequest, type Revocation } from '../support/steps'
import type { Field } from './field'
import type { Label, Table } from './table'
import type { Work } from './work'

const REGISTRY_SIZE = 10_000
/** Long enough for this library to have built its tables, and for JavaScript to be compiled. */
const REPEATED = { rounds: 41, warmUp: 4 }
/** Signing searches for a random prime, so its time varies widely and its median settles slowly. */
const SIGNING = { rounds: 201, warmUp: 4 }
/** Each timed round has a key of its own. The untimed ones use the shared key. */
const FIRST_USE = { rounds: 20, warmUp: 4 }
/** Verifications asked for at once. */
const BURST = { official: 4, ours: 32 }

export interface Bench {
  field: Field
  table: Table
  /** The key that all rows share, unless they need revocation or a new key. */
  keys: Keys
  tailsDirectory: string
}

const plain = presentationRequest()
const withPredicate = presentationRequest({ predicate: true })

export const parts = { issuance, prove, verify, throughput, revocation, keys: newKeys }

async function issuance({ field, table, keys }: Bench): Promise<void> {
  const { official } = field
  const offer = await official.run('offer', keys)
  const requests = await field.race(REPEATED, 'request', () => [keys, offer])
  for (const [{ request }] of requests.results) await official.run('issue', keys, offer, request)
  table.add('Request', requests.costs)

  const [[{ request, metadata }]] = requests.results
  const issued = await field.race(SIGNING, 'issue', () => [keys, offer, request])
  for (const [credential] of issued.results) await official.run('accept', keys, credential, metadata)
  table.add('Issue', issued.costs)

  const accepted = await field.race(REPEATED, 'accept', () => [keys, issued.results[0][0], metadata])
  for (const [held] of accepted.results)
    await official.run('verify', await official.run('prove', keys.definition, held, plain))
  table.add('Accept', accepted.costs)
}

async function prove(bench: Bench): Promise<void> {
  const { field, keys } = bench
  const credential = await field.official.run('obtain', keys)
  await proving(bench, 'Prove', REPEATED, () => [keys.definition, credential, plain])
  await proving(bench, 'Prove with a predicate', REPEATED, () => [keys.definition, credential, withPredicate])
}

async function verify({ field, table, keys }: Bench): Promise<void> {
  for (const [label, claim] of await claims(field, keys))
    table.add(label, (await field.race(REPEATED, 'verify', () => [claim])).costs)
}

async function throughput({ field, table, keys }: Bench): Promise<void> {
  for (const [label, claim] of await claims(field, keys)) {
    const costs = await inTurn({ rounds: 7, warmUp: 2 }, field.all, async (contender) => {
      const [step, count] =
        contender === field.official
          ? (['verifyInSeries', BURST.official] as const)
          : (['verifyAtOnce', BURST.ours] as const)
      const { cost } = await contender.timed(step, claim, count)
      return { wall: cost.wall / count, cpu: cost.cpu / count }
    })
    table.add(`${label} under load (main API)`, costs)
  }
}

async function revocation(bench: Bench): Promise<void> {
  const { field, table, tailsDirectory } = bench
  const { official } = field
  const keys = await official.run('createKeys', true)
  const made = await field.race({ rounds: 3 }, 'createRegistry', () => [keys, REGISTRY_SIZE, tailsDirectory])
  table.add('Create a registry with tails, 10,000 entries', made.costs)
  const revocation = await official.run('createList', keys, made.results[0][0])
  const states = await field.race(REPEATED, 'witness', () => [revocation])
  table.add('Witness from tails, 10,000 entries', states.costs)

  const request = presentationRequest({ predicate: true, notRevoked: true })
  const check = async (revocation: Revocation, state: JsonObject) => {
    const credential = await official.run('obtain', keys, revocation)
    const claim = {
      ...(await official.run('prove', keys.definition, credential, request, state)),
      revocation,
    }
    await official.run('verify', claim)
    return { credential, state, claim }
  }
  for (const [state] of states.results.slice(1)) await check(revocation, state)
  for (const [registry] of made.results.slice(1)) {
    const ours = await official.run('createList', keys, registry)
    await check(ours, await official.run('witness', ours))
  }

  const { credential, state, claim } = await check(revocation, states.results[0][0])
  const label = 'with a predicate and non-revocation'
  await proving(
    bench,
    `Prove ${label}`,
    REPEATED,
    () => [keys.definition, credential, request, state],
    revocation,
  )
  table.add(`Verify ${label}`, (await field.race(REPEATED, 'verify', () => [claim])).costs)
}

async function newKeys(bench: Bench): Promise<void> {
  const { field, table } = bench
  const { official } = field
  // Finding primes is a matter of luck, so this row is a mean.
  const made = await field.race({ rounds: FIRST_USE.rounds, summary: mean }, 'createKeys', () => [])
  for (const [keys] of made.results) await official.run('obtain', keys)
  table.add('Create a credential definition', made.costs)

  const inputsFor = async (keys: Keys) => {
    const [offer, credential] = [await official.run('offer', keys), await official.run('obtain', keys)]
    return { keys, offer, credential, claim: await official.run('prove', keys.definition, credential, plain) }
  }
  const inputs = [await inputsFor(bench.keys)]
  for (const keys of made.results[0]) inputs.push(await inputsFor(keys))
  const of = (round: number) => inputs[Math.max(0, round + 1)]

  field.forgetKeys()
  const requests = await field.race(FIRST_USE, 'request', (round) => [of(round).keys, of(round).offer])
  for (const [{ request }] of requests.results) await official.run('issue', of(0).keys, of(0).offer, request)
  table.add('Request, first use of a key', requests.costs)

  field.forgetKeys()
  await proving(bench, 'Prove, first use of a key', FIRST_USE, (round) => [
    of(round).keys.definition,
    of(round).credential,
    plain,
  ])

  field.forgetKeys()
  const verified = await field.race(FIRST_USE, 'verify', (round) => [of(round).claim])
  table.add('Verify, first use of a key', verified.costs)
}

async function proving(
  { field, table }: Bench,
  label: Label,
  plan: Plan,
  argsFor: (round: number) => Parameters<Work['prove']>,
  revocation?: Revocation,
): Promise<void> {
  const { costs, results } = await field.race(plan, 'prove', argsFor)
  for (const [claim] of results) await field.official.run('verify', { ...claim, revocation })
  table.add(label, costs)
}

async function claims({ official }: Field, keys: Keys) {
  const credential = await official.run('obtain', keys)
  return [
    ['Verify', await official.run('prove', keys.definition, credential, plain)],
    ['Verify with a predicate', await official.run('prove', keys.definition, credential, withPredicate)],
  ] as const
}
