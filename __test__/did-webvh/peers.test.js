const { execFile, execFileSync } = require('node:child_process')
const {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { promisify } = require('node:util')
const { controllerOf } = require('../../dist/ledger/did-webvh/controller')
const { parseDid, parseObjectId } = require('../../dist/ledger/did-webvh/ids')
const { readLog } = require('../../dist/ledger/did-webvh/read-log')
const { readLinks, readResource } = require('../../dist/ledger/did-webvh/resources')
const { issueTo, listen } = require('../did-web/support')
const {
  describeWithPeer,
  describeWithVectors,
  peerPath,
  readVector,
  vectorPath,
} = require('../support/outside')
const { hostIssuer } = require('./support')

// Where NODE_ENV is `test`, didwebvh-ts writes each log that it reads into the working folder.
const env = { ...process.env, NODE_ENV: 'production' }

const textIn = (folder, name) =>
  existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8') : undefined
const samples = () =>
  readdirSync(vectorPath('webvh/logs')).flatMap((scenario) =>
    readdirSync(vectorPath('webvh/logs', scenario)).map((writer) => `${scenario}/${writer}`),
  )

/** For each folder, the `versionId` of its log's last entry, or `'refused'`. */
function ourVerdicts(folders) {
  const verdict = (folder) =>
    readLog(textIn(folder, 'did.jsonl'), async () => textIn(folder, 'did-witness.json')).then(
      ({ last }) => last.versionId,
      (error) => (error.code === 'MALFORMED' ? 'refused' : error),
    )
  return Promise.all(folders.map(verdict))
}

function theirVerdicts(folders) {
  const options = {
    input: JSON.stringify(folders),
    env: { ...env, PYTHONPATH: peerPath('webvh', 'native') },
  }
  return {
    typescript: JSON.parse(execFileSync(process.execPath, [join(__dirname, 'resolve.js')], options)),
    python: JSON.parse(execFileSync('python3', ['-B', join(__dirname, 'resolve.py')], options)),
  }
}

describeWithVectors("the method's samples", () => {
  test('58 of the 64 logs are valid; six lack their witnesses, or do not name them as DIDs', async () => {
    const names = samples()
    const verdicts = await ourVerdicts(names.map((name) => vectorPath('webvh/logs', name)))
    expect(verdicts.filter((verdict) => /^\d+-Qm/.test(verdict))).toHaveLength(58)
    expect(names.filter((_, index) => verdicts[index] === 'refused')).toEqual(
      names.filter((name) => /^witness-update|^witness-threshold\/rust/.test(name)),
    )
  })

  test("Credo's four resources hold, and the registry links its list", () => {
    const document = readVector('webvh/resources/did-document.json')
    const did = parseDid(document.id)
    const by = controllerOf({ dids: new Set([did.id]), last: { did, document, parameters: {} } })
    const [, , registry, list] = ['schema', 'definition', 'registry', 'status-list'].map((name) => {
      const answer = readVector('webvh/resources', `${name}.json`)
      return readResource(answer, parseObjectId(answer.id), by)
    })
    expect(readLinks(registry, did)).toEqual([
      { hash: list.metadata.resourceId, timestamp: list.content.timestamp },
    ])
  })

  describeWithPeer('webvh')('under didwebvh-ts and did-webvh', () => {
    test('every log gets our verdict', async () => {
      const folders = samples().map((name) => vectorPath('webvh/logs', name))
      const ours = await ourVerdicts(folders)
      expect(theirVerdicts(folders)).toEqual({ typescript: ours, python: ours })
    })
  })
})

describeWithPeer('webvh')('other implementations', () => {
  test('both resolvers accept our log after each rotation, and refuse it once altered', async () => {
    const [{ ledger }, root] = [await hostIssuer({ hasPort: false }), mkdtempSync(join(tmpdir(), 'webvh-'))]
    const logs = [await ledger.didLog()]
    const expected = [JSON.parse(logs[0]).versionId]
    while (logs.length < 3) {
      expected.push(await ledger.rotateKeys())
      logs.push(await ledger.didLog())
    }
    const folders = [...logs, logs[0].replace('Multikey', 'Other')].map((log, index) => {
      mkdirSync(join(root, `${index}`))
      writeFileSync(join(root, `${index}`, 'did.jsonl'), log)
      return join(root, `${index}`)
    })
    try {
      expected.push('refused')
      expect(theirVerdicts(folders)).toEqual({ typescript: expected, python: expected })
    } finally {
      rmSync(root, { recursive: true })
    }
  })

  test('@credo-ts/webvh resolves all that we publish, after a rotation', async () => {
    const [city, plain] = [await hostIssuer({ hasPort: false }), await listen({ secure: false })]
    const { ledger, issuer, schemaId } = city
    plain.handler = ledger.handler()
    const definitionId = await issuer.publishDefinition({ schemaId, revocable: true, registrySize: 8 })
    const { registryId, revocationId } = await issueTo(ledger, city, definitionId)
    const before = await ledger.getStatusList(registryId)
    await Promise.all([ledger.rotateKeys(), issuer.revoke({ revocationId })])
    const after = await ledger.getStatusList(registryId)

    const asked = {
      port: plain.port,
      schemaId,
      definitionId,
      registryId,
      times: [before.timestamp, after.timestamp],
    }
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [join(__dirname, 'credo.js'), JSON.stringify(asked)],
      { env },
    )
    const registry = await ledger.getRegistry(registryId)
    expect(JSON.parse(stdout)).toMatchObject({
      schema: { schema: (await ledger.getSchema(schemaId)).toJSON() },
      definition: { credentialDefinition: (await ledger.getDefinition(definitionId)).toJSON() },
      registry: { revocationRegistryDefinition: registry.toJSON() },
      lists: [before, after].map((list) => ({ revocationStatusList: list.toJSON() })),
      tailsHash: registry.tailsHash,
    })
    expect([before, after].map((list) => list.isRevoked(1))).toEqual([false, true])
  })
})
