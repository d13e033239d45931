import { read } from './wire'
import { WireObject } from './wire-object'

/** A key correctness proof on the wire. */
export interface KeyCorrectnessProofJson {
  c: string
  xz_cap: string
  xr_cap: [string, string][]
}

/** Shows holders that the issuer's key will not expose their link secret. It cannot be made again later. */
export class KeyCorrectnessProof extends WireObject<KeyCorrectnessProofJson> {
  /** @internal */
  static readonly kind = 'KeyCorrectnessProof'

  /** Reads the standard wire form, parsed or as text, and throws `MALFORMED` for anything else. */
  static fromJSON(json: unknown): KeyCorrectnessProof {
    return read(KeyCorrectnessProof, json)
  }
}
