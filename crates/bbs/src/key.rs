//! An issuer's keys, and the proof that it knows the secret one.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use blstrs::{G1Affine, G1Projective, G2Affine, G2Prepared, G2Projective, Scalar};
use group::Group;
use zeroize::Zeroizing;

use crate::curve::public_product;
use crate::encoding::{Reader, encode};
use crate::hash::{self, frame};
use crate::secret::{Entropy, Secret};
use crate::{Error, Result};

/// The most attributes that a key can sign.
pub const MAX_ATTRIBUTES: usize = 256;

/// An issuer's public key, whose proof of knowledge holds.
pub struct PublicKey {
    statement: Statement,
    bytes: Vec<u8>,
    /// The names and the bytes: what every challenge hashes.
    pub(crate) whole: Vec<u8>,
    id: [u8; 32],
    generators: OnceLock<Generators>,
}

/// An issuer's secret key.
pub struct SecretKey {
    pub(crate) x: Secret,
    public: Arc<PublicKey>,
}

impl PublicKey {
    /// Reads a key, and checks its proof of knowledge.
    pub fn from_bytes(names: Vec<String>, bytes: &[u8]) -> Result<Self> {
        let (w, g2_bar, c, s) =
            Reader::whole(bytes, |from| Ok((from.g2()?, from.g1()?, from.scalar()?, from.scalar()?)))?;
        let statement = Statement::new(names, w)?;
        let t1 = G2Projective::generator() * s - w * c;
        let t2 = public_product([(statement.g1_bar, s), (g2_bar, -c)]);
        if statement.challenge(&g2_bar, &t1, &t2) != c {
            return Err(Error::InvalidKey);
        }
        Ok(Self::new(statement, bytes.to_vec()))
    }

    /// The key without its attributes' names.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// A hash of the whole key.
    pub fn id(&self) -> [u8; 32] {
        self.id
    }

    /// The attributes' names, in the order in which they are signed.
    pub fn names(&self) -> &[String] {
        &self.statement.names
    }

    /// Derived at first use, so that reading a key takes the same short time whatever its size.
    pub(crate) fn generators(&self) -> &Generators {
        self.generators.get_or_init(|| {
            let generator = |number| hash::generator(&self.statement.seed, number);
            Generators {
                h_rand: generator(1),
                h_sk: generator(2),
                h: (0..self.names().len()).map(|index| generator(3 + index)).collect(),
                w: self.statement.w.into(),
            }
        })
    }

    /// The scalars of a full list of values.
    pub(crate) fn attributes(&self, values: &[String]) -> Result<Vec<Secret>> {
        if values.len() != self.names().len() {
            return Err(Error::Mismatch("There must be one value for each of the key's attributes"));
        }
        Ok(values.iter().map(|value| Secret::new(hash::attribute(value))).collect())
    }

    fn new(statement: Statement, bytes: Vec<u8>) -> Self {
        let whole = frame(&[&frame(&statement.names)[..], &bytes]).to_vec();
        let id = hash::to_scalar("KEY-ID", &[&whole]).to_bytes_be();
        Self { statement, bytes, whole, id, generators: OnceLock::new() }
    }
}

impl SecretKey {
    /// Makes a key that signs the named attributes.
    pub fn generate(names: Vec<String>, rng: &mut dyn Entropy) -> Result<Self> {
        let (x, r) = (Secret::random(rng), Secret::random(rng));
        let statement = Statement::new(names, (G2Projective::generator() * *x).into())?;
        let g2_bar = (statement.g1_bar * *x).into();
        let c = statement.challenge(&g2_bar, &(G2Projective::generator() * *r), &(statement.g1_bar * *r));
        let bytes = [&statement.w.to_compressed()[..], &encode(&[&g2_bar], &[&c, &(*r + c * *x)])].concat();
        Ok(Self { x, public: Arc::new(PublicKey::new(statement, bytes)) })
    }

    /// Reads the secret half of a public key.
    pub fn from_bytes(public: Arc<PublicKey>, bytes: &[u8]) -> Result<Self> {
        let x = Reader::whole(bytes, |from| from.secret())?;
        if G2Projective::generator() * *x != public.statement.w.into() {
            return Err(Error::Mismatch("The secret does not belong to the public key"));
        }
        Ok(Self { x, public })
    }

    /// The secret, in the clear.
    pub fn export(&self) -> Zeroizing<Vec<u8>> {
        encode(&[], &[&self.x])
    }

    /// The public half.
    pub fn public(&self) -> &Arc<PublicKey> {
        &self.public
    }
}

/// The bases of a key's signatures, and its w made ready for pairings.
pub(crate) struct Generators {
    pub h_rand: G1Affine,
    pub h_sk: G1Affine,
    pub h: Vec<G1Affine>,
    pub w: G2Prepared,
}

/// What a key's proof of knowledge is about.
struct Statement {
    names: Vec<String>,
    w: G2Affine,
    seed: Scalar,
    g1_bar: G1Affine,
}

impl Statement {
    fn new(names: Vec<String>, w: G2Affine) -> Result<Self> {
        if !(1..=MAX_ATTRIBUTES).contains(&names.len()) {
            return Err(Error::Malformed("A key has no attributes, or too many"));
        }
        if names.iter().collect::<HashSet<_>>().len() != names.len() {
            return Err(Error::Malformed("A key names an attribute twice"));
        }
        let seed = hash::to_scalar("GENERATORS", &[&frame(&names), &w.to_compressed()]);
        Ok(Self { names, w, seed, g1_bar: hash::generator(&seed, 0) })
    }

    fn challenge(&self, g2_bar: &G1Affine, t1: &G2Projective, t2: &G1Projective) -> Scalar {
        hash::to_scalar(
            "KEY",
            &[
                &frame(&self.names),
                &self.w.to_compressed(),
                &self.g1_bar.to_compressed(),
                &g2_bar.to_compressed(),
                &t1.to_compressed(),
                &t2.to_compressed(),
            ],
        )
    }
}
