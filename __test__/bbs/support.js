const bbs = require('anoncreds-napi/bbs')

const VALUES = { name: 'Ada', age: 28, adult: true, city: 'London' }

/** What the other party receives. */
const wire = (message) => JSON.parse(JSON.stringify(message))

/** Matches an error by its code. */
const coded = (code) => expect.objectContaining({ name: 'AnonCredsError', code })

/** A result's reason, or 'verified'. */
const outcome = (result) => (result.verified ? 'verified' : result.reason.code)

/** Issues a credential with the stateless classes, and gives everything that took part. */
async function issue(values = VALUES, { secretKey, linkSecret = bbs.LinkSecret.create() } = {}) {
  secretKey ??= await bbs.IssuerSecretKey.generate({ attributes: Object.keys(values) })
  const { publicKey } = secretKey
  const offer = bbs.CredentialOffer.create({ publicKey })
  const { request: asked, blinding } = await bbs.CredentialRequest.create({ offer: wire(offer), linkSecret })
  const credential = await bbs.Credential.issue({ secretKey, offer, request: wire(asked), values })
  const held = await bbs.HeldCredential.accept({ credential: wire(credential), blinding, linkSecret })

  async function present(reveal, options) {
    const request = wire(
      bbs.PresentationRequest.create({ from: { keyId: publicKey.id }, reveal, ...options }),
    )
    const presentation = wire(await bbs.Presentation.create({ request, credential: held, linkSecret }))
    return { request, presentation, keys: [publicKey] }
  }
  return { secretKey, publicKey, linkSecret, offer, asked, blinding, credential, held, present }
}

/** Base64url text with some of its bytes replaced. */
function overwrite(text, offset, replacement) {
  const bytes = Buffer.from(text, 'base64url')
  bytes.set(replacement, offset)
  return bytes.toString('base64url')
}

/** The points and scalars of a field that starts with `points` elements of G1. */
function elements(text, points) {
  const bytes = Buffer.from(text, 'base64url')
  const found = []
  for (let offset = 0; offset < bytes.length; offset += found.at(-1).bytes.length)
    found.push({ offset, bytes: bytes.subarray(offset, offset + (found.length < points ? 48 : 32)) })
  return found
}

/** Seeded attributes of every kind, with awkward names and text. */
function randomValues({ below, pick }, count) {
  const texts = [
    '',
    '0',
    'true',
    'Ada',
    'string:',
    'a\u0000b',
    'Zoë',
    '名前',
    '🪪',
    ' ',
    '"\\',
    'x'.repeat(200),
  ]
  const value = () => pick([pick(texts), below(2 ** 40) - 2 ** 39, below(2) === 0])
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`${pick(texts)}${index}`, value()]))
}

/** A seeded subset, in a seeded order. */
function randomSubset({ below }, items) {
  const subset = []
  for (const item of items) if (below(2)) subset.splice(below(subset.length + 1), 0, item)
  return subset
}

module.exports = { VALUES, wire, coded, outcome, issue, overwrite, elements, randomValues, randomSubset }
