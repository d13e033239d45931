// Presentations whose credentials are alike, so that one could be taken for another.
const api = require('anoncreds-napi')
const { seeded } = require('../support/random')
const { FORMS } = require('../support/rule-cases')
const { verifyInCompat } = require('../support/rule-cases/compat')
const { toW3cForm } = require('../support/w3c-form')
const {
  IDENTITY,
  issue,
  keys,
  ledgerJson,
  LICENCE,
  makeRegistry,
  scratchFolder,
  wire,
} = require('../support/world')

const folder = scratchFolder()
const linkSecret = api.LinkSecret.create()

const verify = ({ request, presentation, ledger }) =>
  api.verifyPresentation({ request, presentation, ledger: api.MemoryLedger.fromJSON(ledger) })

describe('the W3C form, with several credentials of one definition', () => {
  const NAMES = ['name', 'age', 'zipcode', 'balance']
  let held
  beforeAll(async () => {
    const owners = ['Ada', 'Bea', 'Cy']
    held = await Promise.all(owners.map((name) => issue(keys.identity, linkSecret, { ...IDENTITY, name })))
  })

  /** Credential `i` answers the referents `label.name` of `parts[i]`. */
  async function exchange(parts, inSets) {
    const referents = (label, names = []) => names.map((name) => `${label}.${name}`)
    const sets = parts.map(({ label, reveal, withhold }) => [
      ...referents(label, reveal),
      ...referents(label, withhold),
    ])
    const request = api.PresentationRequest.create({
      requested_attributes: Object.fromEntries(
        sets.flat().map((referent) => [referent, { name: referent.split('.')[1] }]),
      ),
      same_credential: inSets ? sets : [],
    }).toJSON()
    const credentials = parts.map(({ label, reveal, withhold }, index) => ({
      credential: held[index],
      definition: keys.identity.definition,
      reveal: referents(label, reveal),
      withhold: referents(label, withhold),
    }))
    const presentation = wire(await api.Presentation.create({ request, linkSecret, credentials }))
    return verify({ request, presentation: toW3cForm(presentation, request), ledger: ledgerJson() })
  }

  test.each([
    ['a', 'b'],
    ['b', 'a'],
  ])('finds that %s is the one that reveals more than %s', async (more, less) => {
    const parts = [
      { label: more, reveal: NAMES },
      { label: less, reveal: NAMES.slice(0, 3) },
    ]
    expect((await exchange(parts, true)).attributes).toMatchObject({
      [`${more}.name`]: { value: 'Ada', credential: 0 },
      [`${more}.balance`]: { value: '-250', credential: 0 },
      [`${less}.name`]: { value: 'Bea', credential: 1 },
    })
  })

  test('accepts any honest choice of what to reveal and withhold', async () => {
    const random = seeded('alike')
    for (let round = 0; round < 12; round++) {
      const parts = ['c', 'a', 'b'].map((label) => {
        const reveal = NAMES.filter(() => random.below(2) === 0)
        const withhold = NAMES.filter(
          (name) => !reveal.includes(name) && (reveal.length === 0 || random.below(2) === 0),
        )
        return { label, reveal, withhold }
      })
      const { reason } = await exchange(parts, round % 3 > 0)
      expect({ parts, reason }).toEqual({ parts, reason: undefined })
    }
  })
})

describe.each(FORMS)('one Indy DID on two networks, in %s form', (form) => {
  const DID = 'NcYxiDXkpYi6ov5FcYDi1e'
  const HOME = { cred_def_id: `${DID}:3:CL:12:tag`, rev_reg_id: `${DID}:4:${DID}:3:CL:12:tag:CL_ACCUM:0` }
  const AWAY = {
    cred_def_id: `did:indy:test:${DID}/anoncreds/v0/CLAIM_DEF/12/tag`,
    rev_reg_id: `did:indy:test:${DID}/anoncreds/v0/REV_REG_DEF/12/tag/0`,
  }
  let request, sound, ledger

  // The licence is shown twice. At home it is revoked from time 2000; the copy on the other network never is.
  beforeAll(async () => {
    const place = await makeRegistry(folder, { tag: form })
    const { registry, tails, list: statusList } = place
    const { definition } = keys.licence
    const credential = await issue(keys.licence, linkSecret, LICENCE, { ...place, index: 2 })
    const state = await api.RevocationState.create({ credential, definition, registry, statusList, tails })
    const revoked = await statusList.update({ ...place.signer, revoke: [2], timestamp: 2000 })
    request = api.PresentationRequest.create({
      requested_attributes: { a: { name: 'class' }, b: { name: 'name' } },
    }).toJSON()
    const credentials = ['a', 'b'].map((referent) => ({
      credential,
      definition,
      reveal: [referent],
      revocation: { state, registry },
    }))
    request.non_revoked = { from: 1000 }
    sound = wire(await api.Presentation.create({ request, linkSecret, credentials }))

    ledger = ledgerJson()
    for (const [ids, lists] of [
      [HOME, [statusList, revoked]],
      [AWAY, [statusList]],
    ]) {
      ledger.credentialDefinitions[ids.cred_def_id] = { ...definition, issuerId: DID }
      ledger.revocationRegistryDefinitions[ids.rev_reg_id] = {
        ...wire(registry),
        issuerId: DID,
        credDefId: ids.cred_def_id,
      }
      ledger.revocationStatusLists.push(
        ...wire(lists).map((list) => ({ ...list, issuerId: DID, revRegDefId: ids.rev_reg_id })),
      )
    }
  })

  function changed(order, timestamp, from) {
    const identifiers = order.map((ids) => ({ ...sound.identifiers[0], ...ids, timestamp }))
    const presentation = { ...sound, identifiers }
    return {
      request: { ...request, non_revoked: { from } },
      presentation: form === 'legacy' ? presentation : toW3cForm(presentation, request),
      ledger,
    }
  }

  describe.each([
    ['first', [HOME, AWAY]],
    ['second', [AWAY, HOME]],
  ])('with the home credential %s', (_, order) => {
    test('both pass before the revocation', async () => {
      expect((await verify(changed(order, 1000, 1000))).verified).toBe(true)
    })

    test("one network's list does not stand in for the other's", async () => {
      expect((await verify(changed(order, 2000, 2000))).reason?.code).toBe('INVALID_PROOF')
    })

    test('nor does its being in force', async () => {
      expect((await verify(changed(order, 1000, 2000))).verified).toBe(false)
      const override = {
        revocationRegistryDefinitionId: AWAY.rev_reg_id,
        requestedFromTimestamp: 2000,
        overrideRevocationStatusListTimestamp: 1000,
      }
      expect(verifyInCompat(changed(order, 1000, 2000), [override]).verified).toBe(false)
    })

    test('nor does its definition', async () => {
      const credentialDefinitions = { ...ledger.credentialDefinitions }
      delete credentialDefinitions[HOME.cred_def_id]
      const result = await verify({
        ...changed(order, 1000, 1000),
        ledger: { ...ledger, credentialDefinitions },
      })
      expect(result.reason?.code).toBe('UNKNOWN_OBJECT')
    })
  })
})
