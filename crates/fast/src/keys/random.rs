//! Secret numbers, straight from the operating system's generator.

use ark_ff::{PrimeField, Zero};
use openssl::bn::{BigNum, BigNumContextRef, BigNumRef};
use rand::RngCore;
use rand::rngs::OsRng;
use zeroize::Zeroizing;

use crate::curve::Scalar;
use crate::curve::params::Fr;
use crate::kernel::words::{self, Words};
use crate::{Error, Result};

/// Reducing a number this much longer than the bound leaves a bias of at most 2^−128.
const EXTRA_BYTES: usize = 16;

/// A zero that OpenSSL wipes when it is freed, and treats in constant time where it can.
pub fn secret() -> Result<BigNum> {
    let mut number = BigNum::new_secure()?;
    number.set_const_time();
    Ok(number)
}

pub fn secret_from_bytes(bytes: &[u8]) -> Result<BigNum> {
    let mut number = secret()?;
    number.copy_from_slice(bytes)?;
    Ok(number)
}

pub fn to_words(number: &BigNumRef) -> Words {
    words::from_bytes(&Zeroizing::new(number.to_vec()))
}

pub fn random_bytes(length: usize) -> Result<Zeroizing<Vec<u8>>> {
    let mut bytes = Zeroizing::new(vec![0; length]);
    OsRng.try_fill_bytes(&mut bytes).map_err(|_| Error::Failed("the operating system's random generator"))?;
    Ok(bytes)
}

/// A number from 2 to `bound` − 1, for a large bound.
pub fn random_below(bound: &BigNumRef, scratch: &mut BigNumContextRef) -> Result<BigNum> {
    loop {
        let wide = secret_from_bytes(&random_bytes(bound.num_bytes() as usize + EXTRA_BYTES)?)?;
        let mut number = secret()?;
        number.nnmod(&wide, bound, scratch)?;
        if number.num_bits() > 1 {
            return Ok(number);
        }
    }
}

/// A scalar other than zero.
pub fn random_scalar() -> Result<Zeroizing<Scalar>> {
    loop {
        let scalar = Zeroizing::new(Scalar(Fr::from_le_bytes_mod_order(&random_bytes(32 + EXTRA_BYTES)?)));
        if !scalar.0.is_zero() {
            return Ok(scalar);
        }
    }
}
