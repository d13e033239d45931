//! The verdict on a presentation. The engine checks one equation; everything that makes the equation mean
//! what was asked is checked here, the same way for both forms. docs/explanations/verification.md numbers the rules.

mod answers;
mod assignment;
mod evidence;
mod policy;
mod proof_checks;
mod proven;
mod question_checks;
mod rejection;
mod w3c_answers;

pub use evidence::{ListInForce, PublicObjects, StillInForce};
pub use policy::Policy;
pub use proven::Proven;
use rejection::{Checked, Stop, require};
pub use rejection::{Reason, Rejection};

use crate::objects::{Presentation, PresentationRequest};
use crate::w3c::W3cPresentation;
use crate::{Result, engine};

/// What was proven, or why nothing was.
pub type Verdict = std::result::Result<Proven, Rejection>;

/// A presentation in either form.
#[derive(Clone, Copy)]
pub enum Form<'a> {
    /// AnonCreds v1's own.
    Legacy(&'a Presentation),
    /// W3C Data Integrity.
    W3c(&'a W3cPresentation),
}

impl<'a> Form<'a> {
    /// The proof and its identifiers. In the W3C form `requested_proof` is empty.
    pub fn inner(self) -> &'a Presentation {
        match self {
            Self::Legacy(presentation) => presentation,
            Self::W3c(presentation) => &presentation.inner,
        }
    }
}

/// Gives the verdict. An error means that it could not be reached, not that the presentation is false.
pub fn verify(
    form: Form,
    request: &PresentationRequest,
    objects: &PublicObjects,
    policy: &Policy,
) -> Result<Verdict> {
    match check(form, request, objects, policy) {
        Ok(proven) => Ok(Ok(proven)),
        Err(Stop::Rejected(rejection)) => Ok(Err(rejection)),
        Err(Stop::Failed(error)) => Err(error),
    }
}

fn check(
    form: Form,
    request: &PresentationRequest,
    objects: &PublicObjects,
    policy: &Policy,
) -> Checked<Proven> {
    let presentation = form.inner();
    let mut evidence = evidence::gather(presentation, objects)?;
    proof_checks::check(&presentation.proof, &evidence, policy)?;

    let questions = request.questions();
    let answers = match form {
        Form::Legacy(_) => {
            answers::read(&presentation.requested_proof, request, &questions, &mut evidence, policy)?
        }
        Form::W3c(presentation) => {
            w3c_answers::read(presentation, request, &questions, &mut evidence, objects, policy)?
        }
    };
    question_checks::check_all(request, &questions, &answers, &evidence, objects, policy)?;

    let statements: Vec<_> = evidence.iter().map(evidence::Evidence::statement).collect();
    let holds = engine::current()?.verify(&presentation.proof, &statements, &request.nonce.value)?;
    let or_revoked =
        if evidence.iter().any(|one| one.revocation.is_some()) { ", or a credential is revoked" } else { "" };
    require!(
        holds,
        InvalidProof,
        "The proof does not hold: it was altered or made for another request{or_revoked}"
    );
    Ok(Proven::new(&questions, &answers, &evidence, policy.now))
}
