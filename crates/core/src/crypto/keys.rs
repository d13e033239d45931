//! An issuer's keys.

use std::collections::BTreeMap;

use anoncreds_clsignatures as cl;
use serde::{Deserialize, Serialize};

use super::{G1, G2, Gt, Number, Scalar, Spelled, passes_once, to_reference};
use crate::Result;

/// The hidden attribute that holds the link secret.
pub const LINK_SECRET: &str = "master_secret";

/// Some deployed issuers draw primes of a few bits under 1024, so their moduli fall a little short of 2048.
const SHORTEST_MODULUS_BITS: i32 = 2032;

#[derive(Clone, Serialize, Deserialize)]
pub struct PublicKey {
    pub primary: PrimaryKey,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revocation: Option<RevocationKey>,
}

impl PublicKey {
    pub fn to_reference(&self) -> Result<cl::CredentialPublicKey> {
        let revocation: Option<cl::CredentialRevocationPublicKey> = to_reference(&self.revocation)?;
        Ok(cl::CredentialPublicKey::build_from_parts(&to_reference(&self.primary)?, revocation.as_ref())?)
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "StoredPrimaryKey")]
pub struct PrimaryKey {
    pub n: Number,
    pub s: Number,
    pub r: BTreeMap<String, Number>,
    pub rctxt: Number,
    pub z: Number,
}

impl PrimaryKey {
    /// The normalised names of the attributes that the key signs, without the link secret.
    pub fn attributes(&self) -> impl Iterator<Item = &str> {
        self.r.keys().map(String::as_str).filter(|name| *name != LINK_SECRET)
    }

    /// Whether the key signs an attribute of this normalised name.
    pub fn has_attribute(&self, name: &str) -> bool {
        name != LINK_SECRET && self.r.contains_key(name)
    }

    pub fn bases(&self) -> impl Iterator<Item = &Number> {
        [&self.s, &self.z, &self.rctxt].into_iter().chain(self.r.values())
    }

    /// The modulus and the bases as bytes, for remembering checks.
    pub(crate) fn content(&self) -> impl Iterator<Item = Vec<u8>> {
        std::iter::once(&self.n).chain(self.bases()).map(|number| number.to_vec())
    }

    /// Whether the modulus is odd and of full length, and the bases are distinct units other than 1.
    pub fn is_well_formed(&self) -> bool {
        let positive = !self.n.is_negative() && self.bases().all(|base| !base.is_negative());
        positive
            && passes_once("primary key", self.content(), || {
                let distinct: std::collections::BTreeSet<_> = self.bases().collect();
                self.n.num_bits() >= SHORTEST_MODULUS_BITS
                    && self.n.is_bit_set(0)
                    && distinct.len() == self.bases().count()
                    && self.bases().all(|base| !base.fits(1))
                    && self.n.has_units(self.bases())
            })
    }
}

/// The oldest Indy keys hold the link secret's base apart, as `rms`.
#[derive(Deserialize)]
struct StoredPrimaryKey {
    n: Number,
    s: Number,
    r: BTreeMap<String, Number>,
    rctxt: Number,
    z: Number,
    rms: Option<Number>,
}

impl From<StoredPrimaryKey> for PrimaryKey {
    fn from(StoredPrimaryKey { n, s, mut r, rctxt, z, rms }: StoredPrimaryKey) -> Self {
        r.extend(rms.filter(|base| !base.fits(0)).map(|base| (LINK_SECRET.into(), base)));
        Self { n, s, r, rctxt, z }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RevocationKey {
    pub g: Spelled<G1>,
    pub g_dash: Spelled<G2>,
    pub h: Spelled<G1>,
    pub h0: Spelled<G1>,
    pub h1: Spelled<G1>,
    pub h2: Spelled<G1>,
    pub htilde: Spelled<G1>,
    pub h_cap: Spelled<G2>,
    pub u: Spelled<G2>,
    pub pk: Spelled<G1>,
    pub y: Spelled<G2>,
}

impl RevocationKey {
    /// Whether every point generates its group. G1 has prime order, so being on the curve suffices there.
    pub fn is_well_formed(&self) -> bool {
        let in_g1 = [&self.g, &self.h, &self.h0, &self.h1, &self.h2, &self.htilde, &self.pk];
        let in_g2 = [&self.g_dash, &self.h_cap, &self.u, &self.y];
        in_g1.iter().all(|point| !point.is_identity())
            && in_g2.iter().all(|point| !point.is_identity() && is_published_point_in_subgroup(point))
    }
}

/// The subgroup check for points that many proofs share: keys and accumulators.
pub(crate) fn is_published_point_in_subgroup(point: &G2) -> bool {
    passes_once("G2", [point.to_bytes()], || point.in_subgroup())
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PrivateKey {
    pub p_key: PrimaryPrivateKey,
    pub r_key: Option<RevocationPrivateKey>,
}

/// The modulus is `(2p + 1)(2q + 1)`.
#[derive(Clone, Serialize, Deserialize)]
pub struct PrimaryPrivateKey {
    pub p: Number,
    pub q: Number,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RevocationPrivateKey {
    pub x: Spelled<Scalar>,
    pub sk: Spelled<Scalar>,
}

/// Shows that `z` and each `r` are powers of `s`.
#[derive(Clone, Serialize, Deserialize)]
pub struct KeyCorrectnessProof {
    pub c: Number,
    pub xz_cap: Number,
    pub xr_cap: Vec<(String, Number)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct AccumulatorKey {
    pub z: Spelled<Gt>,
}

impl AccumulatorKey {
    pub fn is_well_formed(&self) -> bool {
        !self.z.is_identity() && passes_once("Gt", [self.z.to_bytes()], || self.z.in_subgroup())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct AccumulatorPrivateKey {
    pub gamma: Spelled<Scalar>,
}
