// The whole life of a credential, with real keys: `npm start`.
import {
  AnonCredsError,
  Holder,
  Issuer,
  MemoryLedger,
  type VerificationResult,
  Verifier,
} from 'anoncreds-napi'

function tell(result: VerificationResult): void {
  if (!result.verified) return console.log(`   Rejected: ${result.reason.code}. ${result.reason.message}`)
  for (const attribute of Object.values(result.attributes)) {
    if (attribute.status === 'revealed') console.log(`   Verified: ${attribute.name} is ${attribute.value}`)
  }
  for (const { name, operator, bound } of Object.values(result.predicates))
    console.log(`   Verified: ${name} ${operator} ${bound}`)
  for (const { issuerId, revocation } of result.credentials)
    console.log(`   Signed by ${issuerId}, ${revocation.status}`)
}

async function main(): Promise<void> {
  const ledger = new MemoryLedger()
  const city = new Issuer({ id: 'did:web:city.example', ledger })
  const wallet = new Holder({ ledger })
  const shop = new Verifier({ ledger })

  console.log('1. A city makes its keys, and publishes them with a revocation registry.')
  const schemaId = await city.publishSchema({
    name: 'identity',
    version: '1.0',
    attributes: ['name', 'age', 'street'],
  })
  const definitionId = await city.publishDefinition({ schemaId, revocable: true, registrySize: 1000 })

  console.log('2. It issues a credential to a wallet.')
  const offer = await city.offer({ definitionId })
  const asked = await wallet.request({ offer })
  const { credential, revocationId } = await city.issue({
    offer,
    request: asked,
    values: { name: 'Ada', age: 28, street: '1 Example Road' },
  })
  console.log('   The wallet holds', (await wallet.accept({ request: asked, credential })).values)

  console.log('3. A shop asks for the name, and for proof of age. It sees neither the age nor the street.')
  const question = {
    from: { definitionId },
    reveal: ['name'],
    prove: [['age', '>=', 18]],
    notRevoked: true,
  } as const
  const request = await shop.request(question)
  const presentation = await wallet.present({ request })
  tell(await shop.verify({ request, presentation }))

  console.log('4. The city revokes the credential, and the shop asks again.')
  await city.revoke({ revocationId })
  const again = await shop.request(question)
  try {
    await wallet.present({ request: again })
  } catch (error) {
    if (!(error instanceof AnonCredsError)) throw error
    console.log(`   The wallet says: ${error.code}. ${error.message}`)
  }

  console.log('5. A dishonest wallet answers the new request with its old presentation.')
  tell(await shop.verify({ request: again, presentation }))
}

void main()
