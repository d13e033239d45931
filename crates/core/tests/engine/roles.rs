//! Each role played by either engine.

use anoncreds_napi_core::crypto::Operator::{GE, GT, LE, LT};
use anoncreds_napi_core::crypto::*;
use anoncreds_napi_core::engine::*;
use anoncreds_napi_core::objects::LinkSecret;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::flow::*;

/// A predicate that the value meets, within the 2^31 that the reference crate can subtract.
fn met_predicate(random: &mut ChaCha8Rng, name: &str, value: i32, operator: Operator) -> Option<Predicate> {
    let distance =
        *[0, 1, 7, 28, 65_535, 1 << 30, i32::MAX - 1, random.gen_range(0..i32::MAX)].choose(random)?;
    let distance = distance + i32::from(matches!(operator, GT | LT));
    let bound = if operator.is_less() { value.checked_add(distance) } else { value.checked_sub(distance) };
    Some(predicate(name, operator, bound?))
}

#[test]
fn every_mix_of_roles_gives_a_proof_that_both_engines_verify() {
    let mut random = ChaCha8Rng::seed_from_u64(16);
    let kernels: Vec<_> =
        KernelChoice::available().into_iter().map(|kernel| engine(kernel, Seeded::new(1))).collect();
    let mut proven = Vec::new();
    for mix in 0..16 {
        let fast = &kernels[mix % kernels.len()];
        let role = |role: usize| -> &dyn Engine { if mix >> role & 1 == 0 { fast } else { &Reference } };
        let link_secret = LinkSecret(
            [number("0"), number("1"), full_number(0xff), full_number(random.r#gen())][mix / 2 % 4].clone(),
        );

        let mut credentials = Vec::new();
        for _ in 0..1 + mix % 3 / 2 {
            let integers = [(); 2]
                .map(|()| *[0, 1, -1, 28, i32::MIN, i32::MAX, random.r#gen()].choose(&mut random).unwrap());
            let name = [full_number(0xff), (-(*full_number(0xff)).to_owned().unwrap()).into(), number("0")]
                .choose(&mut random)
                .unwrap()
                .clone();
            let index = random.gen_range(1..=6);
            let entry =
                *[Entry::Never, Entry::ByDefault(index), Entry::OnDemand(index)].choose(&mut random).unwrap();
            let accepted = ISSUER.issue(
                [role(0), role(1), role(2)],
                &values(integers[0], integers[1], name),
                &link_secret,
                entry,
            );
            assert!(fast.signature_holds(accepted.held(), &link_secret).unwrap());

            let operators = [[GE, LT], [LE, GT]][random.gen_range(0..2)];
            let predicates: Vec<_> = (["age", "balance"].into_iter().zip(integers).zip(operators))
                .filter_map(|((name, value), operator)| met_predicate(&mut random, name, value, operator))
                .collect();
            let free = |name: &&str| predicates.iter().all(|predicate| predicate.attr_name != *name);
            let revealed: Vec<_> =
                ["age", "balance", "name"].into_iter().filter(free).filter(|_| random.r#gen()).collect();
            proven.extend(predicates.iter().filter(|_| mix < 8).map(|predicate| predicate.p_type));
            credentials.push((accepted, revealed, predicates));
        }

        let showings: Vec<_> =
            credentials.iter().map(|(one, revealed, predicates)| one.show(revealed, predicates)).collect();
        let statements: Vec<_> = credentials.iter().map(|(one, ..)| one.statement()).collect();
        let proof = role(3).prove(&showings, &link_secret, &nonce(3)).unwrap();
        assert!(fast.verify(&proof, &statements, &nonce(3)).unwrap(), "mix {mix}");
        assert!(Reference.verify(&proof, &statements, &nonce(3)).unwrap(), "mix {mix}");
        assert!(!fast.verify(&proof, &statements, &nonce(4)).unwrap(), "mix {mix}");
    }
    assert!(
        [GE, GT, LE, LT].iter().all(|operator| proven.contains(operator)),
        "our prover missed an operator"
    );
}

#[test]
fn our_prover_spans_the_whole_range_and_proves_nothing_false() {
    let (fast, link_secret) = (ours(2), LinkSecret(full_number(1)));
    let accepted =
        ISSUER.issue([&fast; 3], &values(i32::MAX, i32::MIN, full_number(2)), &link_secret, Entry::Never);
    let prove =
        |predicates: &[Predicate]| fast.prove(&[accepted.show(&[], predicates)], &link_secret, &nonce(3));

    let proof = prove(&[predicate("age", GE, i32::MIN), predicate("balance", LE, i32::MAX)]).unwrap();
    assert!(Reference.verify(&proof, &[accepted.statement()], &nonce(3)).unwrap());
    for unmet in [
        predicate("age", LT, i32::MAX),
        predicate("balance", GT, i32::MIN),
        predicate("name", GE, 0),
        predicate("height", GE, 0),
    ] {
        assert!(prove(&[unmet]).is_err());
    }
}

/// Some faults of arithmetic show only for one random number in a hundred.
#[test]
fn a_long_run_of_revocable_credentials_never_fails() {
    let (fast, link_secret, values) = (ours(10), LinkSecret(full_number(1)), values(1, 2, number("3")));
    for round in 0..25 {
        let accepted = ISSUER.issue([&fast; 3], &values, &link_secret, Entry::OnDemand(1 + round % 6));
        for _ in 0..10 {
            let proof = fast.prove(&[accepted.show(&[], &[])], &link_secret, &nonce(3)).unwrap();
            assert!(fast.verify(&proof, &[accepted.statement()], &nonce(3)).unwrap(), "round {round}");
        }
    }
}

#[test]
fn both_engines_derive_one_m2_and_one_witness() {
    let (fast, link_secret, values) = (ours(3), LinkSecret(full_number(1)), values(1, 2, number("3")));
    let request = ISSUER.request(&fast, &link_secret);
    for entry in [Entry::Never, Entry::ByDefault(1), Entry::ByDefault(6), Entry::OnDemand(4)] {
        let [ours, theirs] = [&fast as &dyn Engine, &Reference].map(|engine| {
            let Signed { signature, membership, .. } = ISSUER.sign(engine, &request, &values, entry).unwrap();
            let own = signature
                .r_credential
                .map(|part| (*part.g_i, *part.witness_signature.sigma_i, *part.witness_signature.u_i));
            (signature.p_credential.m_2.to_vec(), own, membership.map(|one| (one.accumulator, one.witness)))
        });
        assert_eq!(ours, theirs, "{entry:?}");
    }
}
