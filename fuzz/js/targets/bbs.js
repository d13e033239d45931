// The BBS+ wire forms. An input is the JSON of any of them. Each has one spelling, so only the honest one may pass.
const assert = require('node:assert')
const bbs = require('anoncreds-napi/bbs')
/** @type {any} */
const vectors = require('../../../__test__/fixtures/bbs/vectors-v1.json')
const { canonical, checkMessage, parseJson, unlessRefused } = require('../support')

const REFUSALS = ['MALFORMED', 'LIMIT_EXCEEDED', 'WEAK_KEY', 'MISMATCH']
const { publicKey, credential, credentialRequest, secrets, time } = vectors
const { request, presentation } = vectors.presentations[0]
const offer = { ...vectors.offer, expiresAt: Number.MAX_SAFE_INTEGER }
const secretKey = bbs.IssuerSecretKey.import(secrets.IssuerSecretKey)
const linkSecret = bbs.LinkSecret.import(secrets.LinkSecret)
const blinding = bbs.RequestBlinding.import(secrets.RequestBlinding)
const held = bbs.HeldCredential.import(secrets.HeldCredential)

/** @param {object} changed */
async function verify(changed) {
  const options = { request, presentation, keys: [publicKey], at: time, ...changed }
  const result = await unlessRefused(['NOT_FOUND'], () => bbs.Presentation.verify(options))
  if (result && !result.verified) checkMessage(result.reason.message)
  return result?.verified
}

/** @param {object} changed */
const issue = (changed) =>
  unlessRefused(['INVALID_REQUEST', 'OFFER_NOT_OPEN', 'MISMATCH'], () =>
    bbs.Credential.issue({ secretKey, offer, request: credentialRequest, values: held.values, ...changed }),
  )

/** @param {object} changed */
const accept = (changed) =>
  unlessRefused(['INVALID_CREDENTIAL'], () =>
    bbs.HeldCredential.accept({ credential, blinding, linkSecret, ...changed }),
  )

/** @param {object} changed */
async function present(changed) {
  const options = { request, credential: held, linkSecret, ...changed }
  const made = await unlessRefused(['CANNOT_PRESENT', 'MISMATCH'], () => bbs.Presentation.create(options))
  return made && verify({ presentation: made.toJSON() })
}

/** @type {[honest: any, read: (json: unknown) => any, use: (object: any) => Promise<unknown>][]} */
const FORMS = [
  [publicKey, bbs.IssuerPublicKey.fromJSON, (key) => verify({ keys: [key] })],
  // Nothing signs an offer's expiry: its issuer keeps the offer.
  [
    offer,
    bbs.CredentialOffer.fromJSON,
    async (one) => one.expiresAt === offer.expiresAt && issue({ offer: one }),
  ],
  [credentialRequest, bbs.CredentialRequest.fromJSON, (request) => issue({ request })],
  [credential, bbs.Credential.fromJSON, (credential) => accept({ credential })],
  [request, bbs.PresentationRequest.fromJSON, (request) => verify({ request })],
  [presentation, bbs.Presentation.fromJSON, (presentation) => verify({ presentation })],
  [secrets.IssuerSecretKey, bbs.IssuerSecretKey.import, (secretKey) => issue({ secretKey })],
  [secrets.LinkSecret, bbs.LinkSecret.import, (linkSecret) => present({ linkSecret })],
  [secrets.RequestBlinding, bbs.RequestBlinding.import, (blinding) => accept({ blinding })],
  [secrets.HeldCredential, bbs.HeldCredential.import, (credential) => present({ credential })],
]

/** @type {import('../support').Target} */
async function target(input) {
  const json = parseJson(input)
  const [honest, read, use] =
    FORMS.find(([{ type }]) => type === json?.type) ?? FORMS[input.length % FORMS.length]
  const object = await unlessRefused(REFUSALS, () => read(json))
  if (!object) return false
  assert.equal(canonical(object.export?.() ?? object), canonical(json))
  const accepted = Boolean(await use(object))
  assert.equal(accepted, canonical(json) === canonical(honest))
  return accepted
}

const seeds = async () => Object.fromEntries(FORMS.map(([json]) => [json.type, JSON.stringify(json)]))

module.exports = { start: async () => target, seeds }
