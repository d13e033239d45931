//! Engines, and an issuer and a holder built directly on the reference crate.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use anoncreds_clsignatures as cl;
use anoncreds_napi_core::Control;
use anoncreds_napi_core::crypto::*;
use anoncreds_napi_core::encoding::LINK_SECRET;
use anoncreds_napi_core::engine::{Engine, Fast, KernelChoice, Registry, Settings, Statement};

pub const ATTRIBUTES: [&str; 3] = ["age", "balance", "name"];
pub const AGE: i32 = 28;
pub const BALANCE: i32 = -350;
pub const REGISTRY_SIZE: u32 = 6;
const NAME: &str = "99262857098057710338306967609588410025648622308394250666849665532448612202874";

pub type Keys = (PublicKey, PrivateKey, KeyCorrectnessProof);

/// Throwaway keys that the reference crate made, which takes it seconds. Their modulus is over 2048 bits.
pub static REFERENCE_KEYS: LazyLock<Keys> =
    LazyLock::new(|| serde_json::from_str(include_str!("reference-keys.json")).unwrap());
pub static FAST_KEYS: LazyLock<Keys> =
    LazyLock::new(|| fast().generate_keys(&attributes(), true, &Control::default()).unwrap());

pub fn attributes() -> BTreeSet<String> {
    ATTRIBUTES.map(String::from).into()
}

pub fn fast() -> Fast {
    Fast::new(Settings { kernel: KernelChoice::Fastest, cache_bytes: 16 << 20 })
}

/// Both kernels, and one engine that may keep no tables.
pub fn fast_engines() -> [Fast; 3] {
    let with = |kernel, cache_bytes| Fast::new(Settings { kernel, cache_bytes });
    [fast(), with(KernelChoice::OpenSsl, 16 << 20), with(KernelChoice::Fastest, 0)]
}

/// An accepted credential, at index 2 of a registry of its own.
pub struct Held {
    pub key: &'static PublicKey,
    pub registry_key: AccumulatorKey,
    pub accumulator: G2,
    signature: cl::CredentialSignature,
    witness: cl::Witness,
}

/// What one sub-proof shows.
#[derive(Clone, Default)]
pub struct Shown {
    pub revealed: Vec<String>,
    pub predicates: Vec<Predicate>,
    pub not_revoked: bool,
}

impl Held {
    pub fn issue((key, private, key_proof): &'static Keys, engine: &dyn Engine) -> Self {
        let (registry_key, secret) = engine.generate_registry_keys(key, REGISTRY_SIZE).unwrap();
        let accumulator =
            engine.full_accumulator(&Registry { key, secret: &secret, size: REGISTRY_SIZE }).unwrap();
        let (public, nonce, mut state) =
            (key.to_reference().unwrap(), cl::new_nonce().unwrap(), state(&accumulator));
        let (blinded, factors, blinded_proof) =
            cl::Prover::blind_credential_secrets(&public, &convert(key_proof), &values(false, true), &nonce)
                .unwrap();
        let (mut signature, proof, witness, _) = cl::Issuer::sign_credential_with_revoc(
            "holder",
            &blinded,
            &blinded_proof,
            &nonce,
            &nonce,
            &values(true, false),
            &public,
            &convert(private),
            2,
            REGISTRY_SIZE,
            true,
            &mut state,
            &convert(&secret),
        )
        .unwrap();
        cl::Prover::process_credential_signature(
            &mut signature,
            &values(true, true),
            &proof,
            &factors,
            &public,
            &nonce,
            Some(&convert(&registry_key)),
            Some(&state),
            Some(&witness),
        )
        .unwrap();
        Self { key, registry_key, accumulator, signature, witness }
    }

    pub fn statement(&self, shown: &Shown) -> Statement<'_> {
        Statement {
            key: self.key,
            revocation: shown.not_revoked.then_some((&self.registry_key, &self.accumulator)),
        }
    }
}

pub fn prove(parts: &[(&Held, Shown)], nonce: &Number) -> Proof {
    from_reference(&commit(parts).finalize(&nonce.to_reference().unwrap()).unwrap()).unwrap()
}

/// A proof that is ready for its nonce.
pub fn commit(parts: &[(&Held, Shown)]) -> cl::ProofBuilder {
    let mut builder = cl::Prover::new_proof_builder().unwrap();
    builder.add_common_attribute(LINK_SECRET).unwrap();
    let (known, hidden) = reference_schemas(ATTRIBUTES).unwrap();
    for (held, shown) in parts {
        let (request, key) = (
            reference_request(&shown.revealed, &shown.predicates).unwrap(),
            held.key.to_reference().unwrap(),
        );
        let state = state(&held.accumulator);
        let (state, witness) = shown.not_revoked.then_some((&state, &held.witness)).unzip();
        builder
            .add_sub_proof_request(
                &request,
                &known,
                &hidden,
                &held.signature,
                &values(true, true),
                &key,
                state,
                witness,
            )
            .unwrap();
    }
    builder
}

fn values(known: bool, link_secret: bool) -> cl::CredentialValues {
    let mut values = cl::CredentialValuesBuilder::new().unwrap();
    for (name, value) in
        ATTRIBUTES.into_iter().zip([AGE.to_string(), BALANCE.to_string(), NAME.into()]).filter(|_| known)
    {
        values.add_dec_known(name, &value).unwrap();
    }
    if link_secret {
        values.add_dec_hidden(LINK_SECRET, &NAME[1..]).unwrap();
    }
    values.finalize().unwrap()
}

fn state(accumulator: &G2) -> cl::RevocationRegistry {
    cl::Accumulator::from_bytes(&accumulator.to_bytes()).unwrap().into()
}

fn convert<T: serde::de::DeserializeOwned>(value: &impl serde::Serialize) -> T {
    to_reference(value).unwrap()
}
