//! Registries, status lists, tails and witnesses.

use std::collections::BTreeSet;

use anoncreds_napi_core::crypto::Accumulator;
use anoncreds_napi_core::objects::{Credential, RevocationStatusList};
use anoncreds_napi_core::revocation::{self, RegistryKeySet, TailsSource, WitnessOwner, WitnessSource};
use anoncreds_napi_core::{json, limits};
use napi::Either;
use napi_derive::napi;

use super::created;
use crate::handle::{Handle, Shared, share, wrap};
use crate::job::{Failure, Job, Outcome};

/// Gives the registry and its private key. `options` is a `NewRegistry`.
#[napi(ts_return_type = "JobOf<[Handle, Handle]>")]
pub fn create_registry(definition: &Handle, options: String) -> Job {
    let definition = share(definition);
    Job::new(move |control| {
        let (registry, private) =
            revocation::create_registry(definition.get()?, json::parse(&options)?, control)?;
        Ok(vec![created(registry), created(private)])
    })
    .lengthy()
}

/// `options` is `[registry id, issued by default, timestamp or null]`.
#[napi(ts_return_type = "JobOf<Handle>")]
pub fn create_status_list(definition: &Handle, registry: &Handle, private: &Handle, options: String) -> Job {
    let keys = [definition, registry, private].map(share);
    Job::new(move |_| {
        let (registry_id, issued_by_default, timestamp) = json::parse(&options)?;
        Ok(wrap_list(key_set(&keys)?.create_list(registry_id, issued_by_default, timestamp)?))
    })
}

/// `changes` is `[indexes to issue, indexes to revoke, timestamp or null]`.
#[napi(ts_return_type = "JobOf<Handle>")]
pub fn update_status_list(
    definition: &Handle,
    registry: &Handle,
    private: &Handle,
    list: &Handle,
    changes: String,
) -> Job {
    let (keys, list) = ([definition, registry, private].map(share), share(list));
    Job::new(move |_| {
        let (issue, revoke, timestamp): (BTreeSet<u32>, BTreeSet<u32>, _) =
            json::parse_up_to(&changes, limits::LIST_VALUES)?;
        Ok(wrap_list(key_set(&keys)?.update_list(list.get()?, &issue, &revoke, timestamp)?))
    })
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn status_list_with_timestamp(list: &Handle, timestamp: i64) -> Job {
    let list = share(list);
    Job::new(move |_| {
        Ok(wrap_list(RevocationStatusList {
            timestamp: timestamp.try_into().ok(),
            ..list.get::<RevocationStatusList>()?.clone()
        }))
    })
}

/// Gives `[registry id, issuer id, timestamp, size]` as JSON, without writing the long list itself.
#[napi(ts_return_type = "JobOf<string>")]
pub fn status_list_header(list: &Handle) -> Job {
    let list = share(list);
    Job::new(move |_| {
        let RevocationStatusList { rev_reg_def_id, issuer_id, timestamp, revocation_list, .. } =
            list.get()?;
        Ok(json::write(&(rev_reg_def_id, issuer_id, timestamp, revocation_list.len()))?)
    })
}

#[napi(ts_return_type = "JobOf<boolean>")]
pub fn status_list_is_revoked(list: &Handle, index: u32) -> Job {
    let list = share(list);
    Job::new(move |_| Ok(list.get::<RevocationStatusList>()?.is_revoked(index)))
}

/// Compares points, not spellings. `accumulator` is the JSON `{ accum }`.
#[napi(ts_return_type = "JobOf<boolean>")]
pub fn status_list_has_accumulator(list: &Handle, accumulator: String) -> Job {
    let list = share(list);
    Job::new(move |_| {
        Ok(*list.get::<RevocationStatusList>()?.accumulator()?
            == json::parse::<Accumulator>(&accumulator)?.accum)
    })
}

#[napi(ts_return_type = "JobOf<string>")]
pub fn hash_tails(tails: Either<String, &[u8]>) -> Job {
    let tails = tails_source(tails);
    Job::new(move |control| Ok(revocation::tails_hash(&tails, control)?)).waiting()
}

/// `earlier` is a state and its list. `owner` is a credential and its definition; without it the witness of
/// `index` is built unchecked.
#[napi(ts_return_type = "JobOf<Handle>")]
pub fn create_revocation_state(
    registry: &Handle,
    list: &Handle,
    tails: Either<String, &[u8]>,
    index: u32,
    #[napi(ts_arg_type = "[Handle, Handle] | undefined")] earlier: Option<(&Handle, &Handle)>,
    #[napi(ts_arg_type = "[Handle, Handle] | undefined")] owner: Option<(&Handle, &Handle)>,
) -> Job {
    let ([registry, list], tails) = ([registry, list].map(share), tails_source(tails));
    let [earlier, owner] =
        [earlier, owner].map(|pair| pair.map(|(first, second)| (share(first), share(second))));
    Job::new(move |control| {
        let earlier =
            earlier.as_ref().map(|(state, list)| Outcome::Ok((state.get()?, list.get()?))).transpose()?;
        let source = WitnessSource { registry: registry.get()?, list: list.get()?, tails: &tails, earlier };
        let Some((credential, definition)) = &owner else {
            return Ok(created(source.unchecked_state(index, control)?));
        };
        let signature = credential.get::<Credential>()?.signature.r_credential.as_ref();
        let signature =
            signature.ok_or_else(|| Failure::new("INVALID_ARGUMENT", "The credential is not revocable"))?;
        Ok(created(
            source.checked_state(&WitnessOwner { definition: definition.get()?, signature }, control)?,
        ))
    })
}

fn tails_source(path_or_bytes: Either<String, &[u8]>) -> TailsSource {
    match path_or_bytes {
        Either::A(path) => TailsSource::File(path.into()),
        Either::B(bytes) => TailsSource::Memory(bytes.into()),
    }
}

fn key_set([definition, registry, private]: &[Shared; 3]) -> Outcome<RegistryKeySet<'_>> {
    Ok(RegistryKeySet { definition: definition.get()?, registry: registry.get()?, private: private.get()? })
}

fn wrap_list(list: RevocationStatusList) -> Handle {
    let bytes = list.revocation_list.len();
    wrap(list, bytes)
}
