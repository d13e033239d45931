const { createHash } = require('node:crypto')
const { MemoryStore } = require('anoncreds-napi')
const { EmbeddedChain, Identity, PrivateKey, Transaction } = require('anoncreds-napi/ontology')
const { seeded } = require('../support/random')
const { altered, flipBit, withCode, world } = require('./support')

const rejected = (why) => withCode('TRANSACTION_REJECTED', why)

async function contractWorld(options) {
  const parties = await world(options)
  const { chain, contract, university, student } = parties
  const prepare = (method, identity, changes) => {
    const call = { method, contract, credentialId: 'a', attester: university.id, ...changes }
    return chain.prepare({ call: method === 'Commit' ? { ...call, owner: student.id } : call, identity })
  }
  return { ...parties, prepare, send: async (...args) => chain.send({ transaction: await prepare(...args) }) }
}

test('Commit and Revoke check their caller and the state', async () => {
  const { chain, contract, university, student, stranger, send } = await contractWorld()
  const status = () => chain.getStatus({ contract, credentialId: 'a' })
  await expect(send('Commit', stranger)).rejects.toEqual(rejected(/No key/))
  await expect(send('Commit', university, { contract: '11'.repeat(20) })).rejects.toEqual(
    rejected(/no contract/),
  )
  await expect(send('Revoke', university)).rejects.toEqual(rejected(/not attested/))
  expect(await status()).toEqual({ status: 'not-attested' })

  expect(await send('Commit', university)).toEqual({ blockHeight: 1 })
  await expect(send('Commit', university)).rejects.toEqual(rejected(/already/))
  await expect(send('Revoke', stranger)).rejects.toEqual(rejected(/No key/))
  await expect(send('Revoke', student, { attester: student.id })).rejects.toEqual(
    rejected(/Only its attester/),
  )
  expect(await status()).toEqual({ status: 'attested', attester: university.id, owner: student.id })

  await send('Revoke', university)
  await expect(send('Revoke', university)).rejects.toEqual(rejected(/not attested/))
  await expect(send('Commit', university)).rejects.toEqual(rejected(/already/))
  expect((await status()).status).toBe('revoked')
  await expect(chain.getStatus({ contract: '11'.repeat(20), credentialId: 'a' })).rejects.toEqual(
    withCode('CHAIN_ERROR'),
  )
})

test('a transaction with a changed bit is never run', async () => {
  const { chain, university, prepare } = await contractWorld()
  const bytes = Buffer.from((await prepare('Commit', university)).toHex(), 'hex')
  const random = seeded('transaction')
  for (let byte = 0; byte < bytes.length; byte++) {
    const transaction = flipBit(bytes, 8 * byte + random.below(8)).toString('hex')
    await expect(chain.send({ transaction })).rejects.toHaveProperty(
      'code',
      expect.stringMatching(/^(MALFORMED|INVALID_ARGUMENT|TRANSACTION_REJECTED)$/),
    )
  }
  expect(() => Transaction.fromHex('00'.repeat(2 ** 20 + 1))).toThrow(withCode('LIMIT_EXCEEDED'))
})

test('keys are added and revoked by their ONT ID alone', async () => {
  const { chain, university, stranger, send, issue, verify } = await contractWorld()
  const token = await issue()
  const privateKey = PrivateKey.generate({ curve: 'Ed25519' })
  const impostor = new Identity({ privateKey, keyId: university.keyId })
  await expect(chain.register({ identity: impostor })).rejects.toEqual(withCode('ALREADY_EXISTS'))
  await expect(chain.addKey({ identity: impostor, publicKey: privateKey.publicKey })).rejects.toEqual(
    withCode('NOT_AUTHORIZED'),
  )
  await expect(chain.revokeKey({ identity: stranger, keyId: university.keyId })).rejects.toEqual(
    withCode('NOT_AUTHORIZED'),
  )

  const second = new Identity({
    privateKey,
    keyId: await chain.addKey({ identity: university, publicKey: privateKey.publicKey }),
  })
  await chain.revokeKey({ identity: second, keyId: university.keyId })
  expect((await chain.getKeys({ id: university.id })).map(({ keyId }) => keyId)).toEqual([
    `${university.id}#keys-2`,
  ])
  expect(await verify(token)).toMatchObject({
    verified: false,
    reason: { code: 'KEY_REVOKED' },
    checks: { signature: 'valid-with-revoked-key' },
  })
  await expect(send('Commit', university)).rejects.toEqual(rejected(/No key/))
  await expect(chain.revokeKey({ identity: university, keyId: second.keyId })).rejects.toEqual(
    withCode('NOT_AUTHORIZED'),
  )
  await expect(chain.addKey({ identity: second, publicKey: university.publicKey })).rejects.toEqual(
    withCode('ALREADY_EXISTS'),
  )
  await expect(chain.revokeKey({ identity: second, keyId: `${university.id}#keys-3` })).rejects.toEqual(
    withCode('NOT_FOUND'),
  )
  await send('Revoke', second, { credentialId: token.id })
})

test('a key that is revoked while its transaction runs does not sign it', async () => {
  const store = new MemoryStore()
  const { chain, university, prepare } = await contractWorld({ store })
  const commit = async (changes) => {
    await chain.revokeKey({ identity: university, keyId: university.keyId })
    return store.commit(changes)
  }
  const racing = new EmbeddedChain({ store: altered(store, { commit }) })
  await expect(racing.send({ transaction: await prepare('Commit', university) })).rejects.toEqual(
    rejected(/No key/),
  )
})

test('concurrent writers build one chain, whose roots are those of RFC 6962', async () => {
  const { chain, issue, verify } = await world()
  const tokens = await Promise.all(Array.from({ length: 20 }, () => issue()))
  for (const token of tokens) expect((await verify(token)).verified).toBe(true)

  const rootOf = (leaves) => {
    if (leaves.length === 1) return leaves[0]
    const split = 2 ** Math.ceil(Math.log2(leaves.length) - 1)
    return createHash('sha256')
      .update(Buffer.of(1))
      .update(rootOf(leaves.slice(0, split)))
      .update(rootOf(leaves.slice(split)))
      .digest()
  }
  const leaves = []
  for (let height = 0; height <= 20; height++) {
    const { transactionsRoot, blockRoot } = await chain.getBlock({ height })
    leaves.push(Buffer.from(transactionsRoot, 'hex').reverse())
    expect(Buffer.from(blockRoot, 'hex').reverse()).toEqual(rootOf(leaves))
  }
  expect(await chain.getBlock({ height: 21 })).toBeUndefined()
})
