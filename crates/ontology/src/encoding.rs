//! The hashes and the checksummed text that addresses, transactions and Merkle trees are made of.

use openssl::hash::{MessageDigest, hash};
pub use openssl::sha::sha256;
use zeroize::Zeroizing;

use crate::{Error, Result};

/// Decoding takes quadratic time, and nothing that Ontology encodes is longer.
const MAX_BASE58_LENGTH: usize = 128;

/// RIPEMD-160 of SHA-256: the address of a script.
pub fn hash160(data: &[u8]) -> Result<Vec<u8>> {
    Ok(hash(MessageDigest::ripemd160(), &sha256(data))?.to_vec())
}

/// Base58 of the data and a four-byte checksum.
pub fn to_base58check(data: &[u8]) -> String {
    bs58::encode(&*Zeroizing::new([data, &checksum(data)].concat())).into_string()
}

/// The data in a Base58 text, if its checksum is right.
pub fn from_base58check(text: &str) -> Result<Vec<u8>> {
    const INVALID: Error = Error::Malformed("The text is not Base58 with a valid checksum");
    if text.len() > MAX_BASE58_LENGTH {
        return Err(INVALID);
    }
    let bytes = Zeroizing::new(bs58::decode(text).into_vec().map_err(|_| INVALID)?);
    match bytes.split_last_chunk() {
        Some((data, sum)) if *sum == checksum(data) => Ok(data.to_vec()),
        _ => Err(INVALID),
    }
}

fn checksum(data: &[u8]) -> [u8; 4] {
    let [a, b, c, d, ..] = sha256(&sha256(data));
    [a, b, c, d]
}
