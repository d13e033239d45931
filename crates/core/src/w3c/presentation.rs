//! A presentation in W3C form.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value as Json;

use super::proof_value::{PresentationValue, ProofValue, SubProofValue, text_of};
use super::{CREDENTIAL, Document, Style, check_envelope, issuer_of, one_or_many, raw_of, subject_of};
use crate::crypto::{Proof, SubProof};
use crate::error::ensure;
use crate::holder::{self, Source};
use crate::json::Object;
use crate::objects::{
    Identifier, LinkSecret, Presentation, PresentationRequest, Question, RequestedProof, check_sub_proof_size,
};
use crate::{Code, Result, limits};

const PRESENTATION: &str = "VerifiablePresentation";

/// The document as it was given, and what the verifier reads from it.
#[derive(Serialize)]
#[serde(transparent)]
pub struct W3cPresentation {
    document: Document,
    #[serde(skip)]
    pub(crate) inner: Presentation,
    #[serde(skip)]
    pub(crate) credentials: Vec<DerivedCredential>,
    #[serde(skip)]
    pub(crate) challenge: String,
    #[serde(skip)]
    pub(crate) verification_method: String,
}

/// What the document says beside one sub-proof.
pub struct DerivedCredential {
    pub(crate) issuer: String,
    pub(crate) verification_method: String,
    pub(crate) claims: BTreeMap<String, Claim>,
}

/// One entry of a `credentialSubject`.
pub enum Claim {
    /// A revealed value.
    Value(String),
    /// `true`, which stands for a value under a predicate.
    UnderPredicate,
    /// Anything else, which no proof can cover.
    Other,
}

impl W3cPresentation {
    /// Answers a request. Nothing is copied from the credentials' documents: an id or a date would identify the holder.
    pub fn create(
        request: &PresentationRequest,
        sources: &[Source],
        link_secret: &LinkSecret,
        style: &Style,
    ) -> Result<Self> {
        ensure!(!sources.is_empty(), CannotPresent, "A W3C presentation needs a credential");
        let Presentation { proof, identifiers, .. } =
            holder::present(request, sources, BTreeMap::new(), link_secret)?;
        let style = &style.for_presentation();
        let (questions, mut credentials, mut method) = (request.questions(), Vec::new(), String::new());
        for ((sub_proof, ids), source) in proof.proofs.into_iter().zip(identifiers).zip(sources) {
            let subject = subject_for(&sub_proof, source, &questions, style);
            let Identifier { schema_id, cred_def_id, rev_reg_id, timestamp } = ids;
            method.clone_from(&cred_def_id);
            let proof = SubProofValue { schema_id, cred_def_id, rev_reg_id, timestamp, sub_proof }
                .to_proof(&method)?;
            credentials.push(Json::Object(style.credential(&source.definition.issuer_id, subject, proof)));
        }
        let mut own_proof = PresentationValue { aggregated: proof.aggregated_proof }.to_proof(&method)?;
        own_proof["challenge"] = request.nonce.as_str().into();
        let mut document = style.document(PRESENTATION);
        document.extend([("verifiableCredential".into(), credentials.into()), ("proof".into(), own_proof)]);
        Self::check(document)
    }
}

/// The claims come in the order of their signed names, since the order of the issuer's spellings could be a mark too.
fn subject_for(sub_proof: &SubProof, source: &Source, questions: &[Question], style: &Style) -> Document {
    let (spelling, own) = (&source.answer.spelling, source.answer.among(questions));
    let claims = source.definition.value.primary.attributes().filter_map(|normal_name| {
        let claim = if sub_proof.revealed().contains_key(normal_name) {
            let (_, value) = source.credential.values.find(normal_name)?;
            style.claim(normal_name, &spelling.value(normal_name, value, &own).raw)
        } else {
            sub_proof.predicates().any(|predicate| predicate.attr_name == normal_name).then_some(true)?.into()
        };
        Some((spelling.name(normal_name, &own).into(), claim))
    });
    claims.collect()
}

impl Object for W3cPresentation {
    const NAME: &'static str = "W3C presentation";
    const VALUE_BYTES: usize = crate::json::TREE_VALUE_BYTES;
    type Wire = Document;

    fn check(document: Document) -> Result<Self> {
        check_envelope(&document, PRESENTATION)?;
        let entries = one_or_many(document.get("verifiableCredential"));
        ensure!(!entries.is_empty(), Malformed, "It holds no credential");
        limits::at_most(entries.len(), limits::CREDENTIALS, "credentials")?;
        let (mut proofs, mut identifiers, mut credentials) = (Vec::new(), Vec::new(), Vec::new());
        for entry in entries {
            let entry = entry
                .as_object()
                .ok_or_else(|| Code::Malformed.because("A credential in it is not an object"))?;
            check_envelope(entry, CREDENTIAL)?;
            let (SubProofValue { schema_id, cred_def_id, rev_reg_id, timestamp, sub_proof }, proof) =
                SubProofValue::read(entry)?;
            // At once: MessagePack holds far more numbers than JSON may, and they must not pile up.
            check_sub_proof_size(&sub_proof)?;
            proofs.push(sub_proof);
            identifiers.push(Identifier { schema_id, cred_def_id, rev_reg_id, timestamp });
            credentials.push(DerivedCredential {
                issuer: issuer_of(entry)?.into(),
                verification_method: text_of(proof, "verificationMethod")?.into(),
                claims: subject_of(entry)?
                    .iter()
                    .map(|(name, claim)| (name.clone(), Claim::read(claim)))
                    .collect(),
            });
        }
        let (PresentationValue { aggregated }, own_proof) = PresentationValue::read(&document)?;
        let proof = Proof { proofs, aggregated_proof: aggregated };
        Ok(Self {
            inner: Presentation::check(Presentation {
                proof,
                requested_proof: RequestedProof::default(),
                identifiers,
            })?,
            credentials,
            challenge: text_of(own_proof, "challenge")?.into(),
            verification_method: text_of(own_proof, "verificationMethod")?.into(),
            document,
        })
    }
}

impl Claim {
    fn read(json: &Json) -> Self {
        raw_of(json).map_or(if *json == true { Self::UnderPredicate } else { Self::Other }, Self::Value)
    }
}
