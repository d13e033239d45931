const { encodeValues, PresentationRequest } = require('anoncreds-napi')
const { anoncreds } = require('anoncreds-napi/compat')
const { give, makeParties } = require('../support/parties')
const { withCode } = require('../support/world')

const signed = (value, name = 'born_dateint') => encodeValues({ [name]: value })[name]

test.each([
  '1998-05-01',
  '1998-05-01T00:00:00.000Z',
  '1998-05-01 23:59',
  '1998-05-01T12:00:00+02:00',
  '19980501',
])('%s is that day', (text) =>
  expect(signed(text, 'Born_DateInt')).toEqual({ raw: '19980501', encoded: '19980501' }),
)

test.each([
  '01/05/1998',
  '1.5.1998',
  '98-05-01',
  '1998-5-1',
  '1998-05',
  '1.5.98',
  ' 19980501',
  'May 1, 1998',
  '1998-02-30',
  '1998-05-01T00:30+02:00',
])('%s is refused, and not repeated', (text) => {
  expect(() => signed(text)).toThrow(withCode('INVALID_VALUE', /^The value of "born_dateint" \D+$/))
})

test('text stays text without a digit, under another name, and in /compat', () => {
  expect(signed('').raw).toBe('')
  const hash = signed('1998-05-01', 'born').encoded
  expect(hash.length).toBeGreaterThan(70)
  expect(anoncreds.encodeCredentialAttributes({ attributeRawValues: ['1998-05-01'] })).toEqual([hash])
})

test('a date given as text answers a predicate whose bound is text', async () => {
  const parties = await makeParties({ attributes: ['born_dateint'] })
  const { holder, verifier, definitionId } = parties
  await give(parties, { born_dateint: '1998-05-01' })
  const ask = (bound) => ({ from: { definitionId }, prove: [['born_dateint', '<=', bound]] })
  const request = await verifier.request(ask('2008-01-01'))
  const { predicates } = await verifier.verify({ request, presentation: await holder.present({ request }) })
  expect(predicates['born_dateint <= 20080101'].bound).toBe(20080101)
  expect(() => PresentationRequest.create(ask('01-02-2008'))).toThrow(withCode('INVALID_VALUE'))
})
