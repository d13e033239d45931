const { useIssuer } = require('./support')

const world = useIssuer({ attributes: ['full_name', 'birth_dateint', 'credits'], revocable: false })
const HEADER = 'reference,full_name,birth_dateint,credits'
const PLAIN = `${HEADER}\n007,Zoë Šmid,1999-12-31,1250\n008,"Lee, Bo",2001-02-03,90\n`
const WANTED = [
  { reference: '007', values: { full_name: 'Zoë Šmid', birth_dateint: '1999-12-31', credits: '1250' } },
  { reference: '008', values: { full_name: 'Lee, Bo', birth_dateint: '2001-02-03', credits: '90' } },
]
const offer = (csv, options) =>
  world.issuer.offerFromCsv({ definitionId: world.definitionId, csv, ...options })
const dated = (first, second) =>
  PLAIN.replace('1999-12-31', `"${first}"`).replace('2001-02-03', `"${second}"`)
const separated = (mark) => PLAIN.replace(/,(?! )/g, mark).replaceAll('"', '')
const windows1252 = Buffer.from(PLAIN.replace('Š', '\x8a'), 'latin1')

test.each([
  ['UTF-8 with a mark and CRLF', Buffer.from(`\uFEFF${PLAIN.replaceAll('\n', '\r\n')}`)],
  ["Excel's Unicode text", Buffer.from(`\uFEFF${separated('\t')}`, 'utf16le')],
  ['an old code page', windows1252, { encoding: 'windows-1252' }],
  ['semicolons and a hint', `sep=;\n${separated(';')}`],
  ['bars and old Mac line ends', separated('|').replaceAll('\n', '\r')],
  ['a title and empty rows', `Class of "24, final,,,\n,,,\n\n${PLAIN.replace('\n008', '\n,,,\n\n008')},,,\n`],
  ['spaces and a repeated header', PLAIN.replace('\n008', `\n${HEADER}\n008`).replace(/,(?! )/g, ' , ')],
  [
    'other titles and columns',
    PLAIN.replace(HEADER, 'No.,Full Name,Birth,CREDITS').replaceAll('\n', ',x\n'),
    { referenceColumn: 'no.' },
  ],
  ['protected zeros', PLAIN.replace('007', '="007"')],
  ['dates whose order one of them shows', dated('12/31/1999', '2/3/2001')],
  ['the other order', dated('31/12/1999 00:00', '03/02/2001 0:00')],
  ['dates with dots', dated('1999.12.31', '3.2.2001')],
  ['dates in a given order', dated('19991231', '03-02-2001'), { dateOrder: 'day-first' }],
  ['dates with names', dated('31-Dec-1999', 'Saturday, February 3rd, 2001')],
  [
    'formatted integers',
    PLAIN.replace('1250', '"1,250"').replace(',90', ',90.0'),
    { types: { credits: 'integer' } },
  ],
])('reads %s', async (_, csv, options = {}) => {
  expect(await offer(csv, options)).toMatchObject(WANTED)
})

test("a row's offer carries its values and reference", async () => {
  const [, { offer: second, line }] = await offer(PLAIN.replace('Zoë Šmid', '"Zoë\r\nŠmid"'))
  const { credential } = await world.issuer.issue({
    offer: second,
    request: await world.holder.request({ offer: second }),
  })
  expect([line, credential.values]).toEqual([4, { ...WANTED[1].values, birth_dateint: '20010203' }])
  expect((await world.issuer.listIssued()).items).toMatchObject([{ reference: '008', revoked: false }])
})

test.each([
  [dated('01/02/1999', '03/02/2001'), /^Line 2: .*dateOrder.*Line 3: /],
  [dated('31/12/1999', '02/13/2001'), /^Line 2: .*dateOrder/],
  [dated('1999-12-31', '2001-02-30'), /^Line 3: .*exists/],
  [dated('31/12/99', '36925'), /^Line 2: .*four-digit year.*Line 3: /],
  [PLAIN.replace('1250', '"1,250"'), /^Line 2: .*formatted number/],
  [PLAIN.replace('1250', '１２５０'), /^Line 2: .*formatted number/],
  [PLAIN.replace('Zoë', '\x1b[32mZoë'), /^Line 2: .*control character/],
  [PLAIN.replace('1250', '1.25E+11'), /^Line 2: .*rounded/],
  [PLAIN.replace('Zoë Šmid', '#N/A'), /^Line 2: .*error mark/],
  [PLAIN.replace(',90', ''), /^Line 3: The cell for "credits" is empty/],
  [`${PLAIN}Total,,,1340`, /^Line 4: /],
  [PLAIN.replace('008', '007'), /^Line 3: .*also that of line 2/],
  [PLAIN.replaceAll('"', ''), /^Line 3: .*more cells/],
  [PLAIN.replace('Zoë', '"Zoë'), /^Line 2: A quote is not closed/],
  [PLAIN.replace('credits', 'points'), /^Line 1: .*no column for "credits"/],
  [PLAIN.replace('credits', 'credits,Credits'), /^Line 1: .*two columns/],
  [HEADER, /no rows/],
  [windows1252, /^Line 2 is not UTF-8.*encoding/],
  [Buffer.from('PK\x03\x04rest'), /workbook/],
])('names what is wrong, shows no value, and makes no offer (%#)', async (csv, message) => {
  const error = await offer(csv).catch((caught) => caught)
  expect([error.code, error.message]).toEqual([
    expect.stringMatching(/MALFORMED|INVALID_VALUE/),
    expect.stringMatching(message),
  ])
  expect(error.message).not.toMatch(/Zoë|Lee|1999/)
  expect(await world.store.find('issuer.offers')).toEqual([])
})

test('signs empty cells and odd numbers when told to', async () => {
  const rows = await offer(PLAIN.replace('Zoë Šmid', '').replace('1250', '3.0'), {
    allowEmpty: true,
    types: { credits: 'text' },
  })
  expect(rows[0].values).toMatchObject({ full_name: '', credits: '3.0' })
})
