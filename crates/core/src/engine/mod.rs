//! The arithmetic whose result can be checked: verification, tails, witnesses and key generation.
//!
//! An engine only calculates. Callers have checked sizes, units, subgroups and ids before they come here.

mod reference;

use std::collections::BTreeSet;

use crate::crypto::{
    AccumulatorKey, AccumulatorPrivateKey, G1, G2, KeyCorrectnessProof, Number, PrivateKey, Proof, PublicKey,
    RevocationKey,
};
use crate::revocation::TailsReader;
use crate::{Control, Result};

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

/// One implementation of the arithmetic.
pub trait Engine: Sync {
    /// Makes an issuer's keys for these normalised names and the link secret.
    fn generate_keys(
        &self,
        attributes: &BTreeSet<String>,
        revocable: bool,
        control: &Control,
    ) -> Result<(PublicKey, PrivateKey, KeyCorrectnessProof)>;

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

    /// Whether the proof's challenge is the hash of what its responses give. A non-revocation proof that has an
    /// `m2` of its own is checked in the old way; the caller has decided to allow that.
    fn verify(&self, proof: &Proof, statements: &[Statement], nonce: &Number) -> Result<bool>;
}

/// The engine that this process uses.
pub fn current() -> Result<&'static dyn Engine> {
    Ok(&reference::Reference)
}
