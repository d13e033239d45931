// Against ontology-ts-sdk 1.2.0. Its calls default to public nodes, so each one here is given the loopback URL,
// and any other connection fails the test before it is made.
const Module = require('node:module')
const net = require('node:net')
const {
  Identity,
  Issuer,
  MerkleProof,
  PrivateKey,
  RpcChain,
  Token,
  Transaction,
  Verifier,
} = require('anoncreds-napi/ontology')
const { describeWithPeer, peerPath, requirePeer } = require('../support/outside')
const { CONTRACT: contract, Node } = require('./node')
const { claims, context, now } = require('./support')

describeWithPeer('ontology')('the TypeScript SDK', () => {
  const [university, student] = [Identity.generate(), Identity.generate()]
  const strays = []
  let sdk, node, chain, verifier

  const sdkKey = ({ privateKey }) => {
    const { key, algorithm, parameters } = privateKey.export()
    return new sdk.Crypto.PrivateKey(
      key,
      sdk.Crypto.KeyType.fromLabel(algorithm),
      sdk.Crypto.KeyParameters.deserializeJson(parameters),
    )
  }
  const payer = (identity) => sdk.Crypto.Address.fromPubKey(sdkKey(identity).getPublicKey())

  async function sdkClaim(identity, { algorithm, useProof, revocation } = {}) {
    const metadata = { issuer: identity.id, subject: student.id, issuedAt: now(), expireAt: now() + 600 }
    const claim = Object.assign(new sdk.Claim(metadata, undefined, useProof), {
      version: '0.7.0',
      context,
      content: claims,
      revocation,
    })
    await claim.sign(
      node.url,
      identity.keyId,
      sdkKey(identity),
      algorithm && sdk.Crypto.SignatureScheme.fromLabelJWS(algorithm),
    )
    return claim
  }

  /** What the SDK would have sent through its WebSocket client, which never connects. */
  async function transactionOf(claim, method) {
    const send = jest
      .spyOn(sdk.WebsocketClient.prototype, 'sendRawTransaction')
      .mockResolvedValue({ Result: { Notify: [{ States: [] }] } })
    await claim[method](
      node.url.replace('http', 'ws'),
      '2500',
      '30000',
      payer(university),
      sdkKey(university),
    )
    return Transaction.fromHex(send.mock.lastCall[0])
  }

  beforeAll(async () => {
    node = await Node.start()
    const original = net.Socket.prototype.connect
    jest.spyOn(net.Socket.prototype, 'connect').mockImplementation(function (...args) {
      const { host, port } = args.flat()[0]
      if (`http://${host}:${port}` === node.url) return original.apply(this, args)
      strays.push(`${host}:${port}`)
      throw new Error('Only the loopback node may be contacted')
    })
    // Inside jest's sandbox its curve arithmetic is many times slower.
    const elliptic = peerPath('ontology', 'node_modules', 'elliptic')
    jest.doMock(elliptic, () => Module._load(elliptic))
    // Its SM2 code prints as it works.
    jest.spyOn(console, 'log').mockImplementation(() => {})
    sdk = requirePeer('ontology', 'ontology-ts-sdk')
    // A proxy from the environment would take the SDK's requests elsewhere.
    requirePeer('ontology', 'axios').defaults.proxy = false
    for (const identity of [university, student]) node.register(identity)
    chain = new RpcChain({ url: node.url, gas: { price: 2500, limit: 30_000 }, pollIntervalMs: 5 })
    verifier = new Verifier({ chain, trustedIssuers: 'any', trustedContracts: [contract] })
  })

  afterEach(() => expect(strays).toEqual([]))

  afterAll(async () => {
    jest.restoreAllMocks()
    await node.close()
  })

  test.each(
    ['document', 'typescript-sdk'].flatMap((dialect) => [true, false].map((proof) => [dialect, proof])),
  )('accepts our ES256 token in the %s dialect (proof: %s), until it is revoked', async (dialect, proof) => {
    const issuer = new Issuer({ identity: university, chain, contract })
    const token = await issuer.issue({
      subject: student.id,
      context,
      claims,
      expiresAt: now() + 600,
      dialect,
      proof,
    })
    const claim = sdk.Claim.deserialize(String(token))
    expect(claim.content).toEqual(claims)
    expect(await claim.verify(node.url)).toBe(true)
    const forged = Object.assign(sdk.Claim.deserialize(String(token)), { content: { ...claims, Age: '23' } })
    expect(await forged.verify(node.url)).toBe(false)
    await issuer.revoke({ credentialId: token.id })
    expect(await claim.verify(node.url)).toBe(false)
  })

  test.each([
    ...['ES224', 'ES256', 'ES384', 'ES512', 'ES3-224', 'ES3-256', 'ES3-384', 'ES3-512', 'ER160'].map(
      (name) => [name, 'P-256'],
    ),
    ['SM', 'SM2'],
    ['EDS512', 'Ed25519'],
  ])('its %s token verifies here', async (algorithm, curve) => {
    const identity = Identity.generate({ curve })
    node.register(identity)
    const result = await verifier.verify({ token: (await sdkClaim(identity, { algorithm })).serialize() })
    expect(result).toMatchObject({ verified: true, token: { algorithm, claims } })
  })

  test('a credential that it signs, commits, proves and revokes is followed here', async () => {
    const claim = await sdkClaim(university, {
      useProof: true,
      revocation: { type: 'AttestContract', addr: contract },
    })
    const transaction = await transactionOf(claim, 'attest')
    await chain.send({ transaction })
    claim.proof = (await MerkleProof.fetch({ chain, transactionHash: transaction.hash, contract })).toJSON()
    expect(await verifier.verify({ token: claim.serialize() })).toMatchObject({ verified: true })
    await chain.send({ transaction: await transactionOf(claim, 'revoke') })
    expect((await verifier.verify({ token: claim.serialize() })).reason.code).toBe('REVOKED')
  })

  test('the transactions of its `attest` and `revoke` are ours, byte for byte', async () => {
    // It takes the owner's ID as it is only when that is given in hex.
    const claim = new sdk.Claim({
      messageId: 'a',
      issuer: university.id,
      subject: sdk.utils.str2hexstr(student.id),
    })
    const common = { contract, credentialId: 'a', attester: university.id }
    const calls = {
      attest: { ...common, method: 'Commit', owner: student.id },
      revoke: { ...common, method: 'Revoke' },
    }
    for (const [method, call] of Object.entries(calls)) {
      const theirs = (await transactionOf(claim, method)).toHex()
      const nonce = Buffer.from(theirs, 'hex').readUInt32LE(2)
      const ours = await Transaction.sign({
        call,
        signers: [university.privateKey],
        gasPrice: 2500,
        gasLimit: 30_000,
        nonce,
      })
      expect(ours.toHex()).toBe(theirs)
    }
  })

  test.each([64, 75, 76, 255])(
    'Commit and Revoke match its bytes, with a payer and an id of %i bytes',
    async (length) => {
      const credentialId = 'x'.repeat(length)
      const call = { contract, credentialId, attester: university.id }
      const builder = contractCalls()
      for (const [ours, theirs] of [
        [
          { ...call, method: 'Commit', owner: student.id },
          builder.buildCommitRecordTx(
            credentialId,
            university.id,
            student.id,
            '2500',
            '30000',
            payer(student),
          ),
        ],
        [
          { ...call, method: 'Revoke' },
          builder.buildRevokeRecordTx(credentialId, university.id, '2500', '30000', payer(student)),
        ],
      ]) {
        theirs.nonce = '04030201'
        sdk.TransactionBuilder.signTransaction(theirs, sdkKey(student))
        sdk.TransactionBuilder.addSign(theirs, sdkKey(university))
        const signers = [student.privateKey, university.privateKey]
        const transaction = await Transaction.sign({
          call: ours,
          signers,
          gasPrice: 2500,
          gasLimit: 30_000,
          nonce: 0x01020304,
        })
        expect(transaction.toHex()).toBe(theirs.serialize())
        expect(transaction.hash).toBe(sdk.utils.reverseHex(theirs.getHash()))
        expect(Transaction.fromHex(theirs.serialize()).call).toEqual(ours)
      }
    },
  )

  test.each([1, 15, 16, 128, 300])('the query for key %i matches its bytes', async (index) => {
    const theirs = Object.assign(sdk.OntidContract.buildGetPublicKeyStateTx(student.id, index), {
      nonce: '00000000',
    })
    await chain.getKey({ keyId: `${student.id}#keys-${index}` })
    expect(node.calls.at(-1)[1]).toBe(theirs.serialize())
  })

  test('keys cross in both directions', () => {
    const wif = university.privateKey.export({ format: 'wif' })
    expect(wif).toBe(sdkKey(university).serializeWIF())
    expect(PrivateKey.fromWif(wif).publicKey.toHex()).toBe(sdkKey(university).getPublicKey().serializeHex())
    for (const curve of ['P-256', 'SM2', 'Ed25519']) {
      const identity = Identity.generate({ curve })
      expect(PrivateKey.import(sdkKey(identity).serializeJson()).publicKey.toHex()).toBe(
        identity.publicKey.toHex(),
      )
      expect(sdk.Crypto.Address.generateOntid(sdkKey(identity).getPublicKey())).toBe(identity.id)
    }
  })

  test('its SM2 verifier accepts our signature', async () => {
    const identity = Identity.generate({ curve: 'SM2' })
    const token = await Token.sign({
      identity,
      subject: student.id,
      context,
      claims,
      revocation: { type: 'none' },
    })
    const [header, payload, signature] = String(token).split('.')
    const body = new sdk.Crypto.Signature(
      sdk.Crypto.SignatureScheme.SM2withSM3,
      Buffer.from(signature, 'base64url').toString('hex', 1),
    )
    expect(
      sdkKey(identity)
        .getPublicKey()
        .verify(sdk.utils.str2hexstr(`${header}.${payload}`), body),
    ).toBe(true)
  })

  /** The package does not export its attestation builders, so the calls go through its general one. */
  function contractCalls() {
    const build = (method, args, fees) => {
      const parameters = args.map(
        (text) => new sdk.Parameter('', sdk.ParameterType.ByteArray, sdk.utils.str2hexstr(text)),
      )
      return sdk.TransactionBuilder.makeInvokeTransaction(
        method,
        parameters,
        new sdk.Crypto.Address(sdk.utils.reverseHex(contract)),
        ...fees,
      )
    }
    return {
      buildCommitRecordTx: (id, attester, owner, ...fees) => build('Commit', [id, attester, owner], fees),
      buildRevokeRecordTx: (id, attester, ...fees) => build('Revoke', [id, attester], fees),
    }
  }
})
