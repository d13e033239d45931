// The options by which a command's holder or verifier adds checks or gives them up.
import { Option } from 'commander'
import type { HolderPolicy } from '../roles'

export function tightRevocationOption(): Option {
  return new Option(
    '--require-tight-revocation',
    "call a loosely bound proof of non-revocation invalid; other software's wallets make only those",
  )
}

export function holderPolicyOptions(): Option[] {
  return [
    new Option('--require-proven-keys', "refuse an issuer's key unless it is proven unable to mark you"),
    new Option(
      '--dangerously-accept-incomplete-key-proofs',
      "answer the oldest Indy issuers' offers, whose keys could expose your link secret",
    ),
    new Option(
      '--dangerously-keep-integer-padding',
      'show integers with their leading zeros, by which an issuer could mark you',
    ),
  ]
}

/** Picks the holder's policy out of a command's options. */
export function holderPolicy(flags: HolderPolicy): HolderPolicy {
  const { requireProvenKeys, dangerouslyAcceptIncompleteKeyProofs, dangerouslyKeepIntegerPadding } = flags
  return { requireProvenKeys, dangerouslyAcceptIncompleteKeyProofs, dangerouslyKeepIntegerPadding }
}
