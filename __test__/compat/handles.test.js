const { rmSync } = require('node:fs')
const compat = require('anoncreds-napi/compat')
const { inProject } = require('./project')
const { edited, makeKeys, makeWorld } = require('./world')

const { AnoncredsError, ObjectHandle, Schema, anoncreds } = compat
const schemaJson = (name) => ({ name, version: '1', attrNames: ['a'], issuerId: 'did:web:a' })
const manyMore = () => Array.from({ length: 600 }, (_, index) => Schema.fromJson(schemaJson(`${index}`)))
const failure = (call) => {
  try {
    call()
  } catch (error) {
    expect(error).toBeInstanceOf(AnoncredsError)
    return error
  }
}

test('clear() frees the object for every holder of its number', () => {
  const schema = Schema.fromJson(schemaJson('one'))
  const number = schema.handle.handle
  expect(anoncreds.getTypeName({ objectHandle: { handle: number } })).toBe('Schema')
  new ObjectHandle(number).clear()
  expect(failure(() => schema.toJson())).toMatchObject({ code: 1, message: 'Invalid object handle' })
  schema.handle.clear()
})

test('objects outlast a turn that makes many more, by handle and by number', async () => {
  const parsed = Schema.fromJson({ ...schemaJson('parsed'), unknown: 1 })
  const number = parsed.handle.handle
  const made = compat.Schema.create({ ...schemaJson('made'), attributeNames: ['a'] })
  const others = manyMore()
  expect(new Schema(number).toJson()).toEqual(schemaJson('parsed'))
  expect(new Schema(made.handle.handle).toJson()).toEqual(schemaJson('made'))
  await new Promise(setImmediate)
  expect(others.map((one) => one.toJson().name)).toEqual(others.map((_, index) => `${index}`))
})

test('the garbage collector frees what is unreachable, and nothing else', async () => {
  const program = `
    const { ObjectHandle, Schema } = require('anoncreds-napi/compat')
    const make = () => Schema.fromJson(${JSON.stringify(schemaJson('one'))})
    const isAlive = (number) => { try { return new ObjectHandle(number).typeName() === 'Schema' } catch { return false } }
    const kept = make()
    const numbers = [kept.handle.handle, make().handle.handle]
    setTimeout(() => setTimeout(() => { gc(); console.log(JSON.stringify([...numbers.map(isAlive), kept.toJson().name])) }))`
  const packages = {
    '@hyperledger/anoncreds-shared': require('node:path').dirname(
      require.resolve('@hyperledger/anoncreds-shared/package.json'),
    ),
  }
  for (const given of [{}, packages]) {
    const output = await inProject({ packages: given, files: { 'main.js': program } }, [
      '--expose-gc',
      'main.js',
    ])
    expect(JSON.parse(output)).toEqual([true, false, 'one'])
  }
})

test.each(
  Object.keys(anoncreds).filter((name) =>
    /^(create(?!Link)|process|update|verify|credential|revocation|w3c|get[JT])|FromJson/.test(name),
  ),
)('%s gives a coded error for empty arguments', (name) => {
  expect(failure(() => anoncreds[name]({}))).toMatchObject({ code: 1 })
  expect(failure(() => anoncreds[name]())).toMatchObject({ code: 1 })
})

describe('with an issued credential', () => {
  let world
  beforeAll(() => (world = makeWorld({ issuer: compat, holder: compat }, makeKeys(compat))))
  afterAll(() => rmSync(world.directory, { recursive: true }))
  afterEach(() => compat.setVerificationPolicy({}))

  test('one call can take more handles than stay parsed', () => {
    const schemas = { ...world.verifying.schemas, ...manyMore() }
    expect(compat.Presentation.fromJson(world.presentation).verify({ ...world.verifying, schemas })).toBe(
      true,
    )
  })

  test('an object that was made, not parsed, survives being put aside', () => {
    const credential = compat.Credential.fromJson(world.issued).process(world)
    const w3c = credential.toW3c({ issuerId: 'did:web:a' })
    const before = [credential.toJson(), w3c.toJson(), w3c.revocationRegistryIndex]
    manyMore()
    expect([credential.toJson(), w3c.toJson(), w3c.revocationRegistryIndex]).toEqual(before)
  })

  test('the raw check gives its reason, and can be given up', () => {
    const renamed = edited(
      world.presentation,
      (json) => (json.requested_proof.revealed_attrs.name.raw = 'Eve'),
    )
    const verify = () => compat.Presentation.fromJson(renamed).verify(world.verifying)
    const process = () =>
      compat.Credential.fromJson(edited(world.issued, (json) => (json.values.name.raw = 'Eve'))).process(
        world,
      )
    expect(verify()).toBe(false)
    expect(compat.lastRejection()).toMatchObject({ code: 'RAW_VALUE_MISMATCH', referent: 'name' })
    expect(failure(process).extra).toBe('INVALID_VALUE')

    compat.setVerificationPolicy({ dangerouslyAcceptUnprovenRawValues: true })
    expect(verify()).toBe(true)
    expect(compat.lastRejection()).toBeUndefined()
    expect(process().revocationRegistryIndex).toBe(2)
  })

  test.each([{ dangerouslyAcceptUnprovenRawValues: 'false' }, { acceptRaw: true }])(
    'the policy %j is refused',
    (policy) => {
      expect(failure(() => compat.setVerificationPolicy(policy)).code).toBe(1)
    },
  )

  test('no error repeats a secret', () => {
    const linkSecret = `${world.linkSecret}x`
    const error = failure(() => compat.Credential.fromJson(world.issued).process({ ...world, linkSecret }))
    expect(error.message).not.toContain(world.linkSecret)
  })
})
