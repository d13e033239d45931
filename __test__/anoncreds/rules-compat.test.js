const { setVerificationPolicy } = require('anoncreds-napi/compat')
const { applyCase, casesIn, FORMS, REGISTRY, soundExchange } = require('../support/rule-cases')
const { verifyInCompat } = require('../support/rule-cases/compat')
const { scratchFolder } = require('../support/world')

const folder = scratchFolder()
let exchange
beforeAll(async () => (exchange = await soundExchange(folder)))
afterEach(() => setVerificationPolicy({}))

describe.each(FORMS)('through /compat, in %s form', (form) => {
  test.each(casesIn(form).map((one) => [one.name, one]))('%s', (_, one) => {
    const { code, overrides } = { ...one, ...one.inCompat }
    const changed = applyCase(exchange, one, form)
    const lists = changed.ledger.revocationStatusLists
    if (one.changeList) lists[1] = one.changeList(lists[1])
    setVerificationPolicy(one.policy ?? {})
    expect(verifyInCompat(changed, overrides)).toEqual({ verified: code === undefined, code })
  })

  test.each([
    ['no override', undefined],
    ["another registry's override", { revocationRegistryDefinitionId: `${REGISTRY}0` }],
    ["another start's override", { requestedFromTimestamp: 2998 }],
    ['an override that names a later list', { overrideRevocationStatusListTimestamp: 2001 }],
  ])('an older list is refused with %s', (_, difference) => {
    const one = casesIn(form).find(({ name }) => name === '15: an older list that is still in force')
    const overrides = difference && [{ ...one.inCompat.overrides[0], ...difference }]
    expect(verifyInCompat(applyCase(exchange, one, form), overrides)).toEqual({
      verified: false,
      code: 'TIMESTAMP_OUT_OF_RANGE',
    })
  })
})
