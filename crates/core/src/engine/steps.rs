//! What goes into, and comes out of, the steps that handle secrets.

use std::collections::BTreeSet;

use super::Registry;
use crate::crypto::{
    AccumulatorKey, BlindedSecrets, BlindedSecretsProof, BlindingFactors, G2, Number, Predicate, PrivateKey,
    PublicKey, Signature, SignatureProof,
};
use crate::objects::Values;

/// A link secret, blinded for one issuer.
pub struct Blinded {
    /// What the issuer signs unseen.
    pub secrets: BlindedSecrets,
    /// Shows that the holder knows what is inside.
    pub proof: BlindedSecretsProof,
    /// What the holder keeps.
    pub factors: BlindingFactors,
}

/// One credential to sign.
pub struct Signing<'a> {
    /// The issuer's key.
    pub key: &'a PublicKey,
    /// Its private half.
    pub private: &'a PrivateKey,
    /// The holder's link secret, blinded. It hides nothing else, and its `u` is a unit.
    pub blinded: &'a BlindedSecrets,
    /// The request's proof.
    pub blinded_proof: &'a BlindedSecretsProof,
    /// The nonce that the request's proof answers.
    pub offer_nonce: &'a Number,
    /// The nonce that the signature's proof answers.
    pub request_nonce: &'a Number,
    /// One value for each of the key's attributes.
    pub values: &'a Values,
    /// The text that is hashed, with the index, to give `m2`.
    pub context: &'a str,
    /// The credential's place, if it can be revoked.
    pub place: Option<Place<'a>>,
}

/// A credential's place in a registry.
pub struct Place<'a> {
    /// The registry.
    pub registry: Registry<'a>,
    /// From 1 to the registry's size.
    pub index: u32,
    /// The registry's current accumulator.
    pub accumulator: &'a G2,
    /// Whether that accumulator holds the index already.
    pub is_accumulated: bool,
}

/// A signature as it leaves the issuer.
pub struct Signed {
    /// The signature, still blinded.
    pub signature: Signature,
    /// Shows that its A is a power of its Q.
    pub proof: SignatureProof,
    /// Present exactly when the credential has a place in a registry.
    pub membership: Option<Membership>,
}

/// An accumulator, and the witness that it holds a credential's index.
#[derive(Clone, Copy)]
pub struct Membership {
    /// The accumulator.
    pub accumulator: G2,
    /// The witness.
    pub witness: G2,
}

/// A signature with what it signs, except the link secret.
#[derive(Clone, Copy)]
pub struct Held<'a> {
    /// The issuer's key.
    pub key: &'a PublicKey,
    /// The signature.
    pub signature: &'a Signature,
    /// One value for each of the key's attributes.
    pub values: &'a Values,
}

/// A credential as it reaches the holder.
pub struct Received<'a> {
    /// The credential, still blinded.
    pub credential: Held<'a>,
    /// The signature's proof.
    pub proof: &'a SignatureProof,
    /// What the holder kept from its request.
    pub factors: &'a BlindingFactors,
    /// The request's nonce.
    pub nonce: &'a Number,
    /// Present exactly when the signature has a revocation part.
    pub revocation: Option<(&'a AccumulatorKey, Membership)>,
}

/// What one sub-proof shows of an accepted credential.
pub struct Showing<'a> {
    /// The credential.
    pub credential: Held<'a>,
    /// The normalised names of the attributes to reveal.
    pub revealed: BTreeSet<String>,
    /// Predicates that hidden attributes meet.
    pub predicates: BTreeSet<&'a Predicate>,
    /// Present if non-revocation is to be proven, which takes a signature with a revocation part.
    pub membership: Option<Membership>,
}
