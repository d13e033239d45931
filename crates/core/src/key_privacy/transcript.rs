//! What the privacy proof hashes. It is a published format: any change needs a new version.

use openssl::bn::BigNumRef;
use openssl::sha::{Sha256, sha256};

use super::ROUNDS;
use crate::crypto::PublicKey;
use crate::limits;

const KEY_LABEL: &str = "anoncreds-napi key fingerprint 1";
const PROOF_LABEL: &str = "anoncreds-napi key privacy proof 1";

// Z, `rctxt`, the link secret's R and the attributes': the mask's margin and a choice's bits must cover them all.
const _: () = assert!(3 + limits::ATTRIBUTES <= 1 << 7);

/// A hash of a whole public key with its attributes' names. It does not depend on how JSON spells the key.
pub fn fingerprint(PublicKey { primary: key, revocation }: &PublicKey) -> [u8; 32] {
    let count = (key.r.len() as u32).to_be_bytes().to_vec();
    let fixed = [&key.n, &key.s, &key.z, &key.rctxt].map(|number| number.to_vec());
    let named = key.r.iter().flat_map(|(name, base)| [name.clone().into_bytes(), base.to_vec()]);
    let points = revocation.iter().flat_map(|key| {
        let in_g1 = [&key.g, &key.h, &key.h0, &key.h1, &key.h2, &key.htilde, &key.pk];
        let in_g2 = [&key.g_dash, &key.h_cap, &key.u, &key.y];
        in_g1.map(|point| point.to_bytes()).into_iter().chain(in_g2.map(|point| point.to_bytes()))
    });
    hash(KEY_LABEL, fixed.into_iter().chain([count]).chain(named).chain(points))
}

/// The hash of the key and of every round's commitment.
#[derive(Clone, PartialEq)]
pub(super) struct Challenge(pub [u8; 32]);

/// The bases that one round asks about.
pub(super) struct Choice([u8; 32]);

impl Challenge {
    pub fn new<'a>(key: &PublicKey, commitments: impl Iterator<Item = &'a BigNumRef>) -> Self {
        let parts = std::iter::once(fingerprint(key).to_vec()).chain(commitments.map(BigNumRef::to_vec));
        Self(hash(PROOF_LABEL, parts))
    }

    pub fn choices(&self) -> impl Iterator<Item = Choice> {
        (0..ROUNDS as u8).map(|round| Choice(sha256(&[&self.0[..], &[round]].concat())))
    }
}

impl Choice {
    /// Position 0 is Z, 1 is `rctxt`, and each R follows in the order of the names' bytes.
    pub fn includes(&self, position: usize) -> bool {
        self.0[position / 8] >> (position % 8) & 1 == 1
    }
}

fn hash(label: &str, parts: impl Iterator<Item = Vec<u8>>) -> [u8; 32] {
    let mut hasher = Sha256::new();
    for part in std::iter::once(label.into()).chain(parts) {
        hasher.update(&(part.len() as u32).to_be_bytes());
        hasher.update(&part);
    }
    hasher.finish()
}
