//! The W3C form: Verifiable Credentials 1.1 and 2.0 with the `anoncreds-2023` Data Integrity suite.

mod credential;
mod presentation;
mod proof_value;

pub use credential::W3cCredential;
pub use presentation::{Claim, DerivedCredential, W3cPresentation};
use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use crate::error::ensure;
use crate::{Code, Result, limits};

const CONTEXT_1_1: &str = "https://www.w3.org/2018/credentials/v1";
const CONTEXT_2_0: &str = "https://www.w3.org/ns/credentials/v2";
const DATA_INTEGRITY: &str = "https://w3id.org/security/data-integrity/v2";
const VOCABULARY: &str = "https://www.w3.org/ns/credentials/issuer-dependent#";
const CREDENTIAL: &str = "VerifiableCredential";

type Document = Map<String, Json>;

/// How to write a document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Style {
    /// The data model.
    pub version: Version,
    /// The `issuanceDate` that version 1.1 requires. Nothing signs it.
    pub date: String,
    /// Which integers become JSON numbers. The rest stay text.
    pub numbers: Numbers,
}

/// A version of the data model.
#[derive(Clone, Copy, PartialEq, Deserialize)]
pub enum Version {
    /// Verifiable Credentials 1.1.
    #[serde(rename = "1.1")]
    V1_1,
    /// Verifiable Credentials 2.0.
    #[serde(rename = "2.0")]
    V2_0,
}

/// Which integers become JSON numbers.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Numbers {
    /// Any that fits 32 bits, as the reference writes them. `007` becomes 7.
    All,
    /// Those of these attributes.
    Only(Vec<String>),
}

impl Style {
    /// With the date cut to its day: the milliseconds would show how far the wallet's clock is off.
    fn for_presentation(&self) -> Self {
        let day = self.date.split('T').next().unwrap_or_default();
        Self { version: self.version, date: format!("{day}T00:00:00Z"), numbers: self.numbers.clone() }
    }

    fn document(&self, kind: &str) -> Document {
        let context = match self.version {
            Version::V1_1 => json!([CONTEXT_1_1, DATA_INTEGRITY, { "@vocab": VOCABULARY }]),
            Version::V2_0 => json!([CONTEXT_2_0, { "@vocab": VOCABULARY }]),
        };
        Document::from_iter([("@context".into(), context), ("type".into(), json!([kind]))])
    }

    fn credential(&self, issuer_id: &str, subject: Document, proof: Json) -> Document {
        let mut document = self.document(CREDENTIAL);
        document.extend([
            ("issuer".into(), issuer_id.into()),
            ("credentialSubject".into(), subject.into()),
            ("proof".into(), proof),
        ]);
        if self.version == Version::V1_1 {
            document.insert("issuanceDate".into(), self.date.clone().into());
        }
        document
    }

    fn claim(&self, name: &str, raw: &str) -> Json {
        let number = match &self.numbers {
            Numbers::All => raw.parse::<i32>().ok().map(i64::from),
            Numbers::Only(names) => raw.parse().ok().filter(|_| names.iter().any(|other| other == name)),
        };
        number.map_or_else(|| raw.into(), Json::from)
    }
}

fn check_envelope(document: &Document, kind: &str) -> Result<()> {
    let context = one_or_many(document.get("@context")).first().and_then(Json::as_str);
    ensure!(
        matches!(context, Some(CONTEXT_1_1 | CONTEXT_2_0)),
        Malformed,
        "`@context` does not start with a Verifiable Credentials context"
    );
    ensure!(
        one_or_many(document.get("type")).iter().any(|entry| entry == kind),
        Malformed,
        "`type` does not include {kind}"
    );
    Ok(())
}

fn issuer_of(document: &Document) -> Result<&str> {
    let issuer = document.get("issuer").map(|issuer| issuer.get("id").unwrap_or(issuer));
    issuer.and_then(Json::as_str).ok_or_else(|| Code::Malformed.because("`issuer` is missing"))
}

fn subject_of(document: &Document) -> Result<&Document> {
    let subject = document.get("credentialSubject").and_then(Json::as_object);
    let subject = subject.ok_or_else(|| Code::Malformed.because("`credentialSubject` must be one object"))?;
    limits::at_most(subject.len(), limits::ATTRIBUTES, "claims")?;
    Ok(subject)
}

/// A claim as the text that is encoded: a string, or an integer's digits.
fn raw_of(claim: &Json) -> Option<String> {
    claim.as_str().map(String::from).or_else(|| claim.as_i64().map(|integer| integer.to_string()))
}

fn one_or_many(json: Option<&Json>) -> &[Json] {
    json.map_or(&[], |json| json.as_array().map_or(std::slice::from_ref(json), Vec::as_slice))
}
