// Memory under parse-and-drop cycles through /compat, with no clear(): `npm run bench -- handles`.
// Each way of looping has a process of its own, and nothing forces a garbage collection.
import { execFileSync } from 'node:child_process'
import { setImmediate } from 'node:timers/promises'
import { CredentialDefinition, Schema } from 'anoncreds-napi/compat'

const CYCLES = 20_000
const SAMPLES = 5

const LOOPS: Record<string, (cycle: number) => Promise<void> | undefined> = {
  'one synchronous loop': () => undefined,
  'a turn after each cycle': () => setImmediate(),
  'a turn after every 100': (cycle) => (cycle % 100 === 0 ? setImmediate() : undefined),
}

/** Resident megabytes at the start, and after each fifth of the cycles. */
async function measure(
  pause: (typeof LOOPS)[string],
  definition: Record<string, unknown>,
): Promise<number[]> {
  const resident = () => Math.round(process.memoryUsage.rss() / 2 ** 20)
  const samples = [resident()]
  for (let cycle = 1; cycle <= CYCLES; cycle++) {
    CredentialDefinition.fromJson({ ...definition, tag: String(cycle) })
    const turn = pause(cycle)
    if (turn) await turn
    if (cycle % (CYCLES / SAMPLES) === 0) samples.push(resident())
  }
  return samples
}

function compare(): void {
  const issuerId = 'did:web:city.example'
  const attributeNames = Array.from({ length: 10 }, (_, index) => `a${index}`)
  const { credentialDefinition } = CredentialDefinition.create({
    schema: Schema.create({ issuerId, name: 'identity', version: '1.0', attributeNames }),
    schemaId: `${issuerId}/schema`,
    issuerId,
    tag: 'tag',
    signatureType: 'CL',
    supportRevocation: true,
  })
  const json = JSON.stringify(credentialDefinition.toJson())
  console.log(
    `Resident MB over ${CYCLES} parses of a ${Math.round(json.length / 1024)} kB credential definition`,
  )
  const rows = Object.keys(LOOPS).map((name) => {
    const output = execFileSync(process.execPath, [...process.execArgv, __filename, name, json], {
      encoding: 'utf8',
    })
    const samples = JSON.parse(output) as number[]
    return [name, Object.fromEntries(samples.map((size, step) => [(step * CYCLES) / SAMPLES, size]))]
  })
  console.table(Object.fromEntries(rows))
}

const [name, json] = process.argv.slice(2)
if (name === undefined) compare()
else void measure(LOOPS[name], JSON.parse(json)).then((samples) => console.log(JSON.stringify(samples)))
