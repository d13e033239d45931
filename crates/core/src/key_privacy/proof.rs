//! The privacy proof as it is published.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::{Deserialize, Serialize};

use super::ROUNDS;
use super::transcript::Challenge;
use crate::crypto::Number;
use crate::error::ensure;
use crate::json::Object;
use crate::{Code, Result, limits};

const VERSION: u32 = 1;

/// A challenge, and a response for each round.
#[derive(Clone, Serialize)]
#[serde(into = "PublishedProof")]
pub struct KeyPrivacyProof {
    pub(super) challenge: Challenge,
    pub(super) responses: Vec<Number>,
}

/// Numbers are big-endian without leading zeros, in unpadded base64url: decimal would nearly double the size.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PublishedProof {
    version: u32,
    challenge: String,
    responses: Vec<String>,
}

impl Object for KeyPrivacyProof {
    const NAME: &'static str = "key privacy proof";
    type Wire = PublishedProof;

    fn check(PublishedProof { version, challenge, responses }: PublishedProof) -> Result<Self> {
        ensure!(version == VERSION, Malformed, "Its `version` must be {VERSION}");
        ensure!(responses.len() == ROUNDS, Malformed, "It must have {ROUNDS} responses");
        let challenge = decode(&challenge)?.try_into().map(Challenge);
        let challenge = challenge.map_err(|_| Code::Malformed.because("`challenge` must be 32 bytes"))?;
        let responses = responses.iter().map(|text| {
            let bytes = decode(text)?;
            ensure!(bytes.first() != Some(&0), Malformed, "A response starts with a zero byte");
            Number::from_bytes(&bytes)
        });
        Ok(Self { challenge, responses: responses.collect::<Result<_>>()? })
    }
}

impl From<KeyPrivacyProof> for PublishedProof {
    fn from(KeyPrivacyProof { challenge, responses }: KeyPrivacyProof) -> Self {
        let responses = responses.iter().map(|response| URL_SAFE_NO_PAD.encode(response.to_vec())).collect();
        Self { version: VERSION, challenge: URL_SAFE_NO_PAD.encode(challenge.0), responses }
    }
}

fn decode(text: &str) -> Result<Vec<u8>> {
    ensure!(text.len() * 6 <= limits::NUMBER_BITS, Malformed, "A number in it is too long");
    URL_SAFE_NO_PAD.decode(text).map_err(|_| Code::Malformed.because("A number in it is not base64url"))
}
