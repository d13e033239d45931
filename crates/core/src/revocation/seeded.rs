//! Registry keys that can be made again from a seed, so that a backup covers registries that came after it.

use amcl::bn254::{ecp::ECP, ecp2::ECP2, pair};
use openssl::bn::BigNum;
use openssl::sha::Sha512;
use zeroize::Zeroizing;

use crate::crypto::{AccumulatorKey, AccumulatorPrivateKey, G2, Gt, Scalar};
use crate::engine::{self, Changes, Registry};
use crate::error::ensure;
use crate::objects::CredentialDefinition;
use crate::{Code, Result};

const DOMAIN: &str = "anoncreds-napi registry key v1";
const GT_BYTES: usize = 512;

/// The keys that a seed gives one registry. This derivation is a stored format.
pub(super) fn derive_keys(
    seed: &str,
    definition: &CredentialDefinition,
    definition_id: &str,
    tag: &str,
    size: u32,
) -> Result<(AccumulatorKey, AccumulatorPrivateKey)> {
    // The size is hashed too: under one key, a larger registry's tails would hold a smaller one's secret tail.
    let mut hasher = Sha512::new();
    for part in [DOMAIN, seed, definition_id, tag, &size.to_string()] {
        hasher.update(&(part.len() as u64).to_be_bytes());
        hasher.update(part.as_bytes());
    }
    let mut wide = BigNum::new_secure()?;
    wide.copy_from_slice(&*Zeroizing::new(hasher.finish()))?;
    let secret = AccumulatorPrivateKey { gamma: Scalar::from_integer(&wide).into() };
    ensure!(!secret.gamma.is_zero(), WeakKey, "The seed gives a private key of zero");

    // z = e(g, g′)^(γ^(size + 1)), and g′^(γ^(size + 1)) is what index 1 adds to a registry one entry larger.
    let larger = Registry { key: &definition.value, secret: &secret, size: size + 1 };
    let first = Changes { added: vec![1], removed: Vec::new() };
    let secret_tail = engine::current()?.update_accumulator(&larger, &G2::identity(), &first)?;
    let g = ECP::frombytes(&definition.revocation_key()?.g.to_bytes());
    let mut z = pair::fexp(&pair::ate(&ECP2::frombytes(&Zeroizing::new(secret_tail.to_bytes())), &g));
    let mut bytes = [0; GT_BYTES];
    z.tobytes(&mut bytes);
    let z =
        Gt::from_bytes(&bytes).ok_or_else(|| Code::WeakKey.because("The revocation key is degenerate"))?;
    Ok((AccumulatorKey { z: z.into() }, secret))
}
