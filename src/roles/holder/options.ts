import type { Ledger } from '../../ledger'
import type { Store } from '../../store'
import { checkFlag } from '../../support/arguments'

/** The checks that a holder can add or give up. Each option that starts with `dangerously` lets an issuer mark the holder. */
export interface HolderPolicy {
  /**
   * Refuses offers and credentials with `UNPROVEN_KEY` unless the issuer's key is proven unable to mark the holder.
   * The wallet also stops presenting the credentials that it already has under unproven keys.
   */
  requireProvenKeys?: boolean
  /** Accepts readable values that are not the signed ones, for issuers with a private encoding. */
  dangerouslyAcceptUnprovenRawValues?: boolean
  /** Answers an offer whose key correctness proof leaves out the link secret, as the oldest Indy issuers' do. */
  dangerouslyAcceptIncompleteKeyProofs?: boolean
  /** Reveals an integer with the issuer's plus sign and leading zeros, so that `'00501'` does not become `'501'`. */
  dangerouslyKeepIntegerPadding?: boolean
}

/** What a {@link Holder} is made with. */
export interface HolderOptions extends HolderPolicy {
  /** Where the wallet looks up schemas, keys, registries and status lists. */
  ledger: Ledger
  /** Holds its link secret and credentials; one holder a store. In memory by default, which loses them at exit. */
  store?: Store
  /** Where tails files are kept. By default a temporary folder, so they are fetched again after a restart. */
  tailsDirectory?: string
}

/** @internal */
export const HOLDER_POLICY_FIELDS = [
  'requireProvenKeys',
  'dangerouslyAcceptUnprovenRawValues',
  'dangerouslyAcceptIncompleteKeyProofs',
  'dangerouslyKeepIntegerPadding',
] as const

/** @internal */
export function readHolderPolicy(options: HolderPolicy): Required<HolderPolicy> {
  const flags = HOLDER_POLICY_FIELDS.map((field) => [field, checkFlag(options[field], field)])
  return Object.fromEntries(flags) as Required<HolderPolicy>
}
