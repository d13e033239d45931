//! Keys, offers, requests and credentials.

use std::collections::BTreeMap;

use anoncreds_napi_core::crypto::Number;
use anoncreds_napi_core::holder::{self, Acceptance, Checks};
use anoncreds_napi_core::issuer::{self, Issuance, RegistrySlot};
use anoncreds_napi_core::json;
use anoncreds_napi_core::objects::{LinkSecret, Value, Values};
use anoncreds_napi_core::revocation::RegistryKeySet;
use anoncreds_napi_core::w3c::W3cCredential;
use napi_derive::napi;

use super::{created, optional};
use crate::handle::{Handle, share};
use crate::job::{Job, Outcome};

/// Gives the definition, its private key, its correctness proof and any privacy proof. `options` is a `NewDefinition`.
#[napi(ts_return_type = "JobOf<[Handle, Handle, Handle, Handle?]>")]
pub fn create_definition(schema: &Handle, options: String) -> Job {
    let schema = share(schema);
    Job::new(move |control| {
        let (definition, private, proof, privacy_proof) =
            issuer::create_definition(schema.get()?, json::parse(&options)?, control)?;
        let made = [created(definition), created(private), created(proof)];
        Ok(made.into_iter().chain(privacy_proof.map(created)).collect::<Vec<_>>())
    })
    .lengthy()
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn create_offer(schema_id: String, definition_id: String, key_proof: &Handle) -> Job {
    let key_proof = share(key_proof);
    Job::new(move |_| Ok(created(issuer::create_offer(schema_id, definition_id, key_proof.get()?)?)))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn create_link_secret() -> Job {
    Job::new(|_| Ok(created(LinkSecret::random()?)))
}

/// Gives the request and its metadata. `requester` is a `Requester`.
#[napi(ts_return_type = "JobOf<[Handle, Handle]>")]
pub fn create_request(definition: &Handle, offer: &Handle, link_secret: &Handle, requester: String) -> Job {
    let [definition, offer, link_secret] = [definition, offer, link_secret].map(share);
    Job::new(move |_| {
        let (request, metadata) = holder::create_request(
            definition.get()?,
            offer.get()?,
            link_secret.get()?,
            json::parse(&requester)?,
        )?;
        Ok(vec![created(request), created(metadata)])
    })
}

/// `values` maps each name to `[raw, encoded or null]`. `slot` is a registry, its private key, a list and an index.
#[napi(ts_return_type = "JobOf<Handle>")]
pub fn sign_credential(
    definition: &Handle,
    private: &Handle,
    offer: &Handle,
    request: &Handle,
    values: String,
    #[napi(ts_arg_type = "[Handle, Handle, Handle, number] | undefined")] slot: Option<(
        &Handle,
        &Handle,
        &Handle,
        u32,
    )>,
) -> Job {
    let [definition, private, offer, request] = [definition, private, offer, request].map(share);
    let slot = slot.map(|(registry, private, list, index)| ([registry, private, list].map(share), index));
    Job::new(move |_| {
        let definition = definition.get()?;
        let issuance =
            Issuance { definition, private: private.get()?, offer: offer.get()?, request: request.get()? };
        let slot = match &slot {
            Some(([registry, private, list], index)) => {
                let keys = RegistryKeySet { definition, registry: registry.get()?, private: private.get()? };
                Some(RegistrySlot { keys, list: list.get()?, index: *index })
            }
            None => None,
        };
        Ok(created(issuance.sign(read_values(&values)?, slot)?))
    })
}

/// Checks and unblinds a credential of either form.
#[napi(ts_return_type = "JobOf<Handle>")]
pub fn accept_credential(
    credential: &Handle,
    definition: &Handle,
    metadata: &Handle,
    link_secret: &Handle,
    allow_unproven_raw: bool,
    registry: Option<&Handle>,
) -> Job {
    let [credential, definition, metadata, link_secret] =
        [credential, definition, metadata, link_secret].map(share);
    let registry = registry.map(share);
    Job::new(move |_| {
        let acceptance = Acceptance {
            definition: definition.get()?,
            registry: optional(&registry)?,
            metadata: metadata.get()?,
            link_secret: link_secret.get()?,
            allow_unproven_raw,
        };
        Ok(match credential.get::<W3cCredential>() {
            Ok(credential) => created(credential.accept(&acceptance)?),
            Err(_) => created(acceptance.accept(credential.get()?)?),
        })
    })
}

/// Checks a credential of either form that is already unblinded.
#[napi(ts_return_type = "JobOf<void>")]
pub fn check_credential(
    credential: &Handle,
    definition: &Handle,
    link_secret: &Handle,
    allow_unproven_raw: bool,
    registry: Option<&Handle>,
) -> Job {
    let [credential, definition, link_secret] = [credential, definition, link_secret].map(share);
    let registry = registry.map(share);
    Job::new(move |_| {
        let checks = Checks {
            definition: definition.get()?,
            registry: optional(&registry)?,
            link_secret: link_secret.get()?,
            allow_unproven_raw,
        };
        Ok(match credential.get::<W3cCredential>() {
            Ok(credential) => credential.check_accepted(&checks),
            Err(_) => checks.check_accepted(credential.get()?),
        }?)
    })
}

/// `style` is a `w3c::Style`.
#[napi(js_name = "credentialToW3c", ts_return_type = "JobOf<Handle>")]
pub fn credential_to_w3c(credential: &Handle, issuer_id: String, style: String) -> Job {
    let credential = share(credential);
    Job::new(move |_| {
        Ok(created(W3cCredential::from_legacy(credential.get()?, &issuer_id, &json::parse(&style)?)?))
    })
}

#[napi(js_name = "credentialFromW3c", ts_return_type = "JobOf<Handle>")]
pub fn credential_from_w3c(credential: &Handle) -> Job {
    let credential = share(credential);
    Job::new(move |_| Ok(created(credential.get::<W3cCredential>()?.inner.clone())))
}

fn read_values(text: &str) -> Outcome<Values> {
    let given: BTreeMap<String, (String, Option<Number>)> = json::parse(text)?;
    let values = given.into_iter().map(|(name, given)| match given {
        (raw, Some(encoded)) => Ok((name, Value { raw, encoded })),
        (raw, None) => Ok((name, Value::encode(raw)?)),
    });
    Ok(Values(values.collect::<Outcome<_>>()?))
}
