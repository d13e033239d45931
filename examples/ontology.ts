// The whole life of an Ontology credential on the embedded chain: `npm run example -- ontology`.
import assert from 'node:assert/strict'
import { EmbeddedChain, Identity, Issuer, Owner, Verifier, type Token } from 'anoncreds-napi/ontology'

async function main(): Promise<void> {
  const chain = new EmbeddedChain()
  const [university, student] = [Identity.generate(), Identity.generate({ curve: 'Ed25519' })]
  for (const identity of [university, student]) await chain.register({ identity })
  console.log(`A university (${university.id}) and a student (${student.id}) register.\n`)

  const issuer = new Issuer({ identity: university, chain, contract: chain.contract })
  const owner = new Owner({ identity: student, chain })
  const verifier = new Verifier({ chain, trustedIssuers: [issuer.id], trustedContracts: [chain.contract] })

  async function show(occasion: string, token: Token | string, expected: string): Promise<void> {
    const result = await verifier.verify({ token, subject: student.id })
    const verdict = result.verified ? 'verified' : result.reason.code
    assert.equal(verdict, expected)
    console.log(`\n${occasion}: ${verdict}`)
    if (!result.verified) return console.log(`  ${result.reason.message}`)
    for (const [check, status] of Object.entries(result.checks)) console.log(`  ${check.padEnd(12)}${status}`)
  }

  const context = 'https://university.example/degree/v1'
  const request = await owner.request({ issuer: issuer.id, context })
  console.log(`1. The student asks for ${(await issuer.readRequest({ request })).context}.`)

  const expiresAt = Math.floor(Date.now() / 1000) + 365 * 24 * 60 * 60
  const { sealed } = await issuer.respond({
    request,
    context,
    claims: { degree: 'BSc', grade: 2 },
    expiresAt,
  })
  console.log(
    `2. The university signs it, and encrypts it to the student's key (${sealed.length} characters).`,
  )

  const draft = await owner.open({ request, sealed })
  const countersignature = await owner.countersign({ token: draft })
  console.log(`3. The student reads ${JSON.stringify(draft.claims)}, and countersigns.`)

  const token = await issuer.attest({ countersignature })
  console.log(`4. The university attests it in block ${token.proof?.blockHeight}, and attaches the proof.`)

  await show('An employer is shown the token', token.toString(), 'verified')
  await show('The draft from step 2', draft, 'PROOF_MISSING')

  const parts = token.toString().split('.')
  parts[1] = Buffer.from(JSON.stringify({ ...token.payload, clm: { degree: 'PhD' } })).toString('base64url')
  await show('The token with a better degree written in', parts.join('.'), 'INVALID_SIGNATURE')

  await issuer.revoke({ credentialId: token.id })
  await show('The token, once the university has revoked it', token, 'REVOKED')
}

void main()
