// Time and memory when every presentation brings a new key: `npm run bench -- new-keys`.
import type { JsonObject } from '@hyperledger/anoncreds-shared'
import { loadOfficial, loadOurs } from './support/libraries'
import { figure, race } from './support/measure'
import { printTable } from './support/report'
import { type Claim, presentationRequest, Steps } from './support/steps'

/** Used twice each, one stage's keys have more tables than the default cache holds. */
const KEYS_PER_STAGE = 100
const USES_BY_STAGE = [1, 1, 1, 2, 2, 2]

type Definition = {
  value: { primary: Record<'n' | 's' | 'z' | 'rctxt', string> & { r: Record<string, string> } }
}
type Credential = { signature: { p_credential: { a: string } } }

const steps = { official: new Steps(loadOfficial()), ours: new Steps(loadOurs()) }

/**
 * Hundreds of real keys would take the official wrapper an hour to make. Squaring every base of a key, and the
 * signature's A, gives another key and a valid credential under it, which no cache has seen.
 */
function* claimsOnNewKeys(definition: JsonObject, credential: JsonObject): Generator<Claim, never> {
  for (;;) {
    definition = structuredClone(definition)
    const [key, signature] = [
      (definition as Definition).value.primary,
      (credential as Credential).signature.p_credential,
    ]
    const square = (number: string) => String(BigInt(number) ** 2n % BigInt(key.n))
    for (const name of ['s', 'z', 'rctxt'] as const) key[name] = square(key[name])
    for (const name of Object.keys(key.r)) key.r[name] = square(key.r[name])
    signature.a = square(signature.a)
    yield steps.official.prove(definition, credential, presentationRequest())
  }
}

async function main() {
  const keys = steps.official.createKeys()
  const claims = claimsOnNewKeys(keys.definition, steps.official.obtain(keys))
  const rows = [
    [
      'Keys',
      'Uses of each',
      'Official (ms a key)',
      'This library (ms a key)',
      'Times faster',
      'Process (MB)',
    ],
  ]
  for (const [stage, uses] of USES_BY_STAGE.entries()) {
    const batch = Array.from({ length: KEYS_PER_STAGE }, () => claims.next().value)
    const { official, ours } = await race({ rounds: KEYS_PER_STAGE }, (side, round) => {
      for (let use = 0; use < uses; use++) steps[side].verify(batch[round])
    })
    // Native objects are freed in a turn of the event loop after the collection.
    globalThis.gc?.()
    await new Promise(setImmediate)
    const range = `${stage * KEYS_PER_STAGE + 1} to ${(stage + 1) * KEYS_PER_STAGE}`
    const figures = [official.wall, ours.wall, official.wall / ours.wall, process.memoryUsage.rss() / 2 ** 20]
    rows.push([range, String(uses), ...figures.map(figure)])
  }
  await printTable(rows)
}

void main()
