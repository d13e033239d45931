//! The proof that a holder has a credential with the disclosed values.

use blstrs::{G1Affine, G1Projective, Scalar};
use group::prime::PrimeCurveAffine;

use crate::curve::{pairings_agree, public_product, secret_product};
use crate::encoding::{Reader, encode};
use crate::hash::{self, frame};
use crate::key::Generators;
use crate::request::commit;
use crate::secret::{Entropy, Secret};
use crate::{Error, HeldCredential, LinkSecret, MAX_ATTRIBUTES, PublicKey, Result};

/// What a verifier asks for. A proof holds for one request only, as its challenge hashes every field.
#[derive(Clone)]
pub struct PresentationRequest {
    /// The ids of the issuer keys that the verifier accepts.
    pub key_ids: Vec<Vec<u8>>,
    /// The names of the attributes to disclose.
    pub reveal: Vec<String>,
    /// What the presentation is for.
    pub context: String,
    /// The verifier's fresh random bytes.
    pub nonce: Vec<u8>,
    /// Seconds since 1970. This crate only hashes it.
    pub expires_at: u64,
}

/// A randomised signature, and a proof of knowledge of all that it hides.
pub struct Proof {
    points: Points,
    c: Scalar,
    s_sk: Scalar,
    s_e: Scalar,
    s_r2: Scalar,
    s_r3: Scalar,
    s_s_prime: Scalar,
    s_rn: Scalar,
    s_hidden: Vec<Scalar>,
}

impl Proof {
    /// Proves a credential, and discloses what the request names.
    pub fn new(
        held: &HeldCredential,
        link: &LinkSecret,
        request: &PresentationRequest,
        rng: &mut dyn Entropy,
    ) -> Result<Self> {
        let Selection { disclosed, hidden } = request.select(&held.key)?;
        held.check_intact(link)?;
        let generators @ Generators { h_rand, h, .. } = held.key.generators();
        let (sk, e) = (&*link.0, &*held.e);

        let [r1, r2, rn] = std::array::from_fn(|_| Secret::random(rng));
        let r3 = r1.inverse();
        let s_prime = Secret::new(*held.s - *r2 * *r3);
        let (a_prime, b_r1) = (G1Affine::from(*held.a * *r1), *held.b * *r1);
        let points = Points {
            a_prime,
            a_bar: (b_r1 - a_prime * e).into(),
            b_prime: (b_r1 - h_rand * *r2).into(),
            nym: commit(generators, sk, &rn).into(),
        };

        let [r_sk, r_e, r_r2, r_r3, r_s_prime, r_rn] = std::array::from_fn(|_| Secret::random(rng));
        let r_hidden: Vec<_> = hidden.iter().map(|_| Secret::random(rng)).collect();
        let h_sk_r_sk = generators.h_sk * *r_sk;
        let t1 = secret_product([(&a_prime, &*r_e), (h_rand, &*r_r2)]);
        let t2 = secret_product([(&points.b_prime, &*r_r3), (h_rand, &*r_s_prime)]) - h_sk_r_sk
            + secret_product(hidden.iter().zip(&r_hidden).map(|(&i, r)| (&h[i], &**r)));
        let t3 = h_sk_r_sk + h_rand * *r_rn;

        let disclosed: Vec<_> = disclosed.into_iter().map(|i| (i, *held.attributes[i])).collect();
        let c = challenge(&held.key, &points, [t1, t2, t3], &disclosed, request);
        Ok(Self {
            points,
            c,
            s_sk: *r_sk + c * sk,
            s_e: *r_e - c * e,
            s_r2: *r_r2 + c * *r2,
            s_r3: *r_r3 + c * *r3,
            s_s_prime: *r_s_prime - c * *s_prime,
            s_rn: *r_rn + c * *rn,
            s_hidden: hidden.iter().zip(&r_hidden).map(|(&i, r)| **r - c * *held.attributes[i]).collect(),
        })
    }

    /// Whether the proof answers the request with `values`, which follow the order of its `reveal`.
    #[must_use]
    pub fn verify(&self, key: &PublicKey, request: &PresentationRequest, values: &[String]) -> bool {
        let Ok(Selection { disclosed, hidden }) = request.select(key) else { return false };
        if values.len() != disclosed.len() || self.s_hidden.len() != hidden.len() {
            return false;
        }
        let disclosed: Vec<_> =
            disclosed.into_iter().zip(values.iter().map(|v| hash::attribute(v))).collect();
        let &Generators { h_rand, h_sk, ref h, ref w } = key.generators();
        let (Points { a_prime, a_bar, b_prime, nym }, c) = (self.points, self.c);

        let t1 = public_product([(a_prime, self.s_e), (h_rand, self.s_r2), (a_bar, -c), (b_prime, c)]);
        let t2 = public_product(
            [(b_prime, self.s_r3), (h_rand, self.s_s_prime), (h_sk, -self.s_sk), (G1Affine::generator(), -c)]
                .into_iter()
                .chain(hidden.iter().zip(&self.s_hidden).map(|(&i, &s)| (h[i], s)))
                .chain(disclosed.iter().map(|&(i, value)| (h[i], -c * value))),
        );
        let t3 = public_product([(h_sk, self.s_sk), (h_rand, self.s_rn), (nym, -c)]);

        // A' ≠ 1, without which the pairings would agree for anyone, was checked on reading.
        challenge(key, &self.points, [t1, t2, t3], &disclosed, request) == c
            && pairings_agree(&a_prime, w, &a_bar)
    }

    /// Reads a proof.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Reader::whole(bytes, |from| {
            let mut proof = Self {
                points: Points {
                    a_prime: from.g1()?,
                    a_bar: from.g1()?,
                    b_prime: from.g1()?,
                    nym: from.g1()?,
                },
                c: from.scalar()?,
                s_sk: from.scalar()?,
                s_e: from.scalar()?,
                s_r2: from.scalar()?,
                s_r3: from.scalar()?,
                s_s_prime: from.scalar()?,
                s_rn: from.scalar()?,
                s_hidden: Vec::new(),
            };
            while !from.is_empty() && proof.s_hidden.len() < MAX_ATTRIBUTES {
                proof.s_hidden.push(from.scalar()?);
            }
            Ok(proof)
        })
    }

    /// The wire form.
    pub fn to_bytes(&self) -> Vec<u8> {
        let fixed = [&self.c, &self.s_sk, &self.s_e, &self.s_r2, &self.s_r3, &self.s_s_prime, &self.s_rn];
        encode(&self.points.list(), &fixed.into_iter().chain(&self.s_hidden).collect::<Vec<_>>()).to_vec()
    }
}

#[derive(Clone, Copy)]
struct Points {
    a_prime: G1Affine,
    a_bar: G1Affine,
    b_prime: G1Affine,
    nym: G1Affine,
}

impl Points {
    fn list(&self) -> [&G1Affine; 4] {
        [&self.a_prime, &self.a_bar, &self.b_prime, &self.nym]
    }
}

/// Indices of a key's attributes: the disclosed in the request's order, the hidden in the key's.
struct Selection {
    disclosed: Vec<usize>,
    hidden: Vec<usize>,
}

impl PresentationRequest {
    fn select(&self, key: &PublicKey) -> Result<Selection> {
        if !self.key_ids.iter().any(|id| *id == key.id()) {
            return Err(Error::Mismatch("The request does not accept this issuer key"));
        }
        let mut hidden: Vec<_> = (0..key.names().len()).collect();
        let mut disclose = |name: &String| {
            let position = hidden.iter().position(|&i| key.names()[i] == *name);
            position
                .map(|position| hidden.remove(position))
                .ok_or(Error::Mismatch("The request names an attribute twice, or one that the key lacks"))
        };
        let disclosed = self.reveal.iter().map(&mut disclose).collect::<Result<_>>()?;
        Ok(Selection { disclosed, hidden })
    }
}

fn challenge(
    key: &PublicKey,
    points: &Points,
    t: [G1Projective; 3],
    disclosed: &[(usize, Scalar)],
    request: &PresentationRequest,
) -> Scalar {
    let disclosed: Vec<_> = disclosed
        .iter()
        .map(|(index, value)| [&(*index as u64).to_be_bytes()[..], &value.to_bytes_be()].concat())
        .collect();
    hash::to_scalar(
        "PRESENTATION",
        &[
            &key.whole,
            &frame(&points.list().map(G1Affine::to_compressed)),
            &frame(&t.map(|point| point.to_compressed())),
            &frame(&disclosed),
            &frame(&request.key_ids),
            request.context.as_bytes(),
            &request.nonce,
            &request.expires_at.to_be_bytes(),
        ],
    )
}
