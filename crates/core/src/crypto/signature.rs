//! What passes between issuer and holder.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{G1, G2, Number, Scalar, Spelled};

#[derive(Clone, Serialize, Deserialize)]
pub struct BlindedSecrets {
    pub u: Number,
    pub ur: Option<Spelled<G1>>,
    pub hidden_attributes: BTreeSet<String>,
    pub committed_attributes: BTreeMap<String, Number>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct BlindedSecretsProof {
    pub c: Number,
    pub v_dash_cap: Number,
    pub m_caps: BTreeMap<String, Number>,
    pub r_caps: BTreeMap<String, Number>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct BlindingFactors {
    pub v_prime: Number,
    pub vr_prime: Option<Spelled<Scalar>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Signature {
    pub p_credential: PrimarySignature,
    pub r_credential: Option<RevocationSignature>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PrimarySignature {
    pub m_2: Number,
    pub a: Number,
    pub e: Number,
    pub v: Number,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RevocationSignature {
    pub sigma: Spelled<G1>,
    pub c: Spelled<Scalar>,
    pub vr_prime_prime: Spelled<Scalar>,
    pub witness_signature: WitnessSignature,
    pub g_i: Spelled<G1>,
    pub i: u32,
    pub m2: Spelled<Scalar>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct WitnessSignature {
    pub sigma_i: Spelled<G2>,
    pub u_i: Spelled<G2>,
    pub g_i: Spelled<G1>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SignatureProof {
    pub se: Number,
    pub c: Number,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Accumulator {
    pub accum: Spelled<G2>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Witness {
    pub omega: Spelled<G2>,
}
