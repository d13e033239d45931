//! What the engines refuse to blind for, sign or accept.

use anoncreds_napi_core::crypto::*;
use anoncreds_napi_core::engine::*;
use anoncreds_napi_core::objects::LinkSecret;
use anoncreds_napi_core::{Code, Result};
use anoncreds_napi_fast::powers::Powers;
use anoncreds_napi_fast::secret::{self, Randomness, SystemRandomness};
use openssl::bn::BigNum;

use crate::flow::*;

fn plus(number: &Number, step: i32) -> Number {
    (&**number + &*Number::from_i32(step).unwrap()).into()
}

fn copy_of_issuer() -> Issuer {
    Issuer {
        key: ISSUER.key.clone(),
        private: ISSUER.private.clone(),
        key_proof: ISSUER.key_proof.clone(),
        registry_key: ISSUER.registry_key.clone(),
        registry_secret: ISSUER.registry_secret.clone(),
    }
}

#[test]
fn both_engines_refuse_an_altered_key_proof() {
    let edits: [fn(&mut KeyCorrectnessProof); 7] = [
        |proof| proof.c = plus(&proof.c, 1),
        |proof| proof.xz_cap = plus(&proof.xz_cap, 1),
        |proof| proof.xz_cap = (-(*proof.xz_cap).to_owned().unwrap()).into(),
        |proof| proof.xr_cap[3].1 = plus(&proof.xr_cap[3].1, 1),
        |proof| proof.xr_cap.swap(0, 1),
        |proof| proof.xr_cap.retain(|(name, _)| name != "age"),
        |proof| proof.xr_cap[0].0 = "height".into(),
    ];
    for engine in [&ours(4) as &dyn Engine, &Reference] {
        assert!(engine.key_proof_holds(&ISSUER.key.primary, &ISSUER.key_proof).unwrap());
        for (at, edit) in edits.iter().enumerate() {
            let mut proof = ISSUER.key_proof.clone();
            edit(&mut proof);
            assert!(
                engine.blind(&ISSUER.key, &proof, &LinkSecret(number("1")), &nonce(1)).unwrap().is_none(),
                "edit {at}"
            );
        }
    }
}

#[test]
fn both_engines_refuse_an_altered_request() {
    let edits: [fn(&mut Blinded); 4] = [
        |request| request.secrets.u = plus(&request.secrets.u, 1),
        |request| request.proof.c = plus(&request.proof.c, 1),
        |request| request.proof.v_dash_cap = plus(&request.proof.v_dash_cap, 1),
        |request| request.proof.m_caps.values_mut().for_each(|m| *m = plus(m, 1)),
    ];
    let fast = ours(5);
    for (at, edit) in edits.iter().enumerate() {
        let mut request = ISSUER.request(&fast, &LinkSecret(full_number(1)));
        edit(&mut request);
        for engine in [&fast as &dyn Engine, &Reference] {
            assert!(
                ISSUER.sign(engine, &request, &values(1, 2, number("3")), Entry::Never).is_none(),
                "edit {at}"
            );
        }
    }
}

#[test]
fn both_engines_refuse_an_altered_signature() {
    fn part(signed: &mut Signed) -> &mut RevocationSignature {
        signed.signature.r_credential.as_mut().unwrap()
    }
    // Those that come first alter the signature itself, and not its proof or its witness.
    const OF_SIGNATURE: usize = 11;
    let edits: [fn(&mut Signed); 16] = [
        |one| one.signature.p_credential.a = plus(&one.signature.p_credential.a, 1),
        |one| one.signature.p_credential.e = plus(&one.signature.p_credential.e, 2),
        |one| one.signature.p_credential.v = plus(&one.signature.p_credential.v, 1),
        |one| one.signature.p_credential.m_2 = plus(&one.signature.p_credential.m_2, 1),
        |one| part(one).sigma = part(one).g_i.clone(),
        |one| part(one).c = part(one).m2.clone(),
        |one| part(one).m2 = part(one).c.clone(),
        |one| part(one).vr_prime_prime = part(one).c.clone(),
        |one| part(one).g_i = part(one).sigma.clone(),
        |one| part(one).witness_signature.sigma_i = part(one).witness_signature.u_i.clone(),
        |one| part(one).witness_signature.u_i = part(one).witness_signature.sigma_i.clone(),
        |one| one.proof.c = plus(&one.proof.c, 1),
        |one| one.proof.se = plus(&one.proof.se, 1),
        |one| one.membership.as_mut().unwrap().witness = G2::identity(),
        |one| one.membership.as_mut().unwrap().accumulator = G2::identity(),
        |one| part(one).witness_signature.g_i = part(one).sigma.clone(),
    ];
    let (fast, link_secret, values) = (ours(6), LinkSecret(full_number(1)), values(1, -2, number("3")));
    let request = ISSUER.request(&fast, &link_secret);
    let signed = ISSUER.sign(&fast, &request, &values, Entry::ByDefault(2)).unwrap();
    let copy = |signature: &Signature| Signed {
        signature: signature.clone(),
        proof: signed.proof.clone(),
        membership: signed.membership,
    };
    for engine in [&fast as &dyn Engine, &Reference] {
        let accepted = ISSUER.accept(engine, (&request, &signed), &values, &link_secret).unwrap();
        assert!(engine.signature_holds(accepted.held(), &link_secret).unwrap());
        assert!(!engine.signature_holds(accepted.held(), &LinkSecret(full_number(2))).unwrap());
        let other_sign = crate::flow::values(1, 2, number("3"));
        assert!(ISSUER.accept(engine, (&request, &signed), &other_sign, &link_secret).is_none());
        for (at, edit) in edits.iter().enumerate() {
            let (mut issued, mut stored) = (copy(&signed.signature), copy(&accepted.signature));
            edit(&mut issued);
            edit(&mut stored);
            assert!(ISSUER.accept(engine, (&request, &issued), &values, &link_secret).is_none(), "edit {at}");
            let held = Held { signature: &stored.signature, ..accepted.held() };
            assert!(at >= OF_SIGNATURE || !engine.signature_holds(held, &link_secret).unwrap(), "edit {at}");
        }
    }
}

#[test]
fn both_engines_refuse_a_signature_whose_e_is_composite() {
    let (fast, link_secret) = (ours(7), LinkSecret(full_number(1)));
    let mut accepted = ISSUER.issue([&fast; 3], &values(1, 2, number("3")), &link_secret, Entry::Never);
    let (n, private, scratch) =
        (&ISSUER.key.primary.n, &ISSUER.private.p_key, &mut openssl::bn::BigNumContext::new().unwrap());
    let primary = accepted.signature.p_credential.clone();
    for is_prime in [true, false] {
        let mut others = (1..).map(|step| plus(&primary.e, 2 * step));
        let e = others.find(|e| e.is_prime(0, scratch).unwrap() == is_prime).unwrap();
        let (mut inverse, mut a) = (BigNum::new().unwrap(), BigNum::new().unwrap());
        inverse.mod_inverse(&e, &(&*private.p * &*private.q), scratch).unwrap();
        a.mod_exp(&primary.a, &(&inverse * &*primary.e), n, scratch).unwrap();
        accepted.signature.p_credential = PrimarySignature { a: a.into(), e, ..primary.clone() };
        for engine in [&fast as &dyn Engine, &Reference] {
            assert_eq!(engine.signature_holds(accepted.held(), &link_secret).unwrap(), is_prime);
        }
    }
}

#[test]
fn a_revocation_signature_that_fails_its_check_does_not_leave() {
    let (fast, values) = (ours(8), values(1, 2, number("3")));
    let request = ISSUER.request(&fast, &LinkSecret(full_number(1)));
    let code = |outcome: Result<Option<Signed>>| outcome.err().map(|error| error.code);

    let mut issuer = copy_of_issuer();
    let private = issuer.private.r_key.as_mut().unwrap();
    std::mem::swap(&mut private.x, &mut private.sk);
    assert_eq!(code(issuer.try_sign(&fast, &request, &values, Entry::ByDefault(1))), Some(Code::Mismatch));
}

/// Signs under the issuer's modulus, or one whose first factor has moved, with powers of 4 for every base.
fn sign_bare(
    p_step: i32,
    u: impl Fn(&Number) -> Number,
) -> anoncreds_napi_fast::Result<Option<secret::Issued>> {
    let (p, q) = (plus(&ISSUER.private.p_key.p, p_step), &ISSUER.private.p_key.q);
    let prime = |half: &Number| plus(&(&**half + &**half).into(), 1);
    let (n, four) = (Number::from(&*prime(&p) * &*prime(q)), number("4"));
    let signing = secret::Signing {
        key: secret::Key { n: &n, s: &four, z: &four, rctxt: &four, r_link_secret: &four },
        factors: &secret::Factors::new(&p, q, &n).unwrap(),
        u: &u(&n),
        attributes: &[],
        m2: &secret::Secret::new(&four, 256).unwrap(),
        nonce: &four,
    };
    let powers = &Powers::new(Settings { kernel: KernelChoice::Fastest, cache_bytes: 0 });
    secret::sign(secret::Tools { powers, randomness: &SystemRandomness }, &signing)
}

#[test]
fn a_signature_that_is_wrong_modulo_one_factor_does_not_leave() {
    assert!(sign_bare(0, |_| number("4")).unwrap().is_some());
    // A factor that is not prime spoils one half, as a fault would.
    let failure = sign_bare(6, |_| number("4")).err().unwrap();
    assert_eq!(failure.to_string(), "the check of a new signature failed");
}

#[test]
fn the_negative_of_a_square_is_never_signed() {
    for _ in 0..12 {
        assert!(sign_bare(0, |n| plus(n, -4)).unwrap().is_none());
    }
}

#[test]
fn nothing_is_made_when_randomness_fails() {
    struct Broken;
    impl Randomness for Broken {
        fn fill(&self, _: &mut [u8]) -> anoncreds_napi_fast::Result<()> {
            Err(anoncreds_napi_fast::Error::Failed("the generator"))
        }
    }
    let (fast, broken) = (ours(9), engine(KernelChoice::Fastest, Broken));
    let (link_secret, values) = (LinkSecret(full_number(1)), values(1, 2, number("3")));
    let accepted = ISSUER.issue([&fast; 3], &values, &link_secret, Entry::Never);
    assert!(broken.blind(&ISSUER.key, &ISSUER.key_proof, &link_secret, &nonce(1)).is_err());
    assert!(ISSUER.try_sign(&broken, &ISSUER.request(&fast, &link_secret), &values, Entry::Never).is_err());
    assert!(broken.prove(&[accepted.show(&[], &[])], &link_secret, &nonce(3)).is_err());
}
