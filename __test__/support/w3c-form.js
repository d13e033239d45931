// Rewrites a legacy presentation, sound or not, in W3C form, so that one fault can be tried in both.

/** Enough MessagePack for JSON with integers. Numbers and points stay text, which the format allows. */
function pack(value) {
  const sized = (marker, length) =>
    Buffer.concat([Buffer.of(marker), Buffer.from(length.toString(16).padStart(8, '0'), 'hex')])
  if (value === null) return Buffer.of(0xc0)
  if (typeof value === 'number') return value < 0 ? sized(0xd2, value >>> 0) : sized(0xce, value)
  if (typeof value === 'string')
    return Buffer.concat([sized(0xdb, Buffer.byteLength(value)), Buffer.from(value)])
  if (Array.isArray(value)) return Buffer.concat([sized(0xdd, value.length), ...value.map(pack)])
  const entries = Object.entries(value).filter(([, item]) => item !== undefined)
  return Buffer.concat([sized(0xdf, entries.length), ...entries.flat().map(pack)])
}

const proofOf = (tag, value, verificationMethod) => ({
  cryptosuite: 'anoncreds-2023',
  type: 'DataIntegrityProof',
  proofPurpose: tag === 3 ? 'authentication' : 'assertionMethod',
  verificationMethod,
  proofValue: `u${pack([tag, value]).toString('base64url')}`,
})

function toW3cForm({ proof, requested_proof: answers, identifiers }, request) {
  const context = ['https://www.w3.org/ns/credentials/v2']
  const subjects = proof.proofs.map(() => ({}))
  for (const [referent, { sub_proof_index, raw }] of Object.entries(answers.revealed_attrs)) {
    subjects[sub_proof_index][request.requested_attributes[referent].name] = raw
  }
  for (const { sub_proof_index, values } of Object.values(answers.revealed_attr_groups ?? {})) {
    for (const [name, { raw }] of Object.entries(values)) subjects[sub_proof_index][name] = raw
  }
  return {
    '@context': context,
    type: ['VerifiablePresentation'],
    verifiableCredential: proof.proofs.map((sub_proof, index) => ({
      '@context': context,
      type: ['VerifiableCredential'],
      issuer: identifiers[index].cred_def_id.split(/\/|:3:/)[0],
      credentialSubject: subjects[index],
      proof: proofOf(2, { ...identifiers[index], sub_proof }, identifiers[index].cred_def_id),
    })),
    proof: {
      ...proofOf(3, { aggregated: proof.aggregated_proof }, identifiers[0].cred_def_id),
      challenge: request.nonce,
    },
  }
}

module.exports = { pack, toW3cForm }
