//! The reference crate's own arithmetic.

mod issuance;
mod signature;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use anoncreds_clsignatures as cl;
use anoncreds_napi_fast::keys::Logarithms;

use super::{
    Blinded, Changes, Engine, Held, NewKeys, PrivacyRound, Received, Registry, Showing, Signed, Signing,
    Statement, is_unprovable,
};
use crate::crypto::{
    AccumulatorKey, AccumulatorPrivateKey, G1, G2, KeyCorrectnessProof, Number, PrimaryKey, PrivateKey,
    Proof, PublicKey, RevocationKey, Signature, from_reference, reference_request, reference_schemas,
    to_reference,
};
use crate::encoding::LINK_SECRET;
use crate::objects::LinkSecret;
use crate::revocation::{TAIL_BYTES, TailsReader};
use crate::{Code, Control, Error, Result};

/// The engine that `ANONCREDS_ENGINE=reference` chooses.
pub struct Reference;

impl Engine for Reference {
    fn generate_keys(
        &self,
        attributes: &BTreeSet<String>,
        revocable: bool,
        _: &Control,
    ) -> Result<(PublicKey, PrivateKey, KeyCorrectnessProof)> {
        let (known, hidden) = reference_schemas(attributes.iter().map(String::as_str))?;
        let (public, private, proof) = cl::Issuer::new_credential_def(&known, &hidden, revocable)?;
        let primary = from_reference(public.get_primary_key())?;
        let revocation = from_reference(&public.get_revocation_key())?;
        Ok((PublicKey { primary, revocation }, from_reference(&private)?, from_reference(&proof)?))
    }

    fn generate_provable_keys(
        &self,
        attributes: &BTreeSet<String>,
        revocable: bool,
        control: &Control,
    ) -> Result<(NewKeys, Logarithms)> {
        // The crate forgets its bases' logarithms, so its modulus gets new bases.
        super::fast::keys::with_new_bases(self.generate_keys(attributes, revocable, control)?, control)
    }

    fn privacy_commitments(&self, key: &PrimaryKey, rounds: &[PrivacyRound]) -> Result<Vec<Number>> {
        let (n, s) = (key.n.to_reference()?, key.s.to_reference()?);
        let commitment = |(response, bases): &PrivacyRound| {
            let mut divisor = cl::bn::BigNumber::from_u32(1)?;
            for base in bases {
                divisor = divisor.mod_mul(&base.to_reference()?, &n)?;
            }
            from_reference(&s.mod_exp(&response.to_reference()?, &n)?.mod_div(&divisor, &n)?)
        };
        rounds.iter().map(commitment).collect()
    }

    fn generate_registry_keys(
        &self,
        key: &PublicKey,
        size: u32,
    ) -> Result<(AccumulatorKey, AccumulatorPrivateKey)> {
        let (public, private, ..) =
            cl::Issuer::new_revocation_registry_def(&key.to_reference()?, size, false)?;
        Ok((from_reference(&public)?, from_reference(&private)?))
    }

    fn generate_tails(
        &self,
        registry: &Registry,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
        control: &Control,
    ) -> Result<()> {
        let (key, secret) = (registry.key.to_reference()?, to_reference(registry.secret)?);
        let mut tails = cl::Issuer::revocation_tails_generator(&key, &secret, registry.size)?;
        let total = tails.count();
        while let Some(tail) = tails.try_next()? {
            write(&tail.to_bytes()?)?;
            control.step((total - tails.count()).into(), total.into())?;
        }
        Ok(())
    }

    fn full_accumulator(&self, registry: &Registry) -> Result<G2> {
        let (key, secret) = (registry.key.to_reference()?, to_reference(registry.secret)?);
        point_of(&cl::RevocationRegistry::initial_state(&key, &secret, registry.size, true)?.accum)
    }

    fn update_accumulator(&self, registry: &Registry, accumulator: &G2, changes: &Changes) -> Result<G2> {
        let (key, secret) = (registry.key.to_reference()?, to_reference(registry.secret)?);
        let mut state = accumulator_of(accumulator)?;
        let (added, removed) =
            (changes.added.iter().copied().collect(), changes.removed.iter().copied().collect());
        cl::Issuer::update_revocation_registry(&mut state, registry.size, added, removed, &key, &secret)?;
        point_of(&state.accum)
    }

    fn update_witness(
        &self,
        witness: &G2,
        index: u32,
        changes: &Changes,
        tails: &TailsReader,
        control: &Control,
    ) -> Result<G2> {
        let mut witness = witness_of(witness)?;
        let (added, removed) =
            (changes.added.iter().copied().collect(), changes.removed.iter().copied().collect());
        // The crate's delta carries an accumulator, which updating a witness does not read.
        let delta = cl::RevocationRegistryDelta::from_parts(
            None,
            &accumulator_of(&G2::identity())?,
            &added,
            &removed,
        );
        let total = (added.len() + removed.len()) as u64;
        let accessor = Accessor { tails, control, total, done: Cell::new(0), failure: RefCell::new(None) };
        witness.update(index, tails.registry_size(), &delta, &accessor)?;
        accessor.failure.into_inner().map_or(Ok(()), Err)?;
        Ok(*from_reference::<crate::crypto::Witness>(&witness)?.omega)
    }

    fn witness_holds(
        &self,
        key: &RevocationKey,
        registry_key: &AccumulatorKey,
        g_i: &G1,
        accumulator: &G2,
        witness: &G2,
    ) -> bool {
        signature::witness_holds(key, registry_key, g_i, accumulator, witness)
    }

    fn key_proof_holds(&self, key: &PrimaryKey, proof: &KeyCorrectnessProof) -> Result<bool> {
        issuance::key_proof_holds(key, proof)
    }

    fn blind(
        &self,
        key: &PublicKey,
        key_proof: &KeyCorrectnessProof,
        link_secret: &LinkSecret,
        nonce: &Number,
    ) -> Result<Option<Blinded>> {
        issuance::blind(key, key_proof, link_secret, nonce)
    }

    fn sign(&self, signing: &Signing) -> Result<Option<Signed>> {
        issuance::sign(signing)
    }

    fn unblind(&self, received: &Received, link_secret: &LinkSecret) -> Result<Option<Signature>> {
        issuance::unblind(received, link_secret)
    }

    fn signature_holds(&self, credential: Held, link_secret: &LinkSecret) -> Result<bool> {
        Ok(signature::primary_part_holds(credential, link_secret)?
            && signature::revocation_part_holds(credential.key, credential.signature))
    }

    fn prove(&self, showings: &[Showing], link_secret: &LinkSecret, nonce: &Number) -> Result<Proof> {
        let mut builder = cl::Prover::new_proof_builder()?;
        builder.add_common_attribute(LINK_SECRET)?;
        for Showing { credential, revealed, predicates, membership } in showings {
            let (known, hidden) = reference_schemas(credential.key.primary.attributes())?;
            builder.add_sub_proof_request(
                &reference_request(revealed, predicates.iter().copied())?,
                &known,
                &hidden,
                &to_reference(credential.signature)?,
                &credential.values.to_reference(Some(link_secret))?,
                &credential.key.to_reference()?,
                membership.map(|membership| accumulator_of(&membership.accumulator)).transpose()?.as_ref(),
                membership.map(|membership| witness_of(&membership.witness)).transpose()?.as_ref(),
            )?;
        }
        from_reference(&builder.finalize(&nonce.to_reference()?)?)
    }

    fn verify(&self, proof: &Proof, statements: &[Statement], nonce: &Number) -> Result<bool> {
        if is_unprovable(proof, statements) {
            return Ok(false);
        }
        let mut verifier = cl::Verifier::new_proof_verifier()?;
        verifier.accept_legacy_revocation(true);
        verifier.add_common_attribute(LINK_SECRET)?;
        for (sub_proof, Statement { key, revocation }) in proof.proofs.iter().zip(statements) {
            let shown = reference_request(sub_proof.revealed().keys(), sub_proof.predicates())?;
            let (known, hidden) = reference_schemas(key.primary.attributes())?;
            let registry_key = revocation.map(|(key, _)| to_reference(key)).transpose()?;
            let accumulator = revocation.map(|(_, accumulator)| accumulator_of(accumulator)).transpose()?;
            verifier.add_sub_proof_request(
                &shown,
                &known,
                &hidden,
                &key.to_reference()?,
                registry_key.as_ref(),
                accumulator.as_ref(),
            )?;
        }
        Ok(verifier.verify(&to_reference(proof)?, &nonce.to_reference()?)?)
    }
}

/// Feeds tails to the crate. Its errors cannot carry ours, so the first failure is kept and the rest is skipped.
struct Accessor<'a> {
    tails: &'a TailsReader,
    control: &'a Control,
    total: u64,
    done: Cell<u64>,
    failure: RefCell<Option<Error>>,
}

impl Accessor<'_> {
    fn read(&self, entry: u32) -> Result<cl::Tail> {
        self.control.step(self.done.replace(self.done.get() + 1), self.total)?;
        let mut bytes = [0; TAIL_BYTES];
        self.tails.read(entry, &mut bytes)?;
        // The crate would read a point that is off the curve as the identity.
        G2::from_bytes(&bytes).filter(|point| !point.is_identity()).ok_or_else(TailsReader::bad_point)?;
        Ok(cl::Tail::from_bytes(&bytes)?)
    }
}

impl cl::RevocationTailsAccessor for Accessor<'_> {
    fn access_tail(
        &self,
        entry: u32,
        accept: &mut dyn FnMut(&cl::Tail),
    ) -> std::result::Result<(), cl::Error> {
        if self.failure.borrow().is_none() {
            *self.failure.borrow_mut() = self.read(entry).map(|tail| accept(&tail)).err();
        }
        Ok(())
    }
}

fn accumulator_of(point: &G2) -> Result<cl::RevocationRegistry> {
    Ok(cl::Accumulator::from_bytes(&point.to_bytes())?.into())
}

fn witness_of(point: &G2) -> Result<cl::Witness> {
    to_reference(&crate::crypto::Witness { omega: (*point).into() })
}

fn point_of(accumulator: &cl::Accumulator) -> Result<G2> {
    G2::from_text(&accumulator.to_string()?)
        .ok_or_else(|| Code::Internal.because("An accumulator is not on the curve"))
}
