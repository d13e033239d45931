//! Verdicts on valid and altered proofs, under the reference engine and each form of the fast one.

use std::sync::LazyLock;

use anoncreds_napi_core::crypto::{G1, G2, Number, Operator, Predicate, Proof, Scalar};
use anoncreds_napi_core::engine::{Engine, Fast, Reference, Statement};
use openssl::bn::{BigNum, BigNumContext, BigNumRef};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::{
    AGE, BALANCE, FAST_KEYS, Held, REFERENCE_KEYS, Shown, commit, fast, fast_engines, prove,
};

const GROUP_ORDER: &str = "2523648240000001BA344D8000000007FF9F800000000010A10000000000000D";
const OPERATORS: [Operator; 4] = [Operator::GE, Operator::GT, Operator::LE, Operator::LT];

static CREDENTIALS: LazyLock<[Held; 2]> =
    LazyLock::new(|| [Held::issue(&REFERENCE_KEYS, &Reference), Held::issue(&FAST_KEYS, &fast())]);

#[test]
fn valid_proofs_of_every_shape_hold() {
    let (engines, mut random) = (fast_engines(), ChaCha8Rng::seed_from_u64(1));
    for round in 0..12 {
        let mut shown = |operator: usize| {
            let (name, value, other) =
                *[("age", AGE, "balance"), ("balance", BALANCE, "age")].choose(&mut random).unwrap();
            let operators = OPERATORS.iter().cycle().skip(operator).take([1, 0, 2][round / 4]);
            let distance = *[0, 1, 400, 1 << 20].choose(&mut random).unwrap();
            Shown {
                predicates: operators
                    .map(|&operator| met_predicate(name, value, operator, distance))
                    .collect(),
                revealed: ["name", other].into_iter().filter(|_| random.r#gen()).map(String::from).collect(),
                not_revoked: random.r#gen(),
            }
        };
        let parts: Vec<_> =
            (0..=round % 3).map(|at| (&CREDENTIALS[(round + at) % 2], shown(round + at))).collect();
        let case = Case::new(&parts);
        assert!(case.verdict(&engines, &case.proof), "round {round}");
    }
}

#[test]
fn altering_any_value_fails_under_every_engine() {
    let (engines, mut random) = (fast_engines(), ChaCha8Rng::seed_from_u64(2));
    let with_predicate =
        |operator| Shown { predicates: vec![met_predicate("age", AGE, operator, 5)], ..Shown::default() };
    let not_revoked = Shown { revealed: vec!["balance".into()], not_revoked: true, ..Shown::default() };
    for parts in [
        vec![(&CREDENTIALS[0], with_predicate(Operator::GT))],
        vec![(&CREDENTIALS[1], with_predicate(Operator::LE))],
        vec![(&CREDENTIALS[1], not_revoked), (&CREDENTIALS[0], Shown::default())],
    ] {
        let case = Case::new(&parts);
        let mut pointers = Vec::new();
        find_values(&case.proof, String::new(), &mut pointers);
        assert!(pointers.len() > 25);
        for pointer in pointers {
            let mut altered = case.proof.clone();
            alter(altered.pointer_mut(&pointer).unwrap(), &mut random);
            assert!(!case.verdict(&engines, &altered), "{pointer}");
        }
        assert!(case.verdict(&engines, &case.proof));
        let replayed = Case { nonce: Number::from_i32(1).unwrap(), ..case };
        assert!(!replayed.verdict(&engines, &replayed.proof));
    }
}

/// Whoever knows the group's order can move a response by a multiple of it without changing any power.
#[test]
fn negative_and_overlong_responses_hold_under_every_engine() {
    let engines = fast_engines();
    let order = &*REFERENCE_KEYS.1.p_key.p * &*REFERENCE_KEYS.1.p_key.q;
    for operator in [Operator::GE, Operator::LT] {
        let shown = Shown { predicates: vec![met_predicate("age", AGE, operator, 3)], ..Shown::default() };
        let case = Case::new(&[(&CREDENTIALS[0], shown)]);
        let moved = |places: &[&str], by: &BigNumRef| {
            let mut proof = case.proof.clone();
            for place in places {
                let value = proof.pointer_mut(&format!("/proofs/0/primary_proof/{place}")).unwrap();
                *value = decimal(&(&number(value) + by));
            }
            proof
        };
        let equality =
            ["eq_proof/e", "eq_proof/v", "eq_proof/m2", "eq_proof/m/name", "eq_proof/m/master_secret"];
        let predicate = ["ge_proofs/0/u/1", "ge_proofs/0/r/2", "ge_proofs/0/mj", "ge_proofs/0/alpha"];
        for by in [&order << 1100, -(&order << 1100)] {
            assert!(case.verdict(&engines, &moved(&equality, &by)));
            assert!(case.verdict(&engines, &moved(&predicate, &by)));
            // For an upper bound the reference takes this response's magnitude.
            let holds = !(operator.is_less() && by.is_negative());
            assert_eq!(case.verdict(&engines, &moved(&["ge_proofs/0/r/DELTA"], &by)), holds);
        }
    }
}

#[test]
fn incomplete_and_degenerate_proofs_fail_under_every_engine() {
    let engines = fast_engines();
    let shown = Shown {
        predicates: vec![met_predicate("age", AGE, Operator::GT, 0)],
        not_revoked: true,
        ..Shown::default()
    };
    let case = Case::new(&[(&CREDENTIALS[1], shown)]);
    let hidden = &case.proof["proofs"][0]["primary_proof"]["eq_proof"]["m"];
    for (place, value) in [
        ("/proofs", json!([])),
        ("/proofs/0/non_revoc_proof", Value::Null),
        ("/proofs/0/primary_proof/eq_proof/m", json!({ "master_secret": hidden["master_secret"] })),
        ("/proofs/0/primary_proof/eq_proof/m", json!({ "age": hidden["age"] })),
        ("/proofs/0/primary_proof/eq_proof/revealed_attrs", json!({ "height": "1" })),
        ("/proofs/0/primary_proof/ge_proofs/0/t/0", json!("0")),
        ("/proofs/0/primary_proof/ge_proofs/0/predicate/attr_name", json!("height")),
        ("/proofs/0/primary_proof/ge_proofs/0/predicate/value", json!(i32::MAX)),
        ("/proofs/0/non_revoc_proof/x_list/r", json!("0")),
        ("/aggregated_proof/c_hash", json!("0")),
    ] {
        let mut altered = case.proof.clone();
        *altered.pointer_mut(place).unwrap() = value;
        assert!(!case.verdict(&engines, &altered), "{place}");
    }
}

#[test]
fn a_proof_fails_against_any_accumulator_without_its_credential() {
    let engines = fast_engines();
    let mut held = Held::issue(&FAST_KEYS, &Reference);
    for accumulator in [CREDENTIALS[1].accumulator, G2::identity()] {
        held.accumulator = accumulator;
        let case = Case::new(&[(&held, Shown { not_revoked: true, ..Shown::default() })]);
        assert!(!case.verdict(&engines, &case.proof));
    }
}

/// The reference crate no longer makes the old form. Its responses are mask − c·secret, not mask + c·secret, and
/// the test's own prover gives away each secret by answering two challenges with one mask.
#[test]
fn the_old_form_of_non_revocation_proof_holds_under_every_engine() {
    let (held, shown) = (&CREDENTIALS[0], Shown { not_revoked: true, ..Shown::default() });
    let builder = commit(&[(held, shown.clone())]);
    let [nonce, other_nonce] = [1, 2].map(|nonce| Number::from_i32(nonce).unwrap());
    let answer = |nonce: &Number| json!(builder.finalize(&nonce.to_reference().unwrap()).unwrap());
    let (first, second) = (answer(&nonce), answer(&other_nonce));
    let [c1, c2] = [&first, &second].map(|proof| number(&proof["aggregated_proof"]["c_hash"]));
    let (order, mut inverse) = (BigNum::from_hex_str(GROUP_ORDER).unwrap(), BigNum::new().unwrap());
    inverse.mod_inverse(&(&c1 - &c2), &order, &mut BigNumContext::new().unwrap()).unwrap();
    let old_response = |pointer: &str, read: fn(&Value) -> BigNum| {
        let [x1, x2] = [&first, &second].map(|proof| read(proof.pointer(pointer).unwrap()));
        let secret = &(&x1 - &x2) * &inverse;
        json!(Scalar::from_integer(&(&x1 - &(&(&c1 << 1) * &secret))).to_text())
    };

    let (mut old, x_list) = (first.clone(), "/proofs/0/non_revoc_proof/x_list");
    let responses = old.pointer_mut(x_list).unwrap().as_object_mut().unwrap();
    for (name, value) in responses.iter_mut() {
        *value = old_response(&format!("{x_list}/{name}"), |hex| {
            BigNum::from_hex_str(hex.as_str().unwrap()).unwrap()
        });
    }
    responses.insert("m2".into(), old_response("/proofs/0/primary_proof/eq_proof/m2", number));
    let (case, engines) =
        (Case { proof: old.clone(), statements: vec![held.statement(&shown)], nonce }, fast_engines());
    assert!(case.verdict(&engines, &old));
    old.pointer_mut(x_list).unwrap()["m2"] = json!("1");
    assert!(!case.verdict(&engines, &old));
}

struct Case<'a> {
    proof: Value,
    statements: Vec<Statement<'a>>,
    nonce: Number,
}

impl<'a> Case<'a> {
    fn new(parts: &[(&'a Held, Shown)]) -> Self {
        let nonce = Number::from_decimal("526193306511429638192053").unwrap();
        let statements = parts.iter().map(|(held, shown)| held.statement(shown)).collect();
        Self { proof: json!(prove(parts, &nonce)), statements, nonce }
    }

    /// The verdict, once every engine is seen to give the same result or the same error.
    fn verdict(&self, engines: &[Fast], json: &Value) -> bool {
        let proof: Proof = serde_json::from_str(&json.to_string()).unwrap();
        let expected = Reference.verify(&proof, &self.statements, &self.nonce);
        for engine in engines {
            assert_eq!(engine.verify(&proof, &self.statements, &self.nonce), expected, "{json}");
        }
        expected == Ok(true)
    }
}

fn met_predicate(name: &str, value: i32, operator: Operator, distance: i32) -> Predicate {
    let value = match operator {
        Operator::GE => value - distance,
        Operator::GT => value - distance - 1,
        Operator::LE => value + distance,
        Operator::LT => value + distance + 1,
    };
    Predicate { attr_name: name.into(), p_type: operator, value }
}

/// Everything that an equation or the hash reads, with one byte for each list of bytes.
fn find_values(json: &Value, pointer: String, found: &mut Vec<String>) {
    match json {
        Value::Null => {}
        Value::Object(fields) => {
            let read = fields.iter().filter(|(name, _)| *name != "attr_name");
            read.for_each(|(name, field)| find_values(field, format!("{pointer}/{name}"), found));
        }
        Value::Array(items) if items.first().is_some_and(Value::is_number) => {
            found.push(format!("{pointer}/0"))
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(at, item)| find_values(item, format!("{pointer}/{at}"), found)),
        _ => found.push(pointer),
    }
}

/// Replaces a value with another of its kind.
fn alter(value: &mut Value, random: &mut ChaCha8Rng) {
    let other_key = REFERENCE_KEYS.0.revocation.as_ref().unwrap();
    *value = match value.as_str() {
        None => json!(value.as_i64().unwrap() ^ 1),
        Some("GT" | "LE") => json!("GE"),
        Some(text) if G1::from_text(text).is_some() => json!(other_key.h.to_text()),
        Some(text) if G2::from_text(text).is_some() => json!(other_key.u.to_text()),
        Some(text) if text.len() == 64 => {
            json!(Scalar::from_bytes(&random.r#gen::<[u8; 32]>()).unwrap().to_text())
        }
        Some(_) => {
            let old = number(value);
            decimal(&(&old + &(&BigNum::from_u32(1).unwrap() << random.gen_range(0..old.num_bits()))))
        }
    };
}

fn number(value: &Value) -> BigNum {
    BigNum::from_dec_str(value.as_str().unwrap()).unwrap()
}

fn decimal(number: &BigNumRef) -> Value {
    json!(number.to_dec_str().unwrap().to_string())
}
