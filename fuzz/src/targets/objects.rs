//! AnonCreds JSON. An input is the name of a kind, a line break, and the JSON.

use std::any::Any;

use anoncreds_napi_core::crypto::{Accumulator, KeyCorrectnessProof};
use anoncreds_napi_core::json::Object;
use anoncreds_napi_core::objects::*;
use anoncreds_napi_core::w3c::{W3cCredential, W3cPresentation};

use super::honest::Parsed;
use super::steps::Scene;
use super::{Slow, unless_refused};

type Reader = fn(&str) -> Option<Parsed>;

macro_rules! kinds {
    ($($kind:ident: $($step:ident)*,)*) => {
        /// How to read each kind.
        pub const KINDS: &[(&str, Reader)] =
            &[$((stringify!($kind), |text| Some(Box::new(read::<$kind>(text)?))),)*];

        /// Takes an object through every step that uses its kind.
        pub fn put_to_use(object: &dyn Any) {
            $(if object.is::<$kind>() {
                $(Scene(object).$step();)*
            })*
        }
    };
}

kinds! {
    Accumulator:,
    Credential: accept convert witness present,
    CredentialDefinition: request sign accept verify,
    CredentialDefinitionPrivate: sign,
    CredentialOffer: request sign,
    CredentialRequest: sign,
    CredentialRequestMetadata: accept,
    KeyCorrectnessProof:,
    LinkSecret: accept present,
    Presentation: verify,
    PresentationRequest: verify present,
    RevocationRegistryDefinition: revoke accept witness verify,
    RevocationRegistryPrivate: revoke sign,
    RevocationState: witness present,
    RevocationStatusList: revoke sign witness verify,
    Schema: verify,
    W3cCredential: accept,
    W3cPresentation: verify,
}

pub fn run(input: &[u8], slow: Slow) {
    let text = String::from_utf8_lossy(input);
    let Some((kind, json)) = text.split_once('\n') else { return };
    if let Some(object) = KINDS.iter().find(|(name, _)| *name == kind).and_then(|(_, read)| read(json)) {
        slow(&|| put_to_use(&*object));
    }
}

/// Parses an object. What was read can be written, and reads back as the same.
pub fn read<T: Object>(text: &str) -> Option<T> {
    let object = unless_refused(T::from_json(text))?;
    let written = object.to_json().unwrap();
    assert_eq!(T::from_json(&written).unwrap().to_json().unwrap(), written);
    Some(object)
}
