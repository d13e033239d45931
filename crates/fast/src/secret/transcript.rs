//! The hash that makes a challenge. Deployed agents hash each number without its leading zero bytes.

use openssl::bn::BigNumRef;
use openssl::sha::Sha256;

use super::{Secret, sizes};
use crate::kernel::{mask, words};
use crate::marks::declassified;

#[derive(Default)]
pub struct Transcript(Sha256);

impl Transcript {
    pub fn add_bytes(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    pub fn add(&mut self, number: &BigNumRef) {
        self.0.update(&number.to_vec());
    }

    /// The number's length in bytes decides how much is hashed, and so is not kept secret.
    pub fn add_secret(&mut self, number: &Secret) {
        let bytes = words::to_bytes(number.words());
        let (mut zeros, mut seen) = (0, 0);
        for &byte in bytes.iter() {
            seen |= u64::from(byte);
            zeros += mask::equal(seen, 0) & 1;
        }
        self.0.update(&bytes[declassified(zeros) as usize..]);
    }

    pub fn challenge(self) -> Secret {
        Secret::from_words(&words::from_bytes(&self.0.finish()), sizes::CHALLENGE)
    }
}
