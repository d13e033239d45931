//! Tails, accumulators and witnesses under both engines.

use std::fs;
use std::path::PathBuf;

use anoncreds_napi_core::crypto::G2;
use anoncreds_napi_core::engine::{Changes, Engine, Reference, Registry};
use anoncreds_napi_core::revocation::{TAIL_BYTES, TailsReader, TailsSource};
use anoncreds_napi_core::{Code, Control};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{REFERENCE_KEYS, fast};

#[test]
fn tails_files_and_accumulators_are_the_same() {
    let (key, size, mut random) = (&REFERENCE_KEYS.0, 60, ChaCha8Rng::seed_from_u64(1));
    let (_, secret) = Reference.generate_registry_keys(key, size).unwrap();
    let registry = Registry { key, secret: &secret, size };
    assert!(tails_file(&fast(), &registry) == tails_file(&Reference, &registry));
    let full = Reference.full_accumulator(&registry).unwrap();
    assert_eq!(fast().full_accumulator(&registry), Ok(full));
    for (start, share) in
        [(full, 0.0), (full, 0.1), (full, 1.0), (G2::identity(), 0.0), (G2::identity(), 0.5)]
    {
        let changes = changes(&mut random, size, share);
        let expected = Reference.update_accumulator(&registry, &start, &changes).unwrap();
        assert_eq!(fast().update_accumulator(&registry, &start, &changes), Ok(expected));
    }
}

#[test]
fn witnesses_are_the_same_for_sparse_and_dense_changes() {
    let (size, mut random) = (1300, ChaCha8Rng::seed_from_u64(2));
    let (path, _) = write_tails("witnesses", size);
    let tails = TailsReader::open(&TailsSource::File(path.clone()), size).unwrap();
    let mut witness = G2::identity();
    for index in [1, 2, 700, size - 1, size] {
        let everyone = Changes { added: (1..=size).collect(), removed: vec![] };
        for changes in
            [0.0, 0.002, 0.2, 1.0].map(|share| changes(&mut random, size, share)).iter().chain([&everyone])
        {
            let update = |engine: &dyn Engine| {
                engine.update_witness(&witness, index, changes, &tails, &Control::default()).unwrap()
            };
            let expected = update(&Reference);
            assert_eq!(update(&fast()), expected);
            witness = expected;
        }
    }
}

#[test]
fn a_witness_fails_on_a_bad_tail_only_if_it_needs_it_and_can_be_cancelled() {
    let (size, index, other) = (20, 3, 10);
    let (path, good) = write_tails("bad-tail", size);
    let at = 2 + (size + 1 - other + index) as usize * TAIL_BYTES;
    let cancelled = Control::default();
    cancelled.cancel();
    for bad_tail in [vec![1; TAIL_BYTES], G2::identity().to_bytes()] {
        fs::write(&path, [&good[..at], &bad_tail, &good[at + TAIL_BYTES..]].concat()).unwrap();
        let tails = TailsReader::open(&TailsSource::File(path.clone()), size).unwrap();
        for engine in [&fast() as &dyn Engine, &Reference] {
            let failure = |added: &[u32], control: &Control| {
                let changes = Changes { added: added.into(), removed: vec![] };
                engine
                    .update_witness(&G2::identity(), index, &changes, &tails, control)
                    .err()
                    .map(|error| error.code)
            };
            assert_eq!(failure(&[other - 1, other], &Control::default()), Some(Code::InvalidTails));
            assert_eq!(failure(&[other - 1, other + 1], &Control::default()), None);
            assert_eq!(failure(&[other - 1], &cancelled), Some(Code::Aborted));
        }
    }
}

fn changes(random: &mut ChaCha8Rng, size: u32, share: f64) -> Changes {
    let changed: Vec<_> = (1..=size).filter(|_| random.gen_bool(share)).collect();
    let (added, removed) = changed.into_iter().partition(|_| random.gen_bool(0.7));
    Changes { added, removed }
}

fn tails_file(engine: &dyn Engine, registry: &Registry) -> Vec<u8> {
    let mut file = vec![0, 2];
    let mut append = |bytes: &[u8]| {
        file.extend_from_slice(bytes);
        Ok(())
    };
    engine.generate_tails(registry, &mut append, &Control::default()).unwrap();
    file
}

fn write_tails(name: &str, size: u32) -> (PathBuf, Vec<u8>) {
    let key = &REFERENCE_KEYS.0;
    let (_, secret) = fast().generate_registry_keys(key, size).unwrap();
    let file = tails_file(&fast(), &Registry { key, secret: &secret, size });
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("engine-{name}.tails"));
    fs::write(&path, &file).unwrap();
    (path, file)
}
