const { createHash } = require('node:crypto')
const { MemoryStore } = require('anoncreds-napi')
const { AnonCredsError, CURVES, Identity, Issuer, Owner, Token } = require('anoncreds-napi/ontology')
const { altered, claims, context, flipBit, now, resign, withCode, world } = require('./support')

async function offer({ issuer, owner }, options) {
  const request = await owner.request({ issuer: issuer.id })
  const { sealed, credentialId } = await issuer.respond({ request, context, claims, ...options })
  const draft = await owner.open({ request, sealed })
  return { request, sealed, credentialId, draft, countersignature: await owner.countersign({ token: draft }) }
}

const all = async (records) => {
  const found = []
  for await (const record of records) found.push(record)
  return found
}

test.each(CURVES)(
  'the four steps run for an owner on %s, with a new issuer object for each',
  async (ownerCurve) => {
    const store = new MemoryStore()
    const { chain, contract, university, student, owner, verify } = await world({ store, ownerCurve })
    const issuer = () => new Issuer({ identity: university, chain, contract, store })
    const request = await owner.request({ issuer: university.id, context, claims: { Age: '22' } })
    expect(await issuer().readRequest({ request })).toEqual({
      owner: student.id,
      requester: student.id,
      context,
      claims: { Age: '22' },
    })

    const { sealed, credentialId } = await issuer().respond({ request, context, claims })
    const draft = await owner.open({ request, sealed })
    const ciphertext = Buffer.from(sealed.split('.')[1], 'base64url')
    expect(ciphertext.includes(String(draft).slice(0, 12))).toBe(false)
    for (const bit of [0, 20, 8 * 100, 8 * ciphertext.length - 1]) {
      const damaged = sealed.replace(/\..*/, `.${flipBit(ciphertext, bit).toString('base64url')}`)
      await expect(owner.open({ request, sealed: damaged })).rejects.toEqual(
        withCode('INVALID_CREDENTIAL', /damaged/),
      )
    }
    expect((await verify(draft, { proof: 'optional' })).reason.code).toBe('NOT_ATTESTED')

    const countersignature = await owner.countersign({ token: draft })
    const token = await issuer().attest({ countersignature })
    expect(await verify(token)).toMatchObject({ verified: true, token: { claims, subject: student.id } })
    expect(String(await issuer().attest({ countersignature }))).toBe(String(token))
    expect(await issuer().credential({ credentialId })).toMatchObject({ state: 'issued', countersignature })

    expect(await issuer().revoke({ credentialId })).toMatchObject({
      state: 'revoked',
      revokedAt: expect.any(Number),
    })
    expect((await issuer().revoke({ credentialId })).state).toBe('revoked')
    expect((await verify(token)).reason.code).toBe('REVOKED')
    await expect(issuer().attest({ countersignature })).rejects.toEqual(withCode('CREDENTIAL_REVOKED'))
  },
)

test('a request must be fresh, for this issuer, from its owner, and unanswered', async () => {
  const { issuer, owner, student, stranger, chain } = await world()
  const request = await owner.request({ issuer: issuer.id })
  const refused = (text, why) =>
    expect(issuer.respond({ request: text, context, claims })).rejects.toEqual(
      withCode('INVALID_REQUEST', why),
    )
  await refused('nonsense', /three parts/)
  await refused(resign(request, student, { exp: now() }), /expired/)
  await refused(resign(request, student, { exp: undefined }), /expired/)
  await refused(resign(request, student, { claims: 1 }), /malformed/)
  await refused(resign(request, student, { sub: 'x' }), /no owner/)
  await refused(await owner.request({ issuer: stranger.id }), /another issuer/)
  await refused(resign(request, stranger), /not signed/)
  await refused(resign(request, stranger, {}, { kid: stranger.keyId }), /not signed/)
  await refused(resign(request, student, { sub: stranger.id }), /no delegation/)
  await refused(await owner.delegate({ to: stranger.id, expiresIn: 60, issuer: issuer.id }), /typ/)

  const answers = await Promise.allSettled([1, 2, 3].map(() => issuer.respond({ request, context, claims })))
  expect(answers.filter(({ status }) => status === 'fulfilled')).toHaveLength(1)
  await refused(resign(request, student), /already been answered/)

  const later = await owner.request({ issuer: issuer.id })
  await chain.revokeKey({ identity: student, keyId: student.keyId })
  await refused(later, /not signed/)
})

test('a sealed credential opens only with its key and its request', async () => {
  const parties = await world()
  const { issuer, owner, stranger, chain } = parties
  const { request, sealed } = await offer(parties)
  const refusal = withCode('INVALID_CREDENTIAL')
  await expect(new Owner({ identity: stranger, chain }).open({ request, sealed })).rejects.toEqual(refusal)
  await expect(owner.open({ request: await owner.request({ issuer: issuer.id }), sealed })).rejects.toEqual(
    refusal,
  )
  for (const text of [sealed.slice(0, 40), `x${sealed}`, `${sealed}.`, undefined])
    await expect(owner.open({ request, sealed: text })).rejects.toEqual(refusal)
})

test('an owner refuses a credential from another issuer, about another owner, or badly signed', async () => {
  const parties = await world()
  const { owner, student, stranger, university } = parties
  const { request, draft } = await offer(parties)
  const digest = createHash('sha256').update(request.split('.', 2).join('.')).digest()
  const open = async (text) => {
    const ciphertext = await student.publicKey.seal(digest, Buffer.from(text))
    return owner.open({ request, sealed: `ont-sealed-credential-1.${ciphertext.toString('base64url')}` })
  }
  await expect(open(resign(draft, stranger, { iss: stranger.id }, { kid: stranger.keyId }))).rejects.toEqual(
    withCode('INVALID_CREDENTIAL', /that was asked/),
  )
  for (const take of [open, (token) => owner.countersign({ token })]) {
    await expect(take(resign(draft, university, { sub: stranger.id }))).rejects.toEqual(
      withCode('INVALID_CREDENTIAL', /another owner/),
    )
    await expect(take(resign(draft, stranger))).rejects.toEqual(withCode('INVALID_CREDENTIAL', /not signed/))
  }
})

test("nothing is attested without the owner's signature on that very credential", async () => {
  const parties = await world()
  const { issuer, student, stranger, chain, contract } = parties
  const { countersignature, credentialId, request } = await offer(parties)
  for (const text of [
    request,
    resign(countersignature, stranger),
    resign(countersignature, stranger, { iss: stranger.id }, { kid: stranger.keyId }),
    resign(countersignature, stranger, { iss: stranger.id, sub: stranger.id }, { kid: stranger.keyId }),
    ...[{ digest: '00' }, { credentialId: 'other' }, { credentialId: 1 }, { aud: stranger.id }].map(
      (fields) => resign(countersignature, student, fields),
    ),
  ])
    await expect(issuer.attest({ countersignature: text })).rejects.toEqual(
      withCode('INVALID_COUNTERSIGNATURE'),
    )
  expect((await issuer.resume({ credentialId })).state).toBe('offered')
  await issuer.revoke({ credentialId })
  await expect(issuer.attest({ countersignature })).rejects.toEqual(withCode('CREDENTIAL_REVOKED'))
  expect(await chain.getStatus({ contract, credentialId })).toEqual({ status: 'not-attested' })
})

test('a delegate countersigns for an owner, or takes every step', async () => {
  const parties = await world()
  const { issuer, owner, student, stranger, chain, verify } = parties
  const delegate = new Owner({
    identity: stranger,
    chain,
    delegation: await owner.delegate({ to: stranger.id, expiresIn: 60 }),
  })
  const byDelegate = await offer({ issuer, owner: delegate })
  expect(await issuer.readRequest({ request: byDelegate.request })).toMatchObject({
    owner: student.id,
    requester: stranger.id,
  })
  for (const countersignature of [
    byDelegate.countersignature,
    await delegate.countersign({ token: (await offer(parties)).draft }),
  ])
    expect(await verify(await issuer.attest({ countersignature }))).toMatchObject({
      verified: true,
      token: { subject: student.id },
    })
  await expect(delegate.delegate({ to: issuer.id, expiresIn: 60 })).rejects.toEqual(
    withCode('NOT_AUTHORIZED'),
  )
})

test('a delegation holds only between its owner, its delegate and its issuer, and for its time', async () => {
  const parties = await world()
  const { issuer, owner, student, stranger, university, chain } = parties
  const delegation = await owner.delegate({ to: stranger.id, expiresIn: 60, issuer: issuer.id })
  const countersignature = await new Owner({ identity: stranger, chain, delegation }).countersign({
    token: (await offer(parties)).draft,
  })
  for (const [text, why] of [
    [resign(delegation, stranger, { iss: stranger.id }, { kid: stranger.keyId }), /another owner/],
    [resign(delegation, student, { sub: university.id }), /another delegate/],
    [resign(delegation, student, { aud: stranger.id }), /another issuer/],
    [resign(delegation, student, { exp: now() }), /expired/],
    [resign(delegation, stranger), /not signed/],
    [resign(delegation, student, {}, { typ: 'JWT' }), /typ/],
  ])
    await expect(
      issuer.attest({ countersignature: resign(countersignature, stranger, { delegation: text }) }),
    ).rejects.toEqual(withCode('INVALID_COUNTERSIGNATURE', why))
  expect((await issuer.attest({ countersignature })).proof).toBeDefined()
})

test('a plain JWT is attested only if the contract is its means of revocation', async () => {
  const { issue, verify, issuer, chain } = await world()
  const bare = await issue({ proof: false, revocation: { type: 'none' } })
  expect(await verify(bare)).toMatchObject({
    verified: true,
    checks: { revocation: 'not-applicable', attester: 'not-applicable' },
  })
  expect(await chain.getBlock({ height: 1 })).toBeUndefined()
  await expect(issuer.revoke({ credentialId: bare.id })).rejects.toEqual(withCode('INVALID_ARGUMENT'))

  const token = await issue({ proof: false })
  expect(await verify(token)).toMatchObject({ verified: true, token: { type: 'JWT', proof: undefined } })
  await issuer.revoke({ credentialId: token.id })
  expect((await verify(token)).reason.code).toBe('REVOKED')
})

test.each(['before', 'after'])(
  'an outage %s a transaction lands is resumed from the store',
  async (moment) => {
    const store = new MemoryStore()
    const { chain, contract, university, student, issuer, verify } = await world({ store })
    const send = async (options) => {
      if (moment === 'after') await chain.send(options)
      throw new AnonCredsError('CHAIN_UNAVAILABLE', 'Down')
    }
    const cutOff = new Issuer({ identity: university, chain: altered(chain, { send }), contract, store })
    await expect(cutOff.issue({ subject: student.id, context, claims })).rejects.toEqual(
      withCode('CHAIN_UNAVAILABLE'),
    )
    const [{ token: draft }] = await all(issuer.credentials({ state: 'attesting' }))
    const { token } = await issuer.resume({ credentialId: draft.id })
    expect((await verify(token)).verified).toBe(true)

    await expect(cutOff.revoke({ credentialId: token.id })).rejects.toEqual(withCode('CHAIN_UNAVAILABLE'))
    expect(await all(issuer.credentials({ state: 'revoking' }))).toHaveLength(1)
    expect((await issuer.resume({ credentialId: token.id })).state).toBe('revoked')
    expect((await verify(token)).reason.code).toBe('REVOKED')
    expect(await chain.getBlock({ height: 3 })).toBeUndefined()
  },
)

test('a Commit that is still under way cannot undo a revocation', async () => {
  const store = new MemoryStore()
  const { chain, contract, university, student, issuer } = await world({ store })
  const send = async (options) => {
    await issuer.revoke({ credentialId: 'a' })
    expect((await chain.getStatus({ contract, credentialId: 'a' })).status).toBe('revoked')
    return chain.send(options)
  }
  const slow = new Issuer({ identity: university, chain: altered(chain, { send }), contract, store })
  await expect(slow.issue({ id: 'a', subject: student.id, context, claims })).rejects.toEqual(
    withCode('CREDENTIAL_REVOKED'),
  )
})

test('attesting or revoking several times at once has one effect', async () => {
  const parties = await world()
  const { issuer, chain } = parties
  const { countersignature, credentialId } = await offer(parties)
  const tokens = await Promise.all([1, 2, 3].map(() => issuer.attest({ countersignature })))
  expect(new Set(tokens.map(String)).size).toBe(1)
  await Promise.all([1, 2, 3].map(() => issuer.revoke({ credentialId })))
  expect(await chain.getBlock({ height: 3 })).toBeUndefined()
})

test('an issuer refuses a used id, an unknown id, and a key that the chain does not have', async () => {
  const store = new MemoryStore()
  const { issue, issuer, chain, contract, stranger, student } = await world({ store })
  const content = { subject: student.id, context, claims }
  const rival = new Issuer({ identity: stranger, chain, contract, store })
  await issue({ id: 'a' })
  await expect(issue({ id: 'a' })).rejects.toEqual(withCode('ALREADY_EXISTS'))
  await expect(rival.revoke({ credentialId: 'a' })).rejects.toEqual(withCode('NOT_FOUND'))
  expect(await all(rival.credentials())).toEqual([])
  await expect(rival.issue({ ...content, id: 'a' })).rejects.toEqual(withCode('ALREADY_EXISTS'))
  for (const identity of [
    Identity.generate(),
    new Identity({ privateKey: student.privateKey, keyId: stranger.keyId }),
  ])
    await expect(new Issuer({ identity, chain, contract }).issue(content)).rejects.toEqual(
      withCode('NOT_AUTHORIZED'),
    )
  await expect(new Issuer({ identity: stranger, chain }).issue(content)).rejects.toEqual(
    withCode('INVALID_ARGUMENT'),
  )
  expect((await all(issuer.credentials())).map(({ token }) => token instanceof Token && token.id)).toEqual([
    'a',
  ])
})
