//! The W3C form (rule 13). It does not say which credential answers which referent, so that is worked out
//! here. The choice is then put through the same checks as a legacy presentation's own.

use super::answers::Answer;
use super::assignment;
use super::evidence::{Evidence, PublicObjects};
use super::policy::Policy;
use super::question_checks::check_source;
use super::rejection::{Checked, Reason, Stop, require};
use crate::encoding::normalize;
use crate::error::quote;
use crate::ids;
use crate::objects::{PresentationRequest, Question};
use crate::w3c::{Claim, DerivedCredential, W3cPresentation};

pub(super) fn read(
    presentation: &W3cPresentation,
    request: &PresentationRequest,
    questions: &[Question],
    evidence: &mut [Evidence],
    objects: &PublicObjects,
    policy: &Policy,
) -> Checked<Vec<Answer<'static>>> {
    require!(
        presentation.challenge == request.nonce.as_str(),
        ChallengeMismatch,
        "The presentation's challenge is not the request's nonce"
    );
    let names_a_key =
        evidence.iter().any(|one| ids::same(&one.ids.cred_def_id, &presentation.verification_method));
    require!(
        names_a_key,
        IdMismatch,
        "The presentation's `verificationMethod` is none of its credential definitions"
    );
    for (index, (credential, one)) in presentation.credentials.iter().zip(&mut *evidence).enumerate() {
        check_claims(credential, one, policy).map_err(|stop| stop.for_credential(index))?;
    }

    let options = questions.iter().map(|question| {
        options_for(question, evidence, objects).map_err(|stop| stop.for_referent(question.referent))
    });
    let options: Vec<_> = options.collect::<Checked<_>>()?;
    Ok(assignment::choose(request, questions, &options, evidence))
}

fn check_claims(credential: &DerivedCredential, evidence: &mut Evidence, policy: &Policy) -> Checked<()> {
    require!(
        ids::same(&credential.issuer, &evidence.definition.issuer_id),
        IdMismatch,
        "`issuer` is not the credential definition's issuer"
    );
    require!(
        ids::same(&credential.verification_method, &evidence.ids.cred_def_id),
        IdMismatch,
        "`verificationMethod` is not the proof's credential definition"
    );
    for (name, claim) in &credential.claims {
        let normal_name = normalize(name);
        let covered = match claim {
            Claim::Value(_) => evidence.proof.revealed().contains_key(&normal_name),
            Claim::UnderPredicate => {
                evidence.proof.predicates().any(|predicate| predicate.attr_name == normal_name)
            }
            Claim::Other => false,
        };
        require!(covered, ClaimMismatch, "The proof does not cover the claim {}", quote(name));
        if let Claim::Value(raw) = claim {
            evidence.show(name, raw, None, policy)?;
        }
    }
    require!(
        evidence.shown.len() == evidence.proof.revealed().len(),
        ClaimMismatch,
        "The proof reveals a value that the subject does not state"
    );
    Ok(())
}

/// The credentials that could answer a question, or the failure of the one that came closest.
fn options_for(
    question: &Question,
    evidence: &[Evidence],
    objects: &PublicObjects,
) -> Checked<Vec<Answer<'static>>> {
    let (mut options, mut closest) = (Vec::new(), None);
    for (index, one) in evidence.iter().enumerate() {
        let reveals = question.predicate().is_none()
            && question.names().iter().all(|name| one.shown.contains_key(&normalize(name)));
        match check_source(question, one, objects) {
            Ok(()) => options.push(if reveals { Answer::Revealed(index) } else { Answer::Hidden(index) }),
            Err(Stop::Rejected(rejection)) if rejection.code == Reason::AttributeMissing => {}
            Err(stop) if reveals || closest.is_none() => closest = Some(stop.for_credential(index)),
            Err(_) => {}
        }
    }
    if options.is_empty() {
        return Err(closest.unwrap_or_else(|| {
            Reason::ReferentMissing.because("No credential in the presentation has the attribute")
        }));
    }
    Ok(options)
}
