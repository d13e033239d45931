//! Making and verifying presentations, in either form.

use std::any::Any;
use std::collections::BTreeMap;

use anoncreds_napi_core::holder::{self, Answer, Source};
use anoncreds_napi_core::json;
use anoncreds_napi_core::objects::Identifier;
use anoncreds_napi_core::verifier::{self, Form, ListInForce, PublicObjects, StillInForce};
use anoncreds_napi_core::w3c::{W3cCredential, W3cPresentation};
use napi_derive::napi;

use super::{created, optional};
use crate::handle::{Handle, Shared, share};
use crate::job::{Job, Outcome};

/// A credential of either form, its definition, a revocation state, the state's registry, and a `holder::Answer`.
type SourceArgument<'a> = (&'a Handle, &'a Handle, Option<&'a Handle>, Option<&'a Handle>, String);

/// With `style`, a `w3c::Style`, the presentation is in W3C form and `self_attested` is not read.
#[napi(ts_return_type = "JobOf<Handle>")]
pub fn create_presentation(
    request: &Handle,
    link_secret: &Handle,
    #[napi(ts_arg_type = "[Handle, Handle, Handle | undefined, Handle | undefined, string][]")] sources: Vec<
        SourceArgument<'_>,
    >,
    self_attested: String,
    style: Option<String>,
) -> Job {
    let [request, link_secret] = [request, link_secret].map(share);
    let shared = |(credential, definition, state, registry, answer): SourceArgument| {
        (share(credential), share(definition), state.map(share), registry.map(share), answer)
    };
    let sources: Vec<_> = sources.into_iter().map(shared).collect();
    Job::new(move |_| {
        let sources = sources.iter().map(|(credential, definition, state, registry, answer)| {
            Ok(Source {
                credential: credential
                    .get::<W3cCredential>()
                    .map(|w3c| &w3c.inner)
                    .or_else(|_| credential.get())?,
                definition: definition.get()?,
                state: optional(state)?,
                registry: optional(registry)?,
                answer: json::parse::<Answer>(answer)?,
            })
        });
        let sources: Vec<_> = sources.collect::<Outcome<_>>()?;
        let (request, link_secret) = (request.get()?, link_secret.get()?);
        Ok(match style {
            Some(style) => {
                created(W3cPresentation::create(request, &sources, link_secret, &json::parse(&style)?)?)
            }
            None => created(holder::present(request, &sources, json::parse(&self_attested)?, link_secret)?),
        })
    })
}

/// The identifiers to resolve, as JSON. A registry and a timestamp are given only beside a non-revocation proof.
#[napi(ts_return_type = "JobOf<string>")]
pub fn presentation_identifiers(presentation: &Handle) -> Job {
    let presentation = share(presentation);
    Job::new(move |_| {
        let presentation = form_of(&presentation)?.inner();
        let needed = presentation.identifiers.iter().zip(&presentation.proof.proofs).map(|(ids, proof)| {
            match proof.non_revoc_proof {
                Some(_) => ids.clone(),
                None => Identifier { rev_reg_id: None, timestamp: None, ..ids.clone() },
            }
        });
        Ok(json::write(&needed.collect::<Vec<_>>())?)
    })
}

/// Gives the JSON `{ Ok: Proven }` or `{ Err: Rejection }`. Each list is `[registry id, time, the list in force then]`;
/// `still_in_force` is a list of `verifier::StillInForce`, and `policy` a `verifier::Policy`.
#[napi(ts_return_type = "JobOf<string>")]
#[allow(clippy::too_many_arguments, reason = "handles cannot travel inside the JSON options")]
pub fn verify_presentation(
    presentation: &Handle,
    request: &Handle,
    #[napi(ts_arg_type = "[string, Handle][]")] schemas: Vec<(String, &Handle)>,
    #[napi(ts_arg_type = "[string, Handle][]")] definitions: Vec<(String, &Handle)>,
    #[napi(ts_arg_type = "[string, Handle][]")] registries: Vec<(String, &Handle)>,
    #[napi(ts_arg_type = "[string, number, Handle][]")] lists: Vec<(String, i64, &Handle)>,
    still_in_force: String,
    policy: String,
) -> Job {
    let [presentation, request] = [presentation, request].map(share);
    let [schemas, definitions, registries] = [schemas, definitions, registries]
        .map(|entries| entries.into_iter().map(|(id, object)| (id, share(object))).collect::<Vec<_>>());
    let lists: Vec<_> = lists
        .into_iter()
        .filter_map(|(id, at, list)| Some((id, u64::try_from(at).ok()?, share(list))))
        .collect();
    Job::new(move |_| {
        let lists = lists
            .iter()
            .map(|(registry_id, at, list)| Ok(ListInForce { registry_id, at: *at, list: list.get()? }));
        let objects = PublicObjects {
            schemas: by_id(&schemas)?,
            definitions: by_id(&definitions)?,
            registries: by_id(&registries)?,
            lists: lists.collect::<Outcome<_>>()?,
            still_in_force: &json::parse::<Vec<StillInForce>>(&still_in_force)?,
        };
        Ok(json::write(&verifier::verify(
            form_of(&presentation)?,
            request.get()?,
            &objects,
            &json::parse(&policy)?,
        )?)?)
    })
}

fn form_of(presentation: &Shared) -> Outcome<Form<'_>> {
    presentation.get().map(Form::W3c).or_else(|_| presentation.get().map(Form::Legacy))
}

fn by_id<T: Any>(entries: &[(String, Shared)]) -> Outcome<BTreeMap<&str, &T>> {
    entries.iter().map(|(id, object)| Ok((id.as_str(), object.get()?))).collect()
}
