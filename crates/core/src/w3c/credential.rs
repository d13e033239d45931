//! A credential in W3C form.

use serde::Serialize;
use serde_json::Value as Json;

use super::proof_value::{ProofValue, SignatureValue, is_ours};
use super::{CREDENTIAL, Document, Style, check_envelope, issuer_of, raw_of, subject_of};
use crate::encoding::encode;
use crate::error::{ensure, quote};
use crate::holder::{Acceptance, Checks};
use crate::json::Object;
use crate::objects::{Credential, CredentialDefinition, Value, Values};
use crate::{Code, Result, ids, limits};

/// The document as it was given, other suites' proofs included, and the credential that it holds.
#[derive(Serialize)]
#[serde(transparent)]
pub struct W3cCredential {
    document: Document,
    /// The same credential in legacy form.
    #[serde(skip)]
    pub inner: Credential,
}

impl W3cCredential {
    /// Converts from the legacy form.
    pub fn from_legacy(credential: &Credential, issuer_id: &str, style: &Style) -> Result<Self> {
        limits::check_name(issuer_id, "`issuerId`")?;
        let mut subject = Document::new();
        for (name, value) in &credential.values.0 {
            // This form has no place for `encoded`, so any other encoding would be lost, and the credential with it.
            ensure!(
                encode(&value.raw)? == value.encoded,
                InvalidValue,
                "The W3C form cannot hold {}, whose encoding is not the standard one",
                quote(name)
            );
            subject.insert(name.clone(), style.claim(name, &value.raw));
        }
        Self::check(style.credential(issuer_id, subject, Json::Array(vec![proof_of(credential)?])))
    }

    /// Checks it as issued, and returns it unblinded. The rest of the document is kept.
    pub fn accept(&self, acceptance: &Acceptance) -> Result<Self> {
        self.check_issuer(acceptance.definition)?;
        let inner = acceptance.accept(&self.inner)?;
        let mut document = self.document.clone();
        let proofs = match &mut document["proof"] {
            Json::Array(proofs) => proofs.as_mut_slice(),
            proof => std::slice::from_mut(proof),
        };
        for proof in proofs.iter_mut().filter(|proof| is_ours(proof)) {
            proof["proofValue"] = proof_of(&inner)?["proofValue"].take();
        }
        Ok(Self { document, inner })
    }

    /// Checks one that is already unblinded.
    pub fn check_accepted(&self, checks: &Checks) -> Result<()> {
        self.check_issuer(checks.definition)?;
        checks.check_accepted(&self.inner)
    }

    fn check_issuer(&self, definition: &CredentialDefinition) -> Result<()> {
        let by_issuer = ids::same(issuer_of(&self.document)?, &definition.issuer_id);
        ensure!(by_issuer, InvalidCredential, "`issuer` is not the credential definition's issuer");
        Ok(())
    }
}

impl Object for W3cCredential {
    const NAME: &'static str = "W3C credential";
    const VALUE_BYTES: usize = crate::json::TREE_VALUE_BYTES;
    type Wire = Document;

    fn check(document: Document) -> Result<Self> {
        check_envelope(&document, CREDENTIAL)?;
        issuer_of(&document)?;
        let values = subject_of(&document)?.iter().map(|(name, claim)| {
            let unusable = || {
                Code::Malformed
                    .because(format!("The claim {} is neither a string nor an integer", quote(name)))
            };
            Ok((name.clone(), Value::encode(raw_of(claim).ok_or_else(unusable)?)?))
        });
        let values = Values(values.collect::<Result<_>>()?);
        let (
            SignatureValue {
                schema_id,
                cred_def_id,
                rev_reg_id,
                signature,
                signature_correctness_proof,
                rev_reg,
                witness,
            },
            _,
        ) = SignatureValue::read(&document)?;
        let inner = Credential::check(Credential {
            schema_id,
            cred_def_id,
            rev_reg_id,
            values,
            signature,
            signature_correctness_proof,
            rev_reg,
            witness,
        })?;
        Ok(Self { document, inner })
    }
}

fn proof_of(credential: &Credential) -> Result<Json> {
    let Credential {
        schema_id,
        cred_def_id,
        rev_reg_id,
        signature,
        signature_correctness_proof,
        rev_reg,
        witness,
        ..
    } = credential.clone();
    SignatureValue {
        schema_id,
        cred_def_id,
        rev_reg_id,
        signature,
        signature_correctness_proof,
        rev_reg,
        witness,
    }
    .to_proof(&credential.cred_def_id)
}
