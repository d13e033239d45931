//! Base58 in Bitcoin's alphabet, without a checksum.

/// Base58 of some bytes.
pub fn encode(bytes: &[u8]) -> String {
    bs58::encode(bytes).into_string()
}

/// The bytes of a Base58 text. It takes quadratic time, so the caller bounds the length.
pub fn decode(text: &str) -> Option<Vec<u8>> {
    bs58::decode(text).into_vec().ok()
}
