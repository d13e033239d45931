// For data from Hyperledger Indy. See docs/migrating.md.
export { type IssuanceType, type RegistryDeltaJson, statusListFromDelta, statusListToDelta } from './deltas'
export { qualifyId, unqualifyId } from './ids'
export { readKeyProof, readLinkSecret } from './stored'
