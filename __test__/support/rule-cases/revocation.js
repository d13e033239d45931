// Rules 14 and 15: revocation.
const { inBoth, needsLedger, REGISTRY } = require('./exchange')

const interval = (name, code, non_revoked, timestamp = 2000) =>
  inBoth(`15: ${name}`, code, ({ request, ids }) => {
    request.non_revoked = non_revoked
    ids[1].timestamp = timestamp
  })

/** In `/compat` a list counts only at its own time, as in the official library. */
const NO_LIST_THEN = { code: 'UNKNOWN_OBJECT' }

const stillInForce = (from, since) => ({
  overrides: [
    {
      revocationRegistryDefinitionId: REGISTRY,
      requestedFromTimestamp: from,
      overrideRevocationStatusListTimestamp: since,
    },
  ],
})

module.exports = [
  inBoth('14: no non-revocation proof', 'REVOCATION_PROOF_MISSING', dropRevocationProof),
  inBoth("14: none, under a withheld attribute's own interval", 'REVOCATION_PROOF_MISSING', (parts) => {
    dropRevocationProof(parts)
    parts.asked.points = { name: 'points', non_revoked: {} }
    parts.answers.unrevealed_attrs.points = { sub_proof_index: 1 }
    delete parts.request.non_revoked
  }),
  inBoth('14: one with no timestamp', 'REVOCATION_PROOF_UNEXPECTED', ({ ids }) => (ids[1].timestamp = null)),
  inBoth('14: one for an irrevocable definition', 'REVOCATION_PROOF_UNEXPECTED', ({ first, nrp, ids }) => {
    first.non_revoc_proof = nrp
    Object.assign(ids[0], { rev_reg_id: REGISTRY, timestamp: 2000 })
  }),
  inBoth(
    '14: one that was not asked for is still verified',
    'INVALID_PROOF',
    ({ request, ids }) => delete request.non_revoked && (ids[1].timestamp = 3000),
  ),

  inBoth(
    '15: the list where the credential is revoked',
    'INVALID_PROOF',
    ({ request, ids }) => (request.non_revoked.to = ids[1].timestamp = 3000),
  ),
  inBoth(
    '15: a list after the interval',
    'TIMESTAMP_OUT_OF_RANGE',
    ({ request }) => (request.non_revoked = { to: 1999 }),
  ),
  inBoth(
    '15: a list that was replaced before the interval',
    'TIMESTAMP_OUT_OF_RANGE',
    ({ request }) => (request.non_revoked = { from: 3000 }),
  ),
  inBoth(
    '15: a local interval overrides the global one',
    'TIMESTAMP_OUT_OF_RANGE',
    ({ asked }) => (asked.group.non_revoked = { from: 3000 }),
  ),
  inBoth('15: a time before the first list', 'UNKNOWN_OBJECT', ({ ids }) => (ids[1].timestamp = 999)),
  interval('an interval of the one second in which the list began', undefined, { from: 2000, to: 2000 }),
  interval('an interval that ends at 2^64 - 1', undefined, { from: 2000, to: 2 ** 64 }),
  interval('an interval that starts after 2^53', 'TIMESTAMP_OUT_OF_RANGE', { from: 2 ** 60 }),
  inBoth(
    "15: one referent's own `to` does not lift the request's `from` from another",
    'TIMESTAMP_OUT_OF_RANGE',
    ({ request, asked, answers }) => {
      request.non_revoked = { from: 3000, to: 3000 }
      asked.group.non_revoked = { to: 3000 }
      asked.points = { name: 'points' }
      answers.unrevealed_attrs.points = { sub_proof_index: 1 }
    },
  ),
  inBoth(
    "15: a referent's own `to` replaces the request's whole interval",
    undefined,
    ({ request, asked }) => {
      request.non_revoked = { from: 3000, to: 3000 }
      asked.group.non_revoked = { to: 3000 }
    },
  ),
  interval('an interval that starts before the first list', undefined, { from: 0 }),
  needsLedger(
    interval('an older list that is still in force', undefined, { from: 2999, to: 2999 }),
    stillInForce(2999, 2000),
  ),
  needsLedger(
    interval('an older list that no longer is', 'TIMESTAMP_OUT_OF_RANGE', { from: 3001 }),
    stillInForce(3001, 3000),
  ),
  needsLedger(
    inBoth(
      "15: a list in force at one referent's start, and not at another's",
      'TIMESTAMP_OUT_OF_RANGE',
      ({ request, asked, answers }) => {
        request.non_revoked = { from: 2999 }
        asked.points = { name: 'points', non_revoked: { from: 3000 } }
        answers.unrevealed_attrs.points = { sub_proof_index: 1 }
      },
    ),
    stillInForce(2999, 2000),
  ),
  needsLedger(
    interval("a timestamp later than the list's own", undefined, { from: 2500, to: 2600 }, 2550),
    NO_LIST_THEN,
  ),
  needsLedger(
    interval("a later timestamp gets that time's list", 'INVALID_PROOF', { from: 3500 }, 3500),
    NO_LIST_THEN,
  ),
  needsLedger(
    {
      ...inBoth('15: a ledger that answers with a list from after the time asked', 'TIMESTAMP_OUT_OF_RANGE'),
      changeList: (list) => ({ ...list, timestamp: 2001 }),
    },
    NO_LIST_THEN,
  ),
]

function dropRevocationProof({ second, aggregated }) {
  second.non_revoc_proof = null
  aggregated.c_list.splice(6, 7)
}
