// Checking a key's privacy proof, beside the official wrapper's credential request: `npm run bench -- key-proof`.
import type { JsonObject } from '@hyperledger/anoncreds-shared'
import { CredentialDefinition } from 'anoncreds-napi'
import { loadOfficial } from './support/libraries'
import { figure, race } from './support/measure'
import { printTable } from './support/report'
import { issuerId, type Keys, schema, schemaId, Steps } from './support/steps'

/** A proof that has held is remembered, so each round needs a key of its own. */
const ROUNDS = 7
/** The official request grows with the schema and the proof does not. The target is for the usual schema, the last. */
const ATTRIBUTE_COUNTS = [2, schema.attrNames.length]

const official = new Steps(loadOfficial())

async function makeKey(attributes: number) {
  const attrNames = schema.attrNames.slice(0, attributes)
  const made = await CredentialDefinition.create({ issuerId, schemaId, schema: { ...schema, attrNames } })
  const [definition, proof] = [made.definition, made.keyProof].map(
    (object) => ({ ...object.toJSON() }) as JsonObject,
  )
  const keys: Keys = { definition, proof, secret: {} }
  return { keys, offer: official.offer(keys), privacyProof: made.privacyProof.toJSON() }
}

async function main() {
  const rows = [
    ['Attributes', 'Official request (ms)', 'Checking a proof (ms)', 'Its processor time (ms)', 'Proof (kB)'],
  ]
  for (const attributes of ATTRIBUTE_COUNTS) {
    const made = await Promise.all(Array.from({ length: ROUNDS + 1 }, () => makeKey(attributes)))
    const costs = await race({ rounds: ROUNDS, warmUp: 1 }, async (side, round) => {
      const { keys, offer, privacyProof } = made[round + 1]
      if (side === 'official') return official.request(keys, offer)
      const { proven } = await CredentialDefinition.fromJSON(keys.definition).audit({ privacyProof })
      if (!proven) throw new Error('A sound proof was refused')
    })
    const kilobytes = JSON.stringify(made[0].privacyProof).length / 1000
    rows.push([
      String(attributes),
      ...[costs.official.wall, costs.ours.wall, costs.ours.cpu, kilobytes].map(figure),
    ])
    if (attributes === schema.attrNames.length && costs.ours.wall > costs.official.wall) {
      console.error(`With ${attributes} attributes, checking a proof is slower than the official request.`)
      process.exitCode = 1
    }
  }
  await printTable(rows)
}

void main()
