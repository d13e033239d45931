// Ontology's anonymous credentials from start to end: `npm run example -- bbs`.
import { Holder, Issuer, Verifier, type VerificationResult } from 'anoncreds-napi/bbs'

/** Parties share nothing but JSON. */
const send = <Json>(message: { toJSON(): Json }): Json => JSON.parse(JSON.stringify(message))

function report(title: string, result: VerificationResult, expected: boolean): void {
  if (result.verified) console.log(`${title}: verified`, result.attributes)
  else console.log(`${title}: refused (${result.reason.code}). ${result.reason.message}.`)
  if (result.verified !== expected) throw new Error(`Unexpected result for "${title}"`)
}

async function main(): Promise<void> {
  const library = new Issuer()
  const key = await library.createKey({ attributes: ['name', 'memberNumber', 'branch', 'adult'] })
  console.log(`The library publishes the key ${key.id}.`)

  const wallet = new Holder()
  const offer = await library.offer({ keyId: key.id })
  const asked = await wallet.request({ offer: send(offer) })
  const values = { name: 'Ada', memberNumber: 1815, branch: 'North', adult: true }
  const { credential } = await library.issue({ offer, request: send(asked), values })
  const card = await wallet.accept({ request: asked, credential: send(credential) })
  console.log('The wallet checks and keeps its card:', card.values)

  const cinema = new Verifier({ keys: [send(key)] })
  const ask = () =>
    cinema.request({ from: { keyId: key.id }, reveal: ['adult', 'branch'], context: 'Tickets' })
  const request = await ask()
  const presentation = send(await wallet.present({ request: send(request) }))
  console.log(`The cinema asks for ${request.reveal.join(' and ')}, and learns nothing else.\n`)

  const altered = { ...presentation, revealed: { adult: true, branch: 'South' } }
  report('With a changed value', await cinema.verify({ request, presentation: altered }), false)
  report('As the wallet sent it', await cinema.verify({ request, presentation }), true)
  report('A second time', await cinema.verify({ request, presentation }), false)
  report('For a new request', await cinema.verify({ request: await ask(), presentation }), false)
}

main().catch((error: unknown) => {
  console.error(error)
  process.exitCode = 1
})
