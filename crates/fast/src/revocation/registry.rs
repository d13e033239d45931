//! A registry's key and accumulator, which the issuer computes from γ.

use anoncreds_clsignatures::Accumulator;
use ark_ec::CurveGroup;
use ark_ff::{AdditiveGroup, Field};
use serde::Deserialize;
use serde::de::value::{Error as ValueError, StrDeserializer};
use zeroize::Zeroizing;

use super::Key;
use crate::curve::pairing::{lines, pairing_product};
use crate::curve::params::Fr;
use crate::curve::{G2, Gt, Scalar};
use crate::keys::random_scalar;
use crate::{Error, Result};

/// A new secret γ, and the public z = e(g, g′)^(γ^(capacity + 1)).
pub fn new_registry_key(key: &Key, capacity: u32) -> Result<(Zeroizing<Scalar>, Gt)> {
    let gamma = random_scalar()?;
    let secret_tail = multiply_by_secret(&key.g_dash, Scalar(gamma.0.pow([u64::from(capacity) + 1])))?;
    let z = pairing_product([(key.g.0.into(), &lines(&secret_tail))]).ok_or(Error::Failed("a pairing"))?;
    Ok((gamma, Gt(z)))
}

/// An accumulator with some indexes added and others taken out. Each is from 1 to `capacity`, and they are
/// cheapest in descending order.
pub fn accumulate(
    g_dash: &G2,
    gamma: &Scalar,
    capacity: u32,
    start: &G2,
    added: impl IntoIterator<Item = u32>,
    removed: impl IntoIterator<Item = u32>,
) -> Result<G2> {
    let exponent = sum_of_powers(gamma, capacity, added)? - sum_of_powers(gamma, capacity, removed)?;
    Ok(G2((start.0 + multiply_by_secret(g_dash, Scalar(exponent))?.0).into_affine()))
}

fn sum_of_powers(gamma: &Scalar, capacity: u32, indexes: impl IntoIterator<Item = u32>) -> Result<Fr> {
    let (mut sum, mut power, mut at) = (Fr::ZERO, Zeroizing::new(Fr::ONE), 0);
    for index in indexes {
        if !(1..=capacity).contains(&index) {
            return Err(Error::Failed("accumulating an index outside the registry"));
        }
        let tail = u64::from(capacity - index) + 1;
        *power = match tail.checked_sub(at) {
            Some(1) => *power * gamma.0,
            Some(step) => *power * gamma.0.pow([step]),
            None => gamma.0.pow([tail]),
        };
        at = tail;
        sum += *power;
    }
    Ok(sum)
}

/// Issuers do this at every revocation, so it uses the reference crate's multiplication: arkworks' branches on
/// each bit of the scalar.
fn multiply_by_secret(point: &G2, scalar: Scalar) -> Result<G2> {
    let text = Zeroizing::new(Zeroizing::new(scalar).to_text());
    let multiply = || {
        // The crate does not export its scalar type, but inference finds it.
        let scalar = Deserialize::deserialize(StrDeserializer::<ValueError>::new(&text)).ok()?;
        let product = Accumulator::from_bytes(&point.to_bytes()).ok()?.as_ref().mul(&scalar).ok()?;
        G2::from_bytes(&product.to_bytes().ok()?)
    };
    multiply().ok_or(Error::Failed("a multiplication in the reference crate"))
}
