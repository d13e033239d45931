const { RevocationList } = require('anoncreds-napi/ontology')
const { loopback: network, now, resign, serve, withCode, world } = require('./support')

let server, files, requests, parties, url, token

const publish = async () =>
  (await parties.issuer.revocationList({ url })).publish({ network, headers: { authorization: 'key' } })
const verify = (text = token, options) => parties.verify(text, { network, ...options })

beforeEach(async () => {
  files = new Map()
  requests = 0
  server = await serve(({ method, url, headers }, body) => {
    requests++
    if (method === 'GET') return files.has(url) ? [200, files.get(url)] : [404, '']
    if (headers.authorization !== 'key') return [403, '']
    files.set(url, body)
    return [200, '']
  })
  parties = await world()
  url = `${server.url}/list`
  token = await parties.issue({ revocation: { type: 'list', url }, proof: false })
  await publish()
})

afterEach(() => server.close())

test('a credential is revoked once the new list is published', async () => {
  const { issue, issuer, chain } = parties
  const kept = await issue({ revocation: { type: 'list', url } })
  const elsewhere = await issue({ revocation: { type: 'list', url: `${url}2` } })
  expect(await verify()).toMatchObject({
    verified: true,
    checks: { revocation: 'passed', contract: 'not-applicable' },
  })
  const { revokedAt } = await issuer.revoke({ credentialId: token.id })
  await issuer.revoke({ credentialId: elsewhere.id })
  await publish()
  expect(await verify()).toMatchObject({
    verified: false,
    reason: { code: 'REVOKED' },
    checks: { revocation: 'failed' },
  })
  expect((await verify(kept)).verified).toBe(true)
  expect((await RevocationList.fetch({ url, issuer: issuer.id, chain, network })).revoked).toEqual([
    { id: token.id, revokedAt },
  ])
})

test('a token with a list and a proof must pass both', async () => {
  const both = await parties.issue({ revocation: { type: 'list', url } })
  expect((await verify(both, { trustedContracts: [] })).checks.revocation).toBe('unchecked')
  await parties.issuer.revoke({ credentialId: both.id })
  expect((await verify(both)).reason).toEqual(withCode('REVOKED', /contract/))
})

test("a list that is not the issuer's current word on this URL leaves revocation unchecked", async () => {
  const { university, stranger, chain } = parties
  const list = files.get('/list')
  const keyId = await chain.addKey({ identity: university, publicKey: stranger.publicKey })
  await chain.revokeKey({ identity: university, keyId })
  for (const [text, why] of [
    [String(await RevocationList.sign({ identity: stranger, url, revoked: [] })), /another issuer/],
    [resign(list, university, { url: `${url}2` }), /another URL/],
    [resign(list, university, { exp: now() }), /expired/],
    [resign(list, stranger), /not signed/],
    [resign(list, stranger, {}, { kid: stranger.keyId }), /not signed/],
    [resign(list, stranger, {}, { kid: keyId }), /not signed/],
    [resign(list, university, {}, { typ: 'JWT' }), /typ/],
    [resign(list, university, { exp: undefined }), /times/],
    [resign(list, university, { revoked: [token.id] }), /entries/],
    ['[]', /unusable/],
    ['x'.repeat(2 ** 24 + 1), /over/],
  ]) {
    files.set('/list', text)
    expect(await verify()).toMatchObject({
      verified: false,
      reason: withCode('INVALID_REVOCATION_LIST', why),
      checks: { revocation: 'unchecked' },
    })
  }
})

test('a list that cannot be fetched or published throws', async () => {
  files.clear()
  await expect(verify()).rejects.toEqual(withCode('REVOCATION_LIST_UNAVAILABLE'))
  const list = await parties.issuer.revocationList({ url })
  await expect(list.publish({ network })).rejects.toEqual(withCode('REVOCATION_LIST_UNAVAILABLE', /403/))
})

test('by default a private or plain URL is not contacted, nor is any URL in a forged token', async () => {
  requests = 0
  for (const network of [undefined, { dangerouslyAllowHttp: true }])
    expect(await verify(token, { network })).toMatchObject({
      verified: false,
      reason: { code: 'URL_REFUSED' },
      checks: { revocation: 'unchecked' },
    })
  await expect((await parties.issuer.revocationList({ url })).publish()).rejects.toEqual(
    withCode('URL_REFUSED'),
  )
  expect((await verify(resign(token, parties.stranger))).reason.code).toBe('INVALID_SIGNATURE')
  expect(requests).toBe(0)
})
