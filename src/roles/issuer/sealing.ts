// Authenticated encryption for what the issuer must read again but not show. This is a stored format.
import { createCipheriv, createDecipheriv, hkdfSync } from 'node:crypto'

const TAG_BYTES = 16
/** Each key is used once, because it depends on `salt`. */
const NONCE = Buffer.alloc(12)

/** What a sealed text's key comes from. `salt` must differ for every text that is sealed with one secret. */
export interface SealingKey {
  secret: string
  salt: string
  purpose: 'revocation id' | 'answer'
}

export function seal(key: SealingKey, plain: Uint8Array): string {
  const cipher = createCipheriv('aes-256-gcm', derive(key), NONCE)
  return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]).toString('base64url')
}

/** `undefined` unless the text is exactly what `seal` gave for this key. */
export function unseal(key: SealingKey, sealed: string): Buffer | undefined {
  const bytes = Buffer.from(sealed, 'base64url')
  if (bytes.length < TAG_BYTES || bytes.toString('base64url') !== sealed) return undefined
  const decipher = createDecipheriv('aes-256-gcm', derive(key), NONCE)
  decipher.setAuthTag(bytes.subarray(-TAG_BYTES))
  try {
    return Buffer.concat([decipher.update(bytes.subarray(0, -TAG_BYTES)), decipher.final()])
  } catch {
    return undefined
  }
}

function derive({ secret, salt, purpose }: SealingKey): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, salt, `anoncreds-napi ${purpose} v1`, 32))
}
