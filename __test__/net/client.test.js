// Every name, address and port here leads to this file's own servers, even if a guard or the DNS stub failed.
const { getEventListeners } = require('node:events')
const { Socket } = require('node:net')
const { text } = require('node:stream/consumers')
const { HttpClient } = require('../../dist/support/net')
const { selfSigned, serve } = require('./servers')

const tls = selfSigned('localhost')
const limit = { maxBytes: 100 }
const lookup = async () => ['127.0.0.1']
const local = { lookup, extraCa: tls.cert, dangerouslyAllowPrivateAddresses: ['127.0.0.1'] }
const client = new HttpClient(local)
const lax = new HttpClient({ ...local, dangerouslyAllowHttp: true })
const fails = (promise, code) => expect(promise).rejects.toMatchObject({ code })

const routes = {
  '/hello': (response) => response.end('hello'),
  '/once': (response) => {
    if (response.socket.wasUsed) return response.destroy()
    response.socket.wasUsed = true
    response.end('hello')
  },
  '/status': (response, query) => response.writeHead(Number(query)).end(),
  '/redirect': (response, query) => response.writeHead(307, { location: query }).end(),
  '/hops': (response, query) =>
    response.writeHead(302, { location: query > 1 ? `?${query - 1}` : '/hello' }).end(),
  '/announced': (response) => response.writeHead(200, { 'content-length': 101 }).flushHeaders(),
  '/chunked': (response, query) => response.write('x'.repeat(query), () => response.end()),
  '/stalled': (response) => response.write('x'),
  '/stalled-without-length': (response) => response.socket.write('HTTP/1.0 200 OK\r\n\r\nx'),
  '/silent': () => {},
  '/cut': (response) => response.writeHead(200, { 'content-length': 9 }).write('x', () => response.destroy()),
  '/gzip': (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end('x'),
  '/upgrade': (response) => response.writeHead(101, { connection: 'upgrade', upgrade: 'other' }).end(),
  '/echo': async (response) =>
    response.end(`${response.req.headers['content-type']} ${await text(response.req)}`),
}
function handle(request, response) {
  const [, path, query] = /^([^?]*)\??(.*)$/.exec(request.url)
  routes[path](response, query)
}

let secure, plain
const at = (path) => `https://localhost:${secure.port}${path}`
const atPlain = (path) => `http://localhost:${plain.port}${path}`
beforeEach(async () => ([secure, plain] = await Promise.all([serve(handle, tls), serve(handle)])))
afterEach(() => Promise.all([secure.close(), plain.close()]))

test('each address gets long enough for a handshake with a distant host', async () => {
  const connect = jest.spyOn(Socket.prototype, 'connect')
  for (const url of [at('/hello'), atPlain('/hello')]) await lax.get(url, limit)
  const waits = connect.mock.calls.map((given) => given.flat()[0].autoSelectFamilyAttemptTimeout)
  connect.mockRestore()
  expect(waits.map((wait) => wait >= 1000)).toEqual([true, true])
})

test('reads a body whole or in chunks, and lets go of the signal', async () => {
  const { signal } = new AbortController()
  expect(String(await client.get(at('/hello'), { ...limit, signal }))).toBe('hello')
  expect(await text(await client.stream(at('/hello'), { ...limit, signal }))).toBe('hello')
  expect(await client.get(at('/status?404'), { ...limit, signal })).toBeUndefined()
  expect(getEventListeners(signal, 'abort')).toEqual([])
})

test.each(['/status?500', '/status?403', '/status?206', '/status?302', '/cut', '/gzip', '/upgrade'])(
  '%s is a failure, not an absence',
  (path) => fails(client.get(at(path), limit), 'NETWORK_ERROR'),
)

test('posts JSON, and neither follows a redirect nor takes a 404', async () => {
  expect(String(await client.post(at('/echo'), '"é"', limit))).toBe('application/json "é"')
  await fails(client.post(at('/redirect?/echo'), '1', limit), 'NETWORK_ERROR')
  await fails(client.post(at('/status?404'), '1', limit), 'NETWORK_ERROR')
})

test('a plain request gives any status, and follows no redirect', async () => {
  const posted = await client.request(at('/echo'), {
    ...limit,
    body: 'x',
    headers: { 'content-type': 'a/b' },
  })
  expect([posted.status, String(posted.body)]).toEqual([200, 'a/b x'])
  expect((await client.request(at('/status?202'), { ...limit, body: '' })).status).toBe(202)
  const { status, headers } = await client.request(at('/redirect?/hello'), limit)
  expect([status, headers.location]).toEqual([307, '/hello'])
  await fails(client.request(at('/chunked?101'), limit), 'LIMIT_EXCEEDED')
})

test('reuses a connection, but not for another client, nor for a POST that must arrive once', async () => {
  for (let count = 0; count < 3; count++) await client.get(at('/hello'), limit)
  await client.request(at('/echo'), { ...limit, body: 'x', repeatable: true })
  expect(secure.connections).toBe(1)
  await fails(new HttpClient({ lookup, extraCa: tls.cert }).get(at('/hello'), limit), 'URL_REFUSED')
  await client.post(at('/echo'), '1', limit)
  expect(secure.connections).toBe(2)
})

test('asks again on a new connection when the server has closed the kept one', async () => {
  for (let count = 0; count < 2; count++) expect(String(await client.get(at('/once'), limit))).toBe('hello')
  expect(secure.connections).toBe(2)
})

test('refuses loopback by name and in each literal form, before connecting', async () => {
  for (const host of ['localhost', '127.0.0.1', '127.1', '0x7f000001', '2130706433', '[::ffff:127.0.0.1]'])
    await fails(new HttpClient({ lookup }).get(`https://${host}:${secure.port}/hello`, limit), 'URL_REFUSED')
  expect(secure.connections).toBe(0)
})

test('refuses a name if any of its addresses is refused', async () => {
  const mixed = new HttpClient({ ...local, lookup: async () => ['127.0.0.1', '127.0.0.2'] })
  await fails(mixed.get(at('/hello'), limit), 'URL_REFUSED')
  expect(secure.connections).toBe(0)
})

test('asks DNS once for each connection, and checks again after a redirect', async () => {
  const answers = [['127.0.0.1'], ['127.0.0.1', '127.0.0.2']]
  const rebound = new HttpClient({ ...local, lookup: async () => answers.shift() })
  await fails(rebound.get(at('/redirect?/hello'), limit), 'URL_REFUSED')
  expect([secure.connections, answers.length]).toEqual([1, 0])
})

test('refuses HTTP, other schemes and credentials, also as the target of a redirect', async () => {
  const withPassword = at('/hello').replace('//', '//user:hunter2@')
  for (const url of [atPlain('/hello'), 'data:,x', withPassword, 'https://']) {
    await fails(client.get(url, limit), 'URL_REFUSED')
    await fails(client.get(at(`/redirect?${url}`), limit), 'URL_REFUSED')
  }
  await expect(client.get(withPassword, limit)).rejects.not.toThrow('hunter2')
  await fails(lax.get(at(`/redirect?${atPlain('/hello')}`), limit), 'URL_REFUSED')
  expect(plain.connections).toBe(0)
  expect(String(await lax.get(atPlain('/hello'), limit))).toBe('hello')
})

test('checks the certificate and its name', async () => {
  await fails(new HttpClient({ ...local, extraCa: undefined }).get(at('/hello'), limit), 'NETWORK_ERROR')
  await fails(client.get(`https://127.0.0.1:${secure.port}/hello`, limit), 'NETWORK_ERROR')
})

test('caps redirects and size', async () => {
  expect(String(await client.get(at('/hops?3'), limit))).toBe('hello')
  await fails(client.get(at('/hops?4'), limit), 'LIMIT_EXCEEDED')
  expect(await client.get(at('/chunked?100'), limit)).toHaveLength(100)
  await fails(client.get(at('/chunked?101'), limit), 'LIMIT_EXCEEDED')
  await fails(client.get(at('/announced'), limit), 'LIMIT_EXCEEDED')
})

test('caps the time of DNS, of headers and of the body', async () => {
  const brief = { ...limit, timeoutMs: 150 }
  const noAnswer = new HttpClient({ ...local, lookup: () => new Promise(() => {}) })
  await fails(noAnswer.get(at('/hello'), brief), 'NETWORK_TIMEOUT')
  for (const path of ['/silent', '/stalled', '/stalled-without-length'])
    await fails(lax.get(atPlain(path), brief), 'NETWORK_TIMEOUT')
})

test('stops on a signal', async () => {
  await fails(client.get(at('/hello'), { ...limit, signal: AbortSignal.abort() }), 'ABORTED')
  const controller = new AbortController()
  const chunks = await client.stream(at('/stalled'), { ...limit, signal: controller.signal })
  controller.abort()
  await new Promise(setImmediate)
  await fails(text(chunks), 'ABORTED')
})

test('reports a failed lookup, and keeps the path out of the message', async () => {
  for (const broken of [async () => [], async () => ['localhost'], () => Promise.reject(new Error('no'))]) {
    const fetched = new HttpClient({ ...local, lookup: broken }).get(at('/hello?api-key'), limit)
    await fails(fetched, 'NETWORK_ERROR')
    await expect(fetched).rejects.not.toThrow('api-key')
  }
})

test.each([
  { allowHttp: true },
  { dangerouslyAllowHttp: 'false' },
  { dangerouslyAllowPrivateAddresses: 'false' },
  { dangerouslyAllowPrivateAddresses: '' },
  { dangerouslyAllowPrivateAddresses: ['localhost'] },
  { extraCa: 'ca.pem' },
  { timeoutMs: 2 ** 31 },
])('refuses the options %j', (options) => {
  expect(() => new HttpClient(options)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }))
})
