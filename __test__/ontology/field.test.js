// Forms that are met in the field, and what strangers can do on a contract that does not check its caller.
const { secp256k1 } = require('@noble/curves/secp256k1')
const { createHash } = require('node:crypto')
const {
  Identity,
  Issuer,
  MerkleProof,
  Owner,
  RpcChain,
  Token,
  Transaction,
  Verifier,
} = require('anoncreds-napi/ontology')
const { CONTRACT: contract, Node } = require('./node')
const { claims, context, encode, resign, withCode, world } = require('./support')

const sign = (identity, options) =>
  Token.sign({ identity, subject: identity.id, context, claims, revocation: { type: 'none' }, ...options })

test('a backslash before the proof and a wrapped proof are read, and still checked', async () => {
  const { issue, verify } = await world()
  const token = await issue({ dialect: 'java-sdk' })
  const signed = String(token).split('.', 3).join('.')
  const proof = token.proof.toJSON()
  for (const dot of ['.', '\\.'])
    for (const wrap of [(json) => json, (Proof) => ({ Proof })]) {
      const text = signed + dot + encode(wrap(proof))
      const result = await verify(text)
      expect([result.verified, String(result.token)]).toEqual([true, text])
      expect(String(result.token.withProof(proof))).toBe(String(token))
      const other = wrap({ ...proof, MerkleRoot: 'ab'.repeat(32) })
      expect((await verify(signed + dot + encode(other))).reason.code).toBe('INVALID_PROOF')
    }
  for (const text of [
    `${signed}\\`,
    `${signed}\\\\.${encode(proof)}`,
    String(token).replace('.', '\\.'),
    `${signed}.${encode({ Proof: { Proof: proof } })}`,
  ])
    expect((await verify(text)).reason.code).toBe('MALFORMED')
})

test('the newer W3C forms are refused by name', async () => {
  const { issue, verify, university } = await world()
  const token = await issue({ proof: false })
  for (const [text, form] of [
    [resign(token, university, { clm: undefined, vc: {} }), /newer W3C form.*`vc`/],
    [resign(token, university, { clm: undefined, sub: undefined, vp: {} }), /newer W3C form.*`vp`/],
    [JSON.stringify({ type: ['VerifiableCredential'] }), /newer W3C form.*JSON-LD/],
  ])
    expect((await verify(text)).reason).toEqual(withCode('MALFORMED', form))
})

test.each([
  ['ES224', 0, 'sha224'],
  ['ES256', 1, 'sha256'],
  ['ES512', 3, 'sha512'],
])(
  'a secp256k1 signature in %s is read with its true recovery byte, and no other',
  async (algorithm, scheme, hash) => {
    const identity = Identity.generate({ curve: 'secp256k1' })
    for (let round = 0; round < 8; round++) {
      const signed = String(await sign(identity, { algorithm }))
        .split('.', 2)
        .join('.')
      const made = secp256k1.sign(
        createHash(hash).update(signed).digest(),
        identity.privateKey.export({ format: 'hex' }),
      )
      const accepted = []
      for (const byte of [0, 1, 26, 27, 28, 29, 30, 35]) {
        const signature = Buffer.from([scheme, byte, ...made.toCompactRawBytes()]).toString('base64')
        if (await Token.parse(`${signed}.${signature}`).verifySignature(identity.publicKey))
          accepted.push(byte)
      }
      expect(accepted).toEqual([27 + made.recovery])
    }
  },
)

test('the python-sdk dialect fills in what that SDK needs, and refuses keys that it cannot verify', async () => {
  const dialect = 'python-sdk'
  const token = await sign(Identity.generate(), { dialect })
  expect(token).toMatchObject({ expiresAt: 253_402_300_799, revocation: { type: 'none' }, proof: undefined })
  expect([token.payload['clm-rev'], String(token).split('.')[3]]).toEqual([{ typ: 'None' }, 'e30='])
  for (const [curve, algorithm] of [['P-256', 'ES384'], ['secp256k1', 'ES256'], ['Ed25519']])
    await expect(sign(Identity.generate({ curve }), { dialect, algorithm })).rejects.toEqual(
      withCode('INVALID_ARGUMENT', /ES256 with a P-256 key/),
    )
})

describe('on a contract that anyone can call', () => {
  const [university, student] = [Identity.generate(), Identity.generate()]
  const addressOf = ({ id }) => id.slice('did:ont:'.length)
  let node, chain

  const verify = (token, proof) =>
    new Verifier({ chain, trustedIssuers: [university.id], trustedContracts: [contract], proof }).verify({
      token,
    })
  const draft = () =>
    sign(university, { subject: student.id, proof: true, revocation: { type: 'contract', contract } })

  /** Mines a Commit whether or not it has an effect, and gives the token with that transaction's proof. */
  async function commit(token, signer, attester, owner = student.id) {
    const call = { method: 'Commit', contract, credentialId: token.id, attester, owner }
    const transaction = await chain.prepare({ call, identity: signer })
    expect(Transaction.fromHex(transaction.toHex()).call).toEqual(call)
    node.sendrawtransaction(transaction.toHex())
    return token.withProof(await MerkleProof.fetch({ chain, transactionHash: transaction.hash, contract }))
  }

  beforeAll(async () => {
    node = await Node.start()
    for (const party of [university, student]) node.register(party)
    chain = new RpcChain({ url: node.url, gas: { price: 0, limit: 30_000 }, pollIntervalMs: 5 })
  })
  afterAll(() => node.close())

  test("an address counts only if it is that of an issuer's key which signed the Commit", async () => {
    expect((await verify(await commit(await draft(), university, addressOf(university)))).verified).toBe(true)
    for (const [signer, named] of [
      [student, university],
      [student, student],
      [university, student],
    ])
      expect((await verify(await commit(await draft(), signer, addressOf(named)))).reason.code).toBe(
        'ATTESTER_MISMATCH',
      )
  })

  test('a record under a name that the issuer would not revoke by is refused', async () => {
    const [first, second] = [await draft(), await draft()]
    await commit(first, student, addressOf(university))
    node.records.set(second.id, { attester: addressOf(university), owner: student.id, live: true })
    for (const token of [
      first,
      await commit(first, university, university.id),
      await commit(second, university, addressOf(university)),
    ])
      expect((await verify(token, 'optional')).reason.code).toBe('ATTESTER_MISMATCH')
  })

  test('without a proof, the record must name the owner', async () => {
    const token = await draft()
    await commit(token, university, university.id, university.id)
    expect((await verify(token, 'optional')).reason).toEqual(withCode('ATTESTER_MISMATCH', /another owner/))
  })

  test('the owner cannot commit an offer that was withdrawn, and is not named on the chain', async () => {
    const issuer = new Issuer({ identity: university, chain, contract })
    const owner = new Owner({ identity: student, chain })
    const request = await owner.request({ issuer: issuer.id })
    const { sealed, credentialId } = await issuer.respond({ request, context, claims })
    const token = await owner.open({ request, sealed })
    await issuer.revoke({ credentialId })
    await commit(token, student, university.id)
    expect(await verify(token, 'optional')).toMatchObject({
      verified: false,
      checks: { revocation: 'failed' },
    })
    expect(await chain.getStatus({ contract, credentialId })).toEqual({
      status: 'revoked',
      attester: issuer.id,
      owner: issuer.id,
    })
  })
})
