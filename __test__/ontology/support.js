const { createPrivateKey, sign } = require('node:crypto')
const { createServer } = require('node:http')
const { once } = require('node:events')
const { EmbeddedChain, Identity, Issuer, Owner, Verifier } = require('anoncreds-napi/ontology')

const context = 'https://example.com/template/v1'
const claims = { Name: 'Zoë', Age: '22' }
const loopback = { dangerouslyAllowHttp: true, dangerouslyAllowPrivateAddresses: ['127.0.0.1'] }
const now = () => Math.floor(Date.now() / 1000)
const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')
const decode = (segment) => JSON.parse(Buffer.from(segment, 'base64url').toString())
const withCode = (code, message = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) })

/** Signs any header and payload with a P-256 identity, through node:crypto. */
function signRaw(identity, header, payload) {
  const der = `30310201010420${identity.privateKey.export({ format: 'hex' })}a00a06082a8648ce3d030107`
  const key = createPrivateKey({ key: Buffer.from(der, 'hex'), format: 'der', type: 'sec1' })
  const input = `${encode(header)}.${encode(payload)}`
  const signature = sign('sha256', Buffer.from(input), { key, dsaEncoding: 'ieee-p1363' })
  return `${input}.${Buffer.concat([Buffer.of(1), signature]).toString('base64url')}`
}

/** A token or a message with some fields changed, validly signed by `identity`. A proof stays attached. */
function resign(text, identity, payloadChanges = {}, headerChanges = {}) {
  const [header, payload, , ...proof] = String(text).split('.')
  const signed = signRaw(
    identity,
    { ...decode(header), ...headerChanges },
    { ...decode(payload), ...payloadChanges },
  )
  return [signed, ...proof].join('.')
}

function flipBit(bytes, bit) {
  const copy = Buffer.from(bytes)
  copy[bit >> 3] ^= 1 << (bit & 7)
  return copy
}

/** An issuer, an owner and a stranger, registered on an embedded chain. */
async function world({ store, ownerCurve } = {}) {
  const chain = new EmbeddedChain({ store })
  const [university, student, stranger] = [undefined, ownerCurve, undefined].map((curve) =>
    Identity.generate({ curve }),
  )
  for (const identity of [university, student, stranger]) await chain.register({ identity })
  const { contract } = chain
  const issuer = new Issuer({ identity: university, chain, contract, store })
  const verifier = (options) =>
    new Verifier({ chain, trustedIssuers: [issuer.id], trustedContracts: [contract], ...options })
  return {
    ...{ chain, contract, university, student, stranger, issuer },
    owner: new Owner({ identity: student, chain }),
    issue: (options) => issuer.issue({ subject: student.id, context, claims, ...options }),
    verify: (token, options) => verifier(options).verify({ token }),
    verifier,
  }
}

/** A chain that answers as `chain` does, but for some methods. */
function altered(chain, methods) {
  return new Proxy(chain, { get: (_, name) => methods[name] ?? chain[name]?.bind?.(chain) })
}

/** A loopback server. `answer` gets the request and its body, and gives a status and a body, or nothing to hang. */
async function serve(answer) {
  const server = createServer(async (request, response) => {
    const chunks = []
    for await (const chunk of request) chunks.push(chunk)
    const reply = await answer(request, Buffer.concat(chunks).toString())
    if (reply) response.writeHead(reply[0]).end(reply[1])
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections())
  return { url: `http://127.0.0.1:${server.address().port}`, close }
}

module.exports = {
  context,
  claims,
  loopback,
  now,
  encode,
  decode,
  withCode,
  signRaw,
  resign,
  flipBit,
  world,
  altered,
  serve,
}
