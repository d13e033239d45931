// Signing, proving and verifying beside two BBS+ packages from npm: `npm run bench -- bbs`.
import { execFileSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { createRequire } from 'node:module'
import { cpus } from 'node:os'
import { join } from 'node:path'
import * as bbs from 'anoncreds-napi/bbs'

const ROUNDS = 15
const WARM_UP_ROUNDS = 2
const OPERATIONS = ['sign', 'prove', 'verify'] as const

/** One library, set up with a key and a credential. Each call starts and ends with what travels. */
type Contender = Record<(typeof OPERATIONS)[number], () => unknown>

const root = join(__dirname, '..')
const requirePeer = createRequire(join(root, 'peers/bbs/package.json'))

async function ours(texts: string[], disclosed: number[]): Promise<Contender> {
  const values = Object.fromEntries(texts.map((text, index) => [`a${index}`, text]))
  const secretKey = await bbs.IssuerSecretKey.generate({ attributes: Object.keys(values) })
  const { publicKey } = secretKey
  const linkSecret = bbs.LinkSecret.create()
  const offer = bbs.CredentialOffer.create({ publicKey })
  const { request: asked, blinding } = await bbs.CredentialRequest.create({ offer, linkSecret })
  const sign = async () =>
    (await bbs.Credential.issue({ secretKey, offer, request: asked.toJSON(), values })).toJSON()
  const stored = (
    await bbs.HeldCredential.accept({ credential: await sign(), blinding, linkSecret })
  ).export()
  const reveal = disclosed.map((index) => `a${index}`)
  const request = bbs.PresentationRequest.create({ from: { keyId: publicKey.id }, reveal, expiresIn: 3600 })
  const prove = async () =>
    (
      await bbs.Presentation.create({ request, credential: bbs.HeldCredential.import(stored), linkSecret })
    ).toJSON()
  const presentation = await prove()
  const verify = async () =>
    check(await bbs.Presentation.verify({ request, presentation, keys: [publicKey] }))
  return { sign, prove, verify }
}

async function dock(texts: string[], disclosed: number[]): Promise<Contender> {
  const peer = requirePeer('@docknetwork/crypto-wasm')
  await peer.initializeWasm()
  // Hashed beforehand, which spares this package a step that the other two take.
  const messages = texts.map((text) => peer.generateFieldElementFromBytes(Buffer.from(text)))
  const params = peer.bbsPlusGenerateSignatureParamsG1(texts.length)
  const keys = peer.bbsPlusGenerateKeyPairG2(params)
  const revealed = new Map(disclosed.map((index) => [index, messages[index]]))
  const nonce = randomBytes(32)
  const challenge = (transcript: Uint8Array) =>
    peer.generateChallengeFromBytes(Buffer.concat([transcript, nonce]))
  const sign = () => peer.bbsPlusSignG1(messages, keys.secret_key, params, false)
  const signature = sign()
  const prove = () => {
    const inputs = [signature, params, messages, new Map(), new Set(disclosed), false]
    const protocol = peer.bbsPlusInitializeProofOfKnowledgeOfSignature(...inputs)
    const c = challenge(peer.bbsPlusChallengeContributionFromProtocol(protocol, revealed, params, false))
    return peer.bbsPlusGenProofOfKnowledgeOfSignature(protocol, c)
  }
  const proof = prove()
  const verify = () => {
    const c = challenge(peer.bbsPlusChallengeContributionFromProof(proof, revealed, params, false))
    check(peer.bbsPlusVerifyProofOfKnowledgeOfSignature(proof, revealed, c, keys.public_key, params, false))
  }
  return { sign, prove, verify }
}

async function mattr(texts: string[], revealed: number[]): Promise<Contender> {
  // Its optional native build is downloaded by an install script, which peers never run.
  process.env.BBS_SIGNATURES_MODE = 'WASM'
  const peer = requirePeer('@mattrglobal/bbs-signatures')
  const messages = texts.map((text) => Uint8Array.from(Buffer.from(text)))
  // A key whose generators are already derived, as ours are.
  const keyPair = await peer.bls12381toBbs({
    keyPair: await peer.generateBls12381G2KeyPair(),
    messageCount: texts.length,
  })
  const shared = { publicKey: keyPair.publicKey, nonce: Uint8Array.from(randomBytes(32)) }
  const sign = () => peer.sign({ keyPair, messages })
  const signature = await sign()
  const prove = () => peer.createProof({ ...shared, signature, messages, revealed })
  const proof = await prove()
  const verify = async () =>
    check(await peer.verifyProof({ ...shared, proof, messages: revealed.map((index) => messages[index]) }))
  return { sign, prove, verify }
}

function check(result: { verified: boolean }): void {
  if (!result.verified) throw new Error('A proof in the benchmark did not verify')
}

/** Each call's median CPU time in milliseconds, over all threads. The calls take turns, to share any noise. */
async function measure(calls: (() => unknown)[]): Promise<number[]> {
  const samples = calls.map((): number[] => [])
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [index, call] of calls.entries()) {
      const before = process.cpuUsage()
      await call()
      const { user, system } = process.cpuUsage(before)
      if (round >= 0) samples[index].push((user + system) / 1000)
    }
  }
  return samples.map((times) => times.sort((left, right) => left - right)[ROUNDS >> 1])
}

async function main(): Promise<void> {
  execFileSync(process.execPath, [join(root, 'scripts/peers.mjs'), 'bbs'], { stdio: 'inherit' })
  console.log(
    `${cpus()[0].model}, Node ${process.version}. Median CPU time of ${ROUNDS} calls; half disclosed.\n`,
  )
  console.log(
    '| Attributes | Call | anoncreds-napi | @docknetwork/crypto-wasm | @mattrglobal/bbs-signatures |',
  )
  console.log('| --- | --- | --- | --- | --- |')
  for (const count of [10, 100]) {
    const texts = Array.from({ length: count }, (_, index) => `the value of attribute ${index}`)
    const disclosed = [...texts.keys()].filter((index) => index % 2 === 0)
    const contenders = []
    for (const setUp of [ours, dock, mattr]) contenders.push(await setUp(texts, disclosed))
    for (const operation of OPERATIONS) {
      const [own, ...others] = await measure(contenders.map((contender) => contender[operation]))
      const cells = others.map((time) => `${time.toFixed(1)} ms (${(time / own).toFixed(1)}×)`)
      console.log(`| ${count} | ${operation} | ${own.toFixed(1)} ms | ${cells.join(' | ')} |`)
    }
  }
}

main().catch((error: unknown) => {
  console.error(error)
  process.exitCode = 1
})
