//! The fast crate's arithmetic.

mod accept;
mod key_privacy;
pub(super) mod keys;
mod prove;
mod request;
mod secrets;
mod sign;
mod verify;

use std::collections::BTreeSet;

use anoncreds_napi_fast::keys::Logarithms;
use anoncreds_napi_fast::powers::Powers;
use anoncreds_napi_fast::revocation::{self, TailSum};
use anoncreds_napi_fast::secret::{self, Randomness, SystemRandomness, Tools};
use anoncreds_napi_fast::{self as fast, Settings, Watcher};

use super::{
    Blinded, Changes, Engine, Held, NewKeys, PrivacyRound, Received, Reference, Registry, Showing, Signed,
    Signing, Statement, is_unprovable,
};
use crate::crypto::{
    AccumulatorKey, AccumulatorPrivateKey, G1, G2, KeyCorrectnessProof, Number, PrimaryKey, PrivateKey,
    Proof, PublicKey, RevocationKey, Signature,
};
use crate::objects::LinkSecret;
use crate::revocation::{TAIL_BYTES, TailsReader};
use crate::{Code, Control, Error, Result};

/// Tails this close together are read at once, with those between them.
const LONGEST_READ_GAP: u32 = 8;
const TAILS_PER_READ: usize = 512;

/// The default engine.
pub struct Fast {
    powers: Powers,
    settings: Settings,
    randomness: Box<dyn Randomness>,
}

impl Fast {
    /// An engine with a cache of its own.
    pub fn new(settings: Settings) -> Self {
        Self::with_dangerous_randomness(settings, Box::new(SystemRandomness))
    }

    /// For tests. Whoever can predict the randomness learns the link secret from a proof, and the private key from
    /// a signature.
    pub fn with_dangerous_randomness(settings: Settings, randomness: Box<dyn Randomness>) -> Self {
        Self { powers: Powers::new(settings), settings, randomness }
    }

    fn tools(&self) -> Tools<'_> {
        Tools { powers: &self.powers, randomness: &*self.randomness }
    }
}

impl Engine for Fast {
    fn generate_keys(
        &self,
        attributes: &BTreeSet<String>,
        revocable: bool,
        control: &Control,
    ) -> Result<(PublicKey, PrivateKey, KeyCorrectnessProof)> {
        keys::generate(self.settings.kernel, attributes, revocable, control).map(|(keys, _)| keys)
    }

    fn generate_provable_keys(
        &self,
        attributes: &BTreeSet<String>,
        revocable: bool,
        control: &Control,
    ) -> Result<(NewKeys, Logarithms)> {
        keys::generate(self.settings.kernel, attributes, revocable, control)
    }

    fn privacy_commitments(&self, key: &PrimaryKey, rounds: &[PrivacyRound]) -> Result<Vec<Number>> {
        key_privacy::commitments(self.settings, key, rounds)
    }

    fn generate_registry_keys(
        &self,
        key: &PublicKey,
        size: u32,
    ) -> Result<(AccumulatorKey, AccumulatorPrivateKey)> {
        let (gamma, z) = revocation::new_registry_key(&revocation_key(key)?, size)?;
        Ok((AccumulatorKey { z: z.into() }, AccumulatorPrivateKey { gamma: (*gamma).into() }))
    }

    fn generate_tails(
        &self,
        registry: &Registry,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
        control: &Control,
    ) -> Result<()> {
        revocation::write_tails(
            &revocation_key(registry.key)?.g_dash,
            &registry.secret.gamma,
            registry.size,
            control,
            write,
        )
    }

    fn full_accumulator(&self, registry: &Registry) -> Result<G2> {
        let Registry { key, secret, size } = *registry;
        Ok(revocation::accumulate(
            &revocation_key(key)?.g_dash,
            &secret.gamma,
            size,
            &G2::identity(),
            (1..=size).rev(),
            [],
        )?)
    }

    fn update_accumulator(&self, registry: &Registry, accumulator: &G2, changes: &Changes) -> Result<G2> {
        let Registry { key, secret, size } = *registry;
        let [added, removed] =
            [&changes.added, &changes.removed].map(|indexes| indexes.iter().rev().copied());
        Ok(revocation::accumulate(
            &revocation_key(key)?.g_dash,
            &secret.gamma,
            size,
            accumulator,
            added,
            removed,
        )?)
    }

    fn update_witness(
        &self,
        witness: &G2,
        index: u32,
        changes: &Changes,
        tails: &TailsReader,
        control: &Control,
    ) -> Result<G2> {
        let entry = |other: u32| tails.registry_size() + 1 - other + index;
        let (mut sum, mut bytes) = (TailSum::new(witness), Vec::new());
        let (mut done, total) = (0, (changes.added.len() + changes.removed.len()) as u64);
        for (indexes, apply) in
            [(&changes.added, TailSum::add as fn(&mut TailSum, &G2)), (&changes.removed, TailSum::subtract)]
        {
            // Entries fall as indexes rise, so going backwards reads the file forwards.
            let runs = indexes.chunk_by(|low, high| high - low <= LONGEST_READ_GAP).rev();
            for run in runs.flat_map(|run| run.rchunks(TAILS_PER_READ)) {
                control.step(done, total)?;
                let (lowest, highest) = (run[0], run[run.len() - 1]);
                bytes.resize((highest - lowest + 1) as usize * TAIL_BYTES, 0);
                tails.read(entry(highest), &mut bytes)?;
                for &other in run.iter().filter(|&&other| other != index) {
                    let tail =
                        G2::from_bytes(&bytes[(highest - other) as usize * TAIL_BYTES..][..TAIL_BYTES]);
                    apply(
                        &mut sum,
                        &tail.filter(|tail| !tail.is_identity()).ok_or_else(TailsReader::bad_point)?,
                    );
                }
                done += run.len() as u64;
            }
        }
        Ok(sum.finish())
    }

    fn witness_holds(
        &self,
        key: &RevocationKey,
        registry_key: &AccumulatorKey,
        g_i: &G1,
        accumulator: &G2,
        witness: &G2,
    ) -> bool {
        secret::revocation::witness_holds(&key.g, g_i, &registry_key.z, accumulator, witness)
    }

    fn key_proof_holds(&self, key: &PrimaryKey, proof: &KeyCorrectnessProof) -> Result<bool> {
        request::key_proof_holds(self.settings.kernel, key, proof)
    }

    fn blind(
        &self,
        key: &PublicKey,
        key_proof: &KeyCorrectnessProof,
        link_secret: &LinkSecret,
        nonce: &Number,
    ) -> Result<Option<Blinded>> {
        let holds = self.key_proof_holds(&key.primary, key_proof)?;
        holds.then(|| request::blind(self.tools(), key, link_secret, nonce)).transpose()
    }

    fn sign(&self, signing: &Signing) -> Result<Option<Signed>> {
        sign::sign(self.tools(), signing)
    }

    fn unblind(&self, received: &Received, link_secret: &LinkSecret) -> Result<Option<Signature>> {
        accept::unblind(&self.powers, received, link_secret)
    }

    fn signature_holds(&self, credential: Held, link_secret: &LinkSecret) -> Result<bool> {
        accept::signature_holds(&self.powers, credential, link_secret)
    }

    fn prove(&self, showings: &[Showing], link_secret: &LinkSecret, nonce: &Number) -> Result<Proof> {
        prove::prove(self.tools(), showings, link_secret, nonce)
    }

    fn verify(&self, proof: &Proof, statements: &[Statement], nonce: &Number) -> Result<bool> {
        if is_unprovable(proof, statements) {
            return Ok(false);
        }
        match verify::challenge(&self.powers, proof, statements, nonce)? {
            Some(challenge) => Ok(challenge == proof.aggregated_proof.c_hash),
            None => Reference.verify(proof, statements, nonce),
        }
    }
}

fn revocation_key(key: &PublicKey) -> Result<revocation::Key> {
    let key =
        key.revocation.as_ref().ok_or_else(|| Code::Internal.because("The key has no revocation part"))?;
    Ok(revocation::Key {
        g: *key.g,
        g_dash: *key.g_dash,
        h: *key.h,
        h0: *key.h0,
        h1: *key.h1,
        h2: *key.h2,
        htilde: *key.htilde,
        h_cap: *key.h_cap,
        u: *key.u,
        pk: *key.pk,
        y: *key.y,
    })
}

impl Watcher for Control {
    fn is_cancelled(&self) -> bool {
        Control::is_cancelled(self)
    }

    fn report(&self, done: u64, total: u64) {
        Control::report(self, done, total);
    }
}

impl From<fast::Error> for Error {
    fn from(error: fast::Error) -> Self {
        match error {
            fast::Error::Cancelled => Code::Aborted.because("The operation was aborted"),
            fast::Error::Setting { .. } => Code::InvalidArgument.because(error.to_string()),
            fast::Error::Failed(_) => {
                Code::Internal.because(format!("A calculation could not finish: {error}"))
            }
        }
    }
}
