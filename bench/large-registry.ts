// Time and peak memory for a registry of a million entries: `npm run bench -- large-registry`.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import {
  Credential,
  CredentialDefinition,
  CredentialOffer,
  CredentialRequest,
  LinkSecret,
  RevocationRegistryDefinition,
  RevocationState,
  RevocationStatusList,
  TailsFile,
} from 'anoncreds-napi'
import { figure, time } from './support/measure'
import { printTable } from './support/report'
import { definitionId, issuerId, registryId, schema, schemaId, values } from './support/steps'

const SIZE = 1_000_000
const REVOCATIONS = 100

// With no arguments this runs each stage in a child process. Stages pass objects on as files in one folder.
const [stageName, folder = mkdtempSync(join(tmpdir(), 'anoncreds-bench-'))] = process.argv.slice(2)
const load = (name: string) => readFileSync(join(folder, name), 'utf8')
const save = (objects: object) =>
  Object.entries(objects).forEach(([name, object]) =>
    writeFileSync(join(folder, name), JSON.stringify(object)),
  )

/** Each returns the milliseconds that the named work took. Every witness is checked against its accumulator. */
const stages: Record<string, () => Promise<number>> = {
  'Create the registry and its tails': createRegistry,
  'Check the tails file’s hash': async () => (await time(openTails)).wall,
  'Build a witness': () => witness('first list'),
  [`Update it after ${REVOCATIONS} revocations`]: () =>
    witness('second list', { state: load('state'), statusList: load('first list') }),
}

async function createRegistry() {
  const { definition, privateKey, keyProof } = await CredentialDefinition.create({
    issuerId,
    schemaId,
    schema,
    revocable: true,
  })
  const start = performance.now()
  const made = await RevocationRegistryDefinition.create({
    definitionId,
    definition,
    tag: 'bench',
    size: SIZE,
    tailsDirectory: folder,
  })
  const elapsed = performance.now() - start

  const { registry } = made
  const keys = { definition, registry, privateKey: made.privateKey }
  const first = await RevocationStatusList.create({ ...keys, registryId })
  const revoke = Array.from({ length: REVOCATIONS }, (_, at) => 2 + (at * SIZE) / REVOCATIONS)
  const [offer, linkSecret] = [
    CredentialOffer.create({ schemaId, definitionId, keyProof }),
    LinkSecret.create(),
  ]
  const { request, metadata } = await CredentialRequest.create({ definition, offer, linkSecret })
  const revocation = { registry, privateKey: made.privateKey, statusList: first, index: 1 }
  const issued = await Credential.issue({ definition, privateKey, offer, request, values, revocation })
  const credential = await issued.accept({ definition, metadata, linkSecret, registry })
  save({
    definition,
    registry,
    credential,
    'first list': first,
    'second list': await first.update({ ...keys, revoke }),
  })
  return elapsed
}

function openTails() {
  const registry = RevocationRegistryDefinition.fromJSON(load('registry'))
  return TailsFile.open({ path: join(folder, registry.tailsHash), registry })
}

async function witness(list: string, previous?: { state: string; statusList: string }) {
  const [credential, definition, registry, statusList] = ['credential', 'definition', 'registry', list].map(
    load,
  )
  const options = { credential, definition, registry, statusList, previous, tails: await openTails() }
  return (await time(async () => save({ state: await RevocationState.create(options) }))).wall
}

async function main() {
  if (stageName)
    return save({ measured: [(await stages[stageName]()) / 1000, process.resourceUsage().maxRSS / 1024] })
  const rows = [['Work', 'Seconds', 'Peak memory (MB)']]
  try {
    for (const name of Object.keys(stages)) {
      console.log(name)
      execFileSync(process.execPath, [...process.execArgv, __filename, name, folder], { stdio: 'inherit' })
      rows.push([name, ...(JSON.parse(load('measured')) as number[]).map(figure)])
    }
  } finally {
    rmSync(folder, { recursive: true })
  }
  await printTable(rows)
}

void main()
