//! The size of every mask, read back from the responses.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use anoncreds_napi_core::crypto::Operator::{GE, LE};
use anoncreds_napi_core::crypto::*;
use anoncreds_napi_core::engine::*;
use anoncreds_napi_core::objects::LinkSecret;
use anoncreds_napi_fast::secret::Randomness;
use openssl::bn::{BigNum, BigNumRef};

use crate::flow::*;

/// Makes each mask 2^bits − 1, and each blinding factor as great as it can be.
struct AllOnes;

impl Randomness for AllOnes {
    fn fill(&self, bytes: &mut [u8]) -> anoncreds_napi_fast::Result<()> {
        bytes.fill(0xff);
        Ok(())
    }
}

/// Keeps the bytes of every draw.
#[derive(Clone)]
struct Recorded(Arc<(Seeded, Mutex<Vec<Vec<u8>>>)>);

impl Recorded {
    fn new(seed: u64) -> Self {
        Self(Arc::new((Seeded::new(seed), Mutex::default())))
    }

    fn draws_of(&self, bytes: usize) -> Vec<BigNum> {
        let draws = self.0.1.lock().unwrap();
        draws
            .iter()
            .filter(|draw| draw.len() == bytes)
            .map(|draw| BigNum::from_slice(draw).unwrap())
            .collect()
    }
}

impl Randomness for Recorded {
    fn fill(&self, bytes: &mut [u8]) -> anoncreds_napi_fast::Result<()> {
        self.0.0.fill(bytes)?;
        self.0.1.lock().unwrap().push(bytes.to_vec());
        Ok(())
    }
}

/// Checks that a response is 2^bits − 1 + c·x, for an x that leaves 80 bits to spare. Gives x.
#[track_caller]
fn assert_masked(response: &BigNumRef, c: &BigNumRef, bits: i32) -> BigNum {
    let mut mask = BigNum::new().unwrap();
    mask.set_bit(bits).unwrap();
    mask.sub_word(1).unwrap();
    let hidden = response - &mask;
    assert_eq!((&hidden % c).num_bits(), 0, "the mask does not have {bits} bits");
    let secret = &hidden / c;
    assert!(256 + secret.num_bits() + 80 <= bits, "{bits} bits do not hide {}", secret.num_bits());
    secret
}

/// Signed with the longest numbers that a holder accepts, as near as an honest issuer comes.
fn longest(link_secret: &LinkSecret) -> Accepted<'static> {
    let (ones, fast) = (engine(KernelChoice::Fastest, AllOnes), ours(1));
    ISSUER.issue(
        [&ones, &fast, &fast],
        &values(i32::MAX, i32::MIN, full_number(0xff)),
        link_secret,
        Entry::Never,
    )
}

#[test]
fn a_request_hides_its_secrets() {
    let link_secret = LinkSecret(full_number(0xff));
    let Blinded { proof, factors, .. } =
        ISSUER.request(&engine(KernelChoice::Fastest, AllOnes), &link_secret);
    assert_eq!(factors.v_prime.num_bits(), 2128);
    assert_eq!(assert_masked(&proof.v_dash_cap, &proof.c, 2464), *factors.v_prime);
    assert_eq!(assert_masked(&proof.m_caps["master_secret"], &proof.c, 593), *link_secret.0);
}

#[test]
fn a_proof_hides_its_secrets() {
    let (ones, link_secret) = (engine(KernelChoice::Fastest, AllOnes), LinkSecret(full_number(0xff)));
    let (accepted, predicates) =
        (longest(&link_secret), [predicate("age", GE, i32::MIN), predicate("balance", LE, i32::MAX)]);
    let proof = ones.prove(&[accepted.show(&[], &predicates)], &link_secret, &nonce(3)).unwrap();
    assert!(Reference.verify(&proof, &[accepted.statement()], &nonce(3)).unwrap());

    let (c, PrimaryProof { eq_proof, ge_proofs }) =
        (&proof.aggregated_proof.c_hash, &proof.proofs[0].primary_proof);
    let (signature, e_start) = (&accepted.signature.p_credential, &BigNum::from_u32(1).unwrap() << 596);
    assert_eq!(assert_masked(&eq_proof.e, c, 456), &*signature.e - &e_start);
    let r = &(&*signature.v - &assert_masked(&eq_proof.v, c, 3061)) / &*signature.e;
    assert_eq!(r.num_bits(), 2128);
    assert_eq!(assert_masked(&eq_proof.m2, c, 593), *signature.m_2);
    assert_eq!((eq_proof.m.len(), ge_proofs.len()), (4, 2));
    eq_proof.m.values().for_each(|m| drop(assert_masked(m, c, 593)));
    for PredicateProof { u, r, mj, alpha, .. } in ge_proofs {
        u.all().iter().for_each(|u| drop(assert_masked(u, c, 592)));
        r.all().iter().for_each(|r| assert_eq!(assert_masked(r, c, 2464).num_bits(), 2128));
        assert_masked(mj, c, 593);
        assert_masked(alpha, c, 2787);
    }
}

#[test]
fn the_specifications_longer_blinding_factor_gets_a_longer_mask() {
    let (ones, link_secret) = (engine(KernelChoice::Fastest, AllOnes), LinkSecret(full_number(0xff)));
    let mut accepted = longest(&link_secret);
    // Adding a multiple of the group's order to v leaves the signature valid.
    let (private, signature) = (&ISSUER.private.p_key, &mut accepted.signature.p_credential);
    let order = &*private.p * &*private.q;
    signature.v = (&*signature.v + &(&order << (3152 - order.num_bits()))).into();
    assert!(ones.signature_holds(accepted.held(), &link_secret).unwrap());

    let proof = ones.prove(&[accepted.show(&[], &[])], &link_secret, &nonce(3)).unwrap();
    assert!(ones.verify(&proof, &[accepted.statement()], &nonce(3)).unwrap());
    assert_masked(&proof.proofs[0].primary_proof.eq_proof.v, &proof.aggregated_proof.c_hash, 3489);
}

#[test]
fn no_mask_serves_two_secrets_or_two_proofs() {
    let (fast, link_secret) = (crate::support::fast(), LinkSecret(full_number(1)));
    let accepted = ISSUER.issue([&fast; 3], &values(5, 5, number("5")), &link_secret, Entry::Never);
    let predicates = [predicate("age", GE, 5), predicate("balance", LE, 5)];
    let (mut seen, mut count) = (BTreeSet::new(), 0);
    for _ in 0..3 {
        let showings = [accepted.show(&[], &predicates), accepted.show(&[], &predicates)];
        let proof = fast.prove(&showings, &link_secret, &nonce(3)).unwrap();
        let mut responses = vec![&proof.proofs[0].primary_proof.eq_proof.m["master_secret"]];
        for PrimaryProof { eq_proof: eq, ge_proofs } in proof.proofs.iter().map(|one| &one.primary_proof) {
            responses.extend([&eq.e, &eq.v, &eq.m2, &eq.m["age"], &eq.m["balance"], &eq.m["name"]]);
            responses.extend(
                ge_proofs.iter().flat_map(|ge| ge.u.all().into_iter().chain(ge.r.all()).chain([&ge.alpha])),
            );
        }
        // A response's leading bits are its mask's.
        count += responses.len();
        seen.extend(responses.iter().map(|response| response.to_vec()[..8].to_vec()));
    }
    assert_eq!((count, seen.len()), (3 * 53, 3 * 53));
}

#[test]
fn a_signatures_proof_has_a_mask_from_the_whole_order() {
    let recorded = Recorded::new(1);
    let (signer, request) = (
        engine(KernelChoice::Fastest, recorded.clone()),
        ISSUER.request(&ours(2), &LinkSecret(full_number(1))),
    );
    let Signed { signature, proof, .. } =
        ISSUER.sign(&signer, &request, &values(1, 2, number("3")), Entry::Never).unwrap();

    let order = &*ISSUER.private.p_key.p * &*ISSUER.private.p_key.q;
    let bits = order.num_bits() + 128;
    let [drawn] = &recorded.draws_of((bits as usize).div_ceil(8))[..] else { panic!("r is drawn once") };
    let r = drawn % &(&BigNum::from_u32(1).unwrap() << bits);
    // se = r − c / e, so se·e + c = r·e.
    let e = &*signature.p_credential.e;
    assert_eq!(&(&(&*proof.se * e) + &*proof.c) % &order, &(&r * e) % &order);
}

#[test]
fn each_mask_and_blinding_factor_of_non_revocation_is_a_wide_draw_of_its_own() {
    let (fast, recorded, link_secret) = (ours(3), Recorded::new(4), LinkSecret(full_number(1)));
    let accepted = ISSUER.issue([&fast; 3], &values(1, 2, number("3")), &link_secret, Entry::ByDefault(1));
    let prover = engine(KernelChoice::Fastest, recorded.clone());
    let proof = prover.prove(&[accepted.show(&[], &[])], &link_secret, &nonce(3)).unwrap();

    let integer = |scalar: &Scalar| BigNum::from_slice(&scalar.to_bytes()).unwrap();
    let reduced = |number: &BigNumRef| Scalar::from_integer(number).to_bytes();
    let (c, draws) = (&*proof.aggregated_proof.c_hash, recorded.draws_of(384 / 8));
    let positions: BTreeMap<_, _> = draws.iter().map(|draw| reduced(draw)).zip(0..).collect();
    let mask_of = |response: &Scalar, secret: &BigNumRef| -> Option<usize> {
        positions.get(&reduced(&(&integer(response) - &(c * secret)))).copied()
    };

    let x = &proof.proofs[0].non_revoc_proof.as_ref().unwrap().x_list;
    let mut used = BTreeSet::new();
    let [rho, o, o1, r, _, r2, _] =
        [&x.rho, &x.o, &x.o_prime, &x.r, &x.r_prime, &x.r_prime_prime, &x.r_prime_prime_prime].map(
            |response| {
                let mut factors = draws.iter().enumerate();
                let (factor, mask) =
                    factors.find_map(|(at, draw)| Some((at, mask_of(response, draw)?))).unwrap();
                used.extend([factor, mask]);
                &draws[factor]
            },
        );
    let part = accepted.signature.r_credential.as_ref().unwrap();
    let (own_c, own_s) = (integer(&part.c), integer(&part.vr_prime_prime));
    let products = [(&x.m, rho * &own_c), (&x.t, o * &own_c), (&x.m_prime, r * r2), (&x.t_prime, o1 * r2)];
    for (response, secret) in products.into_iter().chain([(&x.c, own_c), (&x.s, own_s)]) {
        used.insert(mask_of(response, &secret).unwrap());
    }
    assert_eq!(used.len(), 7 + 13);
}
