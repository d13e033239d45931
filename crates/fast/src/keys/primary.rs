//! The keys that sign attributes, and the proof that they are well made.

use openssl::bn::{BigNum, BigNumContext, BigNumContextRef, BigNumRef};
use openssl::sha::Sha256;

use super::primes::two_safe_primes;
use super::privacy::Logarithms;
use super::random::{random_below, secret, to_words};
use crate::kernel::Kernel;
use crate::work::check_cancelled;
use crate::{KernelChoice, Result, Watcher};

/// A public key, its private key and its correctness proof. It has no `Debug`, which would print the secrets.
#[allow(missing_docs, reason = "the fields are the specification's symbols")]
pub struct PrimaryKeys {
    /// (2p′ + 1)(2q′ + 1)
    pub n: BigNum,
    pub s: BigNum,
    pub rctxt: BigNum,
    pub z: ProvenBase,
    /// In the order in which the proof hashes them.
    pub r: Vec<ProvenBase>,
    /// The correctness proof's challenge.
    pub c: BigNum,
    /// Secret, and wiped when dropped.
    pub p_prime: BigNum,
    /// Secret, and wiped when dropped.
    pub q_prime: BigNum,
    /// What it takes to make the key's privacy proof.
    pub logarithms: Logarithms,
}

/// A power of S, with the response that shows it to be one.
#[derive(Debug)]
pub struct ProvenBase {
    /// S^x
    pub value: BigNum,
    /// c·x + x̃
    pub response: BigNum,
}

/// Makes keys with `attributes` bases R, which count the link secret's.
pub fn new_primary_keys(
    choice: KernelChoice,
    attributes: usize,
    watcher: &dyn Watcher,
) -> Result<PrimaryKeys> {
    keys_over(choice, two_safe_primes(choice, watcher)?, attributes, watcher)
}

/// The same for the modulus (2p′ + 1)(2q′ + 1), whose factors the caller knows to be safe primes.
pub fn primary_keys_for(
    halves: [&BigNumRef; 2],
    attributes: usize,
    watcher: &dyn Watcher,
) -> Result<PrimaryKeys> {
    let mut primes = [secret()?, secret()?];
    for (prime, half) in primes.iter_mut().zip(halves) {
        prime.lshift1(half)?;
        prime.add_word(1)?;
    }
    keys_over(KernelChoice::OpenSsl, primes, attributes, watcher)
}

fn keys_over(
    choice: KernelChoice,
    [p, q]: [BigNum; 2],
    attributes: usize,
    watcher: &dyn Watcher,
) -> Result<PrimaryKeys> {
    let scratch = &mut BigNumContext::new_secure()?;
    let (mut n, mut p_prime, mut q_prime, mut order) = (BigNum::new()?, secret()?, secret()?, secret()?);
    n.checked_mul(&p, &q, scratch)?;
    p_prime.rshift1(&p)?;
    q_prime.rshift1(&q)?;
    order.checked_mul(&p_prime, &q_prime, scratch)?;

    let s = generator_of_squares(&n, [&p, &q], scratch)?;
    let kernel = Kernel::for_public(choice, &n);
    let base = kernel.enter(&s)?;
    let mut random_power = || -> Result<Power> {
        check_cancelled(watcher)?;
        let exponent = random_below(&order, scratch)?;
        let value = kernel.leave(&kernel.power(&base, &to_words(&exponent), n.num_bits() as usize))?;
        Ok(Power { exponent, value })
    };
    let Power { exponent: rctxt_exponent, value: rctxt } = random_power()?;
    // Z comes first, then each R.
    let bases = (0..=attributes).map(|_| random_power()).collect::<Result<Vec<_>>>()?;
    let masks = (0..=attributes).map(|_| random_power()).collect::<Result<Vec<_>>>()?;

    let mut hasher = Sha256::new();
    bases.iter().chain(&masks).for_each(|power| hasher.update(&power.value.to_vec()));
    let c = BigNum::from_slice(&hasher.finish())?;
    let mut exponents = Vec::new();
    let respond = |(base, mask): (Power, Power)| {
        let (mut product, mut response) = (secret()?, BigNum::new()?);
        product.checked_mul(&c, &base.exponent, scratch)?;
        response.checked_add(&product, &mask.exponent)?;
        exponents.push(base.exponent);
        Ok(ProvenBase { value: base.value, response })
    };
    let mut r = bases.into_iter().zip(masks).map(respond).collect::<Result<Vec<_>>>()?;
    let z = r.remove(0);
    exponents.insert(1, rctxt_exponent);
    let logarithms = Logarithms { primes: [p, q], s: s.to_owned()?, exponents };
    watcher.report(1, 1);
    Ok(PrimaryKeys { n, s, rctxt, z, r, c, p_prime, q_prime, logarithms })
}

struct Power {
    exponent: BigNum,
    value: BigNum,
}

/// Modulo a safe prime the squares have prime order, so any square but 0 and 1 generates them.
fn generator_of_squares(
    n: &BigNumRef,
    factors: [&BigNumRef; 2],
    scratch: &mut BigNumContextRef,
) -> Result<BigNum> {
    loop {
        let (root, mut square) = (random_below(n, scratch)?, BigNum::new()?);
        square.mod_sqr(&root, n, scratch)?;
        let mut generates = true;
        for factor in factors {
            let mut remainder = secret()?;
            remainder.nnmod(&square, factor, scratch)?;
            generates &= remainder.num_bits() > 1;
        }
        if generates {
            return Ok(square);
        }
    }
}
