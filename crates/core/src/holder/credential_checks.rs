//! What a holder checks of every credential that it takes in, from an issuer or from another agent.

use openssl::bn::BigNum;

use super::check_key;
use crate::crypto::{PrimarySignature, RevocationSignature, Scalar};
use crate::engine::{self, Held};
use crate::error::{ensure, quote};
use crate::objects::{Credential, CredentialDefinition, LinkSecret, RevocationRegistryDefinition};
use crate::revocation::WitnessOwner;
use crate::{Code, Result, issuer};

/// The longest `v` that an issuer may send. Adding the holder's share can carry into one bit more.
pub(super) const ISSUED_V_BITS: i32 = 2725;

/// What a credential is checked against.
pub struct Checks<'a> {
    /// The issuer's key.
    pub definition: &'a CredentialDefinition,
    /// The credential's registry, if it has one.
    pub registry: Option<&'a RevocationRegistryDefinition>,
    /// The link secret that it is issued to.
    pub link_secret: &'a LinkSecret,
    /// Whether `raw` may differ from what is signed, for issuers with a private encoding.
    pub allow_unproven_raw: bool,
}

impl<'a> Checks<'a> {
    /// Checks a credential that is already unblinded. Only the signature's correctness proof is left out: it answers
    /// the nonce of a request that is gone.
    pub fn check_accepted(&self, credential: &Credential) -> Result<()> {
        let revocation = self.check_form(credential, ISSUED_V_BITS + 1)?;
        let held = Held {
            key: &self.definition.value,
            signature: &credential.signature,
            values: &credential.values,
        };
        ensure!(
            self.definition.value.primary.n.has_units([&credential.signature.p_credential.a])
                && engine::current()?.signature_holds(held, self.link_secret)?,
            InvalidCredential,
            "The signature does not hold for these values and this link secret"
        );
        // Some agents drop the first witness, since a new one can always be built.
        if let (Some((registry, signature)), Some(accumulator), Some(witness)) =
            (revocation, &credential.rev_reg, &credential.witness)
        {
            let owner = WitnessOwner { definition: self.definition, signature };
            ensure!(
                owner.accepts(registry, &accumulator.accum, &witness.omega)?,
                InvalidCredential,
                "The credential's witness does not hold for its accumulator"
            );
        }
        Ok(())
    }

    /// Everything but the signature's equations. Gives the registry and the revocation signature, if there are any.
    pub(super) fn check_form<'c>(
        &self,
        credential: &'c Credential,
        v_bits: i32,
    ) -> Result<Option<(&'a RevocationRegistryDefinition, &'c RevocationSignature)>> {
        check_key(self.definition)?;
        issuer::check_values(&credential.values, &self.definition.value.primary)?;
        for (name, value) in &credential.values.0 {
            ensure!(
                self.allow_unproven_raw || value.is_consistent(),
                InvalidValue,
                "The readable value of {} is not the one that is signed",
                quote(name)
            );
            // No standard encoding does this, and a presentation would show which of the two numbers was signed.
            let is_plain_integer =
                value.raw.parse::<i32>().is_ok_and(|integer| integer.to_string() == value.raw);
            ensure!(
                self.allow_unproven_raw || !is_plain_integer || value.encoded.to_i32().is_some(),
                InvalidValue,
                "The value of {} is an integer, but is signed as text",
                quote(name)
            );
        }
        check_sizes(&credential.signature.p_credential, v_bits)?;
        let signature = credential.signature.r_credential.as_ref();
        let revocation =
            signature.map(|signature| self.check_revocation(credential, signature)).transpose()?;
        ensure!(
            revocation.is_some() == credential.rev_reg_id.is_some(),
            InvalidCredential,
            "The credential must have both a registry and a revocation signature, or neither"
        );
        Ok(revocation.zip(signature))
    }

    fn check_revocation(
        &self,
        credential: &Credential,
        signature: &RevocationSignature,
    ) -> Result<&'a RevocationRegistryDefinition> {
        self.definition.revocation_key()?;
        let registry = self.registry.ok_or_else(|| {
            Code::InvalidArgument.because("A revocable credential needs its registry definition")
        })?;
        ensure!(
            registry.belongs_to(&credential.cred_def_id, self.definition),
            Mismatch,
            "The registry is another credential definition's"
        );
        registry.check_index(signature.i)?;
        // A part outside the subgroup would show through the blinding, and mark every presentation.
        let own = &signature.witness_signature;
        let well_formed = own.sigma_i.in_subgroup()
            && own.u_i.in_subgroup()
            && registry.value.public_keys.accum_key.is_well_formed()
            && own.g_i == signature.g_i
            && Scalar::from_integer(&credential.signature.p_credential.m_2) == *signature.m2;
        ensure!(well_formed, InvalidCredential, "The credential's revocation signature is not well formed");
        Ok(registry)
    }
}

/// Proofs hide numbers of the agreed sizes only: a longer one would let the issuer recognise its holder.
fn check_sizes(PrimarySignature { m_2, e, v, .. }: &PrimarySignature, v_bits: i32) -> Result<()> {
    let mut offset = BigNum::new()?;
    offset.set_bit(596)?;
    offset = &**e - &offset;
    let in_range = !offset.is_negative()
        && offset.num_bits() <= 119
        && v.fits_unsigned(v_bits)
        && m_2.fits_unsigned(256);
    ensure!(in_range, InvalidCredential, "A number in the signature is out of range");
    Ok(())
}
