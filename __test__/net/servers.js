// Loopback servers for tests, with a certificate that is made afresh so that no private key is checked in.
const { generateKeyPairSync, sign } = require('node:crypto')
const { once } = require('node:events')
const http = require('node:http')
const https = require('node:https')

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)))
  const { length } = body
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255]
  return Buffer.concat([Buffer.from([tag, ...size]), body])
}

/** A self-signed Ed25519 certificate for some host names, as `{ key, cert }` in PEM. */
function selfSigned(...hostnames) {
  const { privateKey, publicKey } = generateKeyPairSync('ed25519')
  const sequence = (...parts) => der(0x30, ...parts)
  const ed25519 = sequence(der(6, [43, 101, 112]))
  const name = sequence(der(0x31, sequence(der(6, [85, 4, 3]), der(12, hostnames[0]))))
  const altNames = sequence(
    der(6, [85, 29, 17]),
    der(4, sequence(...hostnames.map((host) => der(0x82, host)))),
  )
  const signed = sequence(
    der(0xa0, der(2, [2])),
    der(2, [1]),
    ed25519,
    name,
    sequence(der(0x17, '200101000000Z'), der(0x18, '99991231235959Z')),
    name,
    publicKey.export({ type: 'spki', format: 'der' }),
    der(0xa3, sequence(altNames)),
  )
  const body = sequence(signed, ed25519, der(3, [0], sign(null, signed, privateKey))).toString('base64')
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    cert: `-----BEGIN CERTIFICATE-----\n${body.replace(/.{64}(?!$)/g, '$&\n')}\n-----END CERTIFICATE-----\n`,
  }
}

/** Serves on 127.0.0.1, over TLS if given `{ key, cert }`, and counts connections. */
async function serve(handler, tls) {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections())
  const served = { port: server.address().port, connections: 0, close }
  server.on('connection', () => served.connections++)
  return served
}

module.exports = { selfSigned, serve }
