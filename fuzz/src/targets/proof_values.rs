//! The MessagePack inside a W3C proof. An input is those bytes, and goes wherever its tag belongs.

use std::sync::LazyLock;

use anoncreds_napi_core::json::Object;
use anoncreds_napi_core::verifier::Form;
use anoncreds_napi_core::w3c::{W3cCredential, W3cPresentation};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::Value as Json;

use super::objects::put_to_use;
use super::steps::packed;
use super::{Slow, honest, unless_refused};

static CREDENTIAL: LazyLock<Json> = LazyLock::new(|| honest::json("W3cCredential"));
static PRESENTATION: LazyLock<Json> = LazyLock::new(|| honest::json("W3cPresentation"));

pub fn run(input: &[u8], slow: Slow) {
    let placed = |document: &Json, proof: &str| {
        let mut document = document.clone();
        document.pointer_mut(proof).unwrap()["proofValue"] =
            format!("u{}", URL_SAFE_NO_PAD.encode(input)).into();
        serde_json::from_value(document).unwrap()
    };
    let proof = match input.get(1) {
        Some(2) => "/verifiableCredential/0/proof",
        Some(3) => "/proof",
        _ => {
            if let Some(credential) = unless_refused(W3cCredential::check(placed(&CREDENTIAL, "/proof/0"))) {
                check_fits_json(&credential.inner);
                slow(&|| put_to_use(&credential));
            }
            return;
        }
    };
    if let Some(presentation) = unless_refused(W3cPresentation::check(placed(&PRESENTATION, proof))) {
        check_fits_json(Form::W3c(&presentation).inner());
        slow(&|| put_to_use(&presentation));
    }
}

/// MessagePack lets in nothing that JSON would refuse, or read as something else.
fn check_fits_json<T: Object>(object: &T) {
    assert_eq!(packed(&T::from_json(&object.to_json().unwrap()).unwrap()), packed(object));
}
