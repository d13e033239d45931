// Ontology's tokens, and the messages, keys and transactions around them, against an embedded chain.
const assert = require('node:assert')
const { MemoryStore } = require('anoncreds-napi')
const ont = require('anoncreds-napi/ontology')
const fixture = require('../../../__test__/fixtures/ontology/version-1.json')
const { readSeeds } = require('../../corpus')
const { byKind, checkMessage, internal, parseJson, unlessRefused } = require('../support')

// The issuer's own readers: its public calls also change its store.
const { readCountersignature, readRequest } = internal('ontology/issuance/messages')

const REFUSALS = ['MALFORMED', 'LIMIT_EXCEEDED']
const SECRET_BYTES = { 'P-224': 28, 'P-384': 48, 'P-521': 66, secp256k1: 32, SM2: 32, Ed25519: 32 }
const attested = ont.Token.parse(fixture.issued)

/** @param {string} text */
const signedPart = (text) => text.split('.', 2).join('.')
/** @param {unknown} json */
const encode = (json) => Buffer.from(JSON.stringify(json) ?? '').toString('base64url')
/** @param {string} text */
const decode = (text) => text.split('.', 2).map((part) => parseJson(Buffer.from(part, 'base64url')))

/** The frozen chain, with an issuer more on each other curve. */
async function makeWorld() {
  const store = new MemoryStore()
  await store.commit(fixture.records)
  const chain = new ont.EmbeddedChain({ store })
  const others = Object.entries(SECRET_BYTES).map(([curve, length]) => {
    const options = { curve: /** @type {ont.Curve} */ (curve) }
    return new ont.Identity({ privateKey: ont.PrivateKey.fromHex('01'.repeat(length), options) })
  })
  for (const identity of others) await chain.register({ identity })
  const load = async (name = '') => /** @type {ont.Identity} */ (await ont.Identity.load({ store, name }))
  const commit = String(await chain.getTransaction({ hash: String(attested.proof?.transactionHash) }))
  return { chain, others, commit, issuer: await load('university'), student: await load('student') }
}

async function start() {
  const { chain, others, commit, issuer, student } = await makeWorld()
  const trustedIssuers = [issuer, ...others].map(({ id }) => id)
  const verifier = new ont.Verifier({ chain, trustedIssuers, trustedContracts: [chain.contract] })
  const owner = new ont.Owner({ identity: student, chain })
  const honest = [...readSeeds('jwt-x').values()].map((seed) => signedPart(String(seed).split('\n')[1]))

  /** @param {string} text */
  async function verify(text) {
    const token = await unlessRefused(REFUSALS, () => ont.Token.parse(text))
    if (token) assert.equal(String(token), text)
    // A fuzzer must not fetch the URLs that it makes up.
    if (token?.revocation.type === 'list') return undefined
    const result = await verifier.verify({ token: text })
    if (!result.verified) return void checkMessage(result.reason.message)
    if (result.token.proof) assert.equal(result.token.proof.transactionHash, attested.proof?.transactionHash)
    return result.token
  }

  /** @param {string} text */
  const request = (text) => unlessRefused(['INVALID_REQUEST'], () => readRequest(text, issuer.id, chain))
  /** @param {string} text */
  const countersignature = (text) =>
    unlessRefused(['INVALID_COUNTERSIGNATURE'], () => readCountersignature(text, issuer.id, chain))

  /** @type {(read: (text: string) => Promise<unknown>) => import('../support').Target} */
  const onlyIfHonest = (read) => async (input) => {
    const accepted = Boolean(await read(String(input)))
    assert(!accepted || honest.includes(signedPart(String(input))), 'Accepted what nobody signed')
    return accepted
  }

  /** @type {(identity: ont.Identity, input: Buffer) => Promise<string>} */
  async function sign({ privateKey }, input) {
    const json = parseJson(input)
    const text = `${encode(json?.[0])}.${encode(json?.[1])}`
    const signature = await /** @type {any} */ (privateKey).sign('ES256', Buffer.from(text))
    return `${text}.${signature.toString('base64url')}`
  }

  return byKind({
    token: onlyIfHonest(verify),
    request: onlyIfHonest(request),
    countersignature: onlyIfHonest(countersignature),
    sealed: onlyIfHonest((sealed) =>
      unlessRefused(['INVALID_CREDENTIAL'], () => owner.open({ request: fixture.request, sealed })),
    ),
    // These two are signed after they are changed, to reach the checks that follow the signature's.
    async 'by-issuer'(input) {
      const token = await verify(`${await sign(issuer, input)}.${encode(attested.proof)}`)
      if (!token) return false
      const { jti, iss, sub, exp = Infinity, nbf = 0 } = parseJson(input)[1]
      assert.deepEqual([jti, iss, sub], [attested.id, issuer.id, student.id])
      assert(nbf <= Date.now() / 1000 + 300 && exp > Date.now() / 1000 - 60)
      return true
    },
    async 'by-owner'(input) {
      const text = await sign(student, input)
      const subject = (await request(text))?.request.owner ?? (await countersignature(text))?.owner
      assert(subject === undefined || subject === student.id)
      return subject !== undefined
    },
    async list(input) {
      const list = await unlessRefused(REFUSALS, () => ont.RevocationList.parse(String(input)))
      if (list) assert.equal(JSON.stringify(list.revoked), JSON.stringify(decode(String(list))[1].revoked))
      return list !== undefined
    },
    async transaction(input) {
      const transaction = await unlessRefused(REFUSALS, () => ont.Transaction.fromHex(String(input)))
      if (transaction) assert.equal(transaction.toHex(), String(input).toLowerCase())
      if (!(await transaction?.isSignedBy(issuer.publicKey))) return false
      assert.deepEqual(transaction?.call, ont.Transaction.fromHex(commit).call)
      return true
    },
    async key(input) {
      const key = await unlessRefused(REFUSALS, () => ont.PublicKey.fromHex(String(input)))
      if (!key) return false
      assert.equal(ont.PublicKey.fromHex(key.toHex()).toOntId(), key.toOntId())
      assert.equal(await attested.verifySignature(key), key.toHex() === issuer.publicKey.toHex())
      return true
    },
  })
}

async function seeds() {
  const { others, commit, issuer } = await makeWorld()
  const { request, countersignature, sealed, list } = fixture
  const bodies = {
    ...{ token: fixture.issued, request, countersignature, sealed, list },
    'by-issuer': JSON.stringify(decode(fixture.issued)),
    'by-owner': JSON.stringify(decode(request)),
    transaction: commit,
    key: issuer.publicKey.toHex(),
  }
  const all = Object.fromEntries(Object.entries(bodies).map(([kind, body]) => [kind, `${kind}\n${body}`]))
  for (const [index, identity] of others.entries()) {
    const token = await ont.Token.sign({
      ...{ identity, subject: attested.subject, context: 'urn:example', claims: { age: 22 }, issuedAt: 1000 },
      revocation: { type: 'none' },
      dialect: index % 2 ? 'typescript-sdk' : 'document',
    })
    all[`token-${identity.publicKey.curve}`] = `token\n${token}`
    all[`key-${identity.publicKey.curve}`] = `key\n${identity.publicKey.toHex()}`
  }
  return all
}

module.exports = { start, seeds }
