//! The whole protocol on seeded randomness.

use std::sync::Arc;

use anoncreds_napi_bbs::{
    CredentialRequest, Error, HeldCredential, LinkSecret, MAX_ATTRIBUTES, PresentationRequest, Proof,
    PublicKey, SecretKey, Signature,
};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;

const NONCE: &[u8] = &[7; 32];

#[test]
fn every_subset_can_be_disclosed() {
    let mut flow = Flow::new(1, 6);
    for subset in 0..64 {
        let indices: Vec<_> = (0..6).filter(|index| subset >> index & 1 == 1).collect();
        let (request, values, proof) = flow.present(&indices);
        assert_eq!(proof.len(), 416 + 32 * (6 - indices.len()));
        assert!(Proof::from_bytes(&proof).unwrap().verify(flow.secret.public(), &request, &values));
    }
}

#[test]
fn no_byte_of_a_proof_can_change() {
    let mut flow = Flow::new(2, 3);
    let (request, values, proof) = flow.present(&[1]);
    for changed in changes(&proof) {
        assert!(!Proof::from_bytes(&changed).is_ok_and(|p| p.verify(
            flow.secret.public(),
            &request,
            &values
        )));
    }
}

#[test]
fn no_byte_of_a_key_can_change() {
    let key = Arc::clone(Flow::new(3, 2).secret.public());
    assert_eq!(PublicKey::from_bytes(key.names().to_vec(), key.as_bytes()).unwrap().id(), key.id());
    for changed in changes(key.as_bytes()) {
        assert!(PublicKey::from_bytes(key.names().to_vec(), &changed).is_err());
    }
}

#[test]
fn no_byte_of_a_request_or_a_signature_can_change() {
    let Flow { secret, link, values, mut rng, .. } = Flow::new(4, 2);
    let (request, blinding) = CredentialRequest::new(secret.public(), NONCE, &link, &mut rng);
    let mut sign = |bytes: &[u8]| {
        CredentialRequest::from_bytes(bytes)
            .and_then(|r| Signature::new(&secret, NONCE, &r, &values, &mut rng))
    };
    let accept = |bytes: &[u8]| {
        Signature::from_bytes(bytes)
            .and_then(|s| HeldCredential::accept(Arc::clone(secret.public()), &s, &values, &link, &blinding))
    };
    let signature = sign(&request.to_bytes()).unwrap().to_bytes();
    assert!(accept(&signature).is_ok());
    assert!(changes(&request.to_bytes()).all(|changed| sign(&changed).is_err()));
    assert!(changes(&signature).all(|changed| accept(&changed).is_err()));
}

#[test]
fn counts_that_disagree_with_the_key_are_refused() {
    let mut flow = Flow::new(5, 3);
    let (request, values, proof) = flow.present(&[0, 2]);
    let (key, proof) = (flow.secret.public(), Proof::from_bytes(&proof).unwrap());
    assert!(!proof.verify(key, &request, &values[..1]));
    assert!(!proof.verify(key, &request, &[values.clone(), values].concat()));

    let twice = PresentationRequest { reveal: vec![key.names()[0].clone(); 2], ..request };
    assert!(matches!(Proof::new(&flow.held, &flow.link, &twice, &mut flow.rng), Err(Error::Mismatch(_))));
    for names in [vec![], texts("name", MAX_ATTRIBUTES + 1), twice.reveal] {
        assert!(matches!(SecretKey::generate(names, &mut flow.rng), Err(Error::Malformed(_))));
    }
}

struct Flow {
    rng: ChaCha20Rng,
    secret: SecretKey,
    link: LinkSecret,
    values: Vec<String>,
    held: HeldCredential,
}

impl Flow {
    fn new(seed: u64, attributes: usize) -> Self {
        let mut rng = ChaCha20Rng::seed_from_u64(seed);
        let secret = SecretKey::generate(texts("name", attributes), &mut rng).unwrap();
        let (link, values) = (LinkSecret::generate(&mut rng), texts("value", attributes));
        let (request, blinding) = CredentialRequest::new(secret.public(), NONCE, &link, &mut rng);
        let signature = Signature::new(&secret, NONCE, &request, &values, &mut rng).unwrap();
        let held = HeldCredential::accept(Arc::clone(secret.public()), &signature, &values, &link, &blinding);
        Self { rng, secret, link, values, held: held.unwrap() }
    }

    fn present(&mut self, indices: &[usize]) -> (PresentationRequest, Vec<String>, Vec<u8>) {
        let pick = |from: &[String]| indices.iter().map(|&index| from[index].clone()).collect();
        let request = PresentationRequest {
            key_ids: vec![self.secret.public().id().to_vec()],
            reveal: pick(self.secret.public().names()),
            context: String::new(),
            nonce: NONCE.to_vec(),
            expires_at: 0,
        };
        let proof = Proof::new(&self.held, &self.link, &request, &mut self.rng).unwrap();
        (request, pick(&self.values), proof.to_bytes())
    }
}

fn texts(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix} {index}")).collect()
}

/// Each byte with one bit flipped (in a point's first byte, its sign), every prefix, and one scalar too many.
fn changes(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let flipped = (0..bytes.len()).map(|position| {
        let mut changed = bytes.to_vec();
        changed[position] ^= 0x20;
        changed
    });
    flipped.chain((0..bytes.len()).map(|end| bytes[..end].to_vec())).chain([[bytes, &[0; 32]].concat()])
}
