//! The two proofs of issuance that hold no secret for whoever checks them: the key's and the request's.

use openssl::bn::{BigNum, BigNumRef};
use openssl::sha::Sha256;

use crate::powers::{Powers, Shape};
use crate::primary::{R, S, negated, of_key, of_proof};
use crate::secret::{Key, sizes};
use crate::{KernelChoice, Result, Settings};

/// Whether c = H(every base ‖ every base^−c · S^x̂). Each base comes with its response, Z first.
pub fn key_proof_holds(
    kernel: KernelChoice,
    (n, s): (&BigNumRef, &BigNumRef),
    c: &BigNumRef,
    bases: &[(&BigNumRef, &BigNumRef)],
) -> Result<bool> {
    let exponent_bits = bases.iter().map(|(_, x_hat)| x_hat.num_bits() as usize).max().unwrap_or(0);
    let shape = Shape { exponent_bits, chunk_bits: sizes::CHALLENGE };
    let mut products = Vec::new();
    for &(base, x_hat) in bases {
        products.push(vec![of_proof(base, negated(c)?), of_key(s, x_hat.to_owned()?, shape)]);
    }
    // A holder checks a key's proof once, and has no other use for this table of S.
    let powers = Powers::new(Settings { kernel, cache_bytes: 0 });
    let Some(commitments) = powers.products(n, &products)? else { return Ok(false) };
    is_hash(c, bases.iter().map(|&(base, _)| base).chain(commitments.iter().map(|number| &**number)))
}

/// A holder's proof that it knows v′ and m, where U = S^v′ · R^m.
#[derive(Debug)]
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct RequestProof<'a> {
    pub u: &'a BigNumRef,
    pub c: &'a BigNumRef,
    pub v_prime_hat: &'a BigNumRef,
    pub m_hat: &'a BigNumRef,
}

/// Whether c = H(U ‖ U^−c · S^v̂′ · R^m̂ ‖ nonce).
pub fn request_proof_holds(
    powers: &Powers,
    key: Key,
    proof: &RequestProof,
    nonce: &BigNumRef,
) -> Result<bool> {
    let terms = vec![
        of_proof(proof.u, negated(proof.c)?),
        of_key(key.s, proof.v_prime_hat.to_owned()?, S),
        of_key(key.r_link_secret, proof.m_hat.to_owned()?, R),
    ];
    let Some(u_hat) = powers.products(key.n, &[terms])? else { return Ok(false) };
    is_hash(proof.c, [proof.u, &u_hat[0], nonce])
}

fn is_hash<'a>(c: &BigNumRef, numbers: impl IntoIterator<Item = &'a BigNumRef>) -> Result<bool> {
    let mut hasher = Sha256::new();
    numbers.into_iter().for_each(|number| hasher.update(&number.to_vec()));
    Ok(BigNum::from_slice(&hasher.finish())? == *c)
}
