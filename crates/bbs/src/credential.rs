//! Signing, and the holder's check of what was signed.

use std::sync::Arc;

use blstrs::{G1Affine, G1Projective, Scalar};
use ff::Field;
use group::Group;
use zeroize::Zeroizing;

use crate::curve::{pairings_agree, secret_product};
use crate::encoding::{Reader, encode};
use crate::request::commit;
use crate::secret::{Entropy, Secret};
use crate::{Blinding, CredentialRequest, Error, LinkSecret, PublicKey, Result, SecretKey, hash};

/// What the issuer sends: (A, e, s), where s lacks the holder's blinding.
pub struct Signature {
    a: Secret<G1Affine>,
    e: Secret,
    s: Secret,
}

/// A signature that the holder has unblinded and checked, with the scalars that it signs.
pub struct HeldCredential {
    pub(crate) key: Arc<PublicKey>,
    pub(crate) attributes: Vec<Secret>,
    pub(crate) a: Secret<G1Affine>,
    pub(crate) b: Secret<G1Affine>,
    pub(crate) e: Secret,
    pub(crate) s: Secret,
    /// A hash of the rest and of the link secret, which costs far less than checking the signature again.
    checksum: Secret,
}

impl Signature {
    /// Checks a request against the offer's nonce, and signs it with one value for each of the key's names.
    pub fn new(
        secret: &SecretKey,
        nonce: &[u8],
        request: &CredentialRequest,
        values: &[String],
        rng: &mut dyn Entropy,
    ) -> Result<Self> {
        let key = secret.public();
        let attributes = key.attributes(values)?;
        let nym = request.proven_nym(key, nonce)?;
        let (e, s) = (Secret::random(rng), Secret::random(rng));
        let b = signed_base(key, &attributes) + key.generators().h_rand * *s + nym;
        let a = b * *Secret::new(*e + *secret.x).inverse();
        Ok(Self { a: Secret::new(a.into()), e, s })
    }

    /// Reads a signature. It is checked when it is accepted.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Reader::whole(bytes, |from| {
            Ok(Self { a: Secret::new(from.g1()?), e: from.secret()?, s: from.secret()? })
        })
    }

    /// The wire form.
    pub fn to_bytes(&self) -> Vec<u8> {
        encode(&[&self.a], &[&self.e, &self.s]).to_vec()
    }
}

impl HeldCredential {
    /// Unblinds a signature, and checks it.
    pub fn accept(
        key: Arc<PublicKey>,
        signature: &Signature,
        values: &[String],
        link: &LinkSecret,
        blinding: &Blinding,
    ) -> Result<Self> {
        let attributes = key.attributes(values)?;
        let (a, e) = (Secret::new(*signature.a), Secret::new(*signature.e));
        let s = Secret::new(*signature.s + *blinding.0);
        let b = Secret::new(G1Affine::from(
            signed_base(&key, &attributes) + commit(key.generators(), &link.0, &s),
        ));
        // e(A, w · g2^e) = e(B, g2), with the power moved into the cheaper group.
        if !pairings_agree(&a, &key.generators().w, &(*b - *a * *e).into()) {
            return Err(Error::InvalidSignature);
        }
        let mut held = Self { key, attributes, a, b, e, s, checksum: Secret::new(Scalar::ZERO) };
        held.checksum = held.checksum_under(link);
        Ok(held)
    }

    /// Reads what [`Self::export`] wrote. Damage shows when the credential is presented.
    pub fn from_bytes(key: Arc<PublicKey>, values: &[String], bytes: &[u8]) -> Result<Self> {
        Reader::whole(bytes, |from| {
            Ok(Self {
                attributes: key.attributes(values)?,
                key,
                a: Secret::new(from.g1()?),
                b: Secret::new(from.g1()?),
                e: from.secret()?,
                s: from.secret()?,
                checksum: from.secret()?,
            })
        })
    }

    /// The signature, in the clear.
    pub fn export(&self) -> Zeroizing<Vec<u8>> {
        encode(&[&self.a, &self.b], &[&self.e, &self.s, &self.checksum])
    }

    /// Keeps a wrong link secret or a damaged record from giving a proof that no verifier would accept.
    pub(crate) fn check_intact(&self, link: &LinkSecret) -> Result<()> {
        if (*self.checksum_under(link) - *self.checksum).is_zero().into() {
            return Ok(());
        }
        Err(Error::Mismatch("The credential belongs to another link secret, or has been changed"))
    }

    fn checksum_under(&self, link: &LinkSecret) -> Secret {
        let signature = encode(&[&self.a, &self.b], &[&self.e, &self.s]);
        let attributes = encode(&[], &self.attributes.iter().map(|m| &**m).collect::<Vec<_>>());
        Secret::new(hash::to_scalar("CHECKSUM", &[&self.key.whole, &signature, &attributes, &link.export()]))
    }
}

/// g1 · Π hi^ai. Values are what a holder may later hide, so they count as secrets for the issuer too.
fn signed_base(key: &PublicKey, attributes: &[Secret]) -> G1Projective {
    G1Projective::generator() + secret_product(key.generators().h.iter().zip(attributes.iter().map(|m| &**m)))
}
