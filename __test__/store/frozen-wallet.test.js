const { RevocationState } = require('anoncreds-napi')
const { partiesOn, provesUnrevoked } = require('./parties')
const { thaw } = require('./thaw')

afterEach(() => jest.restoreAllMocks())

describe("the holder's records of version 2", () => {
  test('remember a proven key, without asking the ledger for its proof again', async () => {
    const { known, store } = await thaw('roles-v2')
    const { holder, ledger } = partiesOn(store)
    const fetchProof = jest.spyOn(ledger, 'getKeyPrivacyProof')
    const newestFirst = known.held.map(({ credentialId }) => ({ credentialId, keyProven: true })).reverse()
    expect(await holder.list()).toMatchObject(newestFirst)
    expect(await holder.auditKey({ definitionId: known.definitionId })).toMatchObject({ proven: true })
    expect(fetchProof).not.toHaveBeenCalled()
  })

  test('answer an open request', async () => {
    const { known, store } = await thaw('roles-v2')
    const { request, credential } = known.unaccepted
    expect(await partiesOn(store).holder.accept({ request, credential })).toMatchObject({
      values: { number: '40' },
    })
  })

  test('update a witness from the list that was saved with it', async () => {
    const { known, store } = await thaw('roles-v2')
    const parties = partiesOn(store)
    const [revoked, witnessed] = known.held
    const create = jest.spyOn(RevocationState, 'create')
    await parties.issuer.revoke({ revocationId: known.unaccepted.revocationId })
    expect(await provesUnrevoked(parties, witnessed.credentialId)).toBe(true)
    const [[{ previous }]] = create.mock.calls
    const indexes = [revoked.index, known.unaccepted.index]
    expect(indexes.map((index) => previous.statusList.isRevoked(index))).toEqual([true, false])
    await parties.issuer.close()
  })
})
