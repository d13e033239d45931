//! Tails byte for byte, and registry keys, accumulators and witnesses value for value.

use std::collections::BTreeSet;
use std::sync::Mutex;

use amcl::bn254::{big::BIG, ecp::ECP, ecp2::ECP2, pair, rom};
use anoncreds_clsignatures::{
    Accumulator, CredentialPublicKey, Issuer, RevocationKeyPrivate, RevocationRegistry,
};
use anoncreds_napi_fast::curve::{G1, G2, Gt, Scalar};
use anoncreds_napi_fast::revocation::{Key, TailSum, accumulate, new_registry_key, write_tails};
use anoncreds_napi_fast::secret::revocation::witness_holds;
use anoncreds_napi_fast::{Error, Unwatched, Watcher};
use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use crate::support::{g1, g2, parse, reference_g2, scalar, seeded};

#[test]
fn tails_are_the_references_byte_for_byte() {
    let mut random = seeded(1);
    let key = key(&mut random);
    let minus_one = "2523648240000001BA344D8000000007FF9F800000000010A10000000000000C";
    let edges = ["1", "2", minus_one].map(|gamma| (130, Scalar::from_text(gamma).unwrap()));
    // With 511, the secret tail is the first of a batch.
    for (capacity, gamma) in
        [1, 2, 40, 511].map(|capacity| (capacity, scalar(&mut random))).into_iter().chain(edges)
    {
        let (public, private) = reference_keys(&key, &gamma);
        let mut generator = Issuer::revocation_tails_generator(&public, &private, capacity).unwrap();
        let theirs: Vec<_> = std::iter::from_fn(|| generator.try_next().unwrap())
            .flat_map(|tail| tail.to_bytes().unwrap())
            .collect();
        assert!(tails(&key, &gamma, capacity) == theirs, "capacity {capacity}");
    }
}

#[test]
fn tails_from_a_wide_table_are_the_references_at_sampled_places() {
    let mut random = seeded(2);
    let (key, gamma, capacity) = (key(&mut random), scalar(&mut random), 20_000);
    let ours = tails(&key, &gamma, capacity);
    assert_eq!(ours.len(), 40_001 * 128);
    for at in (0..40).map(|_| random.gen_range(0..=40_000)).chain([20_000, 20_002, 40_000]) {
        let mut theirs = [0; 128];
        pair::g2mul(&ECP2::frombytes(&key.g_dash.to_bytes()), &power(&gamma, at)).tobytes(&mut theirs);
        assert_eq!(ours[at as usize * 128..][..128], theirs, "tail {at}");
    }
}

#[test]
fn making_tails_reports_progress_and_stops_when_asked() {
    struct StopAfter(usize, Mutex<Vec<(u64, u64)>>);
    impl Watcher for StopAfter {
        fn is_cancelled(&self) -> bool {
            self.1.lock().unwrap().len() >= self.0
        }
        fn report(&self, done: u64, total: u64) {
            self.1.lock().unwrap().push((done, total));
        }
    }
    let mut random = seeded(3);
    let (key, gamma) = (key(&mut random), scalar(&mut random));
    let run = |watcher: &StopAfter, capacity| {
        write_tails::<Error>(&key.g_dash, &gamma, capacity, watcher, |_| Ok(()))
    };

    let patient = StopAfter(usize::MAX, Mutex::default());
    run(&patient, 600).unwrap();
    assert_eq!(*patient.1.lock().unwrap(), [(512, 1201), (1024, 1201), (1201, 1201)]);
    let hasty = StopAfter(2, Mutex::default());
    assert!(matches!(run(&hasty, 10_000), Err(Error::Cancelled)));
    assert_eq!(hasty.1.lock().unwrap().len(), 2);
    let full_disk = write_tails(&key.g_dash, &gamma, 10_000, &Unwatched, |_| Err(Error::Failed("writing")));
    assert!(matches!(full_disk, Err(Error::Failed("writing"))));
}

#[test]
fn accumulators_are_the_references() {
    let mut random = seeded(4);
    let key = key(&mut random);
    for capacity in [1, 2, 9, 200] {
        let gamma = scalar(&mut random);
        let (public, private) = reference_keys(&key, &gamma);
        let mut theirs = RevocationRegistry::initial_state(&public, &private, capacity, true).unwrap();
        let mut ours =
            accumulate(&key.g_dash, &gamma, capacity, &G2::identity(), (1..=capacity).rev(), []).unwrap();
        assert_eq!(ours, g2(&theirs.accum));
        let some: BTreeSet<_> = (1..=capacity).filter(|_| random.gen_bool(0.5)).collect();
        let (none, rest) = (BTreeSet::new(), &(1..=capacity).collect::<BTreeSet<_>>() - &some);
        for (added, removed) in [(&none, &some), (&some, &rest), (&none, &none), (&none, &some)] {
            Issuer::update_revocation_registry(
                &mut theirs,
                capacity,
                added.clone(),
                removed.clone(),
                &public,
                &private,
            )
            .unwrap();
            ours = accumulate(
                &key.g_dash,
                &gamma,
                capacity,
                &ours,
                added.clone(),
                removed.iter().copied().rev(),
            )
            .unwrap();
            assert_eq!(ours, g2(&theirs.accum));
        }
        assert!(ours.is_identity());
        for outside in [0, capacity + 1] {
            assert!(accumulate(&key.g_dash, &gamma, capacity, &ours, [outside], []).is_err());
        }
    }
}

#[test]
fn sums_are_the_references_even_with_equal_and_opposite_points() {
    let mut random = seeded(5);
    let pool = [reference_g2(&mut random), reference_g2(&mut random), Accumulator::new_inf().unwrap()];
    for length in [0, 1, 254, 255, 256, 511, 2000] {
        let start = reference_g2(&mut random);
        let (mut theirs, mut ours) = (*start.as_ref(), TailSum::new(&g2(&start)));
        for _ in 0..length {
            let point = &pool[random.gen_range(0..pool.len())];
            if random.r#gen() {
                theirs = theirs.add(point.as_ref()).unwrap();
                ours.add(&g2(point));
            } else {
                theirs = theirs.sub(point.as_ref()).unwrap();
                ours.subtract(&g2(point));
            }
        }
        assert_eq!(ours.finish(), g2(&theirs.into()));
    }
}

#[test]
fn a_registrys_key_is_the_references_pairing_and_accepts_only_the_right_witness() {
    let (key, capacity, index) = (key(&mut seeded(6)), 8, 3);
    let (gamma, z) = new_registry_key(&key, capacity).unwrap();
    let times_power =
        |exponent| pair::g1mul(&ECP::frombytes(&key.g.to_bytes()), &mut power(&gamma, exponent));
    let theirs = pair::fexp(&pair::ate(&ECP2::frombytes(&key.g_dash.to_bytes()), &times_power(capacity + 1)));
    assert_eq!(Gt::from_text(&theirs.to_hex()), Some(z));

    let tails = tails(&key, &gamma, capacity);
    let mut sum = TailSum::new(&G2::identity());
    for other in (1..=capacity).filter(|&other| other != index) {
        sum.add(&G2::from_bytes(&tails[(capacity + 1 - other + index) as usize * 128..][..128]).unwrap());
    }
    let (witness, g_i) = (sum.finish(), G1::from_text(&times_power(index).to_hex()).unwrap());
    let full = accumulate(&key.g_dash, &gamma, capacity, &G2::identity(), 1..=capacity, []).unwrap();
    let revoked = accumulate(&key.g_dash, &gamma, capacity, &full, [], [index]).unwrap();
    assert!(witness_holds(&key.g, &g_i, &z, &full, &witness));
    assert!(!witness_holds(&key.g, &g_i, &z, &revoked, &witness));
    assert!(!witness_holds(&key.g, &g_i, &z, &full, &G2::identity()));
    assert!(!witness_holds(&key.g, &g_i, &z, &G2::identity(), &G2::identity()));
}

fn tails(key: &Key, gamma: &Scalar, capacity: u32) -> Vec<u8> {
    let mut all = Vec::new();
    let append = |bytes: &[u8]| {
        all.extend_from_slice(bytes);
        Ok::<_, Error>(())
    };
    write_tails(&key.g_dash, gamma, capacity, &Unwatched, append).unwrap();
    all
}

fn power(gamma: &Scalar, exponent: u32) -> BIG {
    BIG::frombytes(&gamma.to_bytes())
        .powmod(&BIG::new_int(exponent as isize), &BIG::new_ints(&rom::CURVE_ORDER))
}

fn key(random: &mut ChaCha8Rng) -> Key {
    let [g, h, h0, h1, h2, htilde, pk] = std::array::from_fn(|_| g1(random));
    let [g_dash, h_cap, u, y] = std::array::from_fn(|_| g2(&reference_g2(random)));
    Key { g, g_dash, h, h0, h1, h2, htilde, h_cap, u, pk, y }
}

/// Registries use only g and g′ of the issuer's key.
fn reference_keys(key: &Key, gamma: &Scalar) -> (CredentialPublicKey, RevocationKeyPrivate) {
    let (g, g_dash) = (key.g.to_text(), key.g_dash.to_text());
    let public = json!({
        "p_key": { "n": "1", "s": "1", "r": {}, "rctxt": "1", "z": "1" },
        "r_key": {
            "g": g, "h": g, "h0": g, "h1": g, "h2": g, "htilde": g, "pk": g,
            "g_dash": g_dash, "h_cap": g_dash, "u": g_dash, "y": g_dash,
        },
    });
    (parse(public), parse(json!({ "gamma": gamma.to_text() })))
}
