//! An envelope's JSON. Unknown fields are skipped without being kept, and repeated ones are refused.

use base64::Engine;
use base64::alphabet::URL_SAFE;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// Agents differ on padding, so it is accepted and never written.
const BASE64: GeneralPurpose = GeneralPurpose::new(
    &URL_SAFE,
    GeneralPurposeConfig::new()
        .with_encode_padding(false)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

#[derive(Serialize, Deserialize)]
pub struct Outer {
    pub protected: String,
    pub iv: String,
    pub ciphertext: String,
    pub tag: String,
}

#[derive(Serialize, Deserialize)]
pub struct Protected {
    pub enc: String,
    #[serde(default)]
    pub typ: String,
    pub alg: Algorithm,
    pub recipients: Vec<Recipient>,
}

#[derive(Serialize, Deserialize, Clone, Copy)]
pub enum Algorithm {
    Authcrypt,
    Anoncrypt,
}

#[derive(Serialize, Deserialize)]
pub struct Recipient {
    pub encrypted_key: String,
    pub header: Header,
}

#[derive(Serialize, Deserialize)]
pub struct Header {
    pub kid: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sender: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iv: Option<String>,
}

pub fn encode(bytes: impl AsRef<[u8]>) -> String {
    BASE64.encode(bytes)
}

pub fn decode(text: &str) -> Result<Vec<u8>> {
    BASE64.decode(text).map_err(|_| Error::Malformed("A part of the envelope is not base64url"))
}

pub fn decode_exactly<const N: usize>(text: &str) -> Result<[u8; N]> {
    decode(text)?
        .try_into()
        .map_err(|_| Error::Malformed("A nonce or tag of the envelope has the wrong length"))
}
