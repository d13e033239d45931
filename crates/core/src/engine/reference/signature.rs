//! Checks that the reference crate does not offer on their own, on the libraries beneath it.

use amcl::bn254::{big::BIG, ecp::ECP, ecp2::ECP2, fp12::FP12, pair};

use crate::Result;
use crate::crypto::{AccumulatorKey, G1, G2, PublicKey, RevocationKey, Scalar, Signature};
use crate::encoding::{LINK_SECRET, normalize};
use crate::engine::Held;
use crate::objects::LinkSecret;

/// e is prime, and A^e · S^v · Rctxt^m₂ · ∏ R^m = Z.
pub fn primary_part_holds(Held { key, signature, values }: Held, link_secret: &LinkSecret) -> Result<bool> {
    let (key, signature) = (&key.primary, &signature.p_credential);
    let mut terms = vec![(&signature.a, &signature.e), (&key.s, &signature.v), (&key.rctxt, &signature.m_2)];
    let values = values.0.iter().map(|(name, value)| (normalize(name), &value.encoded));
    for (name, value) in values.chain([(LINK_SECRET.into(), &link_secret.0)]) {
        let Some(base) = key.r.get(&name) else { return Ok(false) };
        terms.push((base, value));
    }
    let n = key.n.to_reference()?;
    let mut product = anoncreds_clsignatures::bn::BigNumber::from_u32(1)?;
    for (base, exponent) in terms {
        product = product.mod_mul(&base.to_reference()?.mod_exp(&exponent.to_reference()?, &n)?, &n)?;
    }
    Ok(product == key.z.to_reference()? && signature.e.to_reference()?.is_prime()?)
}

/// The equations of σ, σᵢ and uᵢ. A signature without a revocation part passes.
pub fn revocation_part_holds(key: &PublicKey, signature: &Signature) -> bool {
    let Some(signature) = &signature.r_credential else { return true };
    let Some(key) = &key.revocation else { return false };
    let own = &signature.witness_signature;
    let pair = |left: &G1, right: &G2| pairing(&in_g1(left), right);

    let mut signed = in_g1(&key.h0);
    signed.add(&times(&key.h1, &signature.m2));
    signed.add(&times(&key.h2, &signature.vr_prime_prime));
    signed.add(&in_g1(&signature.g_i));
    same(
        [pair(&signature.sigma, &key.y), pairing(&times(&signature.sigma, &signature.c), &key.h_cap)],
        [pairing(&signed, &key.h_cap)],
    ) && same([pair(&key.pk, &own.sigma_i), pair(&signature.g_i, &own.sigma_i)], [pair(&key.g, &key.g_dash)])
        && same([pair(&signature.g_i, &key.u)], [pair(&key.g, &own.u_i)])
}

pub fn witness_holds(
    key: &RevocationKey,
    registry_key: &AccumulatorKey,
    g_i: &G1,
    accumulator: &G2,
    witness: &G2,
) -> bool {
    let z = FP12::frombytes(&registry_key.z.to_bytes());
    same([pairing(&in_g1(g_i), accumulator)], [z, pairing(&in_g1(&key.g), witness)])
}

fn in_g1(point: &G1) -> ECP {
    if point.is_identity() { ECP::new() } else { ECP::frombytes(&point.to_bytes()) }
}

fn times(point: &G1, scalar: &Scalar) -> ECP {
    in_g1(point).mul(&BIG::frombytes(&scalar.to_bytes()))
}

fn pairing(left: &ECP, right: &G2) -> FP12 {
    if left.is_infinity() || right.is_identity() {
        return FP12::new_int(1);
    }
    pair::fexp(&pair::ate(&ECP2::frombytes(&right.to_bytes()), left))
}

/// Whether two products are equal.
fn same<const L: usize, const R: usize>(left: [FP12; L], right: [FP12; R]) -> bool {
    let product = |factors: &[FP12]| {
        let mut product = FP12::new_int(1);
        factors.iter().for_each(|factor| product.mul(factor));
        product.reduce();
        product
    };
    product(&left).equals(&product(&right))
}
