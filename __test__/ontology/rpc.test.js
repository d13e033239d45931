const {
  CURVES,
  Identity,
  Issuer,
  MerkleProof,
  Owner,
  PrivateKey,
  RpcChain,
  Transaction,
  Verifier,
} = require('anoncreds-napi/ontology')
const { CONTRACT: contract, Node } = require('./node')
const { claims, context, withCode } = require('./support')

const gas = { price: 2500, limit: 30_000 }
const hash = 'ab'.repeat(32)
const hex = (text) => Buffer.from(text).toString('hex')
const output = (Result, State = 1) => ({ result: { State, Gas: 20000, Result } })
let node, chain, university

const connect = (options) => new RpcChain({ url: node.url, gas, pollIntervalMs: 5, ...options })
const prepare = (to = chain) =>
  to.prepare({
    call: { method: 'Commit', contract, credentialId: 'a', attester: university.id, owner: university.id },
    identity: university,
  })
const commit = async (to = chain, signal) => to.send({ transaction: await prepare(to), signal })
const isSending = (method, params) => method === 'sendrawtransaction' && params.length === 1

beforeEach(async () => {
  node = await Node.start()
  chain = connect()
  node.register((university = Identity.generate()))
})

afterEach(() => node.close())

test.each(CURVES)('the whole life of a credential, on %s keys', async (curve) => {
  const [identity, student] = [Identity.generate({ curve }), Identity.generate({ curve })]
  for (const party of [identity, student]) node.register(party)
  const issuer = new Issuer({ identity, chain, contract })
  const owner = new Owner({ identity: student, chain })
  const verifier = new Verifier({ chain, trustedIssuers: [identity.id], trustedContracts: [contract] })

  const request = await owner.request({ issuer: issuer.id })
  const { sealed } = await issuer.respond({ request, context, claims, id: 'é'.repeat(127) })
  const token = await issuer.attest({
    countersignature: await owner.countersign({ token: await owner.open({ request, sealed }) }),
  })
  expect(await verifier.verify({ token: String(token), subject: student.id })).toMatchObject({
    verified: true,
  })
  await issuer.revoke({ credentialId: token.id })
  expect((await verifier.verify({ token })).reason.code).toBe('REVOKED')
})

test('a payer signs first, and the attester too', async () => {
  const payer = PrivateKey.generate()
  const transaction = Transaction.fromHex((await prepare(connect({ gas: { ...gas, payer } }))).toHex())
  expect([
    await transaction.isSignedBy(payer.publicKey),
    await transaction.isSignedBy(university.publicKey),
  ]).toEqual([true, true])
  expect(transaction.toHex().slice(44, 84)).toBe(payer.publicKey.address().toString('hex'))
})

test('there is no default node and no default fee', async () => {
  expect(() => new RpcChain({})).toThrow(withCode('INVALID_ARGUMENT'))
  await expect(prepare(connect({ gas: undefined }))).rejects.toEqual(withCode('INVALID_ARGUMENT'))
})

test('what would fail is not sent', async () => {
  await expect(commit(connect({ gas: { ...gas, limit: 100 } }))).rejects.toEqual(
    withCode('TRANSACTION_REJECTED', /20000 gas/),
  )
  node.records.set('a', { attester: university.id, owner: university.id, live: true })
  await expect(commit()).rejects.toEqual(withCode('TRANSACTION_REJECTED', /refuses/))
  expect(node.transactions.size).toBe(0)
})

test("a node's refusal is passed on, with its text made safe", async () => {
  node.intercept = (...call) => (isSending(...call) ? { error: -1, result: 'no funds\x1b[2J' } : undefined)
  await expect(commit()).rejects.toEqual(withCode('TRANSACTION_REJECTED', /-1.*no funds\\u001b/))
})

test('a full pool is a reason to try again', async () => {
  node.intercept = (...call) => (isSending(...call) ? { error: 45016 } : undefined)
  await expect(commit()).rejects.toEqual(withCode('CHAIN_UNAVAILABLE'))
})

test.each([45002, 45003, 45010])(
  'a transaction that the node has already (%i) is waited for',
  async (error) => {
    node.intercept = (method, params) =>
      isSending(method, params) ? (node.sendrawtransaction(...params), { error }) : undefined
    expect(await commit()).toEqual({ blockHeight: 1 })
  },
)

test('a transaction that another has beaten to its block is rejected', async () => {
  node.intercept = (...call) =>
    void (isSending(...call) && node.records.set('a', { attester: 'other', owner: '', live: true }))
  await expect(commit()).rejects.toEqual(withCode('TRANSACTION_REJECTED', /no effect/))
})

test('sending waits for the block, through a failed poll', async () => {
  node.mining = false
  let polls = 0
  node.intercept = (method) => {
    if (method !== 'getmerkleproof') return undefined
    if (++polls === 4) node.mine()
    return polls === 2 ? [503, ''] : undefined
  }
  expect(await commit()).toEqual({ blockHeight: 1 })
  expect(polls).toBe(4)
})

test('a transaction that is slow to be mined is unconfirmed, and its issuance can be resumed', async () => {
  node.mining = false
  const issuer = new Issuer({ identity: university, chain: connect({ confirmTimeoutMs: 30 }), contract })
  await expect(issuer.issue({ id: 'a', subject: university.id, context, claims })).rejects.toEqual(
    withCode('TRANSACTION_UNCONFIRMED'),
  )
  node.mine(1)
  expect(await issuer.resume({ credentialId: 'a' })).toMatchObject({
    state: 'issued',
    token: { proof: { blockHeight: 1 } },
  })
})

test('waiting can be aborted', async () => {
  node.mining = false
  const controller = new AbortController()
  node.intercept = (method) => void (method === 'getmerkleproof' && setTimeout(() => controller.abort(), 20))
  await expect(commit(connect({ pollIntervalMs: 100_000 }), controller.signal)).rejects.toEqual(
    withCode('ABORTED'),
  )
})

test.each([
  ['hang', 'CHAIN_UNAVAILABLE'],
  [[502, ''], 'CHAIN_UNAVAILABLE'],
  [{ error: 41002 }, 'CHAIN_UNAVAILABLE'],
  [{ error: 45001 }, 'CHAIN_UNAVAILABLE'],
  [{ error: 42001 }, 'CHAIN_ERROR'],
  [{ error: { code: -32601 } }, 'CHAIN_ERROR'],
  [[200, '<html>'], 'CHAIN_ERROR'],
  [{ result: null }, 'CHAIN_ERROR'],
  [{ result: {} }, 'CHAIN_ERROR'],
])('the answer %j is %s, never "not there"', async (answer, code) => {
  node.intercept = () => answer
  const hasty = connect({ network: { timeoutMs: answer === 'hang' ? 30 : undefined } })
  const queries = {
    getKey: { keyId: university.keyId },
    getStatus: { contract, credentialId: 'a' },
    getBlock: { height: 1 },
    getTransaction: { hash },
    getInclusion: { hash },
  }
  for (const [method, query] of Object.entries(queries))
    await expect(hasty[method](query)).rejects.toEqual(withCode(code))
})

test('what the node does not have is undefined', async () => {
  const answers = [
    chain.getBlock({ height: 5 }),
    chain.getTransaction({ hash }),
    chain.getInclusion({ hash }),
    chain.getKey({ keyId: `${university.id}#keys-200` }),
    chain.getKey({ keyId: Identity.generate().keyId }),
  ]
  expect(await Promise.all(answers)).toEqual(Array(5).fill(undefined))
})

test('a status that is not plainly about this credential is an error', async () => {
  const record = (id, status) => `80040001${hex(id)}000141000142${status}`
  const getStatus = () => chain.getStatus({ contract, credentialId: 'a' })
  for (const [status, expected] of [
    ['000101', 'attested'],
    ['000100', 'revoked'],
    ['0000', 'revoked'],
  ]) {
    node.intercept = () => output(record('a', status))
    expect(await getStatus()).toEqual({ status: expected, attester: 'A', owner: 'B' })
  }
  for (const answer of [
    output('01'),
    output(record('b', '000101')),
    output(record('a', '000102')),
    output(record('a', '00010100')),
    output(record('a', '00')),
    output('', 0),
    { error: 47001 },
  ]) {
    node.intercept = () => answer
    await expect(getStatus()).rejects.toEqual(withCode('CHAIN_ERROR'))
  }
})

test('a key whose state and document disagree is an error', async () => {
  const document = (publicKey) => output(hex(JSON.stringify({ publicKey })))
  const key = {
    id: university.keyId,
    type: 'EcdsaSecp256r1VerificationKey2019',
    publicKeyHex: university.publicKey.toHex(),
  }
  for (const [method, answer] of [
    ['getKeyState', { error: 47001 }],
    ['getKeyState', output(hex('suspended'))],
    ['getDocumentJson', document([])],
    ['getDocumentJson', document([{ ...key, type: 'Other' }])],
    ['getDocumentJson', document([key, { ...key, id: Identity.generate().keyId }])],
  ]) {
    node.intercept = (_, [transaction]) => (transaction.includes(hex(method)) ? answer : undefined)
    await expect(chain.getKey({ keyId: university.keyId })).rejects.toEqual(withCode('CHAIN_ERROR'))
  }
})

test('a key that cannot be used does not hide the others', async () => {
  node.register({ id: university.id, publicKey: { curve: 'Ed25519', toHex: () => `1419${'00'.repeat(32)}` } })
  expect((await chain.getKeys({ id: university.id })).map(({ keyId }) => keyId)).toEqual([university.keyId])
})

test('a Merkle proof that does not fit its block is not attached', async () => {
  const transaction = await prepare()
  await chain.send({ transaction })
  const { result } = node.getmerkleproof(transaction.hash)
  for (const TargetHashes of [result.TargetHashes.with(0, hash), [...result.TargetHashes, hash]]) {
    node.intercept = (method) =>
      method === 'getmerkleproof' ? { result: { ...result, TargetHashes } } : undefined
    await expect(MerkleProof.fetch({ chain, transactionHash: transaction.hash, contract })).rejects.toEqual(
      withCode('CHAIN_ERROR'),
    )
  }
})
