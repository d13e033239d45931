//! The commitments of a key's privacy proof, recomputed from its responses.

use anoncreds_napi_fast::Settings;
use anoncreds_napi_fast::powers::{Powers, Shape, Term};

use crate::crypto::{Number, PrimaryKey};
use crate::engine::PrivacyRound;
use crate::{Code, Result};

/// Balances the table of S, which all rounds share, against the squarings of each round.
const CHUNK_BITS: usize = 48;

pub fn commitments(settings: Settings, key: &PrimaryKey, rounds: &[PrivacyRound]) -> Result<Vec<Number>> {
    let exponent_bits = rounds.iter().map(|(response, _)| response.num_bits() as usize).max().unwrap_or(0);
    let shape = Some(Shape { exponent_bits, chunk_bits: CHUNK_BITS });
    let minus_one = Number::from_i32(-1)?;
    let products = rounds.iter().map(|(response, divisors)| {
        let divisors = divisors.iter().map(|base| (*base, &minus_one, None));
        let terms = divisors.chain([(&key.s, *response, shape)]);
        terms
            .map(|(base, exponent, shape)| Ok(Term { base, exponent: (**exponent).to_owned()?, shape }))
            .collect()
    });
    let products: Vec<_> = products.collect::<Result<_>>()?;
    // A key is checked once, and its table has another shape than a verifier's, so it stays out of the shared cache.
    let values = Powers::new(Settings { cache_bytes: 0, ..settings }).many_products(&key.n, &products)?;
    let values = values.ok_or_else(|| Code::Internal.because("A base of the key has no inverse"))?;
    Ok(values.into_iter().map(Number::from).collect())
}
