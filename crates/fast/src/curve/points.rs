//! Points of the curve (G1) and of its twist (G2).

use ark_ec::AffineRepr;
use ark_ec::bn::BnConfig;
use ark_ec::short_weierstrass::{Affine, Projective, SWCurveConfig};
use ark_ff::{AdditiveGroup, Field, One, Zero};

use super::encoding::{read_bytes, read_text, write_bytes, write_text};
use super::field::Masked;
use super::params::{Config, Fq2, G1Config, G2Config, X};

const UNCOMPRESSED: u8 = 4;

/// A point of the curve. Its order is prime, so every point is in the subgroup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct G1(pub(crate) Affine<G1Config>);

impl G1 {
    /// The length of the binary form.
    pub const BYTES: usize = 128;

    /// The point at infinity.
    pub fn identity() -> Self {
        Self(Affine::identity())
    }

    /// Whether this is the point at infinity.
    pub fn is_identity(&self) -> bool {
        self.0.is_zero()
    }

    /// Reads the form used in JSON.
    pub fn from_text(text: &str) -> Option<Self> {
        let [x, y, z] = read_text(text)?;
        from_projective(x, y, z).map(Self)
    }

    /// Reads the binary form.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        if bytes.len() != Self::BYTES || bytes[0] != UNCOMPRESSED {
            return None;
        }
        let [x, y] = read_bytes(&bytes[1..])?;
        from_affine(x, y).map(Self)
    }

    /// The form used in JSON.
    pub fn to_text(&self) -> String {
        write_text(&coordinates(&self.0))
    }

    /// The binary form.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![0; Self::BYTES];
        bytes[0] = UNCOMPRESSED;
        write_bytes(&coordinates(&self.0)[..2], &mut bytes[1..]);
        bytes
    }
}

/// A point of the twist, which need not be [in the subgroup](G2::in_subgroup).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct G2(pub(crate) Affine<G2Config>);

impl G2 {
    /// The length of the binary form.
    pub const BYTES: usize = 128;

    /// The point at infinity.
    pub fn identity() -> Self {
        Self(Affine::identity())
    }

    /// Whether this is the point at infinity.
    pub fn is_identity(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether the point is in the subgroup of prime order, as the identity is.
    pub fn in_subgroup(&self) -> bool {
        // The kernel of (x + 1) + xψ + xψ² − 2xψ³ on this twist is exactly the subgroup: eprint 2022/348.
        let times_x = -self.0.mul_bigint([X]);
        let once = psi_projective(times_x);
        let twice = psi_projective(once);
        times_x + self.0 + once + twice == psi_projective(twice).double()
    }

    /// Reads the form used in JSON.
    pub fn from_text(text: &str) -> Option<Self> {
        let [x0, x1, y0, y1, z0, z1] = read_text(text)?;
        from_projective(Fq2::new(x0, x1), Fq2::new(y0, y1), Fq2::new(z0, z1)).map(Self)
    }

    /// Reads the binary form.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        if bytes.len() != Self::BYTES {
            return None;
        }
        let [x0, x1, y0, y1] = read_bytes(bytes)?;
        from_affine(Fq2::new(x0, x1), Fq2::new(y0, y1)).map(Self)
    }

    /// The form used in JSON.
    pub fn to_text(&self) -> String {
        let [x, y, z] = coordinates(&self.0);
        write_text(&[x.c0, x.c1, y.c0, y.c1, z.c0, z.c1])
    }

    /// The binary form.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.to_array().to_vec()
    }

    pub(crate) fn to_array(self) -> [u8; Self::BYTES] {
        let [x, y, _] = coordinates(&self.0);
        let mut bytes = [0; Self::BYTES];
        write_bytes(&[x.c0, x.c1, y.c0, y.c1], &mut bytes);
        bytes
    }
}

/// The Frobenius map carried over to the twist. On the subgroup it multiplies by p.
pub(super) fn psi(x: Fq2, y: Fq2) -> (Fq2, Fq2) {
    (x.frobenius_map(1) * Config::TWIST_MUL_BY_Q_X, y.frobenius_map(1) * Config::TWIST_MUL_BY_Q_Y)
}

fn psi_projective(point: Projective<G2Config>) -> Projective<G2Config> {
    let (x, y) = psi(point.x, point.y);
    Projective::new_unchecked(x, y, point.z.frobenius_map(1))
}

fn from_projective<C: SWCurveConfig>(x: C::BaseField, y: C::BaseField, z: C::BaseField) -> Option<Affine<C>> {
    if z.is_zero() {
        return x.is_zero().then(Affine::identity);
    }
    let scale = if z.is_one() { z } else { z.inverse()? };
    on_curve(x * scale, y * scale)
}

/// The reference writes a computed identity as x = 0 with whatever y was left. No point of either curve has x = 0.
fn from_affine<C: SWCurveConfig>(x: C::BaseField, y: C::BaseField) -> Option<Affine<C>> {
    if x.is_zero() { Some(Affine::identity()) } else { on_curve(x, y) }
}

fn on_curve<C: SWCurveConfig>(x: C::BaseField, y: C::BaseField) -> Option<Affine<C>> {
    (y.square() == x.square() * x + C::COEFF_B).then(|| Affine::new_unchecked(x, y))
}

/// (x, y, 1), or (0, 1, 0) for the identity, which arkworks holds as (0, 0). It does not branch.
pub(super) fn coordinates<C: SWCurveConfig<BaseField: Masked>>(point: &Affine<C>) -> [C::BaseField; 3] {
    let (mut y, mut z, is_identity) = (point.y, C::BaseField::ONE, point.y.zero_mask());
    y.replace_if(is_identity, &C::BaseField::ONE);
    z.replace_if(is_identity, &C::BaseField::ZERO);
    [point.x, y, z]
}
