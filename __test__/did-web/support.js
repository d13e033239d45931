// Every name resolves to 127.0.0.1 and every DID carries the port of a server of the test's own, so that even a
// broken guard could reach nothing else.
const { createHash } = require('node:crypto')
const { setTimeout: sleep } = require('node:timers/promises')
const { DidWebLedger, Holder, Issuer, MemoryStore } = require('anoncreds-napi')
const { selfSigned, serve } = require('../net/servers')

const tls = selfSigned('city.test', 'other.test', 'localhost')
const network = {
  lookup: async () => ['127.0.0.1'],
  extraCa: tls.cert,
  dangerouslyAllowPrivateAddresses: ['127.0.0.1'],
}
const servers = []
afterAll(() => Promise.all(servers.map((server) => server.close())))

// The ledgers' caches start afresh at each fifth minute of the clock, which would upset a test that counts fetches.
beforeEach(async () => {
  const left = 300_000 - (new Date().getTime() % 300_000)
  if (left < 15_000) await sleep(left + 50)
})

/** A server that logs its paths, and whose `handler` can be replaced. */
async function listen({ secure = true } = {}) {
  const paths = []
  const server = await serve(
    (request, response) => {
      paths.push(request.url)
      server.handler(request, response)
    },
    secure ? tls : undefined,
  )
  servers.push(server)
  return Object.assign(server, { paths, handler: (_, response) => response.writeHead(404).end() })
}

/** An issuer with a schema, on a server of its own. */
async function hostIssuer({ name = 'city.test', path = '', secure = true, store = new MemoryStore() } = {}) {
  const server = await listen({ secure })
  const id = `did:web:${name}%3A${server.port}${path}`
  const ledger = new DidWebLedger({
    host: { issuerId: id, store },
    network: { ...network, dangerouslyAllowHttp: !secure },
  })
  server.handler = ledger.handler()
  const issuer = new Issuer({ id, ledger, store })
  const schemaId = await issuer.publishSchema({
    name: 'identité',
    version: '1.0',
    attributes: ['name', 'age'],
  })
  return { server, id, store, ledger, issuer, schemaId }
}

async function issueTo(ledger, { issuer }, definitionId) {
  const holder = new Holder({ ledger })
  const offer = await issuer.offer({ definitionId })
  const request = await holder.request({ offer })
  const { credential, revocationId } = await issuer.issue({
    offer,
    request,
    values: { name: 'Ada', age: 28 },
  })
  const { registryId } = await holder.accept({ request, credential })
  return { holder, revocationId, registryId }
}

/** The method's hash, worked out another way than the product's. */
function hashOf(json) {
  const names = new Set()
  JSON.stringify(json, (name, value) => (names.add(name), value))
  const digits = []
  const bytes = createHash('sha256')
    .update(JSON.stringify(json, [...names].sort()))
    .digest()
  for (let carry of bytes) {
    for (let at = 0; at < digits.length || carry > 0; at++) {
      carry += (digits[at] ?? 0) * 256
      digits[at] = carry % 58
      carry = Math.floor(carry / 58)
    }
  }
  for (let at = 0; bytes[at] === 0; at++) digits.push(0)
  return digits.reduce(
    (text, digit) => '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz'[digit] + text,
    '',
  )
}

module.exports = { tls, network, listen, hostIssuer, issueTo, hashOf }
