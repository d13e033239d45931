//! The proof that a signed index is in an accumulator. `crate::revocation::commitments` is the verifier's side.

use openssl::bn::BigNumRef;

use super::bases::Bases;
use super::{Signature, in_g2, lines, random_scalar, revealed_pairing};
use crate::Result;
use crate::curve::{G2, Lines, Scalar, SecretG1, SecretG2, SecretScalar};
use crate::marks::declassified;
use crate::revocation::{Commitments, Key, Responses};
use crate::secret::mask::Mask;
use crate::secret::{Randomness, Secret, Tools};

/// What it takes to prove non-revocation.
pub struct Membership {
    key: Key,
    accumulator: G2,
    // Boxed, so that a growing list of credentials leaves no copies behind.
    signature: Box<Signature>,
    witness: Box<SecretG2>,
}

impl Membership {
    /// The witness is in the subgroup.
    pub fn new(key: Key, signature: Signature, accumulator: &G2, witness: &G2) -> Self {
        Self {
            key,
            accumulator: *accumulator,
            signature: Box::new(signature),
            witness: Box::new(in_g2(witness)),
        }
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
    pub fn commit(tools: Tools, membership: &Membership, m2_tilde: &Mask) -> Result<Self> {
        let Membership { key, signature, accumulator, witness } = membership;
        let x = Scalars::for_signature(tools.randomness, signature)?;
        let tilde = Scalars::random(tools.randomness)?;
        let m2_tilde = SecretScalar::from_words(m2_tilde.exponent().words());
        let Bases { g, h, htilde, h_cap, h_cap_lines, y_lines, u_lines } = &*Bases::of(tools.powers, key);
        let [h1, h2, pk] = [&key.h1, &key.h2, &key.pk].map(SecretG1::from);

        // E = ρ·h + o·h̃ and D = r·g + o′·h̃
        let e = &h.times(&x.rho) + &htilde.times(&x.o);
        let d = &g.times(&x.r) + &htilde.times(&x.o1);
        // A = σ + ρ·h̃ and 𝒢 = gᵢ + r·h̃
        let a = &signature.sigma + &htilde.times(&x.rho);
        let big_g = &signature.g_i + &htilde.times(&x.r);
        // 𝒲 = w + r′·ĥ, 𝒮 = σᵢ + r″·ĥ and 𝒰 = uᵢ + r‴·ĥ
        let w = &**witness + &h_cap.times(&x.r1);
        let s = &signature.sigma_i + &h_cap.times(&x.r2);
        let u = &signature.u_i + &h_cap.times(&x.r3);

        let point = |left: SecretG1, right: SecretG1| declassified((&left + &right).reveal()).to_bytes();
        // Each of the four pairings has a part on ĥ, and one on another point.
        let paired = |on_h_cap: &SecretG1, point: &SecretG1, other: &Lines| {
            revealed_pairing((on_h_cap, h_cap_lines), (point, other)).to_bytes()
        };
        // ab − c
        let less = |a: &SecretScalar, b: &SecretScalar, c: &SecretScalar| &(a * b) - c;
        let htilde_r = htilde.times(&tilde.r);

        // T̃₁ = ρ̃·h + õ·h̃
        let t1 = point(h.times(&tilde.rho), htilde.times(&tilde.o));
        // T̃₂ = c̃·E − m̃·h − t̃·h̃, with E written out
        let t2 =
            point(h.times(&less(&tilde.c, &x.rho, &tilde.m)), htilde.times(&less(&tilde.c, &x.o, &tilde.t)));
        // T̃₃ = e(c̃·A + (r̃ − m̃)·h̃ − m̃₂·h₁ − s̃·h₂, ĥ) · e(−ρ̃·h̃, y)
        let signed = SecretG1::sum(&[(&a, &tilde.c), (&h1, &-&m2_tilde), (&h2, &-&tilde.s)]);
        let t3 =
            paired(&(&signed + &htilde.times(&(&tilde.r - &tilde.m))), &htilde.times(&-&tilde.rho), y_lines);
        // T̃₄ = e(−r̃′·g, ĥ) · e(r̃·h̃, accumulator)
        let t4 = paired(&g.times(&-&tilde.r1), &htilde_r, &lines(accumulator));
        // T̃₅ = r̃·g + õ′·h̃
        let t5 = point(g.times(&tilde.r), htilde.times(&tilde.o1));
        // T̃₆ = r̃″·D − m̃′·g − t̃′·h̃, with D written out
        let t6 = point(
            g.times(&less(&tilde.r2, &x.r, &tilde.m1)),
            htilde.times(&less(&tilde.r2, &x.o1, &tilde.t1)),
        );
        // T̃₇ = e(r̃″·(pk + 𝒢) − m̃′·h̃, ĥ) · e(r̃·h̃, 𝒮)
        let t7 =
            paired(&(&(&(&pk + &big_g) * &tilde.r2) - &htilde.times(&tilde.m1)), &htilde_r, &Lines::of(&s));
        // T̃₈ = e(−r̃‴·g, ĥ) · e(r̃·h̃, u)
        let t8 = paired(&g.times(&-&tilde.r3), &htilde_r, u_lines);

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
