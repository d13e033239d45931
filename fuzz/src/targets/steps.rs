//! The protocol's steps, with one object in place of the honest one. Each may refuse; what it accepts must be true.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet};

use anoncreds_napi_core::Control;
use anoncreds_napi_core::encoding::normalize;
use anoncreds_napi_core::holder::{self, Acceptance, Answer, Requester, Source};
use anoncreds_napi_core::issuer::{Issuance, RegistrySlot};
use anoncreds_napi_core::json::{self, Object};
use anoncreds_napi_core::objects::*;
use anoncreds_napi_core::revocation::{RegistryKeySet, TailsSource, WitnessOwner, WitnessSource};
use anoncreds_napi_core::verifier::{self, Form, ListInForce, Policy, PublicObjects};
use anoncreds_napi_core::w3c::{Numbers, Style, Version, W3cCredential};
use serde_json::{Value as Json, json};

use super::{check_message, honest, unless_refused};

/// The one object that is not the honest one.
#[derive(Clone, Copy)]
pub struct Scene<'a>(pub &'a dyn Any);

impl<'a> Scene<'a> {
    pub const HONEST: Self = Self(&());

    fn get<T: Any>(self) -> &'a T {
        self.0.downcast_ref().unwrap_or_else(|| honest::object())
    }

    fn held(self) -> &'a Credential {
        self.0.downcast_ref().unwrap_or_else(|| honest::accepted())
    }

    fn keys(self) -> RegistryKeySet<'a> {
        RegistryKeySet { definition: self.get(), registry: self.get(), private: self.get() }
    }

    pub fn acceptance(self) -> Acceptance<'a> {
        Acceptance {
            definition: self.get(),
            registry: Some(self.get()),
            metadata: self.get(),
            link_secret: self.get(),
            allow_unproven_raw: false,
        }
    }

    pub fn request(self) -> bool {
        let requester = Requester {
            entropy: Some("1".into()),
            prover_did: None,
            link_secret_name: "main".into(),
            allow_incomplete_key_proof: true,
        };
        unless_refused(holder::create_request(self.get(), self.get(), self.get(), requester)).is_some()
    }

    pub fn sign(self) -> bool {
        let issuance =
            Issuance { definition: self.get(), private: self.get(), offer: self.get(), request: self.get() };
        let slot = RegistrySlot { keys: self.keys(), list: self.get(), index: 1 };
        let signed = unless_refused(issuance.sign(honest::accepted().values.clone(), Some(slot)));
        signed.map(|credential| Credential::from_json(&credential.to_json().unwrap()).unwrap()).is_some()
    }

    pub fn accept(self) -> bool {
        let accepted = match self.0.downcast_ref::<W3cCredential>() {
            Some(credential) => credential.accept(&self.acceptance()).map(|accepted| accepted.inner),
            None => self.acceptance().accept(self.get()),
        };
        let Some(accepted) = unless_refused(accepted) else { return false };
        assert_eq!(signed_values(&accepted), signed_values(honest::accepted()));
        assert!(accepted.values.0.values().all(Value::is_consistent));
        true
    }

    /// The W3C form loses nothing of a credential that it takes.
    pub fn convert(self) -> bool {
        let style = Style { version: Version::V2_0, date: String::new(), numbers: Numbers::Only(vec![]) };
        let converted = unless_refused(W3cCredential::from_legacy(self.get(), "did:example:roads", &style));
        let Some(converted) = converted else { return false };
        assert_eq!(packed(&converted.inner), packed(self.get::<Credential>()));
        true
    }

    pub fn revoke(self) -> bool {
        let list =
            self.keys().update_list(self.get(), &BTreeSet::from([3]), &BTreeSet::from([1]), Some(2000));
        unless_refused(list).map(|list| assert!(list.is_revoked(1) && !list.is_revoked(3))).is_some()
    }

    pub fn witness(self) -> bool {
        let Some(signature) = &self.held().signature.r_credential else { return false };
        let earlier = Some((self.get(), honest::object()));
        let source = WitnessSource {
            registry: self.get(),
            list: self.get(),
            tails: &TailsSource::File(honest::tails()),
            earlier,
        };
        let owner = WitnessOwner { definition: self.get(), signature };
        let Some(state) = unless_refused(source.checked_state(&owner, &Control::default())) else {
            return false;
        };
        assert!(state.witness.omega == honest::object::<RevocationState>().witness.omega);
        true
    }

    pub fn present(self) -> bool {
        let request: &PresentationRequest = self.get();
        let answer = Answer {
            reveal: request.requested_attributes.keys().cloned().collect(),
            prove: request.requested_predicates.keys().cloned().collect(),
            ..Answer::default()
        };
        let (state, registry) = (Some(self.get()), Some(self.get()));
        let source = Source { credential: self.held(), definition: self.get(), state, registry, answer };
        let presentation = unless_refused(holder::present(request, &[source], BTreeMap::new(), self.get()));
        presentation.map(|presentation| self.verify_form(Form::Legacy(&presentation))).unwrap_or(false)
    }

    pub fn verify(self) -> bool {
        let w3c = self.0.downcast_ref().map(Form::W3c);
        self.verify_form(w3c.unwrap_or_else(|| Form::Legacy(self.get())))
    }

    /// There is a verdict, and it proves only what is true of the one credential that was signed.
    fn verify_form(self, form: Form) -> bool {
        let Credential { schema_id, cred_def_id, rev_reg_id, .. } = honest::accepted();
        let registry_id = rev_reg_id.as_deref().unwrap();
        let objects = PublicObjects {
            schemas: BTreeMap::from([(schema_id.as_str(), self.get())]),
            definitions: BTreeMap::from([(cred_def_id.as_str(), self.get())]),
            registries: BTreeMap::from([(registry_id, self.get())]),
            lists: vec![ListInForce { registry_id, at: 1000, list: self.get() }],
            still_in_force: &[],
        };
        let policy = Policy {
            allow_unproven_raw: false,
            allow_legacy_revocation: false,
            reject_withheld: false,
            require_tight_revocation: false,
            now: 3000,
        };
        let Some(verdict) = unless_refused(verifier::verify(form, self.get(), &objects, &policy)) else {
            // Such a list is the ledger's fault, and says nothing of the presentation.
            assert!(self.get::<RevocationStatusList>().current_accumulator.is_none());
            return false;
        };
        match verdict {
            Ok(proven) => {
                check_proven(&serde_json::to_value(proven).unwrap(), self.get());
                true
            }
            Err(rejection) => {
                check_message(&rejection.message);
                false
            }
        }
    }
}

fn check_proven(proven: &Json, request: &PresentationRequest) {
    let value = |name: &str| honest::accepted().values.find(&normalize(name)).unwrap().1;
    for question in request.questions() {
        if let Asks::Predicate(asked, predicate) = &question.asks {
            assert!(predicate.distance(value(&asked.name).encoded.to_i32().unwrap()) >= 0);
            assert_eq!(proven["predicates"][question.referent]["bound"], asked.p_value);
            continue;
        }
        for name in question.names() {
            let shown = match question.asks {
                Asks::Group(_) => &proven["groups"][question.referent][name],
                _ => &proven["attributes"][question.referent],
            };
            if shown["status"] == "self-attested" {
                assert!(question.restrictions.is_none());
            } else if shown["status"] != "withheld" {
                let text = shown["value"].as_str().unwrap().into();
                assert!(Value { raw: text, encoded: value(name).encoded.clone() }.is_consistent());
                assert_eq!(shown["encoded"], json!(value(name).encoded));
            }
        }
    }
    let [credential] = &proven["credentials"].as_array().unwrap()[..] else { panic!("not one credential") };
    assert_eq!(credential["definitionId"], honest::accepted().cred_def_id);
    if request.questions().iter().any(|question| question.interval.is_some()) {
        assert_eq!(credential["revocation"]["status"], "not-revoked");
    }
}

fn signed_values(credential: &Credential) -> BTreeMap<String, String> {
    let values = credential.values.0.iter();
    values.map(|(name, value)| (normalize(name), json::write(&value.encoded).unwrap())).collect()
}

/// A form in which each number and point has one spelling.
pub fn packed(object: &impl serde::Serialize) -> Vec<u8> {
    rmp_serde::to_vec_named(object).unwrap()
}
