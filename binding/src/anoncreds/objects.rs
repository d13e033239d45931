//! Reading and writing objects.

use anoncreds_napi_core::crypto::{Accumulator, KeyCorrectnessProof, Nonce};
use anoncreds_napi_core::json::Object;
use anoncreds_napi_core::key_privacy::KeyPrivacyProof;
use anoncreds_napi_core::objects::*;
use anoncreds_napi_core::w3c::{W3cCredential, W3cPresentation};
use anoncreds_napi_core::{encoding, ids};
use napi_derive::napi;
use zeroize::Zeroizing;

use crate::handle::{Handle, share, wrap};
use crate::job::{Failure, Job};

macro_rules! kinds {
    ($($kind:ident),* $(,)?) => {
        /// Parses an object, given the name of its type.
        #[napi(ts_return_type = "JobOf<Handle>")]
        pub fn parse_object(kind: String, json: String) -> Job {
            let json = Zeroizing::new(json);
            Job::new(move |_| match kind.as_str() {
                $(stringify!($kind) => Ok($kind::from_json_with_size(&json).map(|(object, bytes)| wrap(object, bytes))?),)*
                _ => Err(Failure::new("INTERNAL", "There is no such kind of object")),
            })
        }

        /// Writes any object, secrets included, in its wire form.
        #[napi(ts_return_type = "JobOf<string>")]
        pub fn write_object(object: &Handle) -> Job {
            let object = share(object);
            Job::new(move |_| {
                $(if let Ok(object) = object.get::<$kind>() {
                    return Ok(object.to_json()?);
                })*
                Err(Failure::new("INVALID_ARGUMENT", "The object was freed, or has no JSON form"))
            })
        }
    };
}

kinds![
    Accumulator,
    Credential,
    CredentialDefinition,
    CredentialDefinitionPrivate,
    CredentialOffer,
    CredentialRequest,
    CredentialRequestMetadata,
    KeyCorrectnessProof,
    KeyPrivacyProof,
    LinkSecret,
    Presentation,
    PresentationRequest,
    RevocationRegistryDefinition,
    RevocationRegistryPrivate,
    RevocationState,
    RevocationStatusList,
    Schema,
    W3cCredential,
    W3cPresentation,
];

#[napi(ts_return_type = "JobOf<string>")]
pub fn create_nonce() -> Job {
    Job::new(|_| Ok(String::from(Nonce::random()?)))
}

/// Fails on a request that its builder cannot have meant.
#[napi(ts_return_type = "JobOf<void>")]
pub fn check_request_intent(request: &Handle) -> Job {
    let request = share(request);
    Job::new(move |_| Ok(request.get::<PresentationRequest>()?.check_intent()?))
}

/// A new DID if the definition's issuer needs one, or else null.
#[napi(ts_return_type = "JobOf<string | null>")]
pub fn random_prover_did(definition_id: String) -> Job {
    Job::new(move |_| Ok(ids::random_prover_did(&definition_id)?))
}

#[napi(ts_return_type = "JobOf<string>")]
pub fn encode_value(raw: String) -> Job {
    Job::new(move |_| Ok(encoding::encode(&raw)?.to_decimal()?))
}

#[napi]
pub fn normalize_name(name: String) -> String {
    encoding::normalize(&name)
}

#[napi]
pub fn same_id(left: String, right: String) -> bool {
    ids::same(&left, &right)
}

#[napi]
pub fn unqualified_id(id: String) -> String {
    ids::unqualified(&id).into_owned()
}

/// Whether a definition is for a schema, and signs exactly its attributes.
#[napi(ts_return_type = "JobOf<boolean>")]
pub fn definition_fits_schema(
    definition_id: String,
    definition: &Handle,
    schema_id: String,
    schema: &Handle,
) -> Job {
    let (definition, schema) = (share(definition), share(schema));
    Job::new(move |_| {
        let (definition, schema) = (definition.get::<CredentialDefinition>()?, schema.get()?);
        Ok(definition.names_schema(&definition_id, &schema_id, schema)
            && definition.has_attributes_of(schema))
    })
}
