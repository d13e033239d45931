// Some deployed issuers' primes are a few bits short. This builds the shortest key that is taken, from throwaway primes.
const { createHash } = require('node:crypto')
const api = require('anoncreds-napi')
const primes = require('../fixtures/anoncreds/throwaway-1016-bit-primes.json')
const { issue, withCode } = require('../support/world')

const [p, q] = [BigInt(primes.p), BigInt(primes.q)]
const n = p * q
const [issuerId, schemaId, definitionId] = ['did:example:short', 'did:example:short/s', 'did:example:short/d']
const schema = { issuerId, name: 'card', version: '1.0', attrNames: ['name', 'age'] }

const bytesOf = (number) => Buffer.from(number.toString(16).replace(/^(?=(..)*.$)/, '0'), 'hex')
const hashOf = (bytes) => BigInt(`0x${createHash('sha256').update(bytes).digest('hex')}`)
const power = (base, exponent) =>
  [...exponent.toString(2)].reduce((result, bit) => (result * result * (bit === '1' ? base : 1n)) % n, 1n)

function makeKey() {
  const s = power(hashOf('s'), 18n)
  const [z, rctxt, ...r] = ['z', 'rctxt', 'master_secret', ...schema.attrNames].map((name) => {
    const [secret, mask] = [hashOf(name) ** 7n, hashOf(`${name} mask`) ** 7n]
    return { name, secret, mask, base: power(s, secret), commitment: power(s, mask) }
  })
  const c = hashOf(
    Buffer.concat(['base', 'commitment'].flatMap((part) => [z, ...r].map((one) => bytesOf(one[part])))),
  )
  const response = ({ secret, mask }) => String(c * secret + mask)
  const bases = Object.fromEntries(r.map(({ name, base }) => [name, String(base)]))
  const primary = { n: String(n), s: String(s), r: bases, rctxt: String(rctxt.base), z: String(z.base) }
  return {
    schemaId,
    definitionId,
    definition: { issuerId, schemaId, type: 'CL', tag: 'short', value: { primary } },
    privateKey: { value: { p_key: { p: String(p >> 1n), q: String(q >> 1n) }, r_key: null } },
    keyProof: { c: String(c), xz_cap: response(z), xr_cap: r.map((one) => [one.name, response(one)]) },
  }
}

test('a modulus of 2032 bits issues, proves and verifies, and one of 2031 is refused', async () => {
  expect(n.toString(2)).toHaveLength(2032)
  const [key, linkSecret] = [makeKey(), api.LinkSecret.create()]
  const credential = await issue(key, linkSecret, { name: 'Ada', age: 28 })
  const request = api.PresentationRequest.create({
    from: { definitionId },
    reveal: ['name'],
    prove: [['age', '>', 9]],
  })
  const credentials = [{ credential, definition: key.definition, reveal: ['name'], prove: ['age > 9'] }]
  const presentation = await api.Presentation.create({ request, linkSecret, credentials })
  const verify = () => {
    const objects = {
      schemas: { [schemaId]: schema },
      credentialDefinitions: { [definitionId]: key.definition },
    }
    return api.verifyPresentation({ request, presentation, ledger: api.MemoryLedger.fromJSON(objects) })
  }
  expect((await verify()).verified).toBe(true)

  const { primary } = key.definition.value
  const shorter = (n >> 1n) | 1n
  for (const bases of [primary, primary.r])
    for (const name of Object.keys(bases).filter((name) => name !== 'r'))
      bases[name] = String(BigInt(bases[name]) % shorter)
  primary.n = String(shorter)
  expect((await verify()).reason.code).toBe('INVALID_KEY')
  await expect(issue(key, linkSecret, { name: 'Ada', age: 28 })).rejects.toEqual(withCode('WEAK_KEY'))
})
