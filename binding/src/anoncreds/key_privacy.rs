//! Checking an issuer's key.

use anoncreds_napi_core::objects::CredentialDefinition;
use anoncreds_napi_core::{json, key_privacy};
use napi_derive::napi;

use super::optional;
use crate::handle::{Handle, share};
use crate::job::Job;

/// Gives a `key_privacy::Audit` as JSON.
#[napi(ts_return_type = "JobOf<string>")]
pub fn audit_key(definition: &Handle, proof: Option<&Handle>) -> Job {
    let (definition, proof) = (share(definition), proof.map(share));
    Job::new(move |_| Ok(json::write(&key_privacy::audit(definition.get()?, optional(&proof)?)?)?))
}

/// Gives the hash of a definition's key, in hexadecimal.
#[napi(ts_return_type = "JobOf<string>")]
pub fn key_fingerprint(definition: &Handle) -> Job {
    let definition = share(definition);
    Job::new(move |_| {
        let bytes = key_privacy::fingerprint(&definition.get::<CredentialDefinition>()?.value);
        Ok(bytes.map(|byte| format!("{byte:02x}")).concat())
    })
}
