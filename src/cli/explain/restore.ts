/** Only a ledger that was not restored remembers what was revoked after a backup. */
export const LATER_REVOCATIONS =
  'Unless your ledger is in a --ledger-store that was not restored, whatever you revoked after this copy was made is valid again. Revoke it again before you serve.'
