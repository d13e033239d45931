//! The proof that a hidden attribute is on one side of a bound.

use std::array::from_fn;

use openssl::bn::BigNum;

use super::group::Group;
use super::mask::{Mask, into_array};
use super::squares::four_squares;
use super::table::Table;
use super::{Attribute, Randomness, Secret, sizes};
use crate::marks::verdict;
use crate::{Error, Result};

/// Each inequality raises S and Z this many times.
pub const PRODUCTS: usize = 11;

/// What an inequality claims.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// The attribute's position among the hidden ones.
    pub attribute: usize,
    /// The bound that the attribute may equal: 19 for `> 18`.
    pub inclusive: i32,
    /// Whether the attribute is at most the bound, rather than at least.
    pub is_upper: bool,
}

/// In each array of five, the last is Δ's.
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct InequalityProof {
    pub t: [BigNum; 5],
    pub u_hat: [BigNum; 4],
    pub r_hat: [BigNum; 5],
    pub alpha_hat: BigNum,
}

/// The proof before its challenge.
pub struct Inequality {
    /// T₀ to T₃, and TΔ.
    pub t: [BigNum; 5],
    /// T̃₀ to T̃₃, T̃Δ and Q.
    pub t_tilde: [BigNum; 6],
    u: [Secret; 4],
    r: [Secret; 5],
    u_tilde: [Mask; 4],
    r_tilde: [Mask; 5],
    alpha_tilde: Mask,
}

impl Inequality {
    /// `m_tilde` is the attribute's mask in the equality proof, which ties the two together.
    pub fn commit(
        group: &Group,
        [s, z]: [&Table; 2],
        randomness: &dyn Randomness,
        bound: Bound,
        m: &Attribute,
        m_tilde: &Mask,
    ) -> Result<Self> {
        let delta = distance(m, bound)?;
        let u = four_squares(&delta);
        if !verdict(sum_of_products(&u, &u).equals(&delta)) {
            return Err(Error::Failed("the search for four squares"));
        }
        let r: [Secret; 5] = into_array((0..5).map(|_| Secret::random(randomness, sizes::BLINDING)))?;
        let u_tilde: [Mask; 4] = Mask::random_array(randomness, sizes::U_TILDE)?;
        let r_tilde: [Mask; 5] = Mask::random_array(randomness, sizes::BLINDING_TILDE)?;
        let alpha_tilde = Mask::random(randomness, sizes::ALPHA_TILDE)?;
        let (u_masks, r_masks) =
            (u_tilde.each_ref().map(Mask::exponent), r_tilde.each_ref().map(Mask::exponent));

        // Tᵢ = Z^uᵢ · S^rᵢ and TΔ = Z^Δ · S^rΔ
        let t = group.commitments([z, s], from_fn(|i| [u.get(i).unwrap_or(&delta), &r[i]]))?;

        // T̃ᵢ = Z^ũᵢ · S^r̃ᵢ, and Q = S^α̃ · ∏ Tᵢ^ũᵢ = Z^(∑ uᵢũᵢ) · S^(α̃ + ∑ rᵢũᵢ), which needs no new tables
        let of_q =
            [&sum_of_products(&u, u_masks), &sum_of_products(&r, u_masks).plus(alpha_tilde.exponent())];
        let [t0, t1, t2, t3, q] =
            group.commitments([z, s], from_fn(|i| if i < 4 { [u_masks[i], r_masks[i]] } else { of_q }))?;

        // T̃Δ = Z^m̃ · S^(a·r̃Δ), where a is −1 for an upper bound
        let of_s = group.product(&[(s, r_masks[4])]);
        let of_s = if bound.is_upper { group.inverse(&of_s)? } else { of_s };
        let t_delta = group.reveal(&group.times(&group.product(&[(z, m_tilde.exponent())]), &of_s))?;

        let t_tilde = [t0, t1, t2, t3, t_delta, q];
        Ok(Self { t, t_tilde, u, r, u_tilde, r_tilde, alpha_tilde })
    }

    pub fn respond(self, c: &Secret) -> Result<InequalityProof> {
        let Self { t, u, r, u_tilde, r_tilde, alpha_tilde, .. } = self;
        Ok(InequalityProof {
            t,
            u_hat: respond_to_each(u_tilde, c, &u)?,
            r_hat: respond_to_each(r_tilde, c, &r)?,
            // α = rΔ − ∑ uᵢrᵢ
            alpha_hat: alpha_tilde.respond_to_difference(c, &r[4], &sum_of_products(&u, &r))?,
        })
    }
}

/// Δ: how far the attribute is inside the bound.
fn distance(m: &Attribute, bound: Bound) -> Result<Secret> {
    let mut limit = BigNum::from_u32(bound.inclusive.unsigned_abs())?;
    limit.set_negative(bound.inclusive < 0);
    let delta = Attribute::new(&limit).and_then(|limit| {
        let (greater, less) = if bound.is_upper { (&limit, m) } else { (m, &limit) };
        greater.shifted().minus(less.shifted(), sizes::DELTA)
    });
    delta.ok_or(Error::Failed("proving a predicate that the value does not meet"))
}

/// ∑ leftᵢ · rightᵢ, as far as the shorter goes.
fn sum_of_products<'a>(left: &[Secret], right: impl IntoIterator<Item = &'a Secret>) -> Secret {
    let products = left.iter().zip(right).map(|(left, right)| left.times(right));
    products.reduce(|sum, product| sum.plus(&product)).unwrap_or_else(|| Secret::from_words(&[], 1))
}

fn respond_to_each<const N: usize>(
    masks: [Mask; N],
    c: &Secret,
    secrets: &[Secret; N],
) -> Result<[BigNum; N]> {
    into_array(masks.into_iter().zip(secrets).map(|(mask, secret)| mask.respond(c, secret)))
}
