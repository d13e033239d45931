//! Changes that keep an input's syntax, so that it gets past the first check. libFuzzer's own do the rest.

use std::sync::LazyLock;

use anoncreds_napi_core::revocation::TAIL_BYTES;
use libfuzzer_sys::fuzzer_mutate;
use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value as Json, json};

use crate::targets::honest;
use crate::targets::objects::KINDS;

/// The prime of the revocation curve's field, and its group's order.
const MODULI: [&str; 2] = [
    "2523648240000001BA344D80000000086121000000000013A700000000000013",
    "2523648240000001BA344D8000000007FF9F800000000010A10000000000000D",
];
/// Field names that no seed has.
const NAMES: &str = "m1 m2 rms id seqNo ver accum prover_did method_name master_secret master_secret_name \
    non_revoked restrictions name names from to self_attested_attrs unrevealed_attrs $and $or $not $neq $in $gt \
    $gte $lt $lte $like schema_id schema_issuer_did schema_name schema_version issuer_id cred_def_id rev_reg_id \
    attr::name::value attr::points::value attr::zipcode::value attr::name::marker attr::other::marker";

/// Edge values, and every small part of an honest object.
static VALUES: LazyLock<[Vec<Json>; 2]> = LazyLock::new(|| {
    let edges = json!([
        null,
        true,
        false,
        [],
        {},
        [[]],
        [{}],
        [0],
        [1],
        0,
        1,
        -1,
        2,
        3,
        4,
        255,
        256,
        0.5,
        107.24052813402575,
        1e300,
        i32::MAX,
        i32::MIN,
        u32::MAX,
        1u64 << 20,
        1u64 << 53,
        u64::MAX,
        i64::MIN,
        "",
        " ",
        "0",
        "-0",
        "1",
        "-1",
        "2",
        "03",
        "+3",
        " 3",
        "%",
        "İ",
        "\0",
        "2147483648",
        "-2147483648",
        "master_secret",
        "9".repeat(1316),
        MODULI[0],
        MODULI[1],
        vec![0; 32],
        vec![0; 128],
        vec![0; 512],
        vec![255; 545]
    ]);
    let mut parts = Vec::new();
    let mut waiting: Vec<Json> = KINDS.iter().map(|(kind, _)| honest::json(kind)).collect();
    while let Some(part) = waiting.pop() {
        waiting.extend(part.as_array().into_iter().flatten().filter(|item| !item.is_number()).cloned());
        waiting.extend(part.as_object().into_iter().flat_map(|map| map.values().cloned()));
        parts.extend((part.to_string().len() < 1500).then_some(part));
    }
    [edges.as_array().unwrap().clone(), parts]
});

/// A changed input, or `None` to leave this turn to libFuzzer.
pub fn structure(target: &str, input: &[u8], seed: u32) -> Option<Vec<u8>> {
    let random = &mut ChaCha8Rng::seed_from_u64(seed.into());
    if random.gen_ratio(1, 4) {
        return None;
    }
    match target {
        "tails" => tails(input, random),
        "proof-values" => rmp_serde::to_vec(&changed(rmp_serde::from_slice(input).ok()?, random)).ok(),
        _ => {
            let start = input.iter().position(|&byte| byte == b'\n').map_or(0, |end| end + 1);
            let json = changed(serde_json::from_slice(&input[start..]).ok()?, random);
            Some([&input[..start], json.to_string().as_bytes()].concat())
        }
    }
}

fn changed(mut json: Json, random: &mut impl Rng) -> Json {
    let other = match random.gen_range(0..3) {
        0 => pick(&mut json, random).clone(),
        pool => VALUES[pool - 1].choose(random).unwrap().clone(),
    };
    match (pick(&mut json, random), random.gen_range(0..6)) {
        (Json::Object(map), 0) => drop(map.insert(NAMES.split(' ').choose(random).unwrap().into(), other)),
        (Json::Object(map), action @ 1..=4) if !map.is_empty() => {
            let name = map.keys().choose(random).unwrap().clone();
            let value = if action == 1 { map[&name].clone() } else { map.shift_remove(&name).unwrap() };
            if action <= 2 {
                map.insert(respelled(&name, random), value);
            }
        }
        (Json::Array(items), action @ 0..=4) if !items.is_empty() => {
            let at = random.gen_range(0..items.len());
            match action {
                0 => drop(items.remove(at)),
                1 => items.insert(at, other),
                2 => items.push(items[at].clone()),
                3 => items.insert(0, 0.into()),
                _ => items.swap(0, at),
            }
        }
        (Json::String(text), 0..=3) => *text = respelled(text, random),
        (part @ Json::Number(_), 0..=2) => {
            *part = part.as_i64().unwrap_or(0).wrapping_add(random.gen_range(-2..=2)).into();
        }
        (part, _) if random.gen_ratio(1, 6) => {
            let inner = part.take();
            let wrapped = [json!([inner]), json!({ "$not": inner }), json!({ "$or": [inner, other] })];
            *part = wrapped.choose(random).unwrap().clone();
        }
        (part, _) => *part = other,
    }
    json
}

/// A part at any depth. Going down by chance keeps long lists of bytes from taking every turn.
fn pick<'a>(json: &'a mut Json, random: &mut impl Rng) -> &'a mut Json {
    let (length, stop) = match &*json {
        Json::Array(items) => (items.len(), if items.first().is_some_and(Json::is_number) { 5 } else { 1 }),
        Json::Object(map) => (map.len(), 1),
        _ => (0, 1),
    };
    if length == 0 || random.gen_ratio(stop, 8) {
        return json;
    }
    let at = random.gen_range(0..length);
    match json {
        Json::Object(map) => pick(map.values_mut().nth(at).unwrap(), random),
        items => pick(&mut items[at], random),
    }
}

fn respelled(text: &str, random: &mut impl Rng) -> String {
    match random.gen_range(0..8) {
        0 => format!("{}{text}", ["-", "0", " ", "+"].choose(random).unwrap()),
        1 => text.to_uppercase(),
        // A point is words: an excess count and a number for each coordinate.
        2 | 3 if text.contains(' ') => {
            let mut words: Vec<_> = text.split(' ').collect();
            let (long, share) = ("F".repeat(72), random.gen_range(1..=words.len()));
            let word = *["0", "1", "2147483647", MODULI[0], &long].choose(random).unwrap();
            for at in (0..words.len()).filter(|at| at % 2 == share % 2).choose_multiple(random, share) {
                words[at] = word;
            }
            words.join(" ")
        }
        _ => {
            let mut bytes = [text.as_bytes(), &[0; 16]].concat();
            let length = fuzzer_mutate(&mut bytes, text.len(), text.len() + 16);
            String::from_utf8_lossy(&bytes[..length]).into()
        }
    }
}

fn tails(input: &[u8], random: &mut impl Rng) -> Option<Vec<u8>> {
    let (version, body) = input.split_at_checked(2)?;
    let mut tails: Vec<_> = body.as_chunks::<TAIL_BYTES>().0.to_vec();
    let (other, at) = (*tails.choose(random)?, random.gen_range(0..tails.len()));
    let prime = openssl::bn::BigNum::from_hex_str(MODULI[0]).ok()?;
    match random.gen_range(0..7) {
        0 => tails.extend([other, tails[at]]),
        1 => tails.truncate(at | 1),
        2 => tails[at] = other,
        3 => drop(fuzzer_mutate(&mut tails[at], TAIL_BYTES, TAIL_BYTES)),
        // The opposite point, which cancels in a sum; or the same one, unreduced.
        action @ (4 | 5) => {
            for coordinate in tails[at][TAIL_BYTES / 2..].chunks_mut(32) {
                let value = openssl::bn::BigNum::from_slice(coordinate).ok()?;
                let value = if action == 4 { &prime - &value } else { &prime + &value };
                coordinate.copy_from_slice(&value.to_vec_padded(32).ok()?);
            }
        }
        _ => {
            let edges = [vec![0; 32], [&[0; 31][..], &[1]].concat(), prime.to_vec()];
            for coordinate in tails[at].chunks_mut(32) {
                coordinate.copy_from_slice(edges.choose(random)?);
            }
        }
    }
    Some([version, tails.as_flattened()].concat())
}
