//! The arithmetic: keys, tails and witnesses, blinding, signing, proving and verifying.
//!
//! An engine only calculates. Callers have checked sizes, units, subgroups and ids before they come here.

mod fast;
mod reference;
mod steps;

use std::collections::BTreeSet;
use std::env;
use std::sync::LazyLock;

use anoncreds_napi_fast::keys::Logarithms;
pub use anoncreds_napi_fast::{KernelChoice, Settings};

pub use self::fast::Fast;
pub use self::reference::Reference;
pub use self::steps::*;
use crate::crypto::{
    AccumulatorKey, AccumulatorPrivateKey, G1, G2, KeyCorrectnessProof, Number, PrimaryKey, PrivateKey,
    Proof, PublicKey, RevocationKey, Signature,
};
use crate::objects::LinkSecret;
use crate::revocation::TailsReader;
use crate::{Code, Control, Result};

/// What one sub-proof is checked against.
pub struct Statement<'a> {
    /// The issuer's key.
    pub key: &'a PublicKey,
    /// The registry's key and accumulator; present exactly when the sub-proof has a non-revocation proof.
    pub revocation: Option<(&'a AccumulatorKey, &'a G2)>,
}

/// A registry as its issuer knows it.
pub struct Registry<'a> {
    /// The issuer's key, which has a revocation part.
    pub key: &'a PublicKey,
    /// The registry's private key.
    pub secret: &'a AccumulatorPrivateKey,
    /// Its `maxCredNum`.
    pub size: u32,
}

/// Indexes that enter and leave an accumulator. They are distinct, ascending, and from 1 to the registry's size.
#[derive(Default)]
pub struct Changes {
    /// Those that enter.
    pub added: Vec<u32>,
    /// Those that leave.
    pub removed: Vec<u32>,
}

/// An issuer's new keys, and their correctness proof.
pub type NewKeys = (PublicKey, PrivateKey, KeyCorrectnessProof);

/// One round of a key's privacy proof: its response z, and the bases that its challenge chose.
pub type PrivacyRound<'a> = (&'a Number, Vec<&'a Number>);

/// One implementation of the arithmetic.
pub trait Engine: Send + Sync {
    /// Makes an issuer's keys for these normalised names and the link secret.
    fn generate_keys(
        &self,
        attributes: &BTreeSet<String>,
        revocable: bool,
        control: &Control,
    ) -> Result<(PublicKey, PrivateKey, KeyCorrectnessProof)>;

    /// The same, with the secrets that the key's privacy proof is made from.
    fn generate_provable_keys(
        &self,
        attributes: &BTreeSet<String>,
        revocable: bool,
        control: &Control,
    ) -> Result<(NewKeys, Logarithms)>;

    /// For each round, S^z divided by its bases.
    fn privacy_commitments(&self, key: &PrimaryKey, rounds: &[PrivacyRound]) -> Result<Vec<Number>>;

    /// Makes a registry's keys.
    fn generate_registry_keys(
        &self,
        key: &PublicKey,
        size: u32,
    ) -> Result<(AccumulatorKey, AccumulatorPrivateKey)>;

    /// Gives `write` the registry's `2 * size + 1` tails, in order and in pieces of any length.
    fn generate_tails(
        &self,
        registry: &Registry,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
        control: &Control,
    ) -> Result<()>;

    /// The accumulator of every index from 1 to the registry's size.
    fn full_accumulator(&self, registry: &Registry) -> Result<G2>;

    /// An accumulator after some changes.
    fn update_accumulator(&self, registry: &Registry, accumulator: &G2, changes: &Changes) -> Result<G2>;

    /// The witness of `index` after changes to other indexes. From the identity, this builds one afresh.
    fn update_witness(
        &self,
        witness: &G2,
        index: u32,
        changes: &Changes,
        tails: &TailsReader,
        control: &Control,
    ) -> Result<G2>;

    /// Whether `e(g_i, accumulator) / e(g, witness) = z`.
    fn witness_holds(
        &self,
        key: &RevocationKey,
        registry_key: &AccumulatorKey,
        g_i: &G1,
        accumulator: &G2,
        witness: &G2,
    ) -> bool;

    /// Whether the proof shows Z and each R to be powers of S. As in the oldest Indy offers, it may leave out the
    /// link secret's R.
    fn key_proof_holds(&self, key: &PrimaryKey, proof: &KeyCorrectnessProof) -> Result<bool>;

    /// Blinds the link secret for an offer's nonce. `None` if the key's proof does not hold.
    fn blind(
        &self,
        key: &PublicKey,
        key_proof: &KeyCorrectnessProof,
        link_secret: &LinkSecret,
        nonce: &Number,
    ) -> Result<Option<Blinded>>;

    /// Signs a credential. `None` if the request's proof does not hold.
    fn sign(&self, signing: &Signing) -> Result<Option<Signed>>;

    /// The unblinded signature. `None` unless [`Engine::signature_holds`] would pass it, and its proof and its
    /// witness hold too.
    fn unblind(&self, received: &Received, link_secret: &LinkSecret) -> Result<Option<Signature>>;

    /// Whether an unblinded signature holds: e is prime, and the equations of A, σ, σᵢ and uᵢ are met.
    fn signature_holds(&self, credential: Held, link_secret: &LinkSecret) -> Result<bool>;

    /// Makes one proof, with a sub-proof for each credential.
    fn prove(&self, showings: &[Showing], link_secret: &LinkSecret, nonce: &Number) -> Result<Proof>;

    /// Whether the proof's challenge is the hash of what its responses give. A non-revocation proof that has an
    /// `m2` of its own is checked in the old way; the caller has decided to allow that.
    fn verify(&self, proof: &Proof, statements: &[Statement], nonce: &Number) -> Result<bool>;
}

/// The engine that this process uses. The environment is read once, at the first call.
pub fn current() -> Result<&'static dyn Engine> {
    static CURRENT: LazyLock<Result<Box<dyn Engine>>> = LazyLock::new(|| {
        // Read under either engine, so that a misspelt setting is never passed over.
        let settings = Settings::from_environment()?;
        match env::var_os("ANONCREDS_ENGINE").unwrap_or_default().to_str() {
            Some("" | "fast") => Ok(Box::new(Fast::new(settings))),
            Some("reference") => Ok(Box::new(Reference)),
            _ => Err(Code::InvalidArgument.because("ANONCREDS_ENGINE must be \"fast\" or \"reference\"")),
        }
    });
    CURRENT.as_deref().map_err(Clone::clone)
}

/// Claims that no credential meets: membership of an empty accumulator, and a strict bound at the end of the
/// 32-bit range. Every engine refuses them outright, so no verdict rests on how it treats such an edge.
fn is_unprovable(proof: &Proof, statements: &[Statement]) -> bool {
    let mut accumulators = statements.iter().filter_map(|statement| statement.revocation);
    let mut predicates = proof.proofs.iter().flat_map(|sub_proof| sub_proof.predicates());
    accumulators.any(|(_, accumulator)| accumulator.is_identity())
        || predicates.any(|predicate| i32::try_from(predicate.inclusive_bound()).is_err())
}
