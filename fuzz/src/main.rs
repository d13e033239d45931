//! libFuzzer around the target that `FUZZ_TARGET` names. Run it through scripts/fuzz.mjs.

#![no_main]

mod mutate;
mod targets;

use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use targets::{TARGETS, Target};

static NAME: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_TARGET").expect("FUZZ_TARGET is set"));
static TARGET: LazyLock<Target> =
    LazyLock::new(|| TARGETS.iter().find(|(name, _)| *name == *NAME).expect("FUZZ_TARGET names a target").1);

/// When the next slow check may start.
static RESTED: LazyLock<Mutex<Instant>> = LazyLock::new(|| Mutex::new(Instant::now()));

/// One proof costs as much as hundreds of parses, so slow checks get two thirds of the time and no more.
fn if_rested(check: &dyn Fn()) {
    let mut rested = RESTED.lock().unwrap();
    let start = Instant::now();
    if start >= *rested {
        check();
        *rested = Instant::now() + (start.elapsed() / 2).min(Duration::from_secs(1));
    }
}

fuzz_target!(|input: &[u8]| TARGET(input, &if_rested));

fuzz_mutator!(|input: &mut [u8], size: usize, max_size: usize, seed: u32| {
    match mutate::structure(&NAME, &input[..size], seed).filter(|bytes| bytes.len() <= max_size) {
        Some(bytes) => {
            input[..bytes.len()].copy_from_slice(&bytes);
            bytes.len()
        }
        None => fuzzer_mutate(input, size, max_size),
    }
});
