// did:webvh's ids, logs, witnesses' files and resources. Nothing is fetched.
const assert = require('node:assert')
const { readSeeds } = require('../../corpus')
const { byKind, canonical, internal, parseJson, unlessRefused } = require('../support')

const { controllerOf } = internal('ledger/did-webvh/controller')
const { contentHash, parseObjectId } = internal('ledger/did-webvh/ids')
const { entryHash } = internal('ledger/did-webvh/log-entry')
const { createProof } = internal('ledger/did-webvh/proofs')
const { readLog } = internal('ledger/did-webvh/read-log')
const { readLinks, readResource, writeResource } = internal('ledger/did-webvh/resources')
const { firstEntry, keyIdOf, nextEntry } = internal('ledger/did-webvh/write-log')
const { Ed25519Key } = internal('support/ed25519-key')

const REFUSALS = ['MALFORMED', 'LIMIT_EXCEEDED', 'LEDGER_UNAVAILABLE']
const [first, promised, later, signing, witness] = [1, 2, 3, 4, 5].map((byte) =>
  Ed25519Key.fromSeed(Buffer.alloc(32, byte)),
)
const { did, line } = firstEntry('city.example:permits:main', { update: first, next: promised, signing }, 1e9)
const firstId = JSON.parse(line).versionId
const rotation = JSON.parse(nextEntry(did, firstId, { update: promised, next: later, signing }, 1e9 + 1))
const content = { issuerId: did, tag: '1' }
const resourceId = `${did}/resources/${contentHash(content)}`

/** @type {(document: object, key: any, owner?: string) => object} */
const signed = (document, key, owner = `did:key:${key.multikey}`) => ({
  ...document,
  proof: [createProof(document, key, { verificationMethod: keyIdOf(owner, key) })],
})
/** @type {(json: any) => object} */
const withoutProof = (json) =>
  Object.fromEntries(Object.entries(json ?? {}).filter(([name]) => name !== 'proof'))
/** @type {(entries: unknown[]) => string} */
const logOf = (entries) => entries.map((entry) => JSON.stringify(entry)).join('\n')

/** @param {any} json A second entry, which is hashed and signed afresh to reach the checks that follow those. */
function sealed(json) {
  const { versionTime = null, parameters = null, state = null } = json ?? {}
  const entry = { versionTime, parameters, state }
  return signed({ versionId: `2-${entryHash(entry, firstId)}`, ...entry }, promised)
}

const witnessed = /** @type {any} */ (
  sealed({
    ...rotation,
    parameters: {
      ...rotation.parameters,
      ...{ ttl: 60, watchers: [], portable: false, deactivated: false },
      witness: { threshold: 1, witnesses: [{ id: `did:key:${witness.multikey}` }] },
    },
    state: {
      ...rotation.state,
      alsoKnownAs: [],
      service: [{ id: '#files', serviceEndpoint: 'https://city.example' }],
    },
  })
)

/** @type {(log: string, witnesses?: string) => Promise<any>} */
const read = (log, witnesses) => unlessRefused(REFUSALS, () => readLog(log, async () => witnesses))

async function start() {
  const by = controllerOf(await read(line))
  const honestResource = parseJson(
    /** @type {Buffer} */ (readSeeds('did-webvh').get('resource')).subarray('resource\n'.length),
  )
  /** @param {string} text */
  const readAsLog = async (text) => {
    const log = await read(text)
    assert(!log || [firstId, rotation.versionId].includes(log.last.versionId), 'Accepted what nobody signed')
    if (log) assert.deepEqual([...controllerOf(log).assertionKeys.values()], [signing.multikey])
    return log !== undefined
  }
  /** @param {object} answer */
  const readAsResource = (answer) =>
    unlessRefused(REFUSALS, () => {
      const id = parseObjectId(resourceId)
      const resource = readResource(answer, id, by)
      assert.equal(canonical(resource.content), canonical(content))
      return readLinks(resource, id.did)
    })

  return byKind({
    async id(input) {
      const id = parseObjectId(String(input))
      if (!id) return false
      const url = new URL(`https://${id.did.host}${id.did.path}/resources/${id.hash}`)
      assert.equal(url.pathname + url.search + url.hash + url.username, `${id.did.path}/resources/${id.hash}`)
      assert.equal(`${id.did.id}/resources/${id.hash}`, String(input))
      return true
    },
    text: (input) => readAsLog(String(input)),
    entries: (input) => readAsLog(logOf([parseJson(input)].flat())),
    async 'by-controller'(input) {
      const entry = /** @type {any} */ (await unlessRefused(REFUSALS, () => sealed(parseJson(input))))
      if (!entry) return false
      const approval = signed({ versionId: entry.versionId }, witness)
      const log = await read(`${line}\n${logOf([entry])}`, JSON.stringify([approval]))
      if (!log) return false
      controllerOf(log)
      assert.deepEqual([log.last.did.id, log.last.parameters.portable], [did, false])
      assert.deepEqual(new Set(log.last.parameters.updateKeys), new Set([promised.multikey]))
      return true
    },
    async witnesses(input) {
      if (!(await read(`${line}\n${logOf([witnessed])}`, String(input)))) return false
      const [{ proofValue }] = /** @type {any} */ (signed({ versionId: witnessed.versionId }, witness)).proof
      assert(JSON.stringify(parseJson(input)).includes(proofValue), 'Counted a witness who did not sign')
      return true
    },
    async resource(input) {
      const answer = { ...parseJson(input) }
      if (!(await readAsResource(answer))) return false
      assert.equal(canonical(withoutProof(answer)), canonical(withoutProof(honestResource)))
      return true
    },
    async 'by-issuer'(input) {
      const answer = await unlessRefused(REFUSALS, () => signed(withoutProof(parseJson(input)), signing, did))
      /** @type {{ timestamp: number }[] | undefined} */
      const links = answer && (await readAsResource(answer))
      links?.forEach(({ timestamp }, at) => assert(timestamp >= (links[at - 1]?.timestamp ?? 0)))
      return links !== undefined
    },
  })
}

async function seeds() {
  const links = [100, 200].map((timestamp) => ({ hash: contentHash(timestamp), timestamp }))
  const metadata = { resourceType: 'anonCredsRevocRegDef', resourceName: '1' }
  const resource = writeResource({ id: did }, signing, { content, metadata, links })
  const entries = [JSON.parse(line), rotation]
  const bodies = {
    id: resourceId,
    text: logOf(entries),
    entries: JSON.stringify(entries),
    'by-controller': JSON.stringify(withoutProof(witnessed)),
    witnesses: JSON.stringify([signed({ versionId: witnessed.versionId }, witness)]),
    resource,
    'by-issuer': resource,
  }
  return Object.fromEntries(Object.entries(bodies).map(([kind, body]) => [kind, `${kind}\n${body}`]))
}

module.exports = { start, seeds }
