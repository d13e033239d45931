//! Tails files. An input is the file, and its length gives its registry's size.

use std::fs;

use anoncreds_napi_core::Control;
use anoncreds_napi_core::crypto::G2;
use anoncreds_napi_core::engine::{self, Changes, Engine, Reference};
use anoncreds_napi_core::objects::RevocationState;
use anoncreds_napi_core::revocation::{
    TAIL_BYTES, TailsReader, TailsSource, WitnessOwner, WitnessSource, tails_hash,
};

use super::{Slow, honest, unless_refused};

pub fn run(input: &[u8], slow: Slow) {
    let path = std::env::temp_dir().join(format!("anoncreds-fuzz-{}.tails", std::process::id()));
    fs::write(&path, input).unwrap();
    let (size, control) = ((input.len() / (2 * TAIL_BYTES)) as u32, Control::default());
    let source = TailsSource::File(path.to_path_buf());
    let hash = bs58::decode(tails_hash(&source, &control).unwrap()).into_vec().unwrap();
    assert_eq!(hash, openssl::sha::sha256(input));

    if let Some(tails) = unless_refused(TailsReader::open(&source, size)).filter(|_| size > 1) {
        // Both engines refuse the same files, and find the same sum in the rest.
        let index = size / 2;
        let (removed, added) = (1..=size).filter(|&other| other != index).partition(|other| other % 3 == 0);
        let changes = Changes { added, removed };
        let sum = |engine: &dyn Engine| {
            let witness = engine.update_witness(&G2::identity(), index, &changes, &tails, &control);
            unless_refused(witness).map(|witness| witness.to_bytes())
        };
        assert_eq!(sum(engine::current().unwrap()), sum(&Reference));

        // No file gives the honest credential another witness than its own.
        slow(&|| {
            let (registry, list) = (honest::object(), honest::object());
            let signature = honest::accepted().signature.r_credential.as_ref().unwrap();
            let owner = WitnessOwner { definition: honest::object(), signature };
            let state = WitnessSource { registry, list, tails: &source, earlier: None }
                .checked_state(&owner, &control);
            let own = &honest::object::<RevocationState>().witness.omega;
            assert!(unless_refused(state).is_none_or(|state| state.witness.omega == *own));
        });
    }
    fs::remove_file(&path).unwrap();
}
