//! The zero-knowledge proof inside a presentation.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::keys::LINK_SECRET;
use super::{G1, G2, Number, Scalar, Spelled};

#[derive(Clone, Serialize, Deserialize)]
pub struct Proof {
    pub proofs: Vec<SubProof>,
    pub aggregated_proof: AggregatedProof,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct AggregatedProof {
    pub c_hash: Number,
    pub c_list: Vec<Vec<u8>>,
}

/// The part of a proof that speaks of one credential.
#[derive(Clone, Serialize, Deserialize)]
pub struct SubProof {
    pub primary_proof: PrimaryProof,
    pub non_revoc_proof: Option<NonRevocationProof>,
}

impl SubProof {
    pub fn revealed(&self) -> &BTreeMap<String, Number> {
        &self.primary_proof.eq_proof.revealed_attrs
    }

    pub fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.primary_proof.ge_proofs.iter().map(|proof| &proof.predicate)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PrimaryProof {
    pub eq_proof: EqualityProof,
    pub ge_proofs: Vec<PredicateProof>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "StoredEqualityProof")]
pub struct EqualityProof {
    pub revealed_attrs: BTreeMap<String, Number>,
    pub a_prime: Number,
    pub e: Number,
    pub v: Number,
    pub m: BTreeMap<String, Number>,
    pub m2: Number,
}

/// The oldest Indy proofs hold the link secret's response apart, as `m1`.
#[derive(Deserialize)]
struct StoredEqualityProof {
    revealed_attrs: BTreeMap<String, Number>,
    a_prime: Number,
    e: Number,
    v: Number,
    m: BTreeMap<String, Number>,
    m1: Option<Number>,
    m2: Number,
}

impl From<StoredEqualityProof> for EqualityProof {
    fn from(
        StoredEqualityProof { revealed_attrs, a_prime, e, v, mut m, m1, m2 }: StoredEqualityProof,
    ) -> Self {
        m.extend(m1.filter(|response| !response.fits(0)).map(|response| (LINK_SECRET.into(), response)));
        Self { revealed_attrs, a_prime, e, v, m, m2 }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PredicateProof {
    pub u: Squares,
    pub r: SquaresAndDelta,
    pub mj: Number,
    pub alpha: Number,
    pub t: SquaresAndDelta,
    pub predicate: Predicate,
}

/// A number for each of the four squares that sum to the distance between value and bound.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Squares {
    #[serde(rename = "0")]
    first: Number,
    #[serde(rename = "1")]
    second: Number,
    #[serde(rename = "2")]
    third: Number,
    #[serde(rename = "3")]
    fourth: Number,
}

impl Squares {
    pub fn all(&self) -> [&Number; 4] {
        [&self.first, &self.second, &self.third, &self.fourth]
    }
}

impl From<[Number; 4]> for Squares {
    fn from([first, second, third, fourth]: [Number; 4]) -> Self {
        Self { first, second, third, fourth }
    }
}

/// The same, and one for the distance itself.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SquaresAndDelta {
    #[serde(rename = "0")]
    first: Number,
    #[serde(rename = "1")]
    second: Number,
    #[serde(rename = "2")]
    third: Number,
    #[serde(rename = "3")]
    fourth: Number,
    #[serde(rename = "DELTA")]
    pub delta: Number,
}

impl SquaresAndDelta {
    /// The four squares' numbers, then the distance's.
    pub fn all(&self) -> [&Number; 5] {
        [&self.first, &self.second, &self.third, &self.fourth, &self.delta]
    }
}

impl From<[Number; 5]> for SquaresAndDelta {
    fn from([first, second, third, fourth, delta]: [Number; 5]) -> Self {
        Self { first, second, third, fourth, delta }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Predicate {
    pub attr_name: String,
    pub p_type: Operator,
    pub value: i32,
}

impl Predicate {
    /// The bound as `>=` or `<=` would state it.
    pub fn inclusive_bound(&self) -> i64 {
        let step = match self.p_type {
            Operator::GT => 1,
            Operator::LT => -1,
            Operator::GE | Operator::LE => 0,
        };
        i64::from(self.value) + step
    }

    /// How far a value is inside the bound; negative if it is outside.
    pub fn distance(&self, value: i32) -> i64 {
        let above = i64::from(value) - self.inclusive_bound();
        if self.p_type.is_less() { -above } else { above }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Operator {
    GE,
    LE,
    GT,
    LT,
}

impl Operator {
    pub fn is_less(self) -> bool {
        matches!(self, Self::LE | Self::LT)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct NonRevocationProof {
    pub x_list: NonRevocationResponses,
    pub c_list: NonRevocationCommitments,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct NonRevocationResponses {
    pub rho: Spelled<Scalar>,
    pub r: Spelled<Scalar>,
    pub r_prime: Spelled<Scalar>,
    pub r_prime_prime: Spelled<Scalar>,
    pub r_prime_prime_prime: Spelled<Scalar>,
    pub o: Spelled<Scalar>,
    pub o_prime: Spelled<Scalar>,
    pub m: Spelled<Scalar>,
    pub m_prime: Spelled<Scalar>,
    pub t: Spelled<Scalar>,
    pub t_prime: Spelled<Scalar>,
    /// Only in the old form, which is not tied to the primary proof.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub m2: Option<Spelled<Scalar>>,
    pub s: Spelled<Scalar>,
    pub c: Spelled<Scalar>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct NonRevocationCommitments {
    pub e: Spelled<G1>,
    pub d: Spelled<G1>,
    pub a: Spelled<G1>,
    pub g: Spelled<G1>,
    pub w: Spelled<G2>,
    pub s: Spelled<G2>,
    pub u: Spelled<G2>,
}

impl NonRevocationCommitments {
    pub fn in_g1(&self) -> [&G1; 4] {
        [&self.e, &self.d, &self.a, &self.g]
    }

    pub fn in_g2(&self) -> [&G2; 3] {
        [&self.w, &self.s, &self.u]
    }
}
