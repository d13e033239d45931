//! The numbers and points inside protocol objects.
//!
//! The reference crate's types keep their fields private and parse without bounds. These mirror their wire
//! form, so that input is checked here first and reaches the crate only in canonical form.

#![allow(missing_docs, reason = "fields carry the specification's symbols, as they do on the wire")]

mod keys;
mod memo;
mod number;
mod point;
mod proof;
mod signature;

use anoncreds_clsignatures as cl;
pub use anoncreds_napi_fast::curve::{G1, G2, Gt, Scalar};
pub use keys::*;
pub(crate) use memo::passes_once;
pub use number::{Nonce, Number};
pub use point::Spelled;
pub use proof::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use signature::*;
use zeroize::Zeroizing;

use crate::{Code, Error, Result};

/// Converts one of these types to its twin in the reference crate.
pub fn to_reference<T: DeserializeOwned>(value: &impl Serialize) -> Result<T> {
    let bytes = Zeroizing::new(rmp_serde::to_vec_named(value).map_err(conversion_failed)?);
    rmp_serde::from_slice(&bytes).map_err(conversion_failed)
}

/// Converts back. This goes through JSON, since the crate's binary form drops a number's sign.
pub fn from_reference<T: DeserializeOwned>(value: &impl Serialize) -> Result<T> {
    let text = Zeroizing::new(serde_json::to_vec(value).map_err(conversion_failed)?);
    serde_json::from_slice(&text).map_err(conversion_failed)
}

/// The crate's two lists of names: the attributes, and the link secret.
pub fn reference_schemas<'a>(
    attributes: impl IntoIterator<Item = &'a str>,
) -> Result<(cl::CredentialSchema, cl::NonCredentialSchema)> {
    let mut known = cl::CredentialSchemaBuilder::new()?;
    for name in attributes {
        known.add_attr(name)?;
    }
    let mut hidden = cl::NonCredentialSchemaBuilder::new()?;
    hidden.add_attr(LINK_SECRET)?;
    Ok((known.finalize()?, hidden.finalize()?))
}

/// The crate's description of what one sub-proof shows.
pub fn reference_request<'a>(
    revealed: impl IntoIterator<Item = &'a String>,
    predicates: impl IntoIterator<Item = &'a Predicate>,
) -> Result<cl::SubProofRequest> {
    #[derive(Serialize)]
    struct Shown<'a> {
        revealed_attrs: Vec<&'a String>,
        predicates: Vec<&'a Predicate>,
    }
    to_reference(&Shown {
        revealed_attrs: revealed.into_iter().collect(),
        predicates: predicates.into_iter().collect(),
    })
}

fn conversion_failed<E>(_: E) -> Error {
    Code::Internal.because("A value could not be passed to or from the signature library")
}
