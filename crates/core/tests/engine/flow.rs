//! Whole flows at the engine's interface, with any engine in any role.

use std::collections::BTreeSet;
use std::sync::{LazyLock, Mutex};

use anoncreds_napi_core::crypto::*;
use anoncreds_napi_core::engine::*;
use anoncreds_napi_core::objects::{LinkSecret, Value, Values};
use anoncreds_napi_fast::secret::Randomness;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

const REGISTRY_SIZE: u32 = 6;

/// Throwaway keys that the reference crate made, for `age`, `balance` and `name`, and a registry under them.
pub static ISSUER: LazyLock<Issuer> = LazyLock::new(|| {
    let (key, private, key_proof) = serde_json::from_str(include_str!("reference-keys.json")).unwrap();
    let (registry_key, registry_secret) = serde_json::from_str(include_str!("registry-keys.json")).unwrap();
    Issuer { key, private, key_proof, registry_key, registry_secret }
});

pub struct Issuer {
    pub key: PublicKey,
    pub private: PrivateKey,
    pub key_proof: KeyCorrectnessProof,
    pub registry_key: AccumulatorKey,
    pub registry_secret: AccumulatorPrivateKey,
}

/// How a credential enters the registry.
#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Never,
    ByDefault(u32),
    OnDemand(u32),
}

/// An accepted credential.
pub struct Accepted<'a> {
    pub issuer: &'a Issuer,
    pub values: Values,
    pub signature: Signature,
    pub membership: Option<Membership>,
}

/// The same bytes for the same seed.
pub struct Seeded(Mutex<ChaCha8Rng>);

impl Seeded {
    pub fn new(seed: u64) -> Self {
        Self(Mutex::new(ChaCha8Rng::seed_from_u64(seed)))
    }
}

impl Randomness for Seeded {
    fn fill(&self, bytes: &mut [u8]) -> anoncreds_napi_fast::Result<()> {
        self.0.lock().unwrap().fill_bytes(bytes);
        Ok(())
    }
}

impl Issuer {
    pub fn request(&self, engine: &dyn Engine, link_secret: &LinkSecret) -> Blinded {
        engine.blind(&self.key, &self.key_proof, link_secret, &nonce(1)).unwrap().unwrap()
    }

    pub fn sign(
        &self,
        engine: &dyn Engine,
        request: &Blinded,
        values: &Values,
        entry: Entry,
    ) -> Option<Signed> {
        self.try_sign(engine, request, values, entry).unwrap()
    }

    pub fn try_sign(
        &self,
        engine: &dyn Engine,
        request: &Blinded,
        values: &Values,
        entry: Entry,
    ) -> anoncreds_napi_core::Result<Option<Signed>> {
        let registry = Registry { key: &self.key, secret: &self.registry_secret, size: REGISTRY_SIZE };
        let (index, is_accumulated, accumulator) = match entry {
            Entry::Never => (None, false, G2::identity()),
            Entry::ByDefault(index) => (Some(index), true, engine.full_accumulator(&registry)?),
            Entry::OnDemand(index) => (Some(index), false, G2::identity()),
        };
        engine.sign(&Signing {
            key: &self.key,
            private: &self.private,
            blinded: &request.secrets,
            blinded_proof: &request.proof,
            offer_nonce: &nonce(1),
            request_nonce: &nonce(2),
            values,
            context: "holder",
            place: index.map(|index| Place { registry, index, accumulator: &accumulator, is_accumulated }),
        })
    }

    pub fn accept(
        &self,
        engine: &dyn Engine,
        (request, signed): (&Blinded, &Signed),
        values: &Values,
        link_secret: &LinkSecret,
    ) -> Option<Accepted<'_>> {
        let received = Received {
            credential: Held { key: &self.key, signature: &signed.signature, values },
            proof: &signed.proof,
            factors: &request.factors,
            nonce: &nonce(2),
            revocation: signed.membership.map(|membership| (&self.registry_key, membership)),
        };
        let signature = engine.unblind(&received, link_secret).unwrap()?;
        Some(Accepted { issuer: self, values: values.clone(), signature, membership: signed.membership })
    }

    /// The engines request, sign and accept, in that order.
    pub fn issue(
        &self,
        engines: [&dyn Engine; 3],
        values: &Values,
        link_secret: &LinkSecret,
        entry: Entry,
    ) -> Accepted<'_> {
        let request = self.request(engines[0], link_secret);
        let signed = self.sign(engines[1], &request, values, entry).expect("the request is sound");
        self.accept(engines[2], (&request, &signed), values, link_secret).expect("the signature is sound")
    }
}

impl Accepted<'_> {
    pub fn held(&self) -> Held<'_> {
        Held { key: &self.issuer.key, signature: &self.signature, values: &self.values }
    }

    /// With non-revocation, if the credential is in the registry.
    pub fn show<'a>(&'a self, revealed: &[&str], predicates: &'a [Predicate]) -> Showing<'a> {
        Showing {
            credential: self.held(),
            revealed: revealed.iter().map(|&name| name.into()).collect(),
            predicates: BTreeSet::from_iter(predicates),
            membership: self.membership,
        }
    }

    pub fn statement(&self) -> Statement<'_> {
        let accumulator = self.membership.as_ref().map(|membership| &membership.accumulator);
        Statement {
            key: &self.issuer.key,
            revocation: accumulator.map(|one| (&self.issuer.registry_key, one)),
        }
    }
}

pub fn engine(kernel: KernelChoice, randomness: impl Randomness + 'static) -> Fast {
    Fast::with_dangerous_randomness(Settings { kernel, cache_bytes: 16 << 20 }, Box::new(randomness))
}

pub fn number(text: &str) -> Number {
    Number::from_decimal(text).unwrap()
}

pub fn nonce(which: u8) -> Number {
    Number::from_bytes(&[which; 10]).unwrap()
}

/// A number of 256 bits.
pub fn full_number(byte: u8) -> Number {
    Number::from_bytes(&[byte | 0x80; 32]).unwrap()
}

pub fn values(age: i32, balance: i32, name: Number) -> Values {
    let [age, balance] = [age, balance].map(|value| Number::from_i32(value).unwrap());
    let named = [("age", age), ("Bal ance", balance), ("name", name)];
    Values(named.map(|(name, encoded)| (name.into(), Value { raw: String::new(), encoded })).into())
}

pub fn predicate(name: &str, p_type: Operator, value: i32) -> Predicate {
    Predicate { attr_name: name.into(), p_type, value }
}

/// The default engine on its fastest kernel, with a seed.
pub fn ours(seed: u64) -> Fast {
    engine(KernelChoice::Fastest, Seeded::new(seed))
}
