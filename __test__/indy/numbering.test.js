// Indy gives out the indexes 1 to `maxCredNum`, and its lists may have an entry for each.
const api = require('anoncreds-napi')
const { readFileSync } = require('node:fs')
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

const SIZE = 4
const folder = scratchFolder()
const linkSecret = api.LinkSecret.create()
const withEntries = (list, change) => ({ ...wire(list), revocationList: change(wire(list).revocationList) })

/** What a wallet that holds one credential can show against one list. */
async function outcome(place, list, credential) {
  const tails = { [place.tails.hash]: readFileSync(place.tails.path).toString('base64') }
  const ledger = api.MemoryLedger.fromJSON({ ...ledgerJson([place], [list]), tails })
  const holder = new api.Holder({ ledger })
  const { credentialId } = await holder.importCredential({ credential, linkSecret })
  const request = api.PresentationRequest.create({
    from: { definitionId: keys.licence.definitionId },
    reveal: ['class'],
    notRevoked: true,
  })
  if (await holder.isRevoked({ credentialId })) {
    await expect(holder.present({ request })).rejects.toEqual(withCode('CREDENTIAL_REVOKED'))
    return 'revoked'
  }
  const result = await api.verifyPresentation({
    request,
    presentation: await holder.present({ request }),
    ledger,
  })
  return result.reason?.code ?? result.credentials[0].revocation.status
}

describe.each([
  ['by-default', SIZE],
  ['by-default', SIZE + 1],
  ['on-demand', SIZE],
  ['on-demand', SIZE + 1],
])('issued %s, from a list of %i entries', (issuance, length) => {
  test('the last index is issued, proven, revoked and reinstated, and the first is unharmed', async () => {
    const place = await makeRegistry(folder, { size: SIZE, issuance })
    const start = withEntries(place.list, (entries) => Array(length).fill(entries[0]))
    const update = (list, change) =>
      api.RevocationStatusList.fromJSON(list).update({ ...place.signer, ...change, timestamp: 1000 })
    const credentials = await Promise.all(
      [1, SIZE].map((index) => issue(keys.licence, linkSecret, LICENCE, { ...place, list: start, index })),
    )
    const outcomes = (list) => Promise.all(credentials.map((credential) => outcome(place, list, credential)))

    const issued = await update(start, { issue: [1, SIZE] })
    expect(await outcomes(issued)).toEqual(['not-revoked', 'not-revoked'])
    const revoked = await update(await update(issued, { revoke: [SIZE] }), { revoke: [SIZE] })
    expect(revoked.size).toBe(SIZE + 1)
    expect(await outcomes(revoked)).toEqual(['not-revoked', 'revoked'])
    expect(await outcomes(await update(revoked, { issue: [SIZE] }))).toEqual(['not-revoked', 'not-revoked'])
    await expect(update(revoked, { revoke: [SIZE + 1] })).rejects.toEqual(withCode('INVALID_INDEX'))
  })
})

test('a list that has lost the last entry serves every index but that one', async () => {
  const place = await makeRegistry(folder, { size: SIZE })
  const whole = await place.list.update({ ...place.signer, revoke: [SIZE], timestamp: 1000 })
  const list = api.RevocationStatusList.fromJSON(withEntries(whole, (entries) => entries.slice(0, SIZE)))
  const issueAt = (index) => issue(keys.licence, linkSecret, LICENCE, { ...place, list, index })
  expect(await outcome(place, list, await issueAt(1))).toBe('not-revoked')
  await expect(issueAt(SIZE)).rejects.toEqual(withCode('MISMATCH'))
  await expect(list.update({ ...place.signer, revoke: [SIZE] })).rejects.toEqual(withCode('MISMATCH'))
})

test('a list that is two entries too long is refused', async () => {
  const place = await makeRegistry(folder, { size: SIZE })
  const list = withEntries(place.list, (entries) => [...entries, 0, 0])
  await expect(issue(keys.licence, linkSecret, LICENCE, { ...place, list, index: 1 })).rejects.toEqual(
    withCode('MISMATCH', /6 entries/),
  )
})
