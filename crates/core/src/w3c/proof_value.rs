//! The `anoncreds-2023` proof. Its value is `u`, then unpadded base64url of the MessagePack `[tag, map]`.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};

use super::{Document, one_or_many};
use crate::crypto::{Accumulator, AggregatedProof, Signature, SignatureProof, SubProof, Witness};
use crate::error::ensure;
use crate::{Code, Result, limits};

const SUITE: &str = "anoncreds-2023";
const PROOF_TYPE: &str = "DataIntegrityProof";
/// The longest honest value, a sub-proof with 125 attributes and 64 predicates, is under half of this.
const MOST_VALUE_BYTES: usize = 1 << 20;

/// One of the three things that a proof's value can hold.
pub trait ProofValue: Serialize + DeserializeOwned {
    const TAG: u8;
    const PURPOSE: &'static str = "assertionMethod";

    /// A whole proof object that holds this value.
    fn to_proof(&self, verification_method: &str) -> Result<Json> {
        let bytes = rmp_serde::to_vec_named(&(Self::TAG, self))
            .map_err(|_| Code::Internal.because("A proof could not be written"))?;
        Ok(json!({
            "cryptosuite": SUITE,
            "type": PROOF_TYPE,
            "proofPurpose": Self::PURPOSE,
            "verificationMethod": verification_method,
            "proofValue": format!("u{}", URL_SAFE_NO_PAD.encode(bytes)),
        }))
    }

    /// The value of a document's one AnonCreds proof, and that proof. Other suites' proofs are passed over.
    fn read(document: &Document) -> Result<(Self, &Json)> {
        let mut ours = one_or_many(document.get("proof")).iter().filter(|proof| is_ours(proof));
        let (Some(proof), None) = (ours.next(), ours.next()) else {
            return Err(Code::Malformed.because(format!("It needs exactly one {SUITE} proof")));
        };
        ensure!(
            proof["type"] == PROOF_TYPE && proof["proofPurpose"] == Self::PURPOSE,
            Malformed,
            "Its proof must be a {PROOF_TYPE} for {}",
            Self::PURPOSE
        );
        let text = text_of(proof, "proofValue")?;
        limits::at_most(text.len(), MOST_VALUE_BYTES, "bytes in a `proofValue`")?;
        let bytes = text.strip_prefix('u').and_then(|text| URL_SAFE_NO_PAD.decode(text).ok());
        let bytes =
            bytes.ok_or_else(|| Code::Malformed.because("`proofValue` is not multibase base64url"))?;

        let mut rest = &bytes[..];
        let mut reader = rmp_serde::Deserializer::new(&mut rest);
        reader.set_max_depth(limits::NESTING);
        let value = <(u8, Self)>::deserialize(&mut reader)
            .ok()
            .filter(|(tag, _)| *tag == Self::TAG && rest.is_empty());
        let (_, value) = value.ok_or_else(|| {
            Code::Malformed.because("`proofValue` does not hold a well-formed proof of the right kind")
        })?;
        Ok((value, proof))
    }
}

pub fn is_ours(proof: &Json) -> bool {
    proof["cryptosuite"] == SUITE
}

pub fn text_of<'a>(proof: &'a Json, field: &str) -> Result<&'a str> {
    proof[field].as_str().ok_or_else(|| Code::Malformed.because(format!("Its proof has no `{field}`")))
}

#[derive(Serialize, Deserialize)]
pub struct SignatureValue {
    pub schema_id: String,
    pub cred_def_id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rev_reg_id: Option<String>,
    pub signature: Signature,
    pub signature_correctness_proof: SignatureProof,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rev_reg: Option<Accumulator>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
}

impl ProofValue for SignatureValue {
    const TAG: u8 = 1;
}

#[derive(Serialize, Deserialize)]
pub struct SubProofValue {
    pub schema_id: String,
    pub cred_def_id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rev_reg_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timestamp: Option<u64>,
    pub sub_proof: SubProof,
}

impl ProofValue for SubProofValue {
    const TAG: u8 = 2;
}

#[derive(Serialize, Deserialize)]
pub struct PresentationValue {
    pub aggregated: AggregatedProof,
}

impl ProofValue for PresentationValue {
    const TAG: u8 = 3;
    const PURPOSE: &'static str = "authentication";
}
