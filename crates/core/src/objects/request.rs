use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::interval::Interval;
use super::question::{Asks, Question, RequestedAttribute, RequestedPredicate};
use super::same_credential;
use crate::crypto::Nonce;
use crate::encoding::normalize;
use crate::error::{ensure, quote};
use crate::json::Object;
use crate::restrictions::{Restrictions, Term};
use crate::{Code, Result, limits};

/// What a verifier asks.
#[derive(Serialize, Deserialize)]
pub struct PresentationRequest {
    pub name: String,
    pub version: String,
    pub nonce: Nonce,
    #[serde(default)]
    pub requested_attributes: BTreeMap<String, RequestedAttribute>,
    #[serde(default)]
    pub requested_predicates: BTreeMap<String, RequestedPredicate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub non_revoked: Option<Interval>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ver: Option<String>,
    /// This library's extension: sets of referents that must each come from one credential.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    same_credential: Vec<Vec<String>>,
    /// For each short-form group, the referents of its attributes.
    #[serde(skip)]
    member_referents: BTreeMap<String, Vec<String>>,
    #[serde(skip)]
    credential_sets: Vec<Vec<String>>,
}

impl PresentationRequest {
    /// The attributes, then the predicates, each in the order of their referents. The two kinds may share a referent.
    pub fn questions(&self) -> Vec<Question<'_>> {
        let mut questions = Vec::new();
        for (referent, wanted) in &self.requested_attributes {
            let ask = |asks| self.question(referent, asks, &wanted.restrictions, wanted.non_revoked);
            let names = wanted.names.as_deref().unwrap_or_default();
            match (&wanted.name, self.member_referents.get(referent)) {
                (Some(name), _) => questions.push(ask(Asks::Attribute(name))),
                (None, None) => questions.push(ask(Asks::Group(names))),
                (None, Some(members)) => {
                    questions.extend(names.iter().zip(members).map(|(name, referent)| Question {
                        referent,
                        member_of: Some(names),
                        ..ask(Asks::Attribute(name))
                    }))
                }
            }
        }
        for (referent, wanted) in &self.requested_predicates {
            let asks = Asks::Predicate(wanted, wanted.predicate());
            let question = self.question(referent, asks, &wanted.restrictions, wanted.non_revoked);
            questions.push(Question { referent: same_credential::own_referent(referent), ..question });
        }
        questions.sort_by_key(|question| (question.predicate().is_some(), question.referent));
        questions
    }

    /// The sets of referents that must each come from one credential, however the request says so.
    pub fn credential_sets(&self) -> &[Vec<String>] {
        &self.credential_sets
    }

    /// Refuses what is well formed, but cannot be what a verifier who builds a request means.
    pub fn check_intent(&self) -> Result<()> {
        let attributes =
            self.requested_attributes.iter().map(|(referent, wanted)| (referent, &wanted.restrictions));
        let predicates =
            self.requested_predicates.iter().map(|(referent, wanted)| (referent, &wanted.restrictions));
        let names = self
            .requested_attributes
            .values()
            .flat_map(|wanted| wanted.name.iter().chain(wanted.names.iter().flatten()));
        let revealed: Vec<_> = names.map(|name| normalize(name)).collect();
        for (referent, restrictions) in attributes.chain(predicates) {
            let (referent, Some(restrictions)) = (quote(referent), restrictions) else { continue };
            ensure!(
                !restrictions.are_always_true()?,
                InvalidArgument,
                "A restriction that is empty or always true lets anyone answer {referent}. If you mean that, leave `restrictions` out"
            );
            if let Some(name) = restrictions.term_on_hidden_value(&revealed).and_then(Term::value_name) {
                let name = quote(name);
                return Err(Code::InvalidArgument.because(format!(
                    "Nobody can answer {referent}: it restricts the value of {name}, so the request must also ask to reveal {name}"
                )));
            }
        }
        Ok(())
    }

    fn question<'a>(
        &self,
        referent: &'a str,
        asks: Asks<'a>,
        restrictions: &'a Option<Restrictions>,
        interval: Option<Interval>,
    ) -> Question<'a> {
        Question {
            referent,
            wire_referent: referent,
            member_of: None,
            asks,
            restrictions: restrictions.as_ref().filter(|restrictions| !restrictions.is_empty()),
            interval: interval.or(self.non_revoked).map(Interval::within_range),
        }
    }
}

impl Object for PresentationRequest {
    const NAME: &'static str = "presentation request";
    const VALUE_BYTES: usize = crate::json::TREE_VALUE_BYTES;
    type Wire = Self;

    fn check(mut request: Self) -> Result<Self> {
        limits::at_most(request.requested_attributes.len(), limits::REFERENTS, "requested attributes")?;
        limits::at_most(request.requested_predicates.len(), limits::PREDICATES, "predicates")?;
        for (referent, wanted) in &request.requested_attributes {
            let one_of_them = wanted.name.is_some() != wanted.names.is_some();
            ensure!(one_of_them, Malformed, "{} needs exactly one of `name` and `names`", quote(referent));
        }
        request.member_referents = same_credential::member_referents(&request.requested_attributes)?;
        let questions = request.questions();
        ensure!(!questions.is_empty(), Malformed, "It asks for nothing");
        questions.iter().try_for_each(check_question)?;
        let terms =
            questions.iter().filter_map(|question| question.restrictions).map(Restrictions::size).sum();
        limits::at_most(terms, limits::RESTRICTION_TERMS, "terms in the restrictions")?;
        request.credential_sets = same_credential::sets(&questions, &request.same_credential)?;
        Ok(request)
    }
}

fn check_question(question: &Question) -> Result<()> {
    limits::at_most(question.wire_referent.len(), limits::NAME_BYTES, "bytes in a referent")?;
    let referent = quote(question.referent);
    ensure!(!question.names().is_empty(), Malformed, "{referent} names no attribute");
    limits::at_most(question.names().len(), limits::ATTRIBUTES, "names in a group")?;
    question.names().iter().try_for_each(|name| limits::check_name(name, "an attribute's name"))?;
    if let Some(Interval { from, to }) = question.interval {
        ensure!(to.is_none() || from <= to, Malformed, "The interval of {referent} ends before it starts");
    }
    // Past the 32-bit range the reference crate's bound would wrap round, and every value would meet it.
    let can_hold =
        question.predicate().is_none_or(|predicate| i32::try_from(predicate.inclusive_bound()).is_ok());
    ensure!(can_hold, Malformed, "No 32-bit integer can meet the predicate {referent}");
    Ok(())
}
