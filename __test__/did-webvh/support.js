// Logs and resources written from the specification, with none of the product's code, and servers to put them on.
const { createHash, generateKeyPairSync, sign } = require('node:crypto')
const { DidWebvhLedger, Issuer, MemoryStore } = require('anoncreds-napi')
const { listen, network } = require('../did-web/support')

const DIGITS = '123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz'
const sha256 = (text) => createHash('sha256').update(text).digest()

function base58(bytes) {
  const write = (rest) => (rest === 0n ? '' : write(rest / 58n) + DIGITS[rest % 58n])
  return '1'.repeat(bytes.findIndex(Boolean)) + write(BigInt(`0x${bytes.toString('hex')}`))
}

function canonical(json) {
  const sorted = (value) =>
    value && typeof value === 'object' && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value
  return JSON.stringify(json, (_, value) => sorted(value))
}

const hashText = (text) => base58(Buffer.from([0x12, 0x20, ...sha256(text)]))
const hashJson = (json) => hashText(canonical(json))

function newKey() {
  const { privateKey, publicKey } = generateKeyPairSync('ed25519')
  const raw = publicKey.export({ type: 'spki', format: 'der' }).subarray(-32)
  const multikey = `z${base58(Buffer.from([0xed, 1, ...raw]))}`
  return { privateKey, multikey, did: `did:key:${multikey}`, hash: hashText(multikey) }
}

function prove(document, key, more) {
  const options = {
    type: 'DataIntegrityProof',
    cryptosuite: 'eddsa-jcs-2022',
    proofPurpose: 'assertionMethod',
    verificationMethod: `${key.did}#${key.multikey}`,
    ...more,
  }
  const signed = Buffer.concat([options, document].map((part) => sha256(canonical(part))))
  return { ...options, proofValue: `z${base58(sign(null, signed, key.privateKey))}` }
}

/**
 * A log that is hashed and signed correctly, whatever its entries say. Each step may give `parameters`, `state`,
 * `versionTime`, other `fields`, the `signer`, options of the `proof`, or its own `scid` or `versionId`.
 * `{SCID}` stands for the SCID anywhere.
 */
function writeLog(location, key, steps) {
  const entries = []
  let scid
  for (const [index, step] of steps.entries()) {
    const first = index === 0 && { method: 'did:webvh:1.0', scid: '{SCID}', updateKeys: [key.multikey] }
    const template = {
      versionTime: step.versionTime ?? new Date(1e12 + index * 1000).toISOString(),
      parameters: { ...first, ...step.parameters },
      state: { id: `did:webvh:{SCID}:${location}`, ...step.state },
    }
    scid ??= step.scid ?? hashJson({ versionId: '{SCID}', ...template })
    const content = { ...JSON.parse(JSON.stringify(template).replaceAll('{SCID}', scid)), ...step.fields }
    const hash = hashJson({ versionId: entries.at(-1)?.versionId ?? scid, ...content })
    const entry = { versionId: step.versionId?.(hash) ?? `${index + 1}-${hash}`, ...content }
    entries.push({ ...entry, proof: [prove(entry, step.signer ?? key, step.proof)] })
  }
  return { did: `did:webvh:${scid}:${location}`, entries }
}

const textOf = (entries) => entries.map((entry) => `${JSON.stringify(entry)}\n`).join('')
const approval = ({ versionId }, ...keys) => ({
  versionId,
  proof: keys.map((key) => prove({ versionId }, key)),
})

/** A server of `files`, each of which is JSON, text, or a function of the response. */
async function fileServer() {
  const server = Object.assign(await listen(), { files: {} })
  server.handler = ({ url }, response) => {
    const file = server.files[url]
    if (typeof file === 'function') return file(response)
    response.writeHead(file ? 200 : 404).end(typeof file === 'string' ? file : JSON.stringify(file))
  }
  return server
}

/** An issuer of ours with a schema, on a server of its own. */
async function hostIssuer({
  name = 'city.test',
  path = '/permits/main',
  store = new MemoryStore(),
  ...more
} = {}) {
  const server = await listen()
  const location = `${name}${more.hasPort === false ? '' : `:${server.port}`}${path}`
  const id = await DidWebvhLedger.createDid({ location, store, rotationKey: more.rotationKey })
  const ledger = new DidWebvhLedger({ host: { issuerId: id, store }, network })
  server.handler = ledger.handler()
  const issuer = new Issuer({ id, ledger, store })
  const schemaId = await issuer.publishSchema({
    name: 'identité',
    version: '1.0',
    attributes: ['name', 'age'],
  })
  return { server, location, id, store, ledger, issuer, schemaId }
}

/** `'resolved'`, `undefined`, or an error's code and message. */
const outcomeOf = (promise) =>
  promise.then(
    (found) => found && 'resolved',
    (error) => `${error.code}: ${error.message}`,
  )

module.exports = { approval, fileServer, hashJson, hostIssuer, newKey, outcomeOf, prove, textOf, writeLog }
