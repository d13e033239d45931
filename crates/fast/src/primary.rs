//! The primary proof's equations: the commitments that a verifier recomputes from the responses and hashes.

use openssl::bn::{BigNum, BigNumContext, BigNumRef};

use crate::Result;
use crate::powers::{Powers, Shape, Term};

/// A signature's e is 2^596 plus a short number.
const E_START_BITS: i32 = 596;
const CHALLENGE_BITS: usize = 256;
/// The squarings that A′, which is new in each proof, costs the equality proof.
const EQUALITY_CHAIN_BITS: usize = E_START_BITS as usize + CHALLENGE_BITS;

// S and Z also serve predicates, where the only new base is raised to the challenge.
pub(crate) const S: Shape = Shape { exponent_bits: 3061, chunk_bits: CHALLENGE_BITS };
const Z: Shape = Shape { exponent_bits: 594, chunk_bits: CHALLENGE_BITS };
const Z_INVERSE: Shape = Shape { exponent_bits: CHALLENGE_BITS, chunk_bits: CHALLENGE_BITS };
pub(crate) const R: Shape = Shape { exponent_bits: 594, chunk_bits: EQUALITY_CHAIN_BITS };
const R_CONTEXT: Shape = Shape { exponent_bits: 2433, chunk_bits: EQUALITY_CHAIN_BITS };

/// The parts of an issuer's key that every proof uses.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Key<'a> {
    pub n: &'a BigNumRef,
    pub s: &'a BigNumRef,
    pub z: &'a BigNumRef,
    pub rctxt: &'a BigNumRef,
}

/// The proof of knowing a signature.
#[derive(Debug)]
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Equality<'a> {
    pub a_prime: &'a BigNumRef,
    pub e: &'a BigNumRef,
    pub v: &'a BigNumRef,
    pub m2: &'a BigNumRef,
    /// Each hidden attribute's R and response.
    pub hidden: Vec<(&'a BigNumRef, &'a BigNumRef)>,
    /// Each revealed attribute's R and encoded value.
    pub revealed: Vec<(&'a BigNumRef, &'a BigNumRef)>,
}

/// The proof that an attribute is on one side of a bound.
#[derive(Debug)]
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct Inequality<'a> {
    pub u: [&'a BigNumRef; 4],
    pub r: [&'a BigNumRef; 4],
    pub t: [&'a BigNumRef; 4],
    pub r_delta: &'a BigNumRef,
    pub t_delta: &'a BigNumRef,
    pub mj: &'a BigNumRef,
    pub alpha: &'a BigNumRef,
    /// The bound that the attribute may equal: 19 for `> 18`.
    pub inclusive_bound: i32,
    /// Whether the attribute is at most the bound, rather than at least.
    pub is_upper_bound: bool,
}

/// The commitments of one credential's proof, in the order in which they are hashed: one for the equality proof
/// and six for each inequality. A′ must be a unit. `None` if the key, or a T, is too degenerate to work with.
pub fn commitments(
    powers: &Powers,
    key: Key<'_>,
    challenge: &BigNumRef,
    equality: &Equality<'_>,
    inequalities: &[Inequality<'_>],
) -> Result<Option<Vec<BigNum>>> {
    let mut products = vec![equality_terms(key, challenge, equality)?];
    for inequality in inequalities {
        products.extend(inequality_terms(key, challenge, inequality)?);
    }
    powers.products(key.n, &products)
}

/// T̂ = (Z / (A′^(2^596) · ∏ revealed R^m))^−c · A′^ê · ∏ hidden R^m̂ · S^v̂ · Rctxt^m̂₂
fn equality_terms<'a>(key: Key<'a>, c: &BigNumRef, proof: &Equality<'a>) -> Result<Vec<Term<'a>>> {
    let mut e_start = BigNum::new()?;
    e_start.lshift(c, E_START_BITS)?;
    let mut terms = vec![
        of_proof(proof.a_prime, sum(&e_start, proof.e)?),
        of_key(key.z, negated(c)?, Z_INVERSE),
        of_key(key.s, proof.v.to_owned()?, S),
        of_key(key.rctxt, proof.m2.to_owned()?, R_CONTEXT),
    ];
    for &(r, response) in &proof.hidden {
        terms.push(of_key(r, response.to_owned()?, R));
    }
    for &(r, value) in &proof.revealed {
        terms.push(of_key(r, product(value, c)?, R));
    }
    Ok(terms)
}

fn inequality_terms<'a>(key: Key<'a>, c: &BigNumRef, proof: &Inequality<'a>) -> Result<Vec<Vec<Term<'a>>>> {
    let mut products = Vec::with_capacity(6);

    // T̂ᵢ = Tᵢ^−c · Z^ûᵢ · S^r̂ᵢ
    for i in 0..4 {
        products.push(vec![
            of_proof(proof.t[i], negated(c)?),
            of_key(key.z, proof.u[i].to_owned()?, Z),
            of_key(key.s, proof.r[i].to_owned()?, S),
        ]);
    }

    // T̂Δ = (TΔ^a · Z^bound)^−c · Z^m̂ⱼ · S^(a·r̂Δ), where a is −1 for an upper bound. The reference then sets
    // the sign of r̂Δ instead of flipping it, and the verdicts must agree.
    let (mut t_exponent, mut s_exponent) = (negated(c)?, proof.r_delta.to_owned()?);
    if proof.is_upper_bound {
        t_exponent = c.to_owned()?;
        s_exponent.set_negative(true);
    }
    let mut negated_bound = BigNum::from_u32(proof.inclusive_bound.unsigned_abs())?;
    negated_bound.set_negative(proof.inclusive_bound > 0);
    products.push(vec![
        of_proof(proof.t_delta, t_exponent),
        of_key(key.z, sum(proof.mj, &*product(&negated_bound, c)?)?, Z),
        of_key(key.s, s_exponent, S),
    ]);

    // Q̂ = TΔ^−c · ∏ Tᵢ^ûᵢ · S^α̂
    let mut q = vec![of_proof(proof.t_delta, negated(c)?), of_key(key.s, proof.alpha.to_owned()?, S)];
    for i in 0..4 {
        q.push(of_proof(proof.t[i], proof.u[i].to_owned()?));
    }
    products.push(q);
    Ok(products)
}

pub(crate) fn of_key(base: &BigNumRef, exponent: BigNum, shape: Shape) -> Term<'_> {
    Term { base, exponent, shape: Some(shape) }
}

pub(crate) fn of_proof(base: &BigNumRef, exponent: BigNum) -> Term<'_> {
    Term { base, exponent, shape: None }
}

pub(crate) fn negated(value: &BigNumRef) -> Result<BigNum> {
    Ok(-value.to_owned()?)
}

fn sum(left: &BigNumRef, right: &BigNumRef) -> Result<BigNum> {
    let mut sum = BigNum::new()?;
    sum.checked_add(left, right)?;
    Ok(sum)
}

fn product(left: &BigNumRef, right: &BigNumRef) -> Result<BigNum> {
    let mut product = BigNum::new()?;
    product.checked_mul(left, right, &mut *BigNumContext::new()?)?;
    Ok(product)
}
