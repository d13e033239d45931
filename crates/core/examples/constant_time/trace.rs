//! Runs each step for valgrind. The engine marks its own secrets as they come in, so this only has to call it.

use anoncreds_napi_core::crypto::Operator::{GE, LT};
use anoncreds_napi_core::engine::{Engine, KernelChoice, Settings};
use anoncreds_napi_core::objects::LinkSecret;
use anoncreds_napi_fast::marks;
use anoncreds_napi_fast::powers::{Powers, Term};
use anoncreds_napi_fast::secret::Secret;
use openssl::bn::BigNum;

use crate::flow::*;

pub fn list_kernels() {
    KernelChoice::available().iter().for_each(|kernel| println!("{kernel:?}"));
}

pub fn every_step(name: &str) {
    let kernel = KernelChoice::available().into_iter().find(|kernel| format!("{kernel:?}") == name);
    let kernel = kernel.expect("a kernel that this processor has");
    let (link_secret, values) = (LinkSecret(full_number(1)), values(28, -350, full_number(2)));
    let predicates = [predicate("age", GE, 18), predicate("balance", LT, 0)];

    // A new engine for each step works without kept tables. One engine for all soon has them.
    let (new, kept) = (|| engine(kernel, Seeded::new(1)), engine(kernel, Seeded::new(2)));
    for (engines, entry) in
        [([&new(), &new(), &new(), &new()], Entry::OnDemand(1)), ([&kept; 4], Entry::ByDefault(2))]
    {
        let [requester, signer, accepter, prover] = engines;
        let accepted = ISSUER.issue([requester, signer, accepter], &values, &link_secret, entry);
        assert!(accepter.signature_holds(accepted.held(), &link_secret).unwrap());
        let proof = prover.prove(&[accepted.show(&[], &predicates)], &link_secret, &nonce(3)).unwrap();
        assert!(kept.verify(&proof, &[accepted.statement()], &nonce(3)).unwrap());
    }
    println!("blinded, signed, accepted and proved");
}

/// Shows that the engine's own marks reach valgrind.
pub fn branch_on_a_secret() {
    let [one, other] = [1, 2].map(|byte| Secret::new(&full_number(byte), 256).unwrap());
    if one.equals(&other).to_bool() {
        println!("equal");
    }
}

/// The verifier's exponentiation, given a secret.
pub fn variable_time_power() {
    let mut exponent = full_number(1).to_vec();
    marks::conceal(&mut exponent[8..]);
    variable_time_power_of(KernelChoice::Fastest, &exponent);
}

pub fn variable_time_power_of(kernel: KernelChoice, exponent: &[u8]) {
    let key = &ISSUER.key.primary;
    let term = Term { base: &key.s, exponent: BigNum::from_slice(exponent).unwrap(), shape: None };
    Powers::new(Settings { kernel, cache_bytes: 0 }).products(&key.n, &[vec![term]]).unwrap();
}
