//! The fast engine's keys. The verdict tests also issue and prove with them.

use anoncreds_clsignatures as cl;
use anoncreds_napi_core::crypto::to_reference;
use anoncreds_napi_core::engine::Engine;
use anoncreds_napi_core::{Code, Control};
use openssl::bn::{BigNum, BigNumContext, BigNumRef};

use crate::support::{ATTRIBUTES, FAST_KEYS, attributes, fast};

#[test]
fn the_modulus_is_two_distant_safe_primes_and_has_2048_bits() {
    let (public, private, _) = &*FAST_KEYS;
    let [p, q] = [&private.p_key.p, &private.p_key.q].map(|half| {
        let prime = &(&**half << 1) + &BigNum::from_u32(1).unwrap();
        assert!(is_prime(half) && is_prime(&prime));
        assert_eq!(prime.num_bits(), 1024);
        prime
    });
    assert!(&p * &q == *public.primary.n);
    assert_eq!(public.primary.n.num_bits(), 2048);
    assert!((&p - &q).num_bits() > 924);
}

#[test]
fn every_base_generates_the_squares() {
    let (public, private, _) = &*FAST_KEYS;
    let (p, q) = (&*private.p_key.p, &*private.p_key.q);
    for base in public.primary.bases() {
        let is_one = |exponent: &BigNumRef| {
            let mut power = BigNum::new().unwrap();
            power.mod_exp(base, exponent, &public.primary.n, &mut BigNumContext::new().unwrap()).unwrap();
            power.num_bits() == 1
        };
        assert!(is_one(&(p * q)) && !is_one(p) && !is_one(q));
    }
}

#[test]
fn the_keys_pass_the_references_check_and_ours() {
    let (public, _, proof) = &*FAST_KEYS;
    let (key, nothing) = (public.to_reference().unwrap(), cl::CredentialValues::default());
    cl::Prover::blind_credential_secrets(
        &key,
        &to_reference(proof).unwrap(),
        &nothing,
        &cl::new_nonce().unwrap(),
    )
    .unwrap();
    assert!(public.primary.attributes().eq(ATTRIBUTES));
    assert_eq!(proof.xr_cap.len(), ATTRIBUTES.len() + 1);
    assert!(public.primary.is_well_formed() && public.revocation.as_ref().unwrap().is_well_formed());
}

#[test]
fn each_key_is_new_and_revocable_only_if_asked() {
    let control = Control::default();
    let (public, private, _) = fast().generate_keys(&attributes(), false, &control).unwrap();
    assert!(public.revocation.is_none() && private.r_key.is_none());
    assert!(FAST_KEYS.0.primary.n.has_units([&(&*public.primary.n % &*FAST_KEYS.0.primary.n).into()]));
    assert_eq!(control.progress(), 1.0);
}

#[test]
fn making_keys_can_be_cancelled() {
    let control = Control::default();
    control.cancel();
    assert_eq!(fast().generate_keys(&attributes(), true, &control).err().unwrap().code, Code::Aborted);
}

fn is_prime(number: &BigNumRef) -> bool {
    number.is_prime(64, &mut BigNumContext::new().unwrap()).unwrap()
}
