/** A revocation registry definition on the wire. */
export interface RevocationRegistryDefinitionJson {
  issuerId: string
  revocDefType: 'CL_ACCUM'
  credDefId: string
  tag: string
  value: {
    maxCredNum: number
    publicKeys: { accumKey: { z: string } }
    tailsHash: string
    tailsLocation: string
  }
}
