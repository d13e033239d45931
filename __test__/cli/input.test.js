// The reader is called directly, since a process for each of these files would be slow. commands.test.js runs it whole.
const { join } = require('node:path')
const { PresentationRequest } = require('anoncreds-napi')
const { readJsonObject } = require('../../dist/cli/input/json')
const { readMessage, readMessages } = require('../../dist/cli/input/messages')
const { describeRequest } = require('../../dist/cli/explain/request')
const { workspace } = require('./support')

const { cwd, write } = workspace()
const file = (content) => join(cwd, write('saved.json', content))
const request = PresentationRequest.create({
  name: 'Café "№1" 🍷 \\',
  from: { issuerId: 'did:web:city.test' },
  reveal: ['name'],
}).toJSON()
const text = JSON.stringify(request, null, 2)
const base64 = Buffer.from(text).toString('base64')
const attachment = {
  '@id': 'libindy-request-presentation-0',
  'mime-type': 'application/json',
  data: { base64 },
}
const utf16 = (content) => Buffer.from(content, 'utf16le')

test.each([
  ['with a byte-order mark', `\uFEFF${text}`],
  ['with two', `\uFEFF\uFEFF${text}`],
  ['with CRLF and Ctrl-Z', `${text.replaceAll('\n', '\r\n')}\r\n\x1a`],
  ["in PowerShell's UTF-16", utf16(`\uFEFF${text}\r\n`)],
  ['in UTF-16 without a mark', utf16(text)],
  ['in big-endian UTF-16', utf16(`\uFEFF${text}`).swap16()],
  ['in wrapped base64', base64.replace(/.{76}/g, '$&\r\n')],
  ['in base64url', Buffer.from(text).toString('base64url')],
  ['as a JSON string', JSON.stringify(text)],
  ['as an attachment', attachment],
  ['in an Aries message', { '@type': 'request-presentation', 'request_presentations~attach': [attachment] }],
  ['in an Aries message in UTF-16', utf16(`\uFEFF${JSON.stringify({ 'requests~attach': [attachment] })}`)],
  [
    'beside an attachment of another format',
    { attachments: [{ data: { json: { options: {} } } }, { data: { json: request } }] },
  ],
])("a request %s gives the clean file's result", async (_, content) => {
  expect((await readMessage(file(content), 'presentation request')).toJSON()).toEqual(request)
})

test.each([
  ['', /is empty/],
  [Buffer.from('{\n"name": "Café"}', 'latin1'), /Line 2 is not UTF-8/],
  [utf16(`\uFEFF${text}`).subarray(0, -1), /UTF-16, but is cut short/],
  [Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), /neither UTF-8 nor UTF-16/],
  [text.slice(0, 60), /ends too early/],
  ['<!doctype html>', /HTML/],
  ['{\n  "a": 1,\n}', /comma before the closing bracket at line 3, column 1/],
  ['{ “a”: 1 }', /quotation mark other than " at line 1, column 3/],
  ['{\r\n// why\r\n}', /comment at line 2, column 1/],
  ['{"a": hunter2}', /unexpected character at line 1, column 7$/],
  ['```json\n{}\n```', /Markdown code fence/],
  ['{"a": NaN}', /word other than true, false or null at line 1, column 7/],
  ['{}\n{}', /second object starts at line 2/],
  ['{"a": {"a": 1}, "\\u0061": 2}', /"a" is given twice, at line 1, column 17/],
  ['{"a": 1e999}', /too long to be read exactly/],
  ['['.repeat(100_000), /nested over 64/],
  [{ hello: 1 }, /not a presentation request/],
  [{ attrNames: [] }, /is a schema, not a presentation request/],
  [{ ...request, nonce: undefined }, /nonce/],
  [[attachment, { ...request, nonce: '1' }], /holds 2 objects/],
  [{ data: { base64: '!' } }, /not text in base64/],
])('a bad file is named, with the cause (%#)', async (content, cause) => {
  const { message } = await readMessage(file(content), 'presentation request').catch((error) => error)
  expect(message).toMatch(/saved\.json": /)
  expect(message).toMatch(cause)
})

test('a value that JavaScript would round is refused', () =>
  expect(readJsonObject(file('{"a": 12345678901234567890}'))).rejects.toThrow(/too long to be read exactly/))

test('text that looks like JSON inside a value is only text', async () => {
  const values = { a: '"a": {[ 12345678901234567890 \\', b: 'a', c: [{ a: 1 }, { a: 2 }], d: 2 ** 53 - 1 }
  expect(await readJsonObject(file(values))).toEqual(values)
})

test.each([
  { value: { p_key: {} } },
  { value: { gamma: '1' } },
  { value: { ms: '1' } },
  { link_secret_blinding_data: {} },
])('a secret is recognised, and not kept (%#)', async (json) =>
  expect(await readMessages(file(json))).toEqual([{ kind: 'secret', object: undefined }]),
)

test.each([
  [undefined, "from any credential, or in the holder's own words"],
  [
    [{ issuer_did: 'a' }, { schema_name: 'b', 'attr::x::marker': '1' }],
    `from a credential where (the issuer is "a" or (the schema's name is "b" and there is an attribute "x"))`,
  ],
  [
    { $not: { 'attr::x::value': { $in: ['1', '2'] } } },
    'from a credential where not (the value of "x" is one of ["1","2"])',
  ],
])('restrictions are put in words (%#)', (restrictions, words) => {
  const asked = PresentationRequest.create({ requested_attributes: { r: { name: 'x', restrictions } } })
  expect(describeRequest(asked).slice(2)).toEqual([`  ${words}`, '  revoked or not'])
})
