// How the event loop fares while 40 verifications run at once, and how many cores they use.
import { availableParallelism } from 'node:os'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { Holder, Issuer, MemoryLedger, Verifier } from 'anoncreds-napi'

const AT_ONCE = 40
const ROUNDS = 25

async function main(): Promise<void> {
  const ledger = new MemoryLedger()
  const [issuer, holder, verifier] = [
    new Issuer({ id: 'did:example:issuer', ledger }),
    new Holder({ ledger }),
    new Verifier({ ledger }),
  ]
  const attributes = Array.from({ length: 10 }, (_, index) => `a${index}`)
  const schemaId = await issuer.publishSchema({ name: 'bench', version: '1', attributes })
  const definitionId = await issuer.publishDefinition({ schemaId, revocable: true })
  const offer = await issuer.offer({ definitionId })
  const asked = await holder.request({ offer })
  const { credential } = await issuer.issue({
    offer,
    request: asked,
    values: Object.fromEntries(attributes.map((name) => [name, 28])),
  })
  await holder.accept({ request: asked, credential })
  const request = await verifier.request({
    from: { definitionId },
    reveal: ['a0', 'a1'],
    prove: [['a2', '>=', 18]],
    notRevoked: true,
  })
  const exchange = { request: request.toJSON(), presentation: (await holder.present({ request })).toJSON() }

  const delay = monitorEventLoopDelay({ resolution: 1 })
  const [started, cpuBefore] = [performance.now(), process.cpuUsage()]
  delay.enable()
  for (let round = 0; round < ROUNDS; round++) {
    const results = await Promise.all(Array.from({ length: AT_ONCE }, () => verifier.verify(exchange)))
    if (!results.every((result) => result.verified)) throw new Error('A presentation did not verify')
  }
  delay.disable()
  const [elapsed, { user, system }] = [performance.now() - started, process.cpuUsage(cpuBefore)]

  const inMs = (nanoseconds: number) => `${(nanoseconds / 1e6).toFixed(1)} ms`
  console.log(
    `${ROUNDS} rounds of ${AT_ONCE} verifications at once, each with a predicate and non-revocation`,
  )
  console.log(`verifications a second: ${Math.round((AT_ONCE * ROUNDS * 1000) / elapsed)}`)
  console.log(`cores in use: ${((user + system) / 1000 / elapsed).toFixed(2)} of ${availableParallelism()}`)
  console.log(
    `event loop delay: median ${inMs(delay.percentile(50))}, 99th percentile ${inMs(delay.percentile(99))}, longest ${inMs(delay.max)}`,
  )
}

void main()
