//! Seeded values, and ways into the reference crate, which exports few of its types.

use anoncreds_clsignatures::Accumulator;
use anoncreds_napi_fast::curve::{G1, G2, Scalar};
use openssl::bn::{BigNum, BigNumContext};
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

const G2_GENERATOR: [&str; 4] = [
    "061a10bb519eb62feb8d8c7e8c61edb6a4648bbb4898bf0d91ee4224c803fb2b",
    "0516aaf9ba737833310aa78c5982aa5b1f4d746bae3784b70d8c34c1e7d54cf3",
    "021897a06baf93439a90e096698c822329bd0ae6bdbe09bd19f0e07891cd2b9a",
    "0ebb2b0e7c8b15268f6d4456f5f38d37b09006ffd739c9578a2d1aec6b3ace9b",
];
pub const ORDER: &str = "2523648240000001BA344D8000000007FF9F800000000010A10000000000000D";
pub const FIELD_PRIME: &str = "2523648240000001BA344D80000000086121000000000013A700000000000013";

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn parse<T: DeserializeOwned>(value: Value) -> T {
    serde_json::from_value(value).unwrap()
}

pub fn hex(text: &str) -> Vec<u8> {
    (0..text.len()).step_by(2).map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap()).collect()
}

pub fn bits(random: &mut ChaCha8Rng, length: i32) -> BigNum {
    let mut bytes = vec![0; length as usize / 8 + 1];
    random.fill_bytes(&mut bytes);
    &BigNum::from_slice(&bytes).unwrap() >> (8 * bytes.len() as i32 - length)
}

pub fn number(value: i32) -> BigNum {
    BigNum::from_dec_str(&value.to_string()).unwrap()
}

pub fn scalar(random: &mut ChaCha8Rng) -> Scalar {
    Scalar::from_bytes(&random.r#gen::<[u8; 32]>()).unwrap()
}

/// A multiple of the generator, as the reference computes it: projective and unreduced.
pub fn reference_g2(random: &mut ChaCha8Rng) -> Accumulator {
    let generator = Accumulator::from_bytes(&hex(&G2_GENERATOR.concat())).unwrap();
    generator.as_ref().mul(&parse(json!(scalar(random).to_text()))).unwrap().into()
}

pub fn g2(point: &Accumulator) -> G2 {
    G2::from_text(&point.to_string().unwrap()).unwrap()
}

/// About half of all x are on the curve, and p is 3 modulo 4.
pub fn g1(random: &mut ChaCha8Rng) -> G1 {
    let p = BigNum::from_hex_str(FIELD_PRIME).unwrap();
    loop {
        let x = BigNum::from_slice(&random.r#gen::<[u8; 31]>()).unwrap();
        let square = &(&(&x * &x) * &x) + &BigNum::from_u32(2).unwrap();
        let mut y = BigNum::new().unwrap();
        if y.mod_sqrt(&square, &p, &mut BigNumContext::new().unwrap()).is_ok() {
            let bytes = [vec![4], x.to_vec_padded(32).unwrap(), y.to_vec_padded(32).unwrap(), vec![0; 63]];
            return G1::from_bytes(&bytes.concat()).unwrap();
        }
    }
}
