const compat = require('anoncreds-napi/compat')

/** The verdict of `/compat`, which refuses by giving `false` or by throwing, in the shape of the main API's. */
function verifyInCompat({ request, presentation, ledger }, nonRevokedIntervalOverrides) {
  let parsed
  try {
    parsed = (presentation['@context'] ? compat.W3cPresentation : compat.Presentation).fromJson(presentation)
    const verified = parsed.verify({ ...ledger, presentationRequest: request, nonRevokedIntervalOverrides })
    return { verified, code: compat.lastRejection()?.code }
  } catch (error) {
    if (!(error instanceof compat.AnoncredsError)) throw error
    if (!parsed) return { verified: false, code: 'MALFORMED_PRESENTATION' }
    if (error.extra !== compat.lastRejection()?.code) throw error
    return { verified: false, code: error.extra }
  } finally {
    parsed?.handle.clear()
  }
}

module.exports = { verifyInCompat }
