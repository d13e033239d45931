//! Whole flows from fixed randomness. A change of these bytes is a change of what is sent, or of how it is drawn.

use anoncreds_napi_core::crypto::Operator::{GE, GT, LE, LT};
use anoncreds_napi_core::crypto::*;
use anoncreds_napi_core::engine::*;
use anoncreds_napi_core::objects::LinkSecret;
use serde_json::{Value, json};

use crate::flow::*;

const FROZEN: &str = include_str!("frozen-flows.json");

/// Two credentials, one of them revocable, and one proof about both. Each step has a seed of its own.
fn flows(kernel: KernelChoice) -> (Value, [Accepted<'static>; 2]) {
    let (link_secret, mut issuances) = (LinkSecret(full_number(0x5a)), Vec::new());
    let cases = [
        (1, values(28, -350, full_number(1)), Entry::Never),
        (3, values(0, i32::MAX, full_number(2)), Entry::ByDefault(2)),
    ];
    let credentials = cases.map(|(seed, values, entry)| {
        let (holder, issuer) = (engine(kernel, Seeded::new(seed)), engine(kernel, Seeded::new(seed + 1)));
        let request = ISSUER.request(&holder, &link_secret);
        let signed = ISSUER.sign(&issuer, &request, &values, entry).unwrap();
        let accepted = ISSUER.accept(&holder, (&request, &signed), &values, &link_secret).unwrap();
        issuances.push(json!({
            "blinded_ms": request.secrets,
            "blinded_ms_correctness_proof": request.proof,
            "link_secret_blinding_data": request.factors,
            "signature": signed.signature,
            "signature_correctness_proof": signed.proof,
            "witness": signed.membership.map(|one| one.witness.to_text()),
            "unblinded": accepted.signature,
        }));
        accepted
    });

    let first = [predicate("age", GE, 18), predicate("balance", LT, 0)];
    let second = [predicate("age", LE, 0), predicate("balance", GT, 1)];
    let showings = [credentials[0].show(&["name"], &first), credentials[1].show(&[], &second)];
    let proof = engine(kernel, Seeded::new(5)).prove(&showings, &link_secret, &nonce(3)).unwrap();
    (json!({ "issuances": issuances, "proof": proof }), credentials)
}

#[test]
fn every_kernel_makes_the_frozen_bytes() {
    let frozen: Value = serde_json::from_str(FROZEN).unwrap();
    for kernel in KernelChoice::available() {
        let (found, _) = flows(kernel);
        if found != frozen {
            let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/frozen-flows.json");
            std::fs::write(path, format!("{found}\n")).unwrap();
            panic!("{kernel:?} made other bytes, which are in {path}");
        }
    }
}

#[test]
fn the_reference_crate_verifies_the_frozen_proof() {
    let proof: Proof =
        serde_json::from_value(serde_json::from_str::<Value>(FROZEN).unwrap()["proof"].take()).unwrap();
    let (_, credentials) = flows(KernelChoice::Fastest);
    assert!(Reference.verify(&proof, &credentials.each_ref().map(Accepted::statement), &nonce(3)).unwrap());
}
