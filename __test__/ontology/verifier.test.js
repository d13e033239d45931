const { createHash } = require('node:crypto')
const {
  AnonCredsError,
  Identity,
  MerkleProof,
  PrivateKey,
  RpcChain,
  Token,
  Transaction,
  Verifier,
} = require('anoncreds-napi/ontology')
const { seeded } = require('../support/random')
const { CONTRACT: contract, Node } = require('./node')
const { altered, claims, context, encode, flipBit, now, resign, withCode } = require('./support')

const ALL_PASSED = {
  issuer: 'passed',
  signature: 'valid',
  subject: 'not-applicable',
  expiry: 'passed',
  contract: 'passed',
  proof: 'passed',
  transaction: 'passed',
  attester: 'passed',
  revocation: 'passed',
}
const NONE = Object.fromEntries(Object.keys(ALL_PASSED).map((name) => [name, 'unchecked']))
const OTHER_CONTRACT = '11'.repeat(20)
const OTHER_HASH = '22'.repeat(32)

// The stand-in node's contract believes any caller, so each case can differ from a good one in one way only.
let node, chain, university, student, stranger, token

const sign = (options) =>
  Token.sign({
    identity: university,
    subject: student.id,
    context,
    claims,
    revocation: { type: 'contract', contract },
    proof: true,
    ...options,
  })
const verify = (text, options) =>
  new Verifier({ chain, trustedIssuers: [university.id], trustedContracts: [contract], ...options }).verify({
    token: text,
  })
const commitOf = ({ id }, changes, signer = university) =>
  Transaction.sign({
    call: {
      method: 'Commit',
      contract,
      credentialId: id,
      attester: university.id,
      owner: student.id,
      ...changes,
    },
    signers: [signer.privateKey],
    gasPrice: 0,
    gasLimit: 0,
  })

/** Mines a transaction, whatever it does, and attaches its proof. */
async function prove(draft, transaction) {
  const { result: transactionHash } = node.sendrawtransaction(transaction.toHex?.() ?? transaction)
  return draft.withProof(await MerkleProof.fetch({ chain, transactionHash, contract }))
}

async function attested(options, changes, signer) {
  const draft = await sign(options)
  return prove(draft, await commitOf(draft, changes, signer))
}

const withProof = (changes) => token.withProof({ ...token.proof.toJSON(), ...changes })

/** The token with the node's present proof, whose root is in a later block. */
async function withLateProof() {
  const hash = token.proof.transactionHash
  return withProof({
    Nodes: (await chain.getInclusion({ hash })).nodes,
    MerkleRoot: node.getmerkleproof(hash).result.CurBlockRoot,
  })
}

/** A proof that is sound in itself: its root is where its path leads. */
async function selfConsistent(Nodes) {
  const read = (hash) => Buffer.from(hash, 'hex').reverse()
  let hash = read((await chain.getBlock({ height: token.proof.blockHeight })).transactionsRoot)
  for (const { Direction, TargetHash } of Nodes) {
    const pair = Direction === 'Left' ? [read(TargetHash), hash] : [hash, read(TargetHash)]
    hash = createHash('sha256')
      .update(Buffer.concat([Buffer.of(1), ...pair]))
      .digest()
  }
  return withProof({ Nodes, MerkleRoot: hash.reverse().toString('hex') })
}

async function expectRefusal(result, code, changes, base = ALL_PASSED) {
  expect(await result).toEqual({
    verified: false,
    reason: { code, message: expect.any(String) },
    checks: { ...base, ...changes },
  })
}

beforeEach(async () => {
  node = await Node.start()
  chain = new RpcChain({ url: node.url })
  ;[university, student, stranger] = [Identity.generate(), Identity.generate(), Identity.generate()]
  for (const identity of [university, student, stranger]) node.register(identity)
  node.mine(3)
  token = await attested()
})

afterEach(() => node.close())

test('a good token passes every check', async () => {
  expect(await verify(String(token))).toEqual({ verified: true, token, checks: ALL_PASSED })
})

describe('the issuer and the signature', () => {
  const unsigned = { ...NONE, issuer: 'passed' }

  test('an issuer that is not trusted is refused before anything is fetched', async () => {
    node.calls = []
    await expectRefusal(
      verify(token, { trustedIssuers: [stranger.id] }),
      'UNTRUSTED_ISSUER',
      { issuer: 'failed' },
      NONE,
    )
    expect(node.calls).toEqual([])
    expect((await verify(token, { trustedIssuers: 'any' })).checks).toEqual({
      ...ALL_PASSED,
      issuer: 'not-applicable',
    })
  })

  test("another's signature", () =>
    expectRefusal(verify(resign(token, stranger)), 'INVALID_SIGNATURE', { signature: 'invalid' }, unsigned))

  test("another's key id", () =>
    expectRefusal(
      verify(resign(token, stranger, {}, { kid: stranger.keyId })),
      'KEY_MISMATCH',
      { signature: 'invalid' },
      unsigned,
    ))

  test('a key that the chain does not have', async () => {
    await expectRefusal(
      verify(resign(token, university, {}, { kid: `${university.id}#keys-2` })),
      'KEY_NOT_FOUND',
      {},
      unsigned,
    )
    node.keys.delete(university.id)
    await expectRefusal(
      verify(token, { formerKeys: { [university.keyId]: university.publicKey } }),
      'KEY_NOT_FOUND',
      {},
      unsigned,
    )
  })

  test('a revoked key, which is checked only if the verifier has kept it', async () => {
    node.keys.get(university.id)[0].revoked = true
    const formerKeys = { [university.keyId]: university.publicKey.toHex() }
    await expectRefusal(verify(token), 'KEY_REVOKED', {}, unsigned)
    await expectRefusal(verify(token, { formerKeys }), 'KEY_REVOKED', { signature: 'valid-with-revoked-key' })
    await expectRefusal(
      verify(resign(token, stranger), { formerKeys }),
      'INVALID_SIGNATURE',
      { signature: 'invalid' },
      unsigned,
    )
  })

  test("a kept key never overrides the chain's", () =>
    expectRefusal(
      verify(resign(token, stranger), { formerKeys: { [university.keyId]: stranger.publicKey } }),
      'INVALID_SIGNATURE',
      { signature: 'invalid' },
      unsigned,
    ))
})

describe('the subject and the time', () => {
  test('the expected owner', async () => {
    const verifier = new Verifier({ chain, trustedIssuers: [university.id], trustedContracts: [contract] })
    expect((await verifier.verify({ token, subject: student.id })).checks).toEqual({
      ...ALL_PASSED,
      subject: 'passed',
    })
    await expectRefusal(verifier.verify({ token, subject: stranger.id }), 'SUBJECT_MISMATCH', {
      subject: 'failed',
    })
    await expect(verifier.verify({ token, subject: undefined })).rejects.toEqual(withCode('INVALID_ARGUMENT'))
  })

  test.each([
    ['exp', 0, 'EXPIRED'],
    ['iat', 3600, 'NOT_YET_VALID'],
    ['nbf', 3600, 'NOT_YET_VALID'],
  ])('%s at %i seconds from now is %s', (field, offset, code) =>
    expectRefusal(verify(resign(token, university, { [field]: now() + offset })), code, { expiry: 'failed' }),
  )

  test('an `exp` of zero has passed, and a clock may be a minute ahead', async () => {
    await expectRefusal(verify(resign(token, university, { exp: 0 })), 'EXPIRED', { expiry: 'failed' })
    expect((await verify(resign(token, university, { iat: now() + 60, exp: now() + 600 }))).verified).toBe(
      true,
    )
  })
})

describe('the contract', () => {
  const unasked = { contract: 'failed', attester: 'unchecked', revocation: 'unchecked' }

  test('one that is not trusted, whether the issuer or only the proof names it', async () => {
    for (const text of [token, await attested({ revocation: { type: 'none' } })])
      await expectRefusal(verify(text, { trustedContracts: [OTHER_CONTRACT] }), 'UNTRUSTED_CONTRACT', unasked)
  })

  test('a proof from another contract than the issuer named', async () => {
    const text = await attested({ revocation: { type: 'contract', contract: OTHER_CONTRACT } })
    await expectRefusal(
      verify(text, { trustedContracts: [contract, OTHER_CONTRACT] }),
      'CONTRACT_MISMATCH',
      unasked,
    )
  })
})

describe('the proof', () => {
  const absent = { proof: 'failed', transaction: 'unchecked' }

  test('taken off a JWT-X', async () => {
    const stripped = String(token).replace(/\.[^.]+$/, '')
    await expectRefusal(verify(stripped), 'PROOF_MISSING', absent)
    expect((await verify(stripped, { proof: 'optional' })).checks).toEqual({
      ...ALL_PASSED,
      proof: 'not-applicable',
      transaction: 'not-applicable',
    })
  })

  test('a JWT needs none, unless the verifier requires it', async () => {
    const plain = await sign({ proof: false, id: token.id })
    expect((await verify(plain)).verified).toBe(true)
    await expectRefusal(verify(plain, { proof: 'required' }), 'PROOF_MISSING', absent)
  })

  test('a bad one fails even where proofs are optional', () =>
    expectRefusal(verify(withProof({ MerkleRoot: OTHER_HASH }), { proof: 'optional' }), 'INVALID_PROOF', {
      proof: 'failed',
    }))

  test("a path that does not lead to the chain's root", () =>
    expectRefusal(verify(withProof({ Nodes: token.proof.nodes.slice(1) })), 'INVALID_PROOF', {
      proof: 'failed',
    }))

  test('a path to a root of its own making', async () => {
    const made = (Direction) => ({ Direction, TargetHash: OTHER_HASH })
    for (const nodes of [
      [],
      [made('Left')],
      [...token.proof.nodes, made('Left')],
      Array(64).fill(made('Right')),
    ])
      await expectRefusal(verify(await selfConsistent(nodes)), 'INVALID_PROOF', { proof: 'failed' })
    const late = await selfConsistent([made('Right'), made('Right'), ...token.proof.nodes])
    await expectRefusal(verify(late), 'ROOT_NOT_FOUND', { proof: 'unchecked' })
  })

  test("another block's sound path", async () => {
    const { BlockHeight, MerkleRoot, Nodes } = (await attested()).proof.toJSON()
    await expectRefusal(verify(withProof({ BlockHeight, MerkleRoot, Nodes })), 'INVALID_PROOF', {
      proof: 'failed',
    })
  })

  test('a block whose transactions do not hash to its root', async () => {
    const getBlock = async (query) => ({
      ...(await chain.getBlock(query)),
      transactionHashes: [token.proof.transactionHash],
    })
    await expectRefusal(verify(token, { chain: altered(chain, { getBlock }) }), 'INVALID_PROOF', {
      proof: 'failed',
    })
  })

  test('a block that the chain does not have', () =>
    expectRefusal(verify(withProof({ BlockHeight: 999 })), 'BLOCK_NOT_FOUND', { proof: 'unchecked' }))

  test('a root from any later block is found, within the limit', async () => {
    for (let blocks = 0; blocks < 14; blocks++, node.mine())
      expect((await verify(await withLateProof())).verified).toBe(true)
    await expectRefusal(verify(await withLateProof(), { maxRootSearch: 2 }), 'ROOT_NOT_FOUND', {
      proof: 'unchecked',
    })
  })
})

describe('the transaction', () => {
  const mismatch = { transaction: 'failed', attester: 'unchecked' }

  test("another credential's proof", async () =>
    expectRefusal(verify(token.withProof((await attested()).proof)), 'TRANSACTION_MISMATCH', mismatch))

  test('a Commit to another contract, or for another owner', async () => {
    for (const changes of [{ contract: OTHER_CONTRACT }, { owner: stranger.id }])
      await expectRefusal(
        verify(await prove(token, await commitOf(token, changes))),
        'TRANSACTION_MISMATCH',
        mismatch,
      )
  })

  test('a Revoke that failed', async () => {
    const call = { method: 'Revoke', contract, credentialId: token.id, attester: stranger.id }
    const revoke = await Transaction.sign({
      call,
      signers: [university.privateKey],
      gasPrice: 0,
      gasLimit: 0,
    })
    const result = await verify(await prove(token, revoke))
    await expectRefusal(result, 'TRANSACTION_MISMATCH', mismatch)
    expect(result.reason.message).toMatch(/not a Commit/)
  })

  test('a script with more in it than the Commit', async () => {
    const bytes = Buffer.from((await commitOf(token)).toHex(), 'hex')
    const script = bytes.subarray(43, 43 + bytes[42])
    for (const longer of [
      [0x66, ...script],
      [...script, 0x61],
    ]) {
      const hex = Buffer.from([...bytes.subarray(0, 42), longer.length, ...longer, 0, 0]).toString('hex')
      await expectRefusal(verify(await prove(token, hex)), 'TRANSACTION_MISMATCH', mismatch)
    }
  })

  test('a chain that gives another transaction, or none', async () => {
    const giving = (hex) => ({ chain: altered(chain, { getTransaction: async () => hex }) })
    for (const hex of [(await commitOf(token)).toHex(), '00d0'])
      await expectRefusal(verify(token, giving(hex)), 'TRANSACTION_MISMATCH', mismatch)
    await expectRefusal(verify(token, giving(undefined)), 'TRANSACTION_NOT_FOUND', {
      ...mismatch,
      transaction: 'unchecked',
    })
  })
})

describe('the attester', () => {
  test("a record in another's name", async () => {
    node.records.get(token.id).attester = stranger.id
    await expectRefusal(verify(token), 'ATTESTER_MISMATCH', { attester: 'failed' })
    expect((await verify(await sign({ proof: false, id: token.id }))).reason.code).toBe('ATTESTER_MISMATCH')
  })

  test("a Commit in another's name", async () =>
    expectRefusal(
      verify(await prove(token, await commitOf(token, { attester: stranger.id }))),
      'ATTESTER_MISMATCH',
      { attester: 'failed' },
    ))

  test('a Commit that the issuer did not sign', async () =>
    expectRefusal(verify(await attested({}, {}, stranger)), 'ATTESTER_MISMATCH', { attester: 'failed' }))

  test("a Commit with the issuer's key but a bad signature", async () => {
    const draft = await sign()
    const bytes = Buffer.from((await commitOf(draft)).toHex(), 'hex')
    const damaged = flipBit(bytes, 8 * (bytes.length - 50)).toString('hex')
    await expectRefusal(verify(await prove(draft, damaged)), 'ATTESTER_MISMATCH', { attester: 'failed' })
  })

  test("a Commit signed by another of the issuer's keys counts while that key is in use", async () => {
    const second = new Identity({
      privateKey: PrivateKey.generate({ curve: 'SM2' }),
      keyId: `${university.id}#keys-2`,
    })
    node.register(second)
    const text = await attested({}, {}, second)
    expect((await verify(text)).verified).toBe(true)
    node.keys.get(university.id)[1].revoked = true
    await expectRefusal(verify(text), 'ATTESTER_MISMATCH', { attester: 'failed' })
  })
})

describe('revocation by contract', () => {
  test('revoked, whatever means the token names', async () => {
    for (const text of [token, await attested({ revocation: { type: 'none' } })]) {
      node.records.get(text.id).live = false
      await expectRefusal(verify(text), 'REVOKED', { revocation: 'failed' })
    }
  })

  test('never attested', async () => {
    node.records.delete(token.id)
    await expectRefusal(verify(token), 'NOT_ATTESTED', { revocation: 'failed', attester: 'unchecked' })
  })

  test('by an unknown means', () =>
    expectRefusal(
      verify(resign(token, university, { 'clm-rev': { type: 'Other' } })),
      'UNSUPPORTED_REVOCATION',
      { revocation: 'unchecked' },
    ))
})

describe('a chain that cannot answer', () => {
  const down = (method) => ({
    chain: altered(chain, {
      [method]: () => Promise.reject(new AnonCredsError('CHAIN_UNAVAILABLE', 'Down')),
    }),
  })

  test.each(['getKey', 'getBlock', 'getTransaction', 'getStatus'])('%s makes verify throw', (method) =>
    expect(verify(token, down(method))).rejects.toEqual(withCode('CHAIN_UNAVAILABLE')),
  )

  test('does not hide a failure that is already known', () =>
    expectRefusal(verify(resign(token, university, { exp: 1 }), down('getStatus')), 'EXPIRED', {
      expiry: 'failed',
      attester: 'unchecked',
      revocation: 'unchecked',
    }))
})

describe('text that is no token', () => {
  test('gets a reason', async () => {
    const [header, payload, signature] = String(token).split('.')
    const withPart = (proof) =>
      `${header}.${payload}.${signature}.${encode({ ...token.proof.toJSON(), ...proof })}`
    const texts = [
      ...[
        undefined,
        null,
        7,
        {},
        '',
        '..',
        '...',
        `${header}.${payload}`,
        `${token}.x`,
        ` ${token}`,
        `${token}\n`,
      ],
      ...[null, [], 'text'].map((value) => `${encode(value)}.${payload}.${signature}`),
      `${header}.${Buffer.from('{"iss":"\xff"}', 'latin1').toString('base64url')}.${signature}`,
      ...[
        { alg: 'none' },
        { alg: 'HS256' },
        { alg: ['ES256'] },
        { typ: 'JWT' },
        { typ: 'other' },
        { kid: 1 },
        { crit: ['b64'] },
      ].map((fields) => resign(token, university, {}, fields)),
      ...[
        { exp: '1' },
        { exp: null },
        { nbf: '1' },
        { iat: undefined },
        { jti: '' },
        { jti: '\ud800' },
        { iss: 1 },
        { sub: {} },
        { clm: [] },
        { '@context': 1 },
      ].map((fields) => resign(token, university, fields)),
      ...[
        { Type: 'x' },
        { BlockHeight: -1 },
        { BlockHeight: 2 ** 32 },
        { TxnHash: 'ab' },
        { Nodes: {} },
        { Nodes: [null] },
        { Nodes: [{ Direction: 'Up', TargetHash: OTHER_HASH }] },
      ].map(withPart),
    ]
    for (const text of texts) await expectRefusal(verify(text), 'MALFORMED', {}, NONE)

    const deep = Buffer.from(`{"clm":${'['.repeat(50_000)}${']'.repeat(50_000)}}`).toString('base64url')
    for (const text of [
      '.'.repeat(1e7),
      `${header}.${deep}.${signature}`,
      withPart({ Nodes: Array(65).fill(token.proof.nodes[0]) }),
    ])
      await expectRefusal(verify(text), 'LIMIT_EXCEEDED', {}, NONE)
  })

  test('no changed bit gives a verified token that says something else', async () => {
    const random = seeded('verifier')
    const bytes = Buffer.from(String(token))
    for (let round = 0; round < 300; round++) {
      const result = await verify(flipBit(bytes, random.below(8 * bytes.length)).toString('latin1'))
      // A hex digit of the proof may change its case.
      if (result.verified)
        expect([result.token.payload, result.token.proof.toJSON()]).toEqual([
          token.payload,
          token.proof.toJSON(),
        ])
      else expect(result.reason.code).toMatch(/^[A-Z_]+$/)
    }
  })
})

test('a verifier must be told whom to trust', () => {
  for (const options of [
    { trustedIssuers: 'any' },
    { trustedContracts: [] },
    { trustedIssuers: university.id, trustedContracts: [] },
  ])
    expect(() => new Verifier({ chain, ...options })).toThrow(withCode('INVALID_ARGUMENT'))
})
