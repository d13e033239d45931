//! Ed25519 keys, which name the parties, and their X25519 forms, which boxes use (RFC 7748, section 4.1).

use curve25519_dalek::edwards::{CompressedEdwardsY, EdwardsPoint};
use curve25519_dalek::montgomery::MontgomeryPoint;
use zeroize::Zeroizing;

use crate::{Error, Result};

/// The most characters that 32 bytes take in base58, whose decoding is quadratic.
pub(crate) const KEY_TEXT_LENGTH: usize = 44;

/// A party's key: a point of the prime-order subgroup, in its one encoding.
pub struct PublicKey(EdwardsPoint);

/// Our own key. `crypto_box` wipes it on drop.
pub struct SecretKey {
    pub(crate) for_boxes: crypto_box::SecretKey,
    public: PublicKey,
}

impl PublicKey {
    /// Reads a key as envelopes write it.
    pub fn from_base58(text: &[u8]) -> Result<Self> {
        let refused = Error::Malformed("A key is not a valid Ed25519 public key");
        if text.len() > KEY_TEXT_LENGTH {
            return Err(refused);
        }
        let bytes = bs58::decode(text).into_vec().map_err(|_| refused)?;
        let encoded = CompressedEdwardsY::from_slice(&bytes).map_err(|_| refused)?;
        encoded.decompress().filter(has_prime_order).map(Self).ok_or(refused)
    }

    /// The key as envelopes write it.
    pub fn to_base58(&self) -> String {
        bs58::encode(self.0.compress().as_bytes()).into_string()
    }

    pub(crate) fn for_boxes(&self) -> crypto_box::PublicKey {
        self.0.to_montgomery().to_bytes().into()
    }
}

impl SecretKey {
    /// Expands an Ed25519 seed (RFC 8032, section 5.1.5).
    pub fn from_seed(seed: &[u8]) -> Result<Self> {
        crate::require(seed.len() == 32, "A key's seed is not 32 bytes long")?;
        let expanded = Zeroizing::new(openssl::sha::sha512(seed));
        let mut scalar = Zeroizing::new([0; 32]);
        scalar.copy_from_slice(&expanded[..32]);
        Ok(Self {
            for_boxes: crypto_box::SecretKey::from_bytes(*scalar),
            public: PublicKey(EdwardsPoint::mul_base_clamped(*scalar)),
        })
    }

    /// Its public half.
    pub fn public(&self) -> &PublicKey {
        &self.public
    }

    /// Opens a sealed box, once the ephemeral key at its start has passed the same check as any other key.
    pub(crate) fn unseal(&self, sealed: &[u8]) -> Option<Zeroizing<Vec<u8>>> {
        MontgomeryPoint(*sealed.first_chunk()?).to_edwards(0).filter(has_prime_order)?;
        self.for_boxes.unseal(sealed).ok().map(Zeroizing::new)
    }
}

/// Anyone can make a box from a key of small order. With a part of small order, whether a box opens would
/// tell the sender bits of our key.
fn has_prime_order(point: &EdwardsPoint) -> bool {
    !point.is_small_order() && point.is_torsion_free()
}
