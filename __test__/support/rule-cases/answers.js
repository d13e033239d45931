// Rules 7 to 10: the answers against the request.
const { inBoth, inLegacy, inW3c } = require('./exchange')

const GROUP = '[attributes of one credential]'

/** Asks for the licence's group, and for `names` beside it, as a short-form request would. */
function asShortGroup({ asked, answers }, ...names) {
  asked[GROUP] = { names: [...asked.group.names, ...names] }
  answers.revealed_attr_groups = { [GROUP]: answers.revealed_attr_groups.group }
  return delete asked.group
}

/** Ties the predicate to another referent, as a short-form request would. */
function tieTo(other, { request, adult, answers }) {
  const referent = `adult [same credential as ${other}]`
  request.requested_predicates = { [referent]: adult }
  answers.predicates = { [referent]: answers.predicates.adult }
}

const withoutWithheld = ({ asked, answers }) => delete asked.hidden && delete answers.unrevealed_attrs.hidden
const rejectingWithheld = (one) => ({ ...one, policy: { rejectWithheldAttributes: true } })

module.exports = [
  inBoth(
    '7: an attribute has no answer',
    'REFERENT_MISSING',
    ({ asked }) => (asked.more = { name: 'height' }),
  ),
  inLegacy(
    '7: a predicate has no answer',
    'REFERENT_MISSING',
    ({ answers }) => delete answers.predicates.adult,
  ),
  inLegacy('7: two answers', 'REFERENT_UNEXPECTED', ({ answers }) => (answers.self_attested_attrs.zip = '1')),
  inLegacy(
    '7: an attribute that was not asked',
    'REFERENT_UNEXPECTED',
    ({ answers }) => (answers.self_attested_attrs.admin = 'yes'),
  ),
  inLegacy(
    '7: a predicate referent that was not asked',
    'REFERENT_UNEXPECTED',
    ({ answers }) => (answers.predicates.zip = { sub_proof_index: 0 }),
  ),
  inLegacy(
    '7: a value for a group',
    'REFERENT_UNEXPECTED',
    ({ asked }) => (asked.zip = { names: ['zipcode'] }),
  ),
  inLegacy(
    '7: a group lacks a value',
    'REFERENT_UNEXPECTED',
    ({ answers }) => delete answers.revealed_attr_groups.group.values.name,
  ),
  inLegacy(
    '7: an index out of range',
    'SUB_PROOF_MISMATCH',
    ({ answers }) => (answers.unrevealed_attrs.hidden.sub_proof_index = 2),
  ),
  inLegacy('7: a spare identifier', 'SUB_PROOF_MISMATCH', ({ ids }) => ids.push(ids[0])),
  inLegacy('7: a missing identifier', 'SUB_PROOF_MISMATCH', ({ ids }) => ids.pop()),
  inLegacy(
    '7: an unused sub-proof',
    'SUB_PROOF_MISMATCH',
    ({ asked, answers }) => delete asked.group && delete answers.revealed_attr_groups,
  ),
  inW3c('7: an unused sub-proof', 'SUB_PROOF_MISMATCH', undefined, ({ asked }) => delete asked.group),
  inLegacy(
    '7: a value that was not asked',
    'UNREQUESTED_DISCLOSURE',
    ({ asked, answers }) => delete asked.zip && delete answers.revealed_attrs.zip,
  ),
  inW3c(
    '7: a value that was not asked',
    'UNREQUESTED_DISCLOSURE',
    undefined,
    ({ asked }) => delete asked.zip,
  ),
  inBoth(
    '7: one credential is demanded and given',
    undefined,
    ({ request }) => (request.same_credential = [['zip', 'adult', 'hidden']]),
  ),
  inBoth(
    '7: one credential is demanded, and two given',
    'NOT_SAME_CREDENTIAL',
    ({ request }) => (request.same_credential = [['group', 'adult']]),
  ),
  inLegacy(
    '7: one credential is demanded, and none given',
    'NOT_SAME_CREDENTIAL',
    ({ request, asked, answers }) => {
      for (const name of ['phone', 'fax']) {
        asked[name] = { name }
        answers.self_attested_attrs[name] = '555'
      }
      request.same_credential = [['phone', 'fax']]
    },
  ),
  inBoth('7: a predicate is tied to its own credential', undefined, (parts) => tieTo('zip', parts)),
  inBoth('7: a predicate is tied to another credential', 'NOT_SAME_CREDENTIAL', (parts) =>
    tieTo('group', parts),
  ),
  inBoth(
    "7: a predicate is tied to a member of another credential's group",
    'NOT_SAME_CREDENTIAL',
    (parts) => asShortGroup(parts) && tieTo('class', parts),
  ),
  inBoth('7: a short-form group', undefined, (parts) => asShortGroup(parts)),
  inLegacy(
    '7: a short-form group with a value that was not asked',
    'REFERENT_UNEXPECTED',
    (parts) => asShortGroup(parts) && parts.asked[GROUP].names.pop(),
  ),
  inW3c(
    '7: a short-form group across two credentials',
    'NOT_SAME_CREDENTIAL',
    undefined,
    ({ asked }) => (asked[GROUP] = { names: ['class', 'balance'] }),
  ),

  inBoth('8: another bound', 'PREDICATE_MISMATCH', ({ adult }) => (adult.p_value = 21)),
  inBoth('8: another operator', 'PREDICATE_MISMATCH', ({ adult }) => (adult.p_type = '>')),
  inBoth('8: another attribute', 'PREDICATE_MISMATCH', ({ adult }) => (adult.name = 'balance')),
  inBoth('8: a second predicate that is not proven', 'PREDICATE_MISMATCH', ({ request, adult, answers }) => {
    request.requested_predicates.senior = { ...adult, p_value: 65 }
    answers.predicates.senior = { sub_proof_index: 0 }
  }),
  inBoth(
    '8: a predicate that was not asked',
    'PREDICATE_MISMATCH',
    ({ request, answers }) => (request.requested_predicates = answers.predicates = {}),
  ),
  inBoth(
    '8: a bound changed in request and proof',
    'INVALID_PROOF',
    ({ adult, ge }) => (adult.p_value = ge.predicate.value = 65),
  ),

  inBoth(
    '9: another raw value',
    'RAW_VALUE_MISMATCH',
    ({ answers }) => (answers.revealed_attrs.zip.raw = '502'),
  ),
  inBoth(
    '9: another raw value in a group',
    'RAW_VALUE_MISMATCH',
    ({ answers }) => (answers.revealed_attr_groups.group.values.name.raw = 'Eve'),
  ),
  inBoth('9: the hash itself as the raw value', 'RAW_VALUE_MISMATCH', ({ answers }) => {
    const { name } = answers.revealed_attr_groups.group.values
    name.raw = name.encoded
  }),
  ...['501', '+501', ' 501 ', '5_01', '\u0085501', '٥٠١', '５0_१'].map((raw) =>
    inBoth(
      `9: the integer spelled "${raw}"`,
      undefined,
      ({ answers }) => (answers.revealed_attrs.zip.raw = raw),
    ),
  ),
  ...['501.0', '_501', '5 01', '0x1f5', '4294967797', '⁵⁰¹', '\ufeff501'].map((raw) =>
    inBoth(
      `9: "${raw}" is not that integer`,
      'RAW_VALUE_MISMATCH',
      ({ answers }) => (answers.revealed_attrs.zip.raw = raw),
    ),
  ),
  inLegacy(
    '9: another encoded value',
    'VALUE_MISMATCH',
    ({ answers }) => (answers.revealed_attrs.zip.encoded = '502'),
  ),
  inLegacy('9: a value that the proof hides', 'VALUE_MISMATCH', ({ answers }) => {
    answers.revealed_attrs.hidden = { sub_proof_index: 0, raw: '9', encoded: '9' }
    answers.unrevealed_attrs = {}
  }),
  inLegacy('9: two spellings of one value', 'RAW_VALUE_MISMATCH', ({ asked, answers }) => {
    asked.again = asked.zip
    answers.revealed_attrs.again = { ...answers.revealed_attrs.zip, raw: '501' }
  }),
  inBoth('9: a value changed everywhere', 'INVALID_PROOF', ({ answers, eq }) =>
    Object.assign(answers.revealed_attrs.zip, { raw: '7', encoded: (eq.revealed_attrs.zipcode = '7') }),
  ),

  inLegacy(
    '10: a withheld attribute that is not there',
    'ATTRIBUTE_MISSING',
    ({ asked }) => (asked.hidden.name = 'points'),
  ),
  inLegacy(
    '10: the link secret as a withheld attribute',
    'ATTRIBUTE_MISSING',
    ({ asked }) => (asked.hidden.name = 'master_secret'),
  ),
  inBoth('10: a member that is left out of a short-form group is withheld', undefined, (parts) =>
    asShortGroup(parts, 'points'),
  ),
  inLegacy('10: a member that is left out, and not there', 'ATTRIBUTE_MISSING', (parts) =>
    asShortGroup(parts, 'balance'),
  ),
  ...[
    inBoth('10: nothing is withheld, and nothing may be', undefined, withoutWithheld),
    inBoth('10: an attribute may not be withheld', 'ATTRIBUTE_WITHHELD'),
    inBoth(
      '10: a group may not be withheld',
      'ATTRIBUTE_WITHHELD',
      ({ asked }) => (asked.hidden = { names: ['balance'] }),
    ),
    inBoth(
      '10: a member may not be withheld',
      'ATTRIBUTE_WITHHELD',
      (parts) => withoutWithheld(parts) && asShortGroup(parts, 'points'),
    ),
  ].map(rejectingWithheld),
  inBoth('10: a withheld group', undefined, ({ asked }) => (asked.hidden = { names: ['balance', 'AGE'] })),
  ...[
    ['unrestricted', undefined, { name: 'phone', restrictions: [] }],
    [
      'restricted',
      'SELF_ATTESTATION_NOT_ALLOWED',
      { name: 'phone', restrictions: [{ schema_name: 'identity' }] },
    ],
    [
      'restricted beside a blank entry',
      'SELF_ATTESTATION_NOT_ALLOWED',
      { name: 'phone', restrictions: [{}, { schema_name: 'identity' }] },
    ],
    [
      'under a blank alternative',
      'SELF_ATTESTATION_NOT_ALLOWED',
      { name: 'phone', restrictions: { $or: [{}] } },
    ],
    ['a group', 'SELF_ATTESTATION_NOT_ALLOWED', { names: ['phone'] }],
  ].map(([name, code, wanted]) =>
    inLegacy(`10: self-attested, and ${name}`, code, ({ asked, answers }) => {
      asked.phone = wanted
      answers.self_attested_attrs.phone = '555'
    }),
  ),
]
