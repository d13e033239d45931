//! The holder's secret, and the blinded request that commits to it.

use blstrs::{G1Affine, G1Projective, Scalar};
use zeroize::Zeroizing;

use crate::curve::{public_product, secret_product};
use crate::encoding::{Reader, encode};
use crate::key::Generators;
use crate::secret::{Entropy, Secret};
use crate::{Error, PublicKey, Result, hash};

/// The holder's secret sk, which every credential signs and every presentation needs.
pub struct LinkSecret(pub(crate) Secret);

/// The exponent that hides the link secret in one request. The holder needs it to accept the answer.
pub struct Blinding(pub(crate) Secret);

/// A commitment to a link secret, with a proof that the holder can open it.
pub struct CredentialRequest {
    nym: G1Affine,
    c: Scalar,
    s_sk: Scalar,
    s_rn: Scalar,
}

impl LinkSecret {
    /// Makes a new secret.
    pub fn generate(rng: &mut dyn Entropy) -> Self {
        Self(Secret::random(rng))
    }

    /// Reads what [`Self::export`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Reader::whole(bytes, |from| from.secret()).map(Self)
    }

    /// The secret, in the clear.
    pub fn export(&self) -> Zeroizing<Vec<u8>> {
        encode(&[], &[&self.0])
    }
}

impl Blinding {
    /// Reads what [`Self::export`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Reader::whole(bytes, |from| from.secret()).map(Self)
    }

    /// The secret, in the clear.
    pub fn export(&self) -> Zeroizing<Vec<u8>> {
        encode(&[], &[&self.0])
    }
}

impl CredentialRequest {
    /// Answers the offer that has this key and nonce.
    pub fn new(key: &PublicKey, nonce: &[u8], link: &LinkSecret, rng: &mut dyn Entropy) -> (Self, Blinding) {
        let (sk, generators) = (&link.0, key.generators());
        let [rn, r_sk, r_rn] = std::array::from_fn(|_| Secret::random(rng));
        let nym = commit(generators, sk, &rn).into();
        let c = challenge(key, &nym, &commit(generators, &r_sk, &r_rn), nonce);
        (Self { nym, c, s_sk: *r_sk + c * **sk, s_rn: *r_rn + c * *rn }, Blinding(rn))
    }

    /// Reads a request. Its proof is checked when it is signed.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Reader::whole(bytes, |from| {
            Ok(Self { nym: from.g1()?, c: from.scalar()?, s_sk: from.scalar()?, s_rn: from.scalar()? })
        })
    }

    /// The wire form.
    pub fn to_bytes(&self) -> Vec<u8> {
        encode(&[&self.nym], &[&self.c, &self.s_sk, &self.s_rn]).to_vec()
    }

    /// The commitment, if the proof holds for this key and nonce.
    pub(crate) fn proven_nym(&self, key: &PublicKey, nonce: &[u8]) -> Result<&G1Affine> {
        let Generators { h_sk, h_rand, .. } = *key.generators();
        let t = public_product([(h_sk, self.s_sk), (h_rand, self.s_rn), (self.nym, -self.c)]);
        if challenge(key, &self.nym, &t, nonce) == self.c {
            Ok(&self.nym)
        } else {
            Err(Error::InvalidRequest)
        }
    }
}

/// HSk^sk · HRand^rn.
pub(crate) fn commit(generators: &Generators, sk: &Scalar, rn: &Scalar) -> G1Projective {
    secret_product([(&generators.h_sk, sk), (&generators.h_rand, rn)])
}

fn challenge(key: &PublicKey, nym: &G1Affine, t: &G1Projective, nonce: &[u8]) -> Scalar {
    hash::to_scalar("REQUEST", &[&key.whole, &nym.to_compressed(), &t.to_compressed(), nonce])
}
