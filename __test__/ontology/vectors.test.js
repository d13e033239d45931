const {
  Identity,
  MerkleProof,
  PrivateKey,
  PublicKey,
  RpcChain,
  Token,
  verifyMerklePath,
} = require('anoncreds-napi/ontology')
const { describeWithVectors, readVector } = require('../support/outside')
const { seeded } = require('../support/random')
const { Node } = require('./node')
const { flipBit } = require('./support')

const CURVES = { 'P-256': 'P-256', sm2p256v1: 'SM2', ed25519: 'Ed25519' }

async function passes(text, key) {
  try {
    return await Token.parse(text).verifySignature(key)
  } catch (error) {
    if (error.code === 'MALFORMED') return false
    throw error
  }
}

describeWithVectors('tokens from the TypeScript SDK', () => {
  const { tokens, preExecTransactions } = readVector('ontology', 'tokens.json')

  test('there are 22', () => expect(tokens).toHaveLength(22))

  test.each(tokens)('$id verifies, and fails once a bit is changed', async (vector) => {
    const key = PublicKey.fromHex(vector.publicKey)
    const token = Token.parse(vector.token)
    expect(await token.verifySignature(key)).toBe(true)
    expect(token).toMatchObject({ algorithm: vector.alg, issuer: vector.ontId, keyId: vector.kid })
    expect([token.proof !== undefined, String(token)]).toEqual([vector.hasProof, vector.token])

    const [header, payload, signature] = vector.token.split('.')
    const bytes = Buffer.from(signature, 'base64')
    const random = seeded(vector.id)
    for (let byte = 0; byte < bytes.length; byte++) {
      const changed = flipBit(bytes, 8 * byte + random.below(8)).toString('base64')
      expect(await Token.parse(`${header}.${payload}.${changed}`).verifySignature(key)).toBe(false)
    }
    const text = Buffer.from(`${header}.${payload}.${signature}`)
    const lastBits = Array.from({ length: 24 }, (_, back) => 8 * text.length - 1 - back)
    for (const bit of [...lastBits, ...Array.from({ length: 100 }, () => random.below(8 * text.length))])
      expect(await passes(flipBit(text, bit).toString('latin1'), key)).toBe(false)
    for (const other of tokens.filter(({ id }) => id !== vector.id))
      expect(await token.verifySignature(other.publicKey)).toBe(false)
  })

  test.each(tokens)('$id has the same key, ONT ID and signed text here', async (vector) => {
    const identity = new Identity({
      privateKey: PrivateKey.fromHex(vector.privateKey, { curve: CURVES[vector.curve] }),
    })
    expect([identity.publicKey.toHex(), identity.keyId]).toEqual([vector.publicKey, vector.kid])

    const { id, subject, issuedAt, expiresAt, context, claims, revocation, algorithm, proof } = Token.parse(
      vector.token,
    )
    const fields = { id, subject, issuedAt, expiresAt, context, claims, revocation, algorithm }
    const signed = await Token.sign({
      ...fields,
      identity,
      proof: vector.hasProof,
      dialect: 'typescript-sdk',
    })
    // The SDK derives every ECDSA nonce with SHA-256, and SM2's nonce is random.
    const parts = ['ES256', 'EDS512'].includes(algorithm) ? 3 : 2
    expect(String(signed).split('.', parts)).toEqual(vector.token.split('.', parts))
    if (proof) expect(signed.withProof(proof).proof.toJSON()).toEqual(proof.toJSON())
  })

  test('queries have the bytes that the SDK sends', async () => {
    const node = await Node.start()
    try {
      const [state, , status] = preExecTransactions
      const chain = new RpcChain({ url: node.url })
      await chain.getKey({ keyId: `${state.ontId}#keys-${state.keyIndex}` })
      await chain.getStatus({ contract: status.contract, credentialId: status.claimId })
      expect(node.calls.map(([, hex]) => hex).sort()).toEqual(
        preExecTransactions.map((query) => query.transactionHex).sort(),
      )
    } finally {
      await node.close()
    }
  })
})

describeWithVectors('Merkle proofs from nodes and SDKs', () => {
  const { proofs, notVerifying } = readVector('ontology', 'merkle.json')

  test('there are 6', () => expect(proofs).toHaveLength(6))

  test.each(proofs)(
    '$id verifies, and fails once a bit is changed',
    ({ id, leaf, nodes, root, byteOrder }) => {
      const holds = (changes) => verifyMerklePath({ leaf, nodes, root, byteOrder, ...changes })
      const random = seeded(id)
      const flip = (hash) => flipBit(Buffer.from(hash, 'hex'), random.below(256)).toString('hex')
      expect(holds({})).toBe(true)
      expect(holds({ byteOrder: byteOrder === 'reversed' ? 'as-written' : 'reversed' })).toBe(false)
      expect([holds({ leaf: flip(leaf) }), holds({ root: flip(root) })]).toEqual([false, false])
      nodes.forEach((node, level) => {
        const Direction = node.Direction === 'Left' ? 'Right' : 'Left'
        expect(holds({ nodes: nodes.with(level, { ...node, TargetHash: flip(node.TargetHash) }) })).toBe(
          false,
        )
        expect(holds({ nodes: nodes.with(level, { ...node, Direction }) })).toBe(false)
      })
    },
  )

  test.each(notVerifying)('$id does not', ({ leaf, nodes, root }) => {
    for (const byteOrder of ['reversed', 'as-written'])
      expect(verifyMerklePath({ leaf, nodes, root, byteOrder })).toBe(false)
  })

  test('a main-network proof is read and written unchanged', () => {
    expect(MerkleProof.fromJSON(proofs[0].proof).toJSON()).toEqual(proofs[0].proof)
  })

  test.each(proofs.filter((proof) => proof.getmerkleproof))(
    "$id follows from the node's answer",
    async (proof) => {
      const node = await Node.start()
      try {
        node.intercept = () => ({ result: proof.getmerkleproof })
        expect((await new RpcChain({ url: node.url }).getInclusion({ hash: proof.leaf })).nodes).toEqual(
          proof.nodes,
        )
      } finally {
        await node.close()
      }
    },
  )
})
