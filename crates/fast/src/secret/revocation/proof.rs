//! The proof that a signed index is in an accumulator. `crate::revocation::commitments` is the verifier's side.

use openssl::bn::BigNumRef;

use super::{Signature, in_g2, lines, random_scalar, revealed_pairing};
use crate::Result;
use crate::curve::{G2, Lines, Scalar, SecretG1, SecretG2, SecretScalar};
use crate::revocation::{Commitments, Key, Responses};
use crate::secret::marks::declassified;
use crate::secret::mask::Mask;
use crate::secret::{Randomness, Secret};

/// What it takes to prove non-revocation.
pub struct Membership {
    key: Key,
    signature: Signature,
    accumulator: G2,
    witness: SecretG2,
}

impl Membership {
    /// The witness is in the subgroup.
    pub fn new(key: Key, signature: Signature, accumulator: &G2, witness: &G2) -> Self {
        Self { key, signature, accumulator: *accumulator, witness: in_g2(witness) }
    }
}

/// The proof before its challenge.
pub struct NonRevocation {
    /// T̃₁ to T̃₈ as they are hashed.
    pub t_list: Vec<u8>,
    commitments: Commitments,
    // Boxed, so that moving the proof leaves no copies behind.
    secrets: Box<Scalars>,
    masks: Box<Scalars>,
}

/// One for each secret of the proof but m₂. The digits count primes: `r2` is r″.
struct Scalars {
    rho: SecretScalar,
    o: SecretScalar,
    o1: SecretScalar,
    r: SecretScalar,
    r1: SecretScalar,
    r2: SecretScalar,
    r3: SecretScalar,
    m: SecretScalar,
    m1: SecretScalar,
    t: SecretScalar,
    t1: SecretScalar,
    s: SecretScalar,
    c: SecretScalar,
}

impl NonRevocation {
    /// `m2_tilde` is the mask of m₂ in the equality proof, which ties the two together.
    pub fn commit(randomness: &dyn Randomness, membership: &Membership, m2_tilde: &Mask) -> Result<Self> {
        let Membership { key, signature, accumulator, witness } = membership;
        let (x, tilde) = (Scalars::for_signature(randomness, signature)?, Scalars::random(randomness)?);
        let m2_tilde = SecretScalar::from_words(m2_tilde.exponent().words());
        let [g, h, h1, h2, htilde, pk] =
            [&key.g, &key.h, &key.h1, &key.h2, &key.htilde, &key.pk].map(SecretG1::from);
        let (h_cap, sum) = (SecretG2::from(&key.h_cap), SecretG1::sum);

        let e = sum(&[(&h, &x.rho), (&htilde, &x.o)]);
        let d = sum(&[(&g, &x.r), (&htilde, &x.o1)]);
        let a = &signature.sigma + &(&htilde * &x.rho);
        let big_g = &signature.g_i + &(&htilde * &x.r);
        let w = witness + &(&h_cap * &x.r1);
        let s = &signature.sigma_i + &(&h_cap * &x.r2);
        let u = &signature.u_i + &(&h_cap * &x.r3);

        let (h_cap, htilde_r) = (Lines::of(&h_cap), &htilde * &tilde.r);
        let point = |point: SecretG1| declassified(point.reveal()).to_bytes();
        // Each of the four pairings has a part on ĥ, and one on another point.
        let paired = |on_h_cap: SecretG1, point: &SecretG1, other: Lines| {
            revealed_pairing((&on_h_cap, &h_cap), (point, &other)).to_bytes()
        };
        let t1 = point(sum(&[(&h, &tilde.rho), (&htilde, &tilde.o)]));
        let t2 = point(sum(&[(&e, &tilde.c), (&h, &-&tilde.m), (&htilde, &-&tilde.t)]));
        let t3 = paired(
            sum(&[(&a, &tilde.c), (&htilde, &(&tilde.r - &tilde.m)), (&h1, &-&m2_tilde), (&h2, &-&tilde.s)]),
            &(&htilde * &-&tilde.rho),
            lines(&key.y),
        );
        let t4 = paired(&g * &-&tilde.r1, &htilde_r, lines(accumulator));
        let t5 = point(sum(&[(&g, &tilde.r), (&htilde, &tilde.o1)]));
        let t6 = point(sum(&[(&d, &tilde.r2), (&g, &-&tilde.m1), (&htilde, &-&tilde.t1)]));
        let t7 =
            paired(sum(&[(&(&pk + &big_g), &tilde.r2), (&htilde, &-&tilde.m1)]), &htilde_r, Lines::of(&s));
        let t8 = paired(&g * &-&tilde.r3, &htilde_r, lines(&key.u));

        let commitments = declassified(Commitments {
            e: e.reveal(),
            d: d.reveal(),
            a: a.reveal(),
            g: big_g.reveal(),
            w: w.reveal(),
            s: s.reveal(),
            u: u.reveal(),
        });
        Ok(Self { t_list: [t1, t2, t3, t4, t5, t6, t7, t8].concat(), commitments, secrets: x, masks: tilde })
    }

    /// The blinded points as they are hashed.
    pub fn c_list(&self) -> impl Iterator<Item = Vec<u8>> {
        let Commitments { e, d, a, g, w, s, u } = self.commitments;
        [e, d, a, g].map(|point| point.to_bytes()).into_iter().chain([w, s, u].map(|point| point.to_bytes()))
    }

    /// x̂ = x̃ + c·x for each secret, modulo the groups' order.
    pub fn respond(self, challenge: &Secret, m2_hat: &BigNumRef) -> (Commitments, Responses) {
        let (challenge, x, tilde) = (SecretScalar::from_words(challenge.words()), &self.secrets, &self.masks);
        let hat = |tilde: &SecretScalar, x: &SecretScalar| declassified((tilde + &(&challenge * x)).reveal());
        let responses = Responses {
            rho: hat(&tilde.rho, &x.rho),
            r: hat(&tilde.r, &x.r),
            r_prime: hat(&tilde.r1, &x.r1),
            r_prime_prime: hat(&tilde.r2, &x.r2),
            r_prime_prime_prime: hat(&tilde.r3, &x.r3),
            o: hat(&tilde.o, &x.o),
            o_prime: hat(&tilde.o1, &x.o1),
            m: hat(&tilde.m, &x.m),
            m_prime: hat(&tilde.m1, &x.m1),
            t: hat(&tilde.t, &x.t),
            t_prime: hat(&tilde.t1, &x.t1),
            m2: Scalar::from_integer(m2_hat),
            s: hat(&tilde.s, &x.s),
            c: hat(&tilde.c, &x.c),
        };
        (self.commitments, responses)
    }
}

impl Scalars {
    fn random(randomness: &dyn Randomness) -> Result<Box<Self>> {
        let next = || random_scalar(randomness);
        Ok(Box::new(Self {
            rho: next()?,
            o: next()?,
            o1: next()?,
            r: next()?,
            r1: next()?,
            r2: next()?,
            r3: next()?,
            m: next()?,
            m1: next()?,
            t: next()?,
            t1: next()?,
            s: next()?,
            c: next()?,
        }))
    }

    /// Seven random blinding factors, the signature's c and s, and m = ρc, t = oc, m′ = rr″ and t′ = o′r″.
    fn for_signature(randomness: &dyn Randomness, signature: &Signature) -> Result<Box<Self>> {
        let mut x = Self::random(randomness)?;
        (x.c, x.s) = (signature.c.clone(), signature.s.clone());
        (x.m, x.t) = (&x.rho * &x.c, &x.o * &x.c);
        (x.m1, x.t1) = (&x.r * &x.r2, &x.o1 * &x.r2);
        Ok(x)
    }
}
