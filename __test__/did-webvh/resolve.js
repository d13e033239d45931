// Reads a list of folders, and prints what didwebvh-ts makes of the log in each. It reads only those files.
const { createPublicKey, verify } = require('node:crypto')
const { existsSync, readFileSync } = require('node:fs')
const { createRequire } = require('node:module')
const { join } = require('node:path')

globalThis.fetch = () => Promise.reject(new Error('offline'))
const { resolveDIDFromLog } = createRequire(join(__dirname, '../../peers/webvh/package.json'))('didwebvh-ts')

const verifier = {
  async verify(signature, message, publicKey) {
    const key = { kty: 'OKP', crv: 'Ed25519', x: Buffer.from(publicKey).toString('base64url') }
    return verify(null, message, createPublicKey({ format: 'jwk', key }), signature)
  },
}

function verdict(folder) {
  const log = readFileSync(join(folder, 'did.jsonl'), 'utf8').trim().split('\n').map(JSON.parse)
  const witnesses = join(folder, 'did-witness.json')
  const witnessProofs = existsSync(witnesses) ? JSON.parse(readFileSync(witnesses, 'utf8')) : []
  return resolveDIDFromLog(log, { verifier, witnessProofs }).then(
    ({ meta }) => (meta.error ? 'refused' : meta.versionId),
    () => 'refused',
  )
}

Promise.all(JSON.parse(readFileSync(0, 'utf8')).map(verdict)).then((all) => console.log(JSON.stringify(all)))
