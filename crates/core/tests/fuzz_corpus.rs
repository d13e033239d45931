//! Replays what the fuzzers kept, through the same checks. See docs/contributing.md.

#[path = "../../../fuzz/src/targets/mod.rs"]
mod targets;

use std::collections::BTreeMap;
use std::fs;
use std::panic::catch_unwind;

use base64::prelude::*;
use targets::steps::Scene;
use targets::{TARGETS, honest};

/// A target's seeds, findings and kept inputs, each with its name or its line. fuzz/corpus.js writes the format.
fn inputs(target: &str) -> BTreeMap<String, Vec<u8>> {
    let folders = ["seeds", "findings"].map(|kind| fs::read_dir(honest::folder().join(kind).join(target)));
    let files = folders.into_iter().flatten().flatten().map(Result::unwrap);
    let mut inputs: BTreeMap<_, _> =
        files.map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap())).collect();
    for line in fs::read_to_string(honest::folder().join(format!("corpus/{target}.txt"))).unwrap().lines() {
        let [name, first, last, between] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let (seed, [first, last]) = (&inputs[name], [first, last].map(|count| count.parse().unwrap()));
        let between = BASE64_STANDARD.decode(between).unwrap();
        inputs.insert(line.into(), [&seed[..first], &between, &seed[seed.len() - last..]].concat());
    }
    inputs
}

#[test]
fn no_kept_input_breaks_a_promise() {
    for (name, target) in TARGETS {
        for (label, input) in inputs(name) {
            assert!(catch_unwind(|| target(&input, &|check| check())).is_ok(), "{name}: {label}");
        }
    }
}

/// Otherwise the fuzzers would never get as far as the checks on what is accepted.
#[test]
fn the_seeds_pass_every_step() {
    let scene = Scene::HONEST;
    assert!(scene.request() && scene.sign() && scene.accept() && scene.convert());
    assert!(scene.revoke() && scene.witness() && scene.present() && scene.verify());
    assert!(Scene(honest::object::<anoncreds_napi_core::w3c::W3cCredential>()).accept());
    assert!(Scene(honest::object::<anoncreds_napi_core::w3c::W3cPresentation>()).verify());
}
