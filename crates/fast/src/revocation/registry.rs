//! A registry's key and accumulator, which the issuer computes from γ.

use ark_ff::{AdditiveGroup, Field};
use zeroize::Zeroizing;

use super::Key;
use crate::curve::params::Fr;
use crate::curve::{G2, Gt, Lines, Scalar, SecretG1, SecretG2, SecretScalar, secret_pairing};
use crate::keys::random_scalar;
use crate::{Error, Result};

/// A new secret γ, and the public z = e(g, g′)^(γ^(capacity + 1)).
pub fn new_registry_key(key: &Key, capacity: u32) -> Result<(Zeroizing<Scalar>, Gt)> {
    let gamma = random_scalar()?;
    let secret_point = &SecretG1::from(&key.g) * &SecretScalar::from(&*gamma).pow(u64::from(capacity) + 1);
    Ok((gamma, secret_pairing(&[(&secret_point, &Lines::of(&(&key.g_dash).into()))])))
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
    let change = &SecretG2::from(g_dash) * &SecretScalar::from(&*Zeroizing::new(Scalar(exponent)));
    Ok((&SecretG2::from(start) + &change).reveal())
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
