//! The proof that an issuer's key cannot mark a holder: Z, `rctxt` and every R are powers of S.
//!
//! A holder blinds with powers of S, so whatever else it multiplies in must lie in S's group to be hidden. The
//! standard correctness proof leaves out `rctxt`, and its one long challenge misses a part of small order. Here each
//! round's challenge is one bit for each base, so a base outside the group fails half of all rounds, whatever n is.

mod proof;
mod transcript;

use anoncreds_napi_fast::keys::Logarithms;
pub use proof::KeyPrivacyProof;
use serde::Serialize;
pub use transcript::fingerprint;
use transcript::{Challenge, Choice};

use crate::crypto::{Number, PrimaryKey, PublicKey, passes_once};
use crate::error::ensure;
use crate::objects::CredentialDefinition;
use crate::{Code, Control, Result, engine, holder};

const ROUNDS: usize = 128;
/// A sum of up to 128 logarithms is 7 bits longer than the modulus, and a mask is 128 bits longer than that.
const MASK_MARGIN_BITS: usize = 7 + 128;

/// What checking a key found.
#[derive(Debug, PartialEq, Serialize)]
#[serde(tag = "status", rename_all = "kebab-case")]
pub enum Audit {
    /// The key passes the holder's checks, and its proof holds.
    Proven,
    /// The key passes the holder's checks, and has no proof.
    NoProof,
    /// The key passes the holder's checks, but the proof does not hold for it.
    InvalidProof,
    /// The key fails the holder's checks, which no proof makes up for.
    WeakKey {
        /// What is wrong with it.
        flaw: String,
    },
}

/// Checks a key as a holder would, and then its proof.
pub fn audit(definition: &CredentialDefinition, proof: Option<&KeyPrivacyProof>) -> Result<Audit> {
    match (holder::check_key(definition), proof) {
        (Err(error), _) if error.code == Code::WeakKey => Ok(Audit::WeakKey { flaw: error.message }),
        (Err(error), _) => Err(error),
        (Ok(()), None) => Ok(Audit::NoProof),
        (Ok(()), Some(proof)) => {
            let responses = proof.responses.iter().map(|response| response.to_vec());
            let content = [fingerprint(&definition.value), proof.challenge.0].map(Vec::from);
            let mut outcome = Ok(true);
            passes_once("key privacy", content.into_iter().chain(responses), || {
                outcome = holds(&definition.value, proof);
                outcome == Ok(true)
            });
            Ok(if outcome? { Audit::Proven } else { Audit::InvalidProof })
        }
    }
}

/// Makes the proof of a new key.
pub(crate) fn prove(key: &PublicKey, logarithms: &Logarithms, control: &Control) -> Result<KeyPrivacyProof> {
    let rounds = logarithms.commit(ROUNDS, mask_bits(&key.primary), control)?;
    let challenge = Challenge::new(key, rounds.iter().map(|round| &*round.commitment));
    let responses = rounds.into_iter().zip(challenge.choices()).map(|(round, choice)| {
        Ok(Number::from(logarithms.respond(round, |position| choice.includes(position))?))
    });
    let proof = KeyPrivacyProof { responses: responses.collect::<Result<_>>()?, challenge };
    // A fault in one half of a commitment could give away a factor, and the proof cannot be made again later.
    ensure!(holds(key, &proof)?, Internal, "The new key's privacy proof does not hold");
    Ok(proof)
}

/// The key's bases must be units.
fn holds(key: &PublicKey, proof: &KeyPrivacyProof) -> Result<bool> {
    let longest = mask_bits(&key.primary) as i32 + 1;
    if !proof.responses.iter().all(|response| response.fits_unsigned(longest)) {
        return Ok(false);
    }
    // T = S^z / ∏ base^b
    let divisors = |choice: Choice| {
        let bases = key.primary.bases().skip(1).enumerate();
        bases.filter_map(|(position, base)| choice.includes(position).then_some(base)).collect()
    };
    let rounds: Vec<_> = proof.responses.iter().zip(proof.challenge.choices().map(divisors)).collect();
    let commitments = engine::current()?.privacy_commitments(&key.primary, &rounds)?;
    Ok(Challenge::new(key, commitments.iter().map(|commitment| &**commitment)) == proof.challenge)
}

fn mask_bits(key: &PrimaryKey) -> usize {
    key.n.num_bits() as usize + MASK_MARGIN_BITS
}
