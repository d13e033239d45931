//! Authenticated encryption to a public key: ephemeral Diffie-Hellman on the recipient's curve, HKDF-SHA-256
//! and AES-256-GCM. A sealed message is the ephemeral point, the ciphertext and the tag.

use openssl::md::Md;
use openssl::pkey::Id;
use openssl::pkey_ctx::PkeyCtx;
use openssl::symm::{Cipher, decrypt_aead, encrypt_aead};
use zeroize::Zeroizing;

use crate::{Error, PrivateKey, PublicKey, Result};

const LABEL: &[u8] = b"anoncreds-napi/ontology/seal/1";
const KEY_LENGTH: usize = 32;
const NONCE_LENGTH: usize = 12;
const TAG_LENGTH: usize = 16;

/// Encrypts a message that opens only with the recipient's private key and the same `context`.
pub fn seal(recipient: &PublicKey, context: &[u8], message: &[u8]) -> Result<Vec<u8>> {
    let ephemeral = PrivateKey::generate(recipient.curve())?;
    let material = derive(&ephemeral.agree(recipient)?, ephemeral.public_key(), recipient)?;
    let (key, nonce) = material.split_at(KEY_LENGTH);
    let mut tag = [0; TAG_LENGTH];
    let ciphertext = encrypt_aead(Cipher::aes_256_gcm(), key, Some(nonce), context, message, &mut tag)?;
    Ok([ephemeral.public_key().point(), &ciphertext, &tag].concat())
}

/// Decrypts what [`seal`] made. Every way of failing gives the same error.
pub fn open(recipient: &PrivateKey, context: &[u8], sealed: &[u8]) -> Result<Vec<u8>> {
    let attempt = || {
        let public = recipient.public_key();
        let (point, rest) = sealed.split_at_checked(public.point().len())?;
        let (ciphertext, tag) = rest.split_last_chunk::<TAG_LENGTH>()?;
        let ephemeral = PublicKey::from_point(public.curve(), point).ok()?;
        let material = derive(&recipient.agree(&ephemeral).ok()?, &ephemeral, public).ok()?;
        let (key, nonce) = material.split_at(KEY_LENGTH);
        decrypt_aead(Cipher::aes_256_gcm(), key, Some(nonce), context, ciphertext, tag).ok()
    };
    attempt().ok_or(Error::Malformed("The sealed message is damaged, or is not for this key"))
}

/// A key and a nonce. Both points go in, since a point and its negation give one shared secret.
fn derive(shared: &[u8], ephemeral: &PublicKey, recipient: &PublicKey) -> Result<Zeroizing<Vec<u8>>> {
    let mut context = PkeyCtx::new_id(Id::HKDF)?;
    context.derive_init()?;
    context.set_hkdf_md(Md::sha256())?;
    context.set_hkdf_key(shared)?;
    context.add_hkdf_info(&[LABEL, &ephemeral.encode(), &recipient.encode()].concat())?;
    let mut material = Zeroizing::new(vec![0; KEY_LENGTH + NONCE_LENGTH]);
    context.derive(Some(&mut material))?;
    Ok(material)
}
