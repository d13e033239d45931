//! An issuer's keys, of the same form as the reference crate's but with a modulus of exactly 2048 bits.

mod exponent;
mod primary;
mod primes;
mod privacy;
mod random;
mod small_primes;

use ark_ec::short_weierstrass::{Affine, SWCurveConfig};
use ark_ec::{AffineRepr, CurveGroup};
use zeroize::Zeroizing;

pub use self::exponent::{is_prime_e, random_e};
pub use self::primary::{PrimaryKeys, ProvenBase, new_primary_keys, primary_keys_for};
pub use self::privacy::{Logarithms, Round};
pub(crate) use self::random::random_scalar;
use crate::curve::params::Fr;
use crate::curve::{G1, G2, Scalar};
use crate::{Result, revocation};

/// The revocation part of an issuer's keys.
#[derive(Debug)]
pub struct RevocationKeys {
    /// What is published.
    pub public: revocation::Key,
    /// The secret for which y = ĥ·x.
    pub x: Zeroizing<Scalar>,
    /// The secret for which pk = g·sk.
    pub sk: Zeroizing<Scalar>,
}

/// Makes the revocation part of an issuer's keys.
pub fn new_revocation_keys() -> Result<RevocationKeys> {
    let (x, sk) = (random_scalar()?, random_scalar()?);
    let (g, h_cap) = (random_point()?, random_point()?);
    let public = revocation::Key {
        g: G1(g),
        g_dash: G2(random_point()?),
        h: G1(random_point()?),
        h0: G1(random_point()?),
        h1: G1(random_point()?),
        h2: G1(random_point()?),
        htilde: G1(random_point()?),
        h_cap: G2(h_cap),
        u: G2(random_point()?),
        pk: G1((g * sk.0).into_affine()),
        y: G2((h_cap * x.0).into_affine()),
    };
    Ok(RevocationKeys { public, x, sk })
}

fn random_point<C: SWCurveConfig<ScalarField = Fr>>() -> Result<Affine<C>> {
    Ok((Affine::<C>::generator() * random_scalar()?.0).into_affine())
}
