//! What a holder can tell about an issuer's key. That its modulus is a product of safe primes cannot be proven.

use std::sync::LazyLock;

use openssl::bn::{BigNum, BigNumContext};

use crate::Result;
use crate::crypto::{Number, PrimaryKey, passes_once};
use crate::error::ensure;
use crate::objects::CredentialDefinition;

/// The protocol blinds with 2128 bits, which hides nothing under a much longer modulus.
const LONGEST_MODULUS_BITS: i32 = 2050;
const SMALL_FACTOR_BOUND: usize = 1 << 14;

/// Fails on a key that is plainly weak.
pub fn check(definition: &CredentialDefinition) -> Result<()> {
    let key = &definition.value.primary;
    ensure!(
        key.is_well_formed(),
        WeakKey,
        "The issuer's key has a short or even modulus, or a degenerate base"
    );
    ensure!(
        key.n.fits(LONGEST_MODULUS_BITS),
        WeakKey,
        "The issuer's modulus is too long for the protocol's blinding"
    );
    let mut flaw = Ok(None);
    passes_once("key strength", key.content(), || {
        flaw = find_flaw(key);
        flaw == Ok(None)
    });
    if let Some(flaw) = flaw? {
        return Err(crate::Code::WeakKey.because(format!("The issuer's key is weak: {flaw}")));
    }
    definition.value.revocation.as_ref().map_or(Ok(()), |_| definition.revocation_key().map(drop))
}

fn find_flaw(key: &PrimaryKey) -> Result<Option<&'static str>> {
    let (n, context) = (&key.n, &mut BigNumContext::new()?);
    for &prime in SMALL_PRIMES.iter() {
        if n.mod_word(prime)? == 0 {
            return Ok(Some("its modulus has a small factor"));
        }
    }
    // 2^n - 2 shares a factor with any power of a prime, the prime itself included.
    let mut power = BigNum::new()?;
    power.mod_exp(&*BigNum::from_u32(2)?, n, n, context)?;
    power.sub_word(2)?;
    if !n.has_units([&power.into()]) {
        return Ok(Some("its modulus is a prime or a power of one"));
    }
    // A base that is 1 or -1 modulo either factor hides nothing there.
    let mut squares_less_one: Vec<Number> = Vec::new();
    for base in key.bases() {
        let mut square = BigNum::new()?;
        square.mod_sqr(base, n, context)?;
        square.sub_word(1)?;
        squares_less_one.push(square.into());
    }
    Ok((!n.has_units(&squares_less_one)).then_some("it has a degenerate base"))
}

static SMALL_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let mut composite = vec![false; SMALL_FACTOR_BOUND];
    let mut primes = Vec::new();
    for candidate in 2..SMALL_FACTOR_BOUND {
        if !composite[candidate] {
            primes.push(candidate as u32);
            (candidate..SMALL_FACTOR_BOUND)
                .step_by(candidate)
                .for_each(|multiple| composite[multiple] = true);
        }
    }
    primes
});
