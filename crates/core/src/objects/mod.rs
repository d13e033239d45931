//! The protocol's objects in their standard wire form.

#![allow(missing_docs, reason = "fields are the specification's, under its names")]

mod credential;
mod definition;
mod interval;
mod issuance;
mod presentation;
mod question;
mod registry;
mod request;
mod same_credential;
mod schema;
mod status_list;

pub use credential::*;
pub use definition::*;
pub use interval::*;
pub use issuance::*;
pub use presentation::*;
pub use question::*;
pub use registry::*;
pub use request::*;
pub use schema::*;
pub use status_list::*;

use crate::{Code, Result, ids, limits};

/// Indy stored no `issuerId`: there the issuer is the DID at the start of the object's own `id`.
fn issuer_of(issuer_id: Option<String>, indy_id: Option<&str>) -> Result<String> {
    let from_id = || ids::indy_author(&ids::unqualified(indy_id?)).map(String::from);
    let issuer_id =
        issuer_id.or_else(from_id).ok_or_else(|| Code::Malformed.because("missing field `issuerId`"))?;
    limits::check_name(&issuer_id, "`issuerId`")?;
    Ok(issuer_id)
}

/// Implements `Object` for types whose shape says all there is to check.
macro_rules! plain_objects {
    ($($object:ty: $name:literal,)*) => {$(
        impl crate::json::Object for $object {
            const NAME: &'static str = $name;
            type Wire = Self;

            fn check(wire: Self) -> Result<Self> {
                Ok(wire)
            }
        }
    )*};
}

plain_objects! {
    CredentialDefinitionPrivate: "private credential definition",
    RevocationRegistryPrivate: "private revocation registry",
    CredentialRequestMetadata: "credential request metadata",
    RevocationState: "revocation state",
    crate::crypto::Accumulator: "revocation registry",
}
