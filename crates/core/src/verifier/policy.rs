use serde::Deserialize;

/// The checks that a caller may give up or add, and the time.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Policy {
    /// Accept a readable value that is not the signed one, and mark it so.
    pub allow_unproven_raw: bool,
    /// Accept the old non-revocation proof, which is not tied to its credential (CVE-2024-21670).
    pub allow_legacy_revocation: bool,
    /// Reject an attribute that is shown to exist, but not revealed.
    #[serde(default)]
    pub reject_withheld: bool,
    /// Reject a non-revocation proof that is only loosely bound to its credential.
    #[serde(default)]
    pub require_tight_revocation: bool,
    /// Seconds since 1970. A result never claims to know a later time.
    pub now: u64,
}
