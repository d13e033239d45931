//! Ed25519 keys as X25519 keys (RFC 7748, section 4.1), for key agreement and for vetting points.

use openssl::bn::{BigNum, BigNumContext};
use openssl::derive::Deriver;
use openssl::pkey::{Id, PKey, Public};
use openssl::sha::sha512;
use zeroize::Zeroizing;

use crate::{Error, Result};

/// The curve's d, which is -121665/121666.
const D: &str = "52036cee2b6ffe738cc740797779e89800700a4d4141d8ab75eb4dca135978a3";

/// Refuses what OpenSSL would take on trust: a point off the curve, or one of small order, for which
/// anyone can make signatures.
pub fn check_point(point: &[u8]) -> Result<()> {
    // Every X25519 scalar is a multiple of the cofactor, and OpenSSL refuses a result of zero.
    agree(&[1; 32], point).map(drop)
}

/// The X25519 secret shared between an Ed25519 seed and an Ed25519 point.
pub fn agree(seed: &[u8], point: &[u8]) -> Result<Zeroizing<Vec<u8>>> {
    let expanded = Zeroizing::new(sha512(seed));
    let ours = PKey::private_key_from_raw_bytes(&expanded[..32], Id::X25519)?;
    let theirs = to_montgomery(point)?;
    let mut deriver = Deriver::new(&ours)?;
    deriver.set_peer(&theirs)?;
    Ok(Zeroizing::new(deriver.derive_to_vec()?))
}

/// u = (1 + y) / (1 - y). Only public values pass through here.
fn to_montgomery(point: &[u8]) -> Result<PKey<Public>> {
    let mut big_endian: [u8; 32] = point.try_into().map_err(|_| Error::Internal)?;
    big_endian.reverse();
    big_endian[0] &= 0x7f;
    let (y, one) = (BigNum::from_slice(&big_endian)?, BigNum::from_u32(1)?);
    let p = &(&one << 255) - &BigNum::from_u32(19)?;
    let mut context = BigNumContext::new()?;

    // x² = (y² - 1) / (d·y² + 1) has a root exactly when the product of the two is a square.
    let y_squared = &y * &y;
    let product = &(&y_squared - &one) * &(&(&BigNum::from_hex_str(D)? * &y_squared) + &one);
    let mut legendre = BigNum::new()?;
    legendre.mod_exp(&product, &(&p >> 1), &p, &mut context)?;
    if y >= p || legendre != one {
        return Err(Error::Malformed("The point is not on the curve"));
    }

    let mut inverse = BigNum::new()?;
    inverse.mod_inverse(&(&(&p + &one) - &y), &p, &mut context)?;
    let mut u = (&(&(&one + &y) * &inverse) % &p).to_vec_padded(32)?;
    u.reverse();
    Ok(PKey::public_key_from_raw_bytes(&u, Id::X25519)?)
}
