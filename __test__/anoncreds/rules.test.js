const { MemoryLedger, Verifier } = require('anoncreds-napi')
const { seeded } = require('../support/random')
const { applyCase, casesIn, FORMS, REGISTRY, soundExchange, verifyCase } = require('../support/rule-cases')
const { toW3cForm } = require('../support/w3c-form')
const { keys, scratchFolder, wire, withCode } = require('../support/world')

const folder = scratchFolder()
let exchange
beforeAll(async () => (exchange = await soundExchange(folder)))

function verify({ request, presentation, ledger }, settings) {
  return new Verifier({ ledger: MemoryLedger.fromJSON(ledger), ...settings }).verify({
    request,
    presentation,
  })
}

describe.each(FORMS)('in %s form', (form) => {
  const changed = (change) => applyCase(exchange, { change }, form)

  test.each(casesIn(form).map((one) => [one.name, one]))('%s', async (_, one) => {
    const result = await verifyCase(exchange, one, form)
    expect(result.reason?.code).toBe(one.code)
    expect(result.verified).toBe(one.code === undefined)
  })

  test('the result holds what was proven, and nothing else', async () => {
    const revealed = (name, value, credential) => ({
      status: 'revealed',
      name,
      value,
      encoded: expect.any(String),
      rawProven: true,
      credential,
    })
    const from = ({ schemaId, definitionId, definition }) => ({
      schemaId,
      definitionId,
      issuerId: definition.issuerId,
    })
    expect(await verify(changed())).toEqual({
      verified: true,
      attributes: {
        zip: revealed('zipcode', '00501', 0),
        hidden: { status: 'withheld', name: 'balance', credential: 0 },
      },
      groups: { group: { class: revealed('class', 'B', 1), name: revealed('name', 'Ada L', 1) } },
      predicates: { adult: { name: 'age', operator: '>=', bound: 18, credential: 0 } },
      credentials: [
        { ...from(keys.identity), revocation: { status: 'irrevocable' } },
        {
          ...from(keys.licence),
          revocation: {
            status: 'not-revoked',
            registryId: REGISTRY,
            at: 2000,
            listTimestamp: 2000,
            binding: expect.stringMatching(/^(tight|loose)$/),
          },
        },
      ],
    })
  })

  test('a reason names the referent and the credential, and no value', async () => {
    const { reason } = await verify(
      changed(({ asked }) => (asked.group.restrictions = { schema_name: 'other' })),
    )
    expect(reason).toMatchObject({ code: 'RESTRICTION_NOT_MET', referent: 'group', credential: 1 })
    expect(reason.message).toContain('"group"')
    expect(reason.message).not.toContain('Ada')
  })

  test('with the raw check off, a raw value is marked unproven and meets no restriction', async () => {
    const settings = { dangerouslyAcceptUnprovenRawValues: true }
    const respell = ({ answers }) => (answers.revealed_attrs.zip.raw = 'north')
    expect((await verify(changed(respell), settings)).attributes.zip).toMatchObject({
      value: 'north',
      encoded: '501',
      rawProven: false,
    })
    for (const restrictions of [
      { 'attr::zipcode::value': 'north' },
      { $not: { 'attr::zipcode::value': 'south' } },
    ]) {
      const result = await verify(
        changed((parts) => respell(parts) && (parts.asked.zip.restrictions = restrictions)),
        settings,
      )
      expect(result.reason.code).toBe('RESTRICTION_NOT_MET')
    }
  })

  test('with old non-revocation proofs allowed, one must still hold', async () => {
    const old = changed(({ nrp }) => (nrp.x_list.m2 = nrp.x_list.m))
    expect((await verify(old, { dangerouslyAcceptLegacyRevocationProofs: true })).reason.code).toBe(
      'INVALID_PROOF',
    )
  })

  test.each(['5_01', '\u0085501', '501\u3000', '\n501', '٥٠١', '𝟝𝟘𝟙'])(
    'an integer spelled %j is given as JavaScript reads it',
    async (raw) => {
      const { attributes } = await verify(changed(({ answers }) => (answers.revealed_attrs.zip.raw = raw)))
      expect(attributes.zip).toMatchObject({ value: '501', encoded: '501', rawProven: true })
    },
  )

  test.each(['__proto__', 'constructor', '@context'])('%s is a referent like any other', async (referent) => {
    const { request, presentation, ledger } = changed()
    const rename = (json) => JSON.stringify(json).replace('"zip":', `"${referent}":`)
    for (const read of [rename, (json) => JSON.parse(rename(json))]) {
      const { attributes } = await verify({
        request: read(request),
        presentation: read(presentation),
        ledger,
      })
      expect(Object.keys(attributes)).toEqual([referent, 'hidden'])
      expect(attributes[referent].value).toBe('00501')
      expect(attributes.value).toBeUndefined()
    }
  })

  test('of a repeated key, the one that `JSON.parse` keeps is the one that is checked', async () => {
    const { presentation, ...rest } = changed()
    const [sound, unsound] =
      form === 'legacy'
        ? [
            presentation.requested_proof.revealed_attrs.zip,
            { sub_proof_index: 0, raw: '9', encoded: '9' },
          ].map((answer) => `"zip":${JSON.stringify(answer)}`)
        : ['"zipcode":"00501"', '"zipcode":"9"']
    const repeated = (...entries) =>
      verify({ ...rest, presentation: JSON.stringify(presentation).replace(sound, entries.join()) })
    expect((await repeated(unsound, sound)).attributes.zip.value).toBe('00501')
    expect((await repeated(sound, unsound)).verified).toBe(false)
  })

  test.each(['timestamp', 'currentAccumulator'])(
    "a ledger's list without its %s throws, and is no verdict",
    async (field) => {
      const changeList = (list) => ({ ...list, [field]: undefined })
      await expect(verifyCase(exchange, { changeList }, form)).rejects.toEqual(withCode('MALFORMED'))
    },
  )

  test.each(['getSchema', 'getDefinition', 'getRegistry', 'getStatusList'])(
    'a failing %s throws, and is no verdict',
    async (method) => {
      const { request, presentation, ledger: json } = changed()
      const ledger = Object.assign(MemoryLedger.fromJSON(json), {
        [method]: () => Promise.reject(new Error('down')),
      })
      await expect(new Verifier({ ledger }).verify({ request, presentation })).rejects.toEqual(
        withCode('LEDGER_UNAVAILABLE'),
      )
    },
  )
})

describe('changing any one field gives a rejection, or the same result', () => {
  /** Every place in a JSON value, with only a few of each long list of bytes. */
  function placesIn(value, random, path = []) {
    if (value === null || typeof value !== 'object') return []
    const fields =
      Array.isArray(value) && value.length > 100 ? [random.below(value.length)] : Object.keys(value)
    return fields.flatMap((field) => [[...path, field], ...placesIn(value[field], random, [...path, field])])
  }

  function alter(value, random) {
    if (random.below(5) === 0 || value === null || typeof value === 'object')
      return random.pick([undefined, null, 0, '0', [], {}, true])
    if (typeof value !== 'string') return Number(value) + random.pick([-1, 1])
    const at = random.below(value.length)
    return value.slice(0, at) + (value[at] === '1' ? '2' : '1') + value.slice(at + 1)
  }

  async function tryEach(original, seed, finish = (presentation) => presentation, include = () => true) {
    const random = seeded(seed)
    const verifier = new Verifier({ ledger: MemoryLedger.fromJSON(exchange.ledger) })
    const check = (presentation) =>
      verifier.verify({ request: exchange.request, presentation: finish(presentation) })
    const expected = await check(original)
    expect(expected.verified).toBe(true)
    let rejections = 0
    const places = placesIn(original, random).filter(include)
    for (const path of places) {
      const copy = wire(original)
      const parent = path.slice(0, -1).reduce((value, field) => value[field], copy)
      parent[path.at(-1)] = alter(parent[path.at(-1)], random)
      const result = await check(copy)
      if (result.verified) expect({ path, result }).toEqual({ path, result: expected })
      else rejections++
    }
    expect(rejections).toBeGreaterThan(places.length * 0.7)
  }

  test('in a legacy presentation', () => tryEach(exchange.presentation, 'legacy'))

  test('in a W3C document', () => tryEach(toW3cForm(exchange.presentation, exchange.request), 'document'))

  test('inside its proof values', () => {
    const packable = (presentation) =>
      toW3cForm(
        JSON.parse(
          JSON.stringify(presentation)
            .replaceAll(':true', ':1')
            .replaceAll(/([[,])true/g, '$11'),
        ),
        exchange.request,
      )
    return tryEach(
      exchange.presentation,
      'values',
      packable,
      (path) => path[0] === 'proof' && path.length > 2,
    )
  })
})
