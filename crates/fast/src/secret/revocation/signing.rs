//! Issuing the revocation part of a signature.

use super::{Signature, SignatureParts, random_scalar, scalar};
use crate::curve::{G1, G2, Scalar, SecretG1, SecretG2, SecretScalar};
use crate::marks::{concealed, declassified};
use crate::revocation::Key;
use crate::secret::{Randomness, Secret};
use crate::{Error, Result};

/// The holder's `ur` = s′·h₂, and the s′ that it keeps.
pub fn blind(randomness: &dyn Randomness, key: &Key) -> Result<(G1, Scalar)> {
    let s_prime = random_scalar(randomness)?;
    Ok(declassified(((&SecretG1::from(&key.h2) * &s_prime).reveal(), s_prime.reveal())))
}

/// What to sign.
pub struct Signing<'a> {
    /// The issuer's key.
    pub key: &'a Key,
    /// The logarithm of the key's y.
    pub x: &'a Scalar,
    /// The logarithm of the key's pk.
    pub sk: &'a Scalar,
    /// The registry's private key.
    pub gamma: &'a Scalar,
    /// The registry's size, L.
    pub capacity: u32,
    /// The credential's index i, from 1 to L.
    pub index: u32,
    /// The registry's current accumulator.
    pub accumulator: &'a G2,
    /// Whether that accumulator holds the index already.
    pub is_accumulated: bool,
    /// From the holder's request.
    pub ur: &'a G1,
    /// The primary signature's m₂.
    pub m2: &'a Secret,
}

/// A signature with its first witness.
pub struct Issued {
    /// The signature.
    pub signature: SignatureParts,
    /// An accumulator that holds the index.
    pub accumulator: G2,
    /// The witness that it does.
    pub witness: G2,
}

/// Signs, and checks the signature against the public key. `None` if x or sk is another key's.
pub fn sign(randomness: &dyn Randomness, signing: &Signing) -> Result<Option<Issued>> {
    let Signing { key, capacity, index, accumulator, is_accumulated, ur, .. } = *signing;
    if !(1..=capacity).contains(&index) {
        return Err(Error::Failed("signing an index outside the registry"));
    }
    let [x, sk, gamma] = [signing.x, signing.sk, signing.gamma].map(scalar);
    let [g, h0, h1, h2] = [&key.g, &key.h0, &key.h1, &key.h2].map(SecretG1::from);
    let [g_dash, u, accumulator] = [&key.g_dash, &key.u, accumulator].map(SecretG2::from);
    let (c, s) = (random_scalar(randomness)?, random_scalar(randomness)?);
    let m2 = SecretScalar::from_words(signing.m2.words());
    let gamma_i = gamma.pow(concealed(index.into()));

    // gᵢ = γ^i·g and σ = (h₀ + m₂·h₁ + ur + gᵢ + s″·h₂) / (x + c)
    let g_i = &g * &gamma_i;
    let signed = &(&SecretG1::sum(&[(&h1, &m2), (&h2, &s)]) + &h0) + &(&SecretG1::from(ur) + &g_i);
    let sigma = &signed * &(&x + &c).invert();
    // σᵢ = g′ / (sk + γ^i) and uᵢ = γ^i·u
    let (sigma_i, u_i) = (&g_dash * &(&sk + &gamma_i).invert(), &u * &gamma_i);
    let signature = Signature { sigma, c, s, m2, g_i, sigma_i, u_i };
    if !signature.holds_with(key, ur) {
        let (y, pk) = declassified(((&SecretG2::from(&key.h_cap) * &x).reveal(), (&g * &sk).reveal()));
        let is_own_key = y == key.y && pk == key.pk;
        return if is_own_key {
            Err(Error::Failed("the check of a new revocation signature"))
        } else {
            Ok(None)
        };
    }

    // The index adds γ^(L + 1 − i)·g′ to the accumulator, and its witness is γ^i times all the rest.
    let own_tail = &g_dash * &gamma.pow(concealed(u64::from(capacity - index) + 1));
    let (with, without) = if is_accumulated {
        (accumulator.clone(), &accumulator - &own_tail)
    } else {
        (&accumulator + &own_tail, accumulator)
    };
    let (accumulator, witness) = declassified((with.reveal(), (&without * &gamma_i).reveal()));
    Ok(Some(Issued { signature: signature.reveal(), accumulator, witness }))
}
