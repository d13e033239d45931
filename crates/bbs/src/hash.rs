//! Domain-separated hashing to scalars and to the curve (RFC 9380).

use blst::blst_scalar;
use blstrs::{G1Affine, G1Projective, Scalar};
use ff::Field;
use zeroize::Zeroizing;

const DOMAIN: &str = "ANONCREDS-NAPI-BBS-V1-";

/// Each part behind its length, so that no two lists give the same bytes.
pub fn frame<T: AsRef<[u8]>>(parts: &[T]) -> Zeroizing<Vec<u8>> {
    let size = parts.iter().map(|part| 8 + part.as_ref().len()).sum();
    let mut bytes = Zeroizing::new(Vec::with_capacity(size));
    for part in parts {
        bytes.extend((part.as_ref().len() as u64).to_be_bytes());
        bytes.extend_from_slice(part.as_ref());
    }
    bytes
}

/// H(label; parts).
pub fn to_scalar(label: &str, parts: &[&[u8]]) -> Scalar {
    // blst reports a result of zero as `None`.
    blst_scalar::hash_to(&frame(parts), format!("{DOMAIN}{label}").as_bytes())
        .map_or(Scalar::ZERO, |scalar| scalar.try_into().expect("the hash is reduced"))
}

/// The scalar that is signed for an attribute's value.
pub fn attribute(value: &str) -> Scalar {
    to_scalar("ATTRIBUTE", &[value.as_bytes()])
}

/// A key's generator. Nobody knows the logarithm of one to another.
pub fn generator(seed: &Scalar, number: usize) -> G1Affine {
    let message = frame(&[&seed.to_bytes_be()[..], &(number as u64).to_be_bytes()]);
    let tag = format!("{DOMAIN}BLS12381G1_XMD:SHA-256_SSWU_RO_");
    G1Projective::hash_to_curve(&message, tag.as_bytes(), &[]).into()
}
