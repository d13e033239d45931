//! The revocation part of a signature, and its equations.

use super::{in_g1, in_g2, lines, scalar};
use crate::curve::{G1, G2, Gt, Lines, Scalar, SecretG1, SecretG2, SecretScalar, secret_pairing};
use crate::marks::declassified;
use crate::revocation::Key;

/// The signature as it is sent and stored.
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct SignatureParts {
    pub sigma: G1,
    pub c: Scalar,
    /// s″ from the issuer, and s = s′ + s″ once it is unblinded.
    pub s: Scalar,
    pub m2: Scalar,
    pub g_i: G1,
    pub sigma_i: G2,
    pub u_i: G2,
}

/// The same, for working with. Its points of G2 are in the subgroup.
pub struct Signature {
    pub(super) sigma: SecretG1,
    pub(super) c: SecretScalar,
    pub(super) s: SecretScalar,
    pub(super) m2: SecretScalar,
    pub(super) g_i: SecretG1,
    pub(super) sigma_i: SecretG2,
    pub(super) u_i: SecretG2,
}

impl From<&SignatureParts> for Signature {
    fn from(parts: &SignatureParts) -> Self {
        Self {
            sigma: in_g1(&parts.sigma),
            c: scalar(&parts.c),
            s: scalar(&parts.s),
            m2: scalar(&parts.m2),
            g_i: in_g1(&parts.g_i),
            sigma_i: in_g2(&parts.sigma_i),
            u_i: in_g2(&parts.u_i),
        }
    }
}

impl Signature {
    /// With s = s′ + s″.
    pub fn unblinded(mut self, s_prime: &Scalar) -> Self {
        self.s = &self.s + &scalar(s_prime);
        self
    }

    /// s, for the wallet to store.
    pub fn reveal_s(&self) -> Scalar {
        declassified(self.s.reveal())
    }

    /// Whether an unblinded signature meets the equations of σ, σᵢ and uᵢ.
    pub fn holds(&self, key: &Key) -> bool {
        self.holds_with(key, &G1::identity())
    }

    /// The same for a signature that still lacks the holder's `ur` = s′·h₂.
    pub(super) fn holds_with(&self, key: &Key, ur: &G1) -> bool {
        let Self { sigma, c, s, m2, g_i, sigma_i, u_i } = self;
        let [g, h0, h1, h2, pk, ur] = [&key.g, &key.h0, &key.h1, &key.h2, &key.pk, ur].map(SecretG1::from);

        let (minus_g, pk_g_i) = (-&g, &pk + g_i);
        let rest = &(&SecretG1::sum(&[(&h1, m2), (&h2, s), (&-sigma, c)]) + &h0) + &(&ur + g_i);

        // e(σ, y + c·ĥ) = e(h₀ + m₂·h₁ + s·h₂ + gᵢ, ĥ)
        is_one((&-sigma, &lines(&key.y)), (&rest, &lines(&key.h_cap)))
            // e(pk + gᵢ, σᵢ) = e(g, g′)
            && is_one((&pk_g_i, &Lines::of(sigma_i)), (&minus_g, &lines(&key.g_dash)))
            // e(gᵢ, u) = e(g, uᵢ)
            && is_one((g_i, &lines(&key.u)), (&minus_g, &Lines::of(u_i)))
    }

    pub(super) fn reveal(&self) -> SignatureParts {
        declassified(SignatureParts {
            sigma: self.sigma.reveal(),
            c: self.c.reveal(),
            s: self.s.reveal(),
            m2: self.m2.reveal(),
            g_i: self.g_i.reveal(),
            sigma_i: self.sigma_i.reveal(),
            u_i: self.u_i.reveal(),
        })
    }
}

/// Whether e(gᵢ, accumulator) / e(g, witness) = z. Both points of G2 are in the subgroup.
pub fn witness_holds(g: &G1, g_i: &G1, z: &Gt, accumulator: &G2, witness: &G2) -> bool {
    let minus_g = -&SecretG1::from(g);
    pairs_to((&in_g1(g_i), &lines(accumulator)), (&minus_g, &Lines::of(&in_g2(witness))), z)
}

fn is_one(first: (&SecretG1, &Lines), second: (&SecretG1, &Lines)) -> bool {
    pairs_to(first, second, &Gt::identity())
}

/// Only the verdict is made known: a product that is not the expected one depends on the secrets.
fn pairs_to(first: (&SecretG1, &Lines), second: (&SecretG1, &Lines), expected: &Gt) -> bool {
    declassified(secret_pairing(&[first, second]).equals(expected)) != 0
}
