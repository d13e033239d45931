//! AES-256-GCM with a fresh key for each message, so that no count of messages wears a key out.

use hmac::{Hmac, Mac};
use openssl::rand::rand_bytes;
use openssl::symm::{Cipher, Crypter, Mode, encrypt_aead};
use sha2::Sha256;
use zeroize::Zeroizing;

use crate::Result;

pub type Key = Zeroizing<[u8; 32]>;

const SALT_BYTES: usize = 24;
const MAC_BYTES: usize = 16;
/// Each derived key encrypts one message.
const NONCE: [u8; 12] = [0; 12];

/// Gives `salt ‖ ciphertext ‖ MAC`, which opens only with the same `context`.
pub fn seal(key: &Key, context: &[u8], plaintext: &[u8]) -> Result<Vec<u8>> {
    let (mut salt, mut mac) = ([0; SALT_BYTES], [0; MAC_BYTES]);
    rand_bytes(&mut salt)?;
    let key = derive(key, &[b"seal", &salt]);
    let ciphertext = encrypt_aead(Cipher::aes_256_gcm(), &*key, Some(&NONCE), context, plaintext, &mut mac)?;
    Ok([&salt[..], &ciphertext, &mac].concat())
}

/// The plaintext, or `None` if the key, the context or any byte differs.
pub fn open(key: &Key, context: &[u8], sealed: &[u8]) -> Result<Option<Zeroizing<Vec<u8>>>> {
    let Some((salt, rest)) = sealed.split_first_chunk::<SALT_BYTES>() else { return Ok(None) };
    let Some((ciphertext, mac)) = rest.split_last_chunk::<MAC_BYTES>() else { return Ok(None) };
    let key = derive(key, &[b"seal", salt]);
    let mut crypter = Crypter::new(Cipher::aes_256_gcm(), Mode::Decrypt, &*key, Some(&NONCE))?;
    let mut plaintext = Zeroizing::new(vec![0; ciphertext.len()]);
    crypter.aad_update(context)?;
    crypter.update(ciphertext, &mut plaintext)?;
    crypter.set_tag(mac)?;
    Ok(crypter.finalize(&mut []).is_ok().then_some(plaintext))
}

/// HMAC-SHA-256 of some fields, of which the first names the purpose.
pub fn derive(key: &Key, fields: &[&[u8]]) -> Key {
    let mac = Hmac::<Sha256>::new_from_slice(&**key).expect("HMAC takes a key of any length");
    Zeroizing::new(mac.chain_update(&*join(fields)).finalize().into_bytes().into())
}

/// Puts a 32-bit length before each field, so that no two lists give the same bytes.
pub fn join(fields: &[&[u8]]) -> Zeroizing<Vec<u8>> {
    let mut joined = Zeroizing::new(Vec::with_capacity(fields.iter().map(|field| 4 + field.len()).sum()));
    for field in fields {
        joined.extend(u32::try_from(field.len()).expect("fields are under 4 GiB").to_be_bytes());
        joined.extend_from_slice(field);
    }
    joined
}

/// Undoes [`join`].
pub fn split(mut joined: &[u8]) -> Option<Vec<&[u8]>> {
    let mut fields = Vec::new();
    while !joined.is_empty() {
        let (length, rest) = joined.split_first_chunk()?;
        let (field, rest) = rest.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        fields.push(field);
        joined = rest;
    }
    Some(fields)
}
