const { execFileSync } = require('node:child_process')
const { join } = require('node:path')
const api = require('anoncreds-napi')
const stored = require('../fixtures/indy/credx-1.1.1.json')
const { describeWithPeer, peerPath } = require('../support/outside')
const { seeded } = require('../support/random')

const { indy } = api
const DID = '55GkHamhTU1ZbTbV2ab9DE'
const coded = (code) => expect.objectContaining({ code })
const linkSecret = indy.readLinkSecret(stored.linkSecret)

/** The list after each of a registry's deltas. */
function listsOf({ registry, deltas: [first, ...later] }) {
  const lists = [
    indy.statusListFromDelta({ registryId: registry.id, registry, delta: first, timestamp: 100 }),
  ]
  for (const delta of later)
    lists.push(indy.statusListFromDelta({ previous: lists.at(-1), delta, timestamp: 100 + lists.length }))
  return lists
}

function ledgerOf(story) {
  return api.MemoryLedger.fromJSON({
    schemas: { [stored.schema.id]: stored.schema },
    credentialDefinitions: { [stored.definition.id]: stored.definition },
    revocationRegistryDefinitions: { [story.registry.id]: story.registry },
    revocationStatusLists: listsOf(story),
    tails: { [story.registry.value.tailsHash]: story.tails },
  })
}

async function presentAt(story, index, time) {
  const holder = new api.Holder({ ledger: ledgerOf(story) })
  await holder.importCredential({ credential: story.credentials[index].stored, linkSecret })
  const request = {
    ...{ name: 'proof', version: '1.0', nonce: '1234', non_revoked: { from: time, to: time } },
    requested_attributes: { name: { name: 'First Name' } },
    requested_predicates: { adult: { name: 'age', p_type: '>=', p_value: 18 } },
  }
  return { request, presentation: (await holder.present({ request })).toJSON() }
}

describe.each(Object.entries(stored.registries))(
  'what indy-credx stored, under %s',
  (issuanceType, story) => {
    const { registry, deltas, credentials } = story
    const last = 99 + deltas.length

    test('a credential that was still to be accepted is accepted', async () => {
      const { issued, metadata, stored: expected } = credentials[1]
      const accepted = await api.Credential.fromJSON(issued).accept({
        definition: stored.definition,
        metadata,
        linkSecret,
        registry,
      })
      expect(accepted.toJSON().signature.p_credential).toEqual(expected.signature.p_credential)
    })

    test('its credentials prove non-revocation until they are revoked', async () => {
      // At the last two times, Indy's last index is first in the accumulator and then out of it.
      for (const [index, time] of [
        [2, last - 2],
        [1, last - 1],
        [1, last],
      ]) {
        const result = await api.verifyPresentation({
          ...(await presentAt(story, index, time)),
          ledger: ledgerOf(story),
        })
        expect(result).toMatchObject({ verified: true, attributes: { name: { value: 'Ada' } } })
      }
      await expect(presentAt(story, 2, last)).rejects.toEqual(coded('CREDENTIAL_REVOKED'))
    })

    test('the credential with the last index proves non-revocation until it is revoked', async () => {
      const ledger = ledgerOf(story)
      const result = await api.verifyPresentation({ ...(await presentAt(story, 5, last - 1)), ledger })
      expect(result.verified).toBe(true)
      await expect(presentAt(story, 5, last)).rejects.toEqual(coded('CREDENTIAL_REVOKED'))
    })

    test('revoking the last index gives the accumulator that Indy published', async () => {
      const [before, expected] = listsOf(story).slice(-2)
      const signer = { definition: stored.definition, registry, privateKey: story.privateKey }
      const after = await before.update({ ...signer, revoke: [5], timestamp: last })
      expect(after.toJSON().revocationList).toEqual(expected.toJSON().revocationList)
      const { accum } = deltas.at(-1).value
      const delta = { value: { prevAccum: accum, accum } }
      expect(indy.statusListFromDelta({ previous: after, delta, timestamp: last }).isRevoked(5)).toBe(true)
    })

    test("deltas are read in ACA-Py's form and the ledger's", () => {
      const [previous, expected] = listsOf(story).slice(-2)
      const { prevAccum, accum, issued = [], revoked } = deltas.at(-1).value
      const entry = (accum, txnTime) => ({ revocRegDefId: registry.id, txnTime, value: { accum } })
      const value = { accum_from: entry(prevAccum, last - 1), accum_to: entry(accum, last), issued, revoked }
      const data = { revocRegDefId: registry.id, value }
      for (const options of [
        { delta: { ver: '1.0', value: { prev_accum: prevAccum, accum, issued, revoked } }, timestamp: last },
        { delta: data },
        { delta: JSON.stringify({ op: 'REPLY', result: { type: '117', data } }) },
      ])
        expect(indy.statusListFromDelta({ previous, ...options }).toJSON()).toEqual(expected.toJSON())
      const delta = { ...data, revocRegDefId: `${registry.id}2` }
      expect(() => indy.statusListFromDelta({ previous, delta })).toThrow(coded('MISMATCH'))
    })

    test('its private keys revoke as it does', async () => {
      const before = listsOf(story).at(-3)
      const after = await before.update({
        definition: stored.definition,
        registry,
        privateKey: story.privateKey,
        revoke: [2],
      })
      expect(indy.statusListToDelta({ list: after, previous: before }).value.revoked).toEqual([2])
      // The next delta continues only from an equal accumulator.
      expect(
        indy
          .statusListFromDelta({ previous: after, delta: deltas.at(-1), timestamp: after.timestamp })
          .isRevoked(2),
      ).toBe(true)
    })

    test('lists give its deltas back', () => {
      const lists = listsOf(story)
      lists.forEach((list, step) => {
        const { value } = indy.statusListToDelta({ list, previous: lists[step - 1] })
        expect(value).toEqual(deltas[step].value)
      })
      const list = lists.at(-1)
      const whole = { registryId: registry.id, delta: indy.statusListToDelta({ list }), timestamp: last }
      const parsed = api.RevocationRegistryDefinition.fromJSON(registry)
      const rebuilt = indy.statusListFromDelta({ ...whole, registry: parsed, issuanceType })
      // A last index that is back as it began needs no entry, so the states are compared and not the entries.
      const statesOf = (one) => ({
        ...one.toJSON(),
        revocationList: [0, 1, 2, 3, 4, 5].map((index) => one.isRevoked(index)),
      })
      expect(statesOf(rebuilt)).toEqual(statesOf(list))
      expect(() => indy.statusListFromDelta({ ...whole, registry: parsed })).toThrow(
        coded('INVALID_ARGUMENT'),
      )
    })
  },
)

test("Indy's keys, offer and request issue a new credential", async () => {
  const story = stored.registries.ISSUANCE_BY_DEFAULT
  const { offer, request, metadata } = story.credentials[1]
  const { registry } = story
  const revocation = { registry, privateKey: story.privateKey, statusList: listsOf(story)[0], index: 4 }
  const { definition, privateKey } = stored
  const issued = await api.Credential.issue({
    definition,
    privateKey,
    offer,
    request,
    revocation,
    values: { 'First Name': 'Bo', age: 3 },
  })
  expect((await issued.accept({ definition, metadata, linkSecret, registry })).toJSON().values.age.raw).toBe(
    '3',
  )
})

test("indy-sdk's wrappings and oldest key form are read", () => {
  expect(indy.readKeyProof({ value: stored.keyProof }).toJSON()).toEqual(
    indy.readKeyProof(stored.keyProof).toJSON(),
  )
  expect(indy.readLinkSecret(JSON.stringify(stored.linkSecret)).export()).toBe(stored.linkSecret.value.ms)
  const { master_secret: rms, ...r } = stored.definition.value.primary.r
  const value = { ...stored.definition.value, primary: { ...stored.definition.value.primary, r, rms } }
  const [old, usual] = [{ ...stored.definition, value }, stored.definition].map((json) =>
    api.CredentialDefinition.fromJSON(json).toJSON(),
  )
  expect(old).toEqual({ ...usual, issuerId: DID })
})

test.each(['{"value":{"ms":"123456789', '{"value":{"ms":123456789}}', '{"value":{"ms":"123456789x"}}'])(
  'the bad link secret %s is refused, and not repeated',
  (text) => {
    expect(() => indy.readLinkSecret(text)).toThrow(
      expect.objectContaining({ code: 'MALFORMED', message: expect.not.stringContaining('12345') }),
    )
  },
)

describe('a bad delta', () => {
  const story = stored.registries.ISSUANCE_BY_DEFAULT
  const [previous] = listsOf(story)

  test.each([
    [{ prevAccum: story.deltas[1].value.accum }, 'MISMATCH'],
    [{ prevAccum: undefined }, 'MISMATCH'],
    [{ revoked: [0] }, 'INVALID_INDEX'],
    [{ revoked: [6] }, 'INVALID_INDEX'],
    [{ revoked: ['2'] }, 'INVALID_INDEX'],
    [{ revoked: 2 }, 'MALFORMED'],
    [{ issued: [2] }, 'MALFORMED'],
    [{ accum: undefined }, 'MALFORMED'],
    [{ accum: 'no point' }, 'MALFORMED'],
  ])('is refused (%#)', (change, code) => {
    const delta = { value: { ...story.deltas[1].value, ...change } }
    expect(() => indy.statusListFromDelta({ previous, delta, timestamp: 101 })).toThrow(coded(code))
  })

  test('cannot go back in time, or span two registries', () => {
    expect(() => indy.statusListFromDelta({ previous, delta: story.deltas[1], timestamp: 99 })).toThrow(
      coded('MISMATCH'),
    )
    const [list] = listsOf(stored.registries.ISSUANCE_ON_DEMAND)
    expect(() => indy.statusListToDelta({ list, previous })).toThrow(coded('MISMATCH'))
  })
})

describe('ids', () => {
  const qualify = (id, namespace = 'sovrin:staging') => indy.qualifyId({ id, namespace })

  test.each([
    [DID, ''],
    [`${DID}:2:degree schema:1.0`, '/anoncreds/v0/SCHEMA/degree schema/1.0'],
    [`${DID}:3:CL:15:a.tag`, '/anoncreds/v0/CLAIM_DEF/15/a.tag'],
    [`${DID}:4:${DID}:3:CL:15:tag:CL_ACCUM:0`, '/anoncreds/v0/REV_REG_DEF/15/tag/0'],
  ])('%s maps both ways', (id, path) => {
    const qualified = `did:indy:sovrin:staging:${DID}${path}`
    expect([qualify(id), qualify(qualified), indy.unqualifyId(qualified), indy.unqualifyId(id)]).toEqual([
      qualified,
      qualified,
      id,
      id,
    ])
  })

  test('awkward names survive the round trip', () => {
    const { pick } = seeded('indy ids')
    const word = () => Array.from({ length: 3 }, () => pick(['a', ' ', '$1', '.', 'é', '-', '0'])).join('')
    for (let round = 0; round < 100; round++) {
      const id = pick([
        `${DID}:2:${word()}:${word()}`,
        `${DID}:3:CL:9:${word()}:${word()}`,
        `${DID}:4:${DID}:3:CL:9:${word()}:CL_ACCUM:${word()}`,
      ])
      expect(indy.unqualifyId(qualify(id))).toBe(id)
    }
  })

  test.each([
    ['did:web:city.example', 'sovrin', 'MALFORMED'],
    [`${DID}:2:a/b:1.0`, 'sovrin', 'MALFORMED'],
    [`${DID}:4:NcYxiDXkpYi6ov5FcYDi1e:3:CL:15:tag:CL_ACCUM:0`, 'sovrin', 'MALFORMED'],
    [`did:indy:other:${DID}`, 'sovrin', 'MISMATCH'],
    [DID, 'a/b', 'INVALID_ARGUMENT'],
  ])('%s on %s is refused', (id, namespace, code) => {
    expect(() => qualify(id, namespace)).toThrow(coded(code))
  })
})

describeWithPeer('indy-credx')('indy-credx', () => {
  test('verifies a proof made here from its credential, against its own accumulator only', async () => {
    const story = stored.registries.ISSUANCE_BY_DEFAULT
    const given = {
      ...(await presentAt(story, 1, 102)),
      schema: stored.schema,
      definition: stored.definition,
      registry: story.registry,
      timestamp: 102,
    }
    const verdictAt = (step) =>
      execFileSync('python3', ['-B', join(__dirname, 'credx.py'), 'verify'], {
        input: JSON.stringify({ ...given, accum: story.deltas[step].value.accum }),
        env: { ...process.env, PYTHONPATH: peerPath('indy-credx', 'native') },
      })
    expect([2, 1].map((step) => JSON.parse(verdictAt(step)))).toEqual([true, false])
  })
})
