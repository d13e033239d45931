const { Identity } = require('anoncreds-napi/ontology')
const { serve } = require('../net/servers')
const { workspace } = require('./support')

const { run, succeed, write } = workspace()
const university = Identity.generate()
const issue = `ontology issue --subject ${Identity.generate().id} --context https://example.com/v1 --json`
const verify = `ontology verify --trust ${university.id} --json`
const input = JSON.stringify({ degree: 'BSc\x1b[2J' })
let server, issued
let served = ''

async function verdict(args, token) {
  const { status, stdout } = await run(args, { input: token })
  const { reason, error } = JSON.parse(stdout)
  return [status, (reason ?? error)?.code]
}

beforeAll(async () => {
  server = await serve((_, response) => response.writeHead(served ? 200 : 503).end(served))
  write('key.txt', `\uFEFF${university.privateKey.export({ format: 'wif' })}\r\n`)
  await succeed('ontology key university --import key.txt')
  issued = await succeed(`${issue} --expires-in 1d`, { input })
})
afterAll(() => server.close())

test('an imported key keeps its ONT ID, and its secret is not listed', async () => {
  const { id, keyId, publicKey } = university
  expect(JSON.parse(await succeed('ontology keys --json'))).toEqual([
    { name: 'university', id, keyId, curve: 'P-256', publicKey: publicKey.toHex() },
  ])
})

test('a token verifies, also wrapped over lines in UTF-16', async () => {
  const wrapped = Buffer.from(`\uFEFF${JSON.parse(issued).token.replace(/.{64}/g, '$&\r\n')}`, 'utf16le')
  const { verified, credential, checks } = JSON.parse(await succeed(verify, { input: wrapped }))
  expect([verified, credential.claims, checks.proof]).toEqual([true, JSON.parse(input), 'passed'])
  expect(credential.expiresAt - credential.issuedAt).toBeCloseTo(86_400, -1)
})

test('a changed, foreign or unreadable token is invalid, and inspect vouches for none', async () => {
  const forged = JSON.parse(issued).token.replace(/\.([^.]+)/, (_, payload) => {
    return `.${Buffer.from(Buffer.from(payload, 'base64url').toString().replace('BSc', 'PhD')).toString('base64url')}`
  })
  expect(await verdict(verify, forged)).toEqual([1, 'INVALID_SIGNATURE'])
  expect(await verdict(verify.replace(university.id, Identity.generate().id), issued)).toEqual([
    1,
    'UNTRUSTED_ISSUER',
  ])
  expect(await verdict(verify, 'a.b.c')).toEqual([1, 'MALFORMED'])
  expect(await succeed('ontology inspect', { input: forged })).toMatch(
    /NOT VERIFIED[^]*"degree" = "PhD\\u001b\[2J"/,
  )
})

test('a node that is down is "could not run"', async () => {
  const node = `--node http://127.0.0.1:${server.port} --contract ${'a'.repeat(40)} --store none.db`
  const token = await succeed(`${issue} --no-proof --irrevocable`, { input })
  expect(await verdict(`${verify} ${node}`, token)).toEqual([2, 'CHAIN_UNAVAILABLE'])
})

test('a credential is revoked through a list', async () => {
  const url = `http://127.0.0.1:${server.port}/revoked.jwt`
  const token = await succeed(`${issue} --no-proof --revocation-list ${url}`, { input })
  const check = async () => {
    served = await succeed(`ontology revocation-list ${url}`)
    return verdict(`${verify} --dangerously-allow-localhost`, token)
  }
  expect(await check()).toEqual([0, undefined])
  const { credentialId } = JSON.parse(token)
  expect(await succeed(`ontology revoke ${credentialId}`)).toContain('Now publish a new list')
  expect(await check()).toEqual([1, 'REVOKED'])
  expect(JSON.parse(await succeed(`ontology resume ${credentialId} --json`))).toEqual({
    ...JSON.parse(token),
    state: 'revoked',
  })
})
