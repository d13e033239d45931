const { workspace } = require('../cli/support')
const { makeParties } = require('../support/parties')
const { wire } = require('../support/world')

const { run, write } = workspace()
let parties, definitionId, definition

beforeAll(async () => {
  parties = await makeParties()
  const { ledger, schemaId } = parties
  ;({ definitionId } = parties)
  definition = await ledger.getDefinition(definitionId)
  const proof = wire(await ledger.getKeyPrivacyProof(definitionId))
  const weak = wire(definition)
  weak.value.primary.z = weak.value.primary.s
  const file = (name, key, keyProof) =>
    write(`${name}.json`, {
      schemas: { [schemaId]: schema },
      credentialDefinitions: { [definitionId]: key },
      keyPrivacyProofs: keyProof && { [definitionId]: keyProof },
    })
  const schema = await ledger.getSchema(schemaId)
  file('proven', definition, proof)
  file('no-proof', definition)
  file('invalid-proof', definition, { ...proof, responses: proof.responses.toReversed() })
  file('weak-key', weak, proof)
})

const audit = (name, ...more) => run(['audit', definitionId, '--ledger', `${name}.json`, ...more])

test.each([
  ['proven', 0, 'PROVEN'],
  ['no-proof', 1, 'UNPROVEN'],
  ['invalid-proof', 1, 'INVALID PROOF'],
  ['weak-key', 1, 'WEAK KEY'],
])('`audit` of a key that is %s exits with %d', async (name, status, title) => {
  expect(await audit(name)).toMatchObject({
    status,
    stdout: expect.stringMatching(`^${title}: `),
    stderr: '',
  })
})

test('`audit` gives JSON, and tells an unknown id from an unproven key', async () => {
  expect(JSON.parse((await audit('proven', '--json')).stdout)).toMatchObject({
    proven: true,
    status: 'proven',
    definitionId,
    keyFingerprint: definition.keyFingerprint,
  })
  expect(await run('audit did:example:none --ledger proven.json')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('NOT_FOUND'),
  })
})

test('a wallet refuses an unproven key when told to, and otherwise says what it has', async () => {
  const offer = await parties.issuer.offer({ definitionId })
  write('offer.json', offer)
  expect(await run('request offer.json --ledger no-proof.json --require-proven-keys')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/--require-proven-keys .*UNPROVEN_KEY/),
  })
  const { stdout: request } = await run('request offer.json --ledger no-proof.json')
  const { credential } = await parties.issuer.issue({
    offer,
    request: JSON.parse(request),
    values: { name: 'Ada', age: 28 },
  })
  const accepted = await run(
    `accept ${write('credential.json', credential)} --request ${write('request.json', request)} --ledger no-proof.json`,
  )
  expect(accepted).toMatchObject({ status: 0, stdout: expect.stringContaining('UNPROVEN') })
})
