// Whole DIDComm exchanges a second, with us and with ACA-Py as the verifier: `npm run bench didcomm [exchanges]`.
// An exchange makes a link, opens it, presents, is acknowledged, and reads the verdict. Both get the same wallet.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import {
  type Form,
  type FullRequest,
  Holder,
  Issuer,
  MemoryLedger,
  type Presentation,
  type PresentationIn,
  PresentationRequest,
  type PresentOptions,
} from 'anoncreds-napi'
import { DidCommWallet } from 'anoncreds-napi/didcomm'

import { type LiveVerifier, processorTime, startOurs, startTheirs } from './didcomm/verifiers'
import { figure, time } from './support/measure'
import { printTable } from './support/report'

const EXCHANGES = Number(process.argv[2] ?? 48)
const AT_ONCE = 8
const TARGET = 10
const MEASURES = [
  'on the clock, without proving',
  'on the clock, with proving',
  "of the verifier's processor time",
]

/** Makes presentations ahead of `present`, so that the work of phones can be kept off the clock. */
class ReadyHolder extends Holder {
  readonly #ready = new Map<string, Presentation>()

  async prepare(request: PresentationRequest): Promise<void> {
    this.#ready.set(request.nonce, await super.present({ request }))
  }

  override async present<F extends Form = 'legacy'>({
    request,
  }: PresentOptions<F>): Promise<PresentationIn<F>> {
    return this.#ready.get(PresentationRequest.fromJSON(request).nonce) as PresentationIn<F>
  }
}

const ledger = new MemoryLedger()
const holder = new ReadyHolder({ ledger })
const network = {
  dangerouslyAllowHttp: true,
  dangerouslyAllowPrivateAddresses: ['127.0.0.1'],
  timeoutMs: 120_000,
}
const wallet = new DidCommWallet({ holder, ledger, network })

/** Gives the holder a revocable credential. */
async function issue() {
  const issuer = new Issuer({ id: 'did:example:city', ledger })
  const schemaId = await issuer.publishSchema({
    name: 'identity',
    version: '1.0',
    attributes: ['name', 'age'],
  })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 1000 })
  const offer = await issuer.offer({ definitionId })
  const request = await holder.request({ offer })
  const { credential } = await issuer.issue({ offer, request, values: { name: 'Ada', age: 28 } })
  await holder.accept({ request, credential })
  const registryId = credential.registryId as string
  const published = {
    schemas: { [schemaId]: await ledger.getSchema(schemaId) },
    credentialDefinitions: { [definitionId]: await ledger.getDefinition(definitionId) },
    revocationRegistryDefinitions: { [registryId]: await ledger.getRegistry(registryId) },
    revocationStatusLists: [await ledger.getStatusList(registryId)],
  }
  return { definitionId, published }
}

function requestFor(definitionId: string, notRevoked: boolean): FullRequest {
  const [restrictions, now] = [[{ cred_def_id: definitionId }], Math.floor(Date.now() / 1000)]
  return {
    name: 'Over 18',
    version: '1.0',
    requested_attributes: { name: { name: 'name', restrictions } },
    requested_predicates: { adult: { name: 'age', p_type: '>=', p_value: 18, restrictions } },
    ...(notRevoked && { non_revoked: { from: now, to: now } }),
  }
}

/** The seconds that it takes to run a step for each index, a few at a time. */
async function forEach(count: number, step: (index: number) => Promise<unknown>): Promise<number> {
  let next = 0
  const lane = async () => {
    while (next < count) await step(next++)
  }
  return (await time(() => Promise.all(Array.from({ length: AT_ONCE }, lane)))).wall / 1000
}

/** Exchanges a second, by each of `MEASURES`. */
async function measure(verifier: LiveVerifier, asked: FullRequest, connect: boolean, count: number) {
  const open: { id: string; openedId: string; request: PresentationRequest }[] = []
  const usedBefore = processorTime(verifier)
  const opening = await forEach(count, async () => {
    const { id, url } = await verifier.ask(asked, connect)
    const opened = await wallet.open({ url })
    if (opened.kind === 'ask') open.push({ id, openedId: opened.id, request: opened.request })
  })
  const proving = await forEach(count, (index) => holder.prepare(open[index].request))
  const answering = await forEach(count, async (index) => {
    const accepted = await wallet.accept({ id: open[index].openedId })
    const isAcknowledged = accepted.kind === 'ask' && accepted.reply === 'acknowledged'
    if (!isAcknowledged || !(await verifier.isVerified(open[index].id)))
      throw new Error(`An exchange did not verify: ${JSON.stringify(accepted)}`)
  })
  const used = (processorTime(verifier) - usedBefore) / 1000
  return [opening + answering, opening + proving + answering, used].map((seconds) => count / seconds)
}

async function main(): Promise<void> {
  execFileSync(process.execPath, [join(__dirname, '../scripts/peers.mjs'), 'acapy'], { stdio: 'inherit' })
  const { definitionId, published } = await issue()
  const [theirs, ours] = await Promise.all([startTheirs(ledger), startOurs(published)])
  const rows = [['Exchanges', 'For each second', 'ACA-Py', 'Ours', 'Ratio']]
  try {
    for (const [title, notRevoked, connect] of [
      ['A name and a predicate', false, false],
      ['The same, and not revoked', true, false],
      ['The same, over a new connection', true, true],
    ] as const) {
      const asked = requestFor(definitionId, notRevoked)
      const rates = async (verifier: LiveVerifier, count: number) => {
        await measure(verifier, asked, connect, Math.ceil(count / 6))
        return measure(verifier, asked, connect, count)
      }
      const [slow, fast] = [await rates(theirs, EXCHANGES), await rates(ours, 4 * EXCHANGES)]
      for (const [at, name] of MEASURES.entries())
        rows.push([title, name, figure(slow[at]), figure(fast[at]), `${figure(fast[at] / slow[at])}×`])
      if (fast[0] < TARGET * slow[0]) process.exitCode = 1
    }
  } finally {
    await Promise.all([theirs.stop(), ours.stop()])
  }
  await printTable(rows)
  console.log(
    `The target is ${TARGET}× on the clock, without the proving that wallets do on their own devices.`,
  )
}

void main()
