//! Welch's t-test on each step's time, between secrets that are nearly all zero bits and random ones.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anoncreds_napi_core::crypto::Number;
use anoncreds_napi_core::crypto::Operator::GE;
use anoncreds_napi_core::engine::{Engine, KernelChoice};
use anoncreds_napi_core::objects::{LinkSecret, Values};
use anoncreds_napi_fast::secret::Randomness;
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::flow::*;
use crate::trace::variable_time_power_of;

/// Inputs in each class.
const CASES: usize = 32;
/// This many leading bytes of a number are random in both classes, so that lengths and results are alike.
const RANDOM_BYTES: usize = 9;

/// Randomness whose class the test sets before each run. Either class takes the same time to draw.
#[derive(Clone)]
struct Switched(Arc<Mutex<(ChaCha8Rng, u8)>>);

impl Switched {
    fn choose(&self, is_random: bool, seed: u64) {
        *self.0.lock().unwrap() = (ChaCha8Rng::seed_from_u64(seed), u8::from(is_random).wrapping_neg());
    }

    fn number(&self) -> Number {
        let mut bytes = [0; 32];
        self.fill(&mut bytes).unwrap();
        Number::from_bytes(&bytes).unwrap()
    }
}

impl Randomness for Switched {
    fn fill(&self, bytes: &mut [u8]) -> anoncreds_napi_fast::Result<()> {
        let (random, kept) = &mut *self.0.lock().unwrap();
        random.fill_bytes(bytes);
        bytes.iter_mut().skip(RANDOM_BYTES).for_each(|byte| *byte &= *kept);
        Ok(())
    }
}

/// The first two draws of a signature are v″ and r. The rest find e, which takes as long as its luck, so every
/// run gets the same bytes for that.
struct SamePrime(Switched, Arc<Mutex<(usize, Seeded)>>);

impl Randomness for SamePrime {
    fn fill(&self, bytes: &mut [u8]) -> anoncreds_napi_fast::Result<()> {
        let (draws, for_e) = &mut *self.1.lock().unwrap();
        *draws += 1;
        if *draws <= 2 { self.0.fill(bytes) } else { for_e.fill(bytes) }
    }
}

/// Prints a line of JSON for each kernel and step.
pub fn every_step(seconds: f64) {
    for kernel in KernelChoice::available() {
        let source = Switched(Arc::new(Mutex::new((ChaCha8Rng::seed_from_u64(0), 0))));
        let for_e = Arc::new(Mutex::new((0, Seeded::new(0))));
        let holder = engine(kernel, source.clone());
        let signer = engine(kernel, SamePrime(source.clone(), for_e.clone()));
        let sign = |request: &_, values: &Values, entry| {
            *for_e.lock().unwrap() = (0, Seeded::new(0));
            ISSUER.sign(&signer, request, values, entry).unwrap()
        };

        // Cases alternate between the classes, so that neither has memory of its own.
        let cases: Vec<_> = (0..2 * CASES)
            .map(|case| {
                let is_random = case % 2 == 1;
                source.choose(is_random, case as u64);
                let mut random = ChaCha8Rng::seed_from_u64(case as u64);
                let (age, balance) = if is_random {
                    (random.gen_range(1 << 24..i32::MAX), random.r#gen())
                } else {
                    (1 << 24, 1 << 24)
                };
                let (link_secret, values) =
                    (LinkSecret(source.number()), values(age, balance, source.number()));
                let request = ISSUER.request(&holder, &link_secret);
                let signed = sign(&request, &values, Entry::Never);
                let accepted = ISSUER.accept(&holder, (&request, &signed), &values, &link_secret).unwrap();
                (link_secret, request, signed, accepted)
            })
            .collect();
        let predicates = [predicate("age", GE, 1 << 24)];

        let measure = |step: &str, run: &dyn Fn(usize)| {
            let (runs, t) = welch(&source, Duration::from_secs_f64(seconds), run);
            println!(
                "{}",
                serde_json::json!({ "kernel": format!("{kernel:?}"), "step": step, "runs": runs, "t": t })
            );
        };
        measure("blind", &|case| drop(ISSUER.request(&holder, &cases[case].0)));
        // The check of a request's proof is on public numbers, so every run gets the same one.
        measure("sign", &|case| drop(sign(&cases[1].1, &cases[case].3.values, Entry::Never)));
        measure("accept", &|case| {
            let (link_secret, request, signed, accepted) = &cases[case];
            ISSUER.accept(&holder, (request, signed), &accepted.values, link_secret).unwrap();
        });
        measure("prove", &|case| {
            let (link_secret, _, _, accepted) = &cases[case];
            holder.prove(&[accepted.show(&[], &predicates)], link_secret, &nonce(3)).unwrap();
        });
        measure("control", &|case| variable_time_power_of(kernel, &cases[case].0.0.to_vec()));
    }
}

/// The number of runs, and t. Odd cases are the random class.
fn welch(source: &Switched, duration: Duration, run: &dyn Fn(usize)) -> (usize, f64) {
    let (mut random, mut samples, start) = (ChaCha8Rng::seed_from_u64(1), Vec::new(), Instant::now());
    while start.elapsed() < duration || samples.len() < 100 {
        let case = random.gen_range(0..2 * CASES);
        source.choose(case % 2 == 1, random.r#gen());
        let before = Instant::now();
        run(case);
        samples.push((before.elapsed(), case % 2));
    }
    samples.sort();
    // The slowest runs were interrupted, so every time is cut to the median.
    let limit = samples[samples.len() / 2].0;
    let [(sparse_mean, sparse_error), (random_mean, random_error)] = [0, 1].map(|class| {
        let times: Vec<_> = samples
            .iter()
            .filter(|sample| sample.1 == class)
            .map(|sample| sample.0.min(limit).as_secs_f64())
            .collect();
        let (count, mean) = (times.len() as f64, times.iter().sum::<f64>() / times.len() as f64);
        (mean, times.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / (count - 1.0) / count)
    });
    (samples.len(), (random_mean - sparse_mean) / (sparse_error + random_error).sqrt())
}
