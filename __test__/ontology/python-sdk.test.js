// Against ontology-python-sdk 2.0.6, live, with both ends on the loopback stand-in for a node.
const { execFile } = require('node:child_process')
const { join } = require('node:path')
const { promisify } = require('node:util')
const { Identity, Issuer, RpcChain, Token, Verifier } = require('anoncreds-napi/ontology')
const { describeWithPeer, peerPath } = require('../support/outside')
const { CONTRACT: contract, Node } = require('./node')
const { claims, context } = require('./support')

describeWithPeer('ontology-python')('the Python SDK', () => {
  const [university, student] = [Identity.generate(), Identity.generate()]
  const key = university.privateKey.export({ format: 'hex' })
  let node, chain

  async function python(name, ...parameters) {
    const env = {
      ...process.env,
      PYTHONPATH: peerPath('ontology-python', 'native'),
      NO_PROXY: '127.0.0.1',
      no_proxy: '127.0.0.1',
    }
    const running = promisify(execFile)('python3', ['-B', join(__dirname, 'sdk.py')], { env })
    running.child.stdin.end(JSON.stringify({ url: node.url, name, arguments: parameters }))
    return JSON.parse((await running).stdout)
  }

  const verify = (token, proof) =>
    new Verifier({ chain, trustedIssuers: [university.id], trustedContracts: [contract], proof }).verify({
      token,
    })

  beforeAll(async () => {
    node = await Node.start()
    node.register(university)
    chain = new RpcChain({ url: node.url, gas: { price: 500, limit: 30_000 }, pollIntervalMs: 5 })
  })
  afterAll(() => node.close())

  test('what it issues verifies, until it revokes it', async () => {
    const { draft, token } = await python('issue', key, university.id, student.id, claims)
    expect(await verify(token)).toMatchObject({ verified: true, token: { claims } })
    expect((await verify(draft, 'optional')).reason.code).toBe('ATTESTER_MISMATCH')
    await python('revoke', key, Token.parse(token).id)
    expect((await verify(token)).reason.code).toBe('REVOKED')
  })

  test('it reads what the python-sdk dialect writes', async () => {
    const issuer = new Issuer({ identity: university, chain, contract })
    const tokens = []
    for (const proof of [true, false])
      for (const revocation of [undefined, { type: 'none' }, { type: 'list', url: 'https://a.example/1' }])
        tokens.push(
          String(
            await issuer.issue({
              subject: student.id,
              context,
              claims,
              dialect: 'python-sdk',
              proof,
              revocation,
            }),
          ),
        )
    const forged = tokens[0].split('.').with(2, tokens[1].split('.')[2]).join('.')
    expect(await python('check_signatures', [...tokens, forged])).toEqual([...tokens.map(() => true), false])
    expect(await python('load', tokens[1])).toEqual({ claims, proof: true, attested: true })
  })
})
