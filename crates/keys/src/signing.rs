//! Signatures of RFC 8032.

use openssl::pkey::{Id, PKey, Private};
use openssl::rand::rand_priv_bytes;
use openssl::sign::{Signer, Verifier};
use zeroize::Zeroizing;

use crate::{Error, Result, edwards};

const SEED_LENGTH: usize = 32;

/// A private key. OpenSSL wipes it on drop.
pub struct SigningKey(PKey<Private>);

impl SigningKey {
    /// A new random key.
    pub fn generate() -> Result<Self> {
        let mut seed = Zeroizing::new([0; SEED_LENGTH]);
        rand_priv_bytes(&mut *seed)?;
        Self::from_seed(&*seed)
    }

    /// The key that a seed expands to.
    pub fn from_seed(seed: &[u8]) -> Result<Self> {
        if seed.len() != SEED_LENGTH {
            return Err(Error::Malformed("An Ed25519 seed has 32 bytes"));
        }
        Ok(Self(PKey::private_key_from_raw_bytes(seed, Id::ED25519)?))
    }

    /// What [`SigningKey::from_seed`] reads.
    pub fn export_seed(&self) -> Result<Zeroizing<Vec<u8>>> {
        Ok(Zeroizing::new(self.0.raw_private_key()?))
    }

    /// The public key's 32 bytes.
    pub fn public_key(&self) -> Result<Vec<u8>> {
        Ok(self.0.raw_public_key()?)
    }

    /// The signature's 64 bytes.
    pub fn sign(&self, message: &[u8]) -> Result<Vec<u8>> {
        Ok(Signer::new_without_digest(&self.0)?.sign_oneshot_to_vec(message)?)
    }
}

/// Whether a signature is this key's. Anything malformed is not, nor is one by a key of small order.
pub fn verify(public_key: &[u8], message: &[u8], signature: &[u8]) -> bool {
    let holds = || -> Result<bool> {
        edwards::check_point(public_key)?;
        let key = PKey::public_key_from_raw_bytes(public_key, Id::ED25519)?;
        Ok(Verifier::new_without_digest(&key)?.verify_oneshot(signature, message)?)
    };
    holds().unwrap_or(false)
}
