const { readdirSync, readFileSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const api = require('anoncreds-napi')
const { seeded } = require('../support/random')
const {
  issue,
  keys,
  ledgerJson,
  LICENCE,
  makeRegistry,
  scratchFolder,
  wire,
  withCode,
} = require('../support/world')

const folder = scratchFolder()
const linkSecret = api.LinkSecret.create()
const { definition, definitionId } = keys.licence

async function present(credential, { registry }, state) {
  const request = api.PresentationRequest.create({
    requested_attributes: { a: { name: 'class' } },
    non_revoked: { from: state.timestamp },
  })
  const credentials = [{ credential, definition, reveal: ['a'], revocation: { state, registry } }]
  return { request, presentation: await api.Presentation.create({ request, linkSecret, credentials }) }
}

test.each(['by-default', 'on-demand'])(
  'issued %s, an updated witness equals a fresh one through random changes',
  async (issuance) => {
    const random = seeded(issuance)
    const place = await makeRegistry(folder, { size: 12, issuance })
    const credential = await issue(keys.licence, linkSecret, LICENCE, { ...place, index: 11 })
    const common = { credential, definition, registry: place.registry, tails: place.tails }
    let [statusList, previous] = [place.list, undefined]
    for (let round = 1; round <= 6; round++) {
      const changes = { issue: [11], revoke: [] }
      for (let index = 1; index < 11; index++)
        if (random.below(2)) changes[random.pick(['issue', 'revoke'])].push(index)
      statusList = await statusList.update({ ...place.signer, ...changes, timestamp: 1000 + round })
      const state = await api.RevocationState.create({ ...common, statusList, previous })
      expect(state.toJSON()).toEqual((await api.RevocationState.create({ ...common, statusList })).toJSON())
      previous = { state, statusList }
    }
    const ledger = api.MemoryLedger.fromJSON(ledgerJson([place], [statusList]))
    expect(
      await api.verifyPresentation({ ...(await present(credential, place, previous.state)), ledger }),
    ).toMatchObject({ verified: true })
  },
)

describe('in one registry', () => {
  let place, credential, common
  beforeAll(async () => {
    place = await makeRegistry(folder)
    credential = await issue(keys.licence, linkSecret, LICENCE, { ...place, index: 2 })
    common = { credential, definition, registry: place.registry, tails: place.tails, statusList: place.list }
  })

  test('revoking twice is revoking once, and reinstating undoes it', async () => {
    const revoked = await place.list.update({ ...place.signer, revoke: [2, 2, 7], timestamp: 1 })
    expect(wire(revoked).revocationList).toEqual([0, 0, 1, 0, 0, 0, 0, 1])
    expect(wire(await revoked.update({ ...place.signer, revoke: [2], timestamp: 1 }))).toEqual(wire(revoked))
    await expect(api.RevocationState.create({ ...common, statusList: revoked })).rejects.toEqual(
      withCode('CREDENTIAL_REVOKED'),
    )
    expect(wire(await revoked.update({ ...place.signer, issue: [2, 7], timestamp: 1000 }))).toEqual(
      wire(place.list),
    )
  })

  test.each([0, 9])('index %d cannot be issued or revoked', async (index) => {
    await expect(place.list.update({ ...place.signer, revoke: [index] })).rejects.toEqual(
      withCode('INVALID_INDEX', '1 to 8'),
    )
    await expect(issue(keys.licence, linkSecret, LICENCE, { ...place, index })).rejects.toEqual(
      withCode('INVALID_INDEX'),
    )
  })

  test('an index cannot be issued and revoked at once', () =>
    expect(place.list.update({ ...place.signer, issue: [1], revoke: [1] })).rejects.toEqual(
      withCode('INVALID_INDEX'),
    ))

  test('a list shifted by one gives no witness', async () => {
    const list = wire(await place.list.update({ ...place.signer, revoke: [4] }))
    const statusList = { ...list, revocationList: [0, ...list.revocationList.slice(0, -1)] }
    await expect(api.RevocationState.create({ ...common, statusList })).rejects.toEqual(
      withCode('INVALID_WITNESS'),
    )
    await expect(
      api.RevocationState.create({ ...common, statusList: { ...list, revocationList: [0, 0, 0] } }),
    ).rejects.toEqual(withCode('MISMATCH'))
  })

  test('a list that misstates how its registry began still gives one', async () => {
    const statusList = { ...wire(place.list), revocationList: [1, 0, 0, 0, 0, 0, 0, 0] }
    expect(wire(await api.RevocationState.create({ ...common, statusList }))).toEqual(
      wire(await api.RevocationState.create(common)),
    )
  })

  test('a damaged earlier state is rebuilt, and is never presented', async () => {
    const good = wire(await api.RevocationState.create(common))
    const state = { ...good, witness: { omega: good.rev_reg.accum } }
    expect(
      wire(await api.RevocationState.create({ ...common, previous: { state, statusList: place.list } })),
    ).toEqual(good)
    await expect(present(credential, place, state)).rejects.toEqual(withCode('INVALID_WITNESS'))
  })

  test('an interval cannot be answered without a state', async () => {
    const request = api.PresentationRequest.create({
      from: { definitionId },
      reveal: ['class'],
      notRevoked: true,
    })
    const credentials = [{ credential, definition, reveal: ['class'] }]
    await expect(api.Presentation.create({ request, linkSecret, credentials })).rejects.toEqual(
      withCode('CANNOT_PRESENT', 'non-revocation'),
    )
  })

  test('tails have the standard length, and no path reaches the registry', () => {
    expect(readFileSync(place.tails.path)).toHaveLength(2 + 17 * 128)
    expect(place.registry.tailsLocation).not.toContain(folder)
  })

  test('tails are checked against their hash', async () => {
    const path = join(folder, 'error-page')
    writeFileSync(path, '<html>')
    await expect(api.TailsFile.open({ path, registry: place.registry })).rejects.toEqual(
      withCode('INVALID_TAILS'),
    )
    await expect(api.TailsFile.open({ path: `${path}0`, registry: place.registry })).rejects.toEqual(
      withCode('FILE_ERROR'),
    )
    const registry = wire(place.registry)
    registry.value.tailsHash = '../../outside'
    expect(() => api.RevocationRegistryDefinition.fromJSON(registry)).toThrow(
      withCode('MALFORMED', 'tailsHash'),
    )
  })
})

test('making a registry reports progress, and leaves nothing when it is cancelled', async () => {
  const tailsDirectory = join(folder, 'cancelled')
  const controller = new AbortController()
  const onProgress = (fraction) => fraction > 0 && controller.abort()
  const making = api.RevocationRegistryDefinition.create({
    definitionId,
    definition,
    tag: '1',
    size: 2 ** 20,
    tailsDirectory,
    signal: controller.signal,
    onProgress,
  })
  await expect(making).rejects.toEqual(withCode('ABORTED'))
  expect(readdirSync(tailsDirectory)).toEqual([])
})
