//! The ways to reject a presentation.

use serde::{Serialize, Serializer};

use crate::Error;
use crate::error::{codes, quote};

codes! {
    /// The check that a presentation failed.
    Reason {
        SubProofMismatch = "SUB_PROOF_MISMATCH",
        UnknownObject = "UNKNOWN_OBJECT",
        IdMismatch = "ID_MISMATCH",
        InvalidKey = "INVALID_KEY",
        NumberOutOfRange = "NUMBER_OUT_OF_RANGE",
        InvalidGroupElement = "INVALID_GROUP_ELEMENT",
        CommitmentMismatch = "COMMITMENT_MISMATCH",
        PredicateNotBound = "PREDICATE_NOT_BOUND",
        LinkSecretMismatch = "LINK_SECRET_MISMATCH",
        LegacyRevocationProof = "LEGACY_REVOCATION_PROOF",
        LooseRevocationProof = "LOOSE_REVOCATION_PROOF",
        ReferentMissing = "REFERENT_MISSING",
        ReferentUnexpected = "REFERENT_UNEXPECTED",
        PredicateMismatch = "PREDICATE_MISMATCH",
        ValueMismatch = "VALUE_MISMATCH",
        RawValueMismatch = "RAW_VALUE_MISMATCH",
        AttributeMissing = "ATTRIBUTE_MISSING",
        AttributeWithheld = "ATTRIBUTE_WITHHELD",
        UnrequestedDisclosure = "UNREQUESTED_DISCLOSURE",
        SelfAttestationNotAllowed = "SELF_ATTESTATION_NOT_ALLOWED",
        RestrictionNotMet = "RESTRICTION_NOT_MET",
        NotSameCredential = "NOT_SAME_CREDENTIAL",
        ClaimMismatch = "CLAIM_MISMATCH",
        ChallengeMismatch = "CHALLENGE_MISMATCH",
        RevocationProofMissing = "REVOCATION_PROOF_MISSING",
        RevocationProofUnexpected = "REVOCATION_PROOF_UNEXPECTED",
        TimestampOutOfRange = "TIMESTAMP_OUT_OF_RANGE",
        InvalidProof = "INVALID_PROOF",
    }
}

impl Serialize for Reason {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

/// Why a presentation proves nothing. The message never holds an attribute's value.
#[derive(Debug, Serialize)]
pub struct Rejection {
    /// The failed check.
    pub code: Reason,
    /// The same for people.
    pub message: String,
    /// The referent that it failed for, if it is about one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub referent: Option<String>,
    /// The sub-proof that it failed for, if it is about one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub credential: Option<usize>,
}

pub(super) enum Stop {
    Rejected(Rejection),
    Failed(Error),
}

pub(super) type Checked<T> = Result<T, Stop>;

impl Reason {
    pub(super) fn because(self, message: impl Into<String>) -> Stop {
        Stop::Rejected(Rejection { code: self, message: message.into(), referent: None, credential: None })
    }
}

impl Stop {
    pub fn for_referent(mut self, referent: &str) -> Self {
        if let Self::Rejected(rejection) = &mut self {
            rejection.message = format!("{} (referent {})", rejection.message, quote(referent));
            rejection.referent = Some(referent.into());
        }
        self
    }

    pub fn for_credential(mut self, index: usize) -> Self {
        if let Self::Rejected(rejection) = &mut self {
            rejection.credential = Some(index);
        }
        self
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Rejects the presentation unless the condition holds. Every check of the verifier is one of these, except where
/// something is missing without which it could not go on.
macro_rules! require {
    ($condition:expr, $reason:ident, $($message:tt)+) => {
        if !$condition {
            return Err($crate::verifier::rejection::Reason::$reason.because(format!($($message)+)));
        }
    };
}
pub(super) use require;
