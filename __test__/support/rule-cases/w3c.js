// Rule 13: the W3C document against its proof.
const { keys } = require('../world')
const { inW3c } = require('./exchange')

module.exports = [
  inW3c('13: another challenge', 'CHALLENGE_MISMATCH', (document) => (document.proof.challenge += '0')),
  inW3c(
    "13: the presentation's verificationMethod",
    'ID_MISMATCH',
    (document) => (document.proof.verificationMethod += '0'),
  ),
  inW3c(
    "13: a credential's verificationMethod",
    'ID_MISMATCH',
    (_, first) => (first.proof.verificationMethod = keys.licence.definitionId),
  ),
  inW3c('13: another issuer', 'ID_MISMATCH', (_, first) => (first.issuer = 'did:example:roads')),
  inW3c(
    '13: a hidden value as a claim',
    'CLAIM_MISMATCH',
    (_, first) => (first.credentialSubject.name = 'Eve'),
  ),
  inW3c(
    '13: an id that nothing signs',
    'CLAIM_MISMATCH',
    (_, first) => (first.credentialSubject.id = 'did:example:eve'),
  ),
  inW3c('13: true under a predicate', undefined, (_, first) => (first.credentialSubject.age = true)),
  inW3c(
    '13: true without a predicate',
    'CLAIM_MISMATCH',
    (_, first) => (first.credentialSubject.balance = true),
  ),
  inW3c('13: false under a predicate', 'CLAIM_MISMATCH', (_, first) => (first.credentialSubject.age = false)),
  inW3c(
    '13: a nested claim',
    'CLAIM_MISMATCH',
    (_, first) => (first.credentialSubject.address = { city: 'X' }),
  ),
  inW3c(
    '13: a second spelling with another value',
    'RAW_VALUE_MISMATCH',
    (_, first) => (first.credentialSubject['Zip Code'] = '9'),
  ),
  inW3c(
    '13: a revealed value left out',
    'CLAIM_MISMATCH',
    (_, first) => delete first.credentialSubject.zipcode,
  ),
  inW3c(
    "13: another suite's proof beside ours",
    undefined,
    (_, first) => (first.proof = [{ cryptosuite: 'eddsa-rdfc-2022' }, first.proof]),
  ),
  inW3c(
    '13: two proofs of ours',
    'MALFORMED_PRESENTATION',
    (_, first) => (first.proof = [first.proof, first.proof]),
  ),
  inW3c(
    '13: another purpose',
    'MALFORMED_PRESENTATION',
    (document) => (document.proof.proofPurpose = 'assertionMethod'),
  ),
]
