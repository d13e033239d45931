//! Takes wire objects into the types that the constant-time arithmetic works on.

use std::collections::{BTreeMap, BTreeSet};

use anoncreds_napi_fast::secret::revocation::SignatureParts;
use anoncreds_napi_fast::secret::{self, Attribute, Key};
use openssl::bn::BigNumRef;

use crate::crypto::{PrimaryKey, PrimarySignature, RevocationSignature};
use crate::encoding::{LINK_SECRET, normalize};
use crate::error::ensure;
use crate::objects::{LinkSecret, Values};
use crate::{Code, Result};

pub fn key(key: &PrimaryKey) -> Result<Key<'_>> {
    let r_link_secret = key.r.get(LINK_SECRET).ok_or_else(|| unchecked("a key without a link secret"))?;
    Ok(Key { n: &key.n, s: &key.s, z: &key.z, rctxt: &key.rctxt, r_link_secret })
}

pub fn link_secret(link_secret: &LinkSecret) -> Result<secret::LinkSecret> {
    secret::LinkSecret::new(&link_secret.0).ok_or_else(|| unchecked("an overlong link secret"))
}

/// Each of the key's attributes that is not left out, in the order of their names.
pub fn attributes<'a>(
    key: &'a PrimaryKey,
    values: &Values,
    left_out: &BTreeSet<String>,
) -> Result<Vec<(&'a BigNumRef, Attribute)>> {
    let values: BTreeMap<_, _> =
        values.0.iter().map(|(name, value)| (normalize(name), &value.encoded)).collect();
    ensure!(key.attributes().eq(values.keys()), Internal, "The values are not the key's attributes");
    let kept = values.into_iter().filter(|(name, _)| !left_out.contains(name));
    kept.map(|(name, value)| {
        Ok((&*key.r[&name], Attribute::new(value).ok_or_else(|| unchecked("an overlong value"))?))
    })
    .collect()
}

/// `None` if a number is out of range.
pub fn signature(
    key: Key,
    PrimarySignature { m_2, a, e, v }: &PrimarySignature,
) -> Option<secret::Signature> {
    secret::Signature::new(key, a, e, v, m_2)
}

pub fn revocation_signature(signature: &RevocationSignature) -> secret::revocation::Signature {
    let parts = SignatureParts {
        sigma: *signature.sigma,
        c: *signature.c,
        s: *signature.vr_prime_prime,
        m2: *signature.m2,
        g_i: *signature.g_i,
        sigma_i: *signature.witness_signature.sigma_i,
        u_i: *signature.witness_signature.u_i,
    };
    (&parts).into()
}

/// For what the protocol layer refuses before it calls an engine.
pub fn unchecked(what: &str) -> crate::Error {
    Code::Internal.because(format!("The engine was given {what}"))
}
