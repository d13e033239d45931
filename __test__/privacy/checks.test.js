// What a holder checks of an offer and a credential, and what an issuer checks before a credential leaves.
const api = require('anoncreds-napi')
const { OUTSIDE_SUBGROUP } = require('../support/twist')
const {
  keys,
  ledgerJson,
  LICENCE,
  makeRegistry,
  scratchFolder,
  startIssuance,
  wire,
  withCode,
} = require('../support/world')
const { bitsOf, fromBytes, power, sha256, toBytes } = require('./support')

const folder = scratchFolder()
const linkSecret = api.LinkSecret.create()
const { schemaId, definitionId, definition, keyProof } = keys.licence
let place, ledger
beforeAll(async () => {
  place = await makeRegistry(folder)
  ledger = api.MemoryLedger.fromJSON(ledgerJson([place], [place.list]))
})

const slot = (index, statusList = place.list, { registry, privateKey } = place) => ({
  registry,
  privateKey,
  statusList,
  index,
})

describe("an offer's key correctness proof", () => {
  const offerWith = (proof) => api.CredentialOffer.create({ schemaId, definitionId, keyProof: proof })

  test.each(keyProof.xr_cap.map(([name]) => name))('must cover %s', async (name) => {
    const offer = offerWith({ ...keyProof, xr_cap: keyProof.xr_cap.filter(([other]) => other !== name) })
    await expect(new api.Holder({ ledger }).request({ offer })).rejects.toEqual(withCode('INVALID_OFFER'))
  })

  /** A key with a sound proof of only these bases, as the oldest Indy issuers wrote it. */
  function keyProving(names) {
    const [n, s] = [definition.value.primary.n, definition.value.primary.s].map(BigInt)
    const all = ['z', ...Object.keys(definition.value.primary.r)]
    const [logarithm, mask] = [1001n, 2002n].map((start) => (name) => start + BigInt(all.indexOf(name)))
    const powers = (exponent) => ['z', ...names].map((name) => toBytes(power(s, exponent(name), n)))
    const c = fromBytes(sha256(...powers(logarithm), ...powers(mask)))
    const respond = (name) => String(c * logarithm(name) + mask(name))
    const { z, ...r } = Object.fromEntries(all.map((name) => [name, String(power(s, logarithm(name), n))]))
    const json = ledgerJson()
    Object.assign(json.credentialDefinitions[definitionId].value.primary, { z, r })
    const offer = offerWith({
      c: String(c),
      xz_cap: respond('z'),
      xr_cap: names.map((name) => [name, respond(name)]),
    })
    return (options) =>
      new api.Holder({ ledger: api.MemoryLedger.fromJSON(json), ...options }).request({ offer })
  }

  test('may leave out the link secret, and nothing else, under an alarming option', async () => {
    const lax = { dangerouslyAcceptIncompleteKeyProofs: true }
    await expect(keyProving(['class', 'master_secret', 'name', 'points'])()).resolves.toBeDefined()
    const oldest = keyProving(['class', 'name', 'points'])
    await expect(oldest()).rejects.toEqual(withCode('INVALID_OFFER', 'dangerouslyAcceptIncompleteKeyProofs'))
    await expect(oldest(lax)).resolves.toBeDefined()
    await expect(keyProving(['class', 'master_secret', 'name'])(lax)).rejects.toEqual(
      withCode('INVALID_OFFER'),
    )
  })
})

describe('a credential that is imported gets the checks of one that is accepted', () => {
  let issued, accepting, accepted, other
  beforeAll(async () => {
    const started = await startIssuance(keys.licence, linkSecret)
    const sign = async (index) =>
      wire(await api.Credential.issue({ ...started.signing, values: LICENCE, revocation: slot(index) }))
    ;[issued, other] = [await sign(1), await sign(2)]
    accepting = { ...started.accepting, registry: place.registry }
    accepted = wire(await api.Credential.fromJSON(issued).accept(accepting))
  })

  const importing = (credential, from = ledger) =>
    new api.Holder({ ledger: from }).importCredential({ credential, linkSecret })
  const at = (json, path) => path.reduce((part, name) => part[name], json)
  function changed(credential, path, change) {
    const copy = structuredClone(credential)
    at(copy, path.slice(0, -1))[path.at(-1)] = change(at(copy, path))
    return copy
  }

  test('an honest one passes', async () => {
    expect(await importing(accepted)).toMatchObject({ definitionId, registryId: place.registryId })
  })

  const primary = ['a', 'e', 'v', 'm_2'].map((name) => `signature.p_credential.${name}`)
  const inG2 = [
    'signature.r_credential.witness_signature.u_i',
    'signature.r_credential.witness_signature.sigma_i',
    'witness.omega',
  ]
  const rest = ['sigma', 'c', 'vr_prime_prime', 'g_i', 'm2', 'witness_signature.g_i'].map(
    (name) => `signature.r_credential.${name}`,
  )
  test.each([
    ...[...primary, ...inG2, ...rest].map((path) => [
      path,
      "another credential's",
      (_, steps) => at(other, steps),
    ]),
    ...inG2.map((path) => [path, 'outside its group', () => OUTSIDE_SUBGROUP]),
  ])('%s is refused when it is %s', async (path, _, change) => {
    const steps = path.split('.')
    const [before, after] = [issued, accepted].map((json) =>
      changed(json, steps, (old) => change(old, steps)),
    )
    await expect(api.Credential.fromJSON(before).accept(accepting)).rejects.toEqual(
      withCode('INVALID_CREDENTIAL'),
    )
    await expect(importing(after)).rejects.toEqual(withCode('INVALID_CREDENTIAL'))
  })

  test('a number too long for its mask is refused, though the signature holds', async () => {
    const { p, q } = keys.licence.privateKey.value.p_key
    const longer = changed(accepted, ['signature', 'p_credential', 'v'], (v) =>
      String(BigInt(v) + ((BigInt(p) * BigInt(q)) << 1200n)),
    )
    await expect(importing(longer)).rejects.toEqual(withCode('INVALID_CREDENTIAL', 'out of range'))
  })

  test('a readable value that is not the signed one is refused', async () => {
    const credential = changed(accepted, ['values', 'name', 'raw'], () => 'Eve')
    await expect(importing(credential)).rejects.toEqual(withCode('INVALID_CREDENTIAL', 'readable value'))
  })

  test('a weak key is refused, and the wallet keeps nothing', async () => {
    const [json, store] = [ledgerJson([place]), new api.MemoryStore()]
    const { primary: key } = json.credentialDefinitions[definitionId].value
    key.rctxt = String(BigInt(key.n) - 1n)
    const holder = new api.Holder({ ledger: api.MemoryLedger.fromJSON(json), store })
    await expect(holder.importCredential({ credential: accepted, linkSecret })).rejects.toEqual(
      withCode('WEAK_KEY'),
    )
    expect(await store.collections()).toEqual([])
  })
})

describe('the issuer', () => {
  let signing
  beforeAll(async () => ({ signing } = await startIssuance(keys.licence, linkSecret)))
  const sign = (revocation) => api.Credential.issue({ ...signing, values: LICENCE, revocation })

  test('gives a new m2 each time, even for one request and one index', async () => {
    const numbers = []
    for (let count = 0; count < 4; count++) numbers.push(wire(await sign(slot(1))).signature.p_credential.m_2)
    expect(new Set(numbers).size).toBe(4)
    for (const m2 of numbers) expect(bitsOf(m2)).toBeGreaterThan(200)
  })

  test.each(['by-default', 'on-demand'])(
    'refuses a list issued %s if any entry disagrees with its accumulator',
    async (issuance) => {
      const own = await makeRegistry(folder, { tag: issuance, issuance })
      const list = wire(await own.list.update({ ...own.signer, issue: [2, 5], revoke: [3], timestamp: 1001 }))
      await expect(sign(slot(4, list, own))).resolves.toBeDefined()
      for (let entry = 1; entry < list.revocationList.length; entry++) {
        const revocationList = list.revocationList.with(entry, 1 - list.revocationList[entry])
        await expect(sign(slot(4, { ...list, revocationList }, own))).rejects.toEqual(
          withCode('MISMATCH', 'disagree'),
        )
      }
    },
  )

  test("checks the witness, so another registry's private key signs nothing", async () => {
    const { privateKey } = await makeRegistry(folder, { tag: 'other' })
    await sign(slot(1))
    await expect(sign({ ...slot(1), privateKey })).rejects.toEqual(withCode('MISMATCH', "another registry's"))
  })
})
