//! Each check of an envelope, on one that is built here by hand and is sound in every other way.

use anoncreds_napi_didcomm::{Envelope, Error, Opened, PublicKey, SecretKey, seal};
use base64::prelude::*;
use blake2::digest::consts::U24;
use blake2::{Blake2b, Digest};
use crypto_box::SalsaBox;
use crypto_box::aead::Aead;
use curve25519_dalek::constants::EIGHT_TORSION;
use curve25519_dalek::edwards::EdwardsPoint;
use openssl::symm::{Cipher, encrypt_aead};
use serde_json::{Value, json};

const MESSAGE: &[u8] = b"{\"hello\":true}";
const CONTENT_KEY: [u8; 32] = [7; 32];
const BOX_NONCE: [u8; 24] = [8; 24];
const RECIPIENT: u8 = 1;
const SENDER: u8 = 2;
const OTHER: u8 = 3;
const DOES_NOT_OPEN: &str = "does not open";

fn scalar(seed: u8) -> [u8; 32] {
    *openssl::sha::sha512(&[seed; 32]).first_chunk().unwrap()
}

fn point(seed: u8) -> EdwardsPoint {
    EdwardsPoint::mul_base_clamped(scalar(seed))
}

fn name(point: EdwardsPoint) -> String {
    bs58::encode(point.compress().as_bytes()).into_string()
}

fn secret(seed: u8) -> SecretKey {
    SecretKey::from_seed(&[seed; 32]).unwrap()
}

fn encode(bytes: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

/// Made from the recipient's side, so that it would open whatever kind of point `from` is.
fn boxed(from: EdwardsPoint, nonce: [u8; 24], bytes: &[u8]) -> Vec<u8> {
    let cipher = SalsaBox::new(&from.to_montgomery().to_bytes().into(), &scalar(RECIPIENT).into());
    cipher.encrypt(&nonce.into(), bytes).unwrap()
}

fn sealed(ephemeral: EdwardsPoint, bytes: &[u8]) -> String {
    let keys = [ephemeral, point(RECIPIENT)].map(|key| key.to_montgomery().to_bytes());
    let nonce = Blake2b::<U24>::digest(keys.concat()).into();
    encode([&keys[0][..], &boxed(ephemeral, nonce, bytes)].concat())
}

fn authenticated(claimed: EdwardsPoint, boxer: EdwardsPoint, content_key: &[u8]) -> Value {
    let sender = sealed(point(9), name(claimed).as_bytes());
    let header = json!({ "kid": name(point(RECIPIENT)), "sender": sender, "iv": encode(BOX_NONCE) });
    let recipient =
        json!({ "encrypted_key": encode(boxed(boxer, BOX_NONCE, content_key)), "header": header });
    json!({ "enc": "xchacha20poly1305_ietf", "typ": "JWM/1.0", "alg": "Authcrypt", "recipients": [recipient] })
}

fn anonymous(ephemeral: EdwardsPoint) -> Value {
    let header = json!({ "kid": name(point(RECIPIENT)) });
    let recipient = json!({ "encrypted_key": sealed(ephemeral, &CONTENT_KEY), "header": header });
    json!({ "enc": "xchacha20poly1305_ietf", "alg": "Anoncrypt", "recipients": [recipient] })
}

fn honest() -> Value {
    authenticated(point(SENDER), point(SENDER), &CONTENT_KEY)
}

fn with(mut json: Value, pointer: &str, value: impl Into<Value>) -> Value {
    *json.pointer_mut(pointer).unwrap() = value.into();
    json
}

fn around_text(protected: String) -> Value {
    let (cipher, nonce, mut tag) = (Cipher::chacha20_poly1305(), [5; 12], [0; 16]);
    let ciphertext =
        encrypt_aead(cipher, &CONTENT_KEY, Some(&nonce), protected.as_bytes(), MESSAGE, &mut tag).unwrap();
    json!({ "protected": protected, "iv": encode(nonce), "ciphertext": encode(ciphertext), "tag": encode(tag) })
}

fn around(header: Value) -> Value {
    around_text(encode(header.to_string()))
}

fn part(envelope: &Value, field: &str) -> Vec<u8> {
    BASE64_URL_SAFE_NO_PAD.decode(envelope[field].as_str().unwrap()).unwrap()
}

fn open(envelope: impl ToString) -> Result<Opened, Error> {
    Envelope::parse(envelope.to_string().as_bytes())?.open(&secret(RECIPIENT))
}

#[track_caller]
fn assert_refused(envelope: impl ToString, words: &str) {
    let error = open(envelope).err();
    assert!(matches!(error, Some(Error::Malformed(message)) if message.contains(words)), "{error:?}");
}

/// Points of small order, and points with a part of small order.
fn bad_points() -> impl Iterator<Item = EdwardsPoint> {
    EIGHT_TORSION.into_iter().chain(EIGHT_TORSION[1..].iter().map(|torsion| point(SENDER) + torsion))
}

#[test]
fn honest_envelopes_open() {
    let opened = open(around(honest())).unwrap();
    assert_eq!((&*opened.message, opened.sender.unwrap().to_base58()), (MESSAGE, name(point(SENDER))));
    assert!(open(around(anonymous(point(9)))).unwrap().sender.is_none());
    assert!(open(around(with(honest(), "/enc", "chacha20poly1305_ietf"))).is_ok());
}

#[test]
fn what_is_sealed_opens_for_its_recipient_alone() {
    for sender in [Some(secret(SENDER)), None] {
        let seal_once = || seal(MESSAGE, secret(RECIPIENT).public(), sender.as_ref()).unwrap();
        let text = seal_once();
        let opened = open(&text).unwrap();
        assert_eq!(opened.message, MESSAGE);
        assert_eq!(opened.sender.map(|key| key.to_base58()), sender.as_ref().map(|_| name(point(SENDER))));
        assert!(Envelope::parse(text.as_bytes()).unwrap().open(&secret(OTHER)).is_err());
        assert!(!text.contains('='));
        let [first, second] = [text, seal_once()].map(|text| serde_json::from_str::<Value>(&text).unwrap());
        assert!(["protected", "iv", "ciphertext", "tag"].iter().all(|field| first[field] != second[field]));
    }
}

#[test]
fn padding_is_read_and_is_part_of_the_associated_data() {
    let mut header = honest().to_string();
    while header.len() % 3 != 1 {
        header.push(' ');
    }
    let padded = around_text(BASE64_URL_SAFE.encode(&header));
    assert!(open(with(padded.clone(), "/tag", BASE64_URL_SAFE.encode(part(&padded, "tag")))).is_ok());
    assert_refused(with(padded, "/protected", encode(header)), DOES_NOT_OPEN);
}

#[test]
fn no_part_can_be_changed() {
    let envelope = around(honest());
    for field in ["iv", "ciphertext", "tag"] {
        for at in 0..part(&envelope, field).len() {
            let mut bytes = part(&envelope, field);
            bytes[at] ^= 1;
            assert_refused(with(envelope.clone(), &format!("/{field}"), encode(bytes)), DOES_NOT_OPEN);
        }
    }
    let other_header = encode(with(honest(), "/typ", "JWM/1.1").to_string());
    assert_refused(with(envelope, "/protected", other_header), DOES_NOT_OPEN);
}

/// OpenSSL would compare only as many bytes of a tag as it is given.
#[test]
fn nonces_and_tags_have_their_full_length() {
    let envelope = around(honest());
    for field in ["iv", "tag"] {
        let bytes = part(&envelope, field);
        for changed in [&bytes[..1], &bytes[..bytes.len() - 1], &[&bytes[..], &[0]].concat()] {
            assert_refused(with(envelope.clone(), &format!("/{field}"), encode(changed)), "wrong length");
        }
    }
    assert_refused(around(with(honest(), "/recipients/0/header/iv", encode([8; 25]))), "wrong length");
}

#[test]
fn the_json_has_one_reading() {
    let envelope = around(honest());
    let repeated = envelope.to_string().replacen('{', &format!("{{\"tag\":{},", envelope["tag"]), 1);
    for text in ["", "{}", "null", &repeated] {
        assert_refused(text, "not a DIDComm v1 envelope");
    }
    assert_refused(with(envelope, "/ciphertext", "a b!"), "not base64url");
    let header = honest().to_string().replacen('{', "{\"alg\":\"Anoncrypt\",", 1);
    assert_refused(around_text(encode(header)), "Authcrypt or Anoncrypt");
}

#[test]
fn only_the_known_algorithms_are_taken() {
    assert_refused(around(with(honest(), "/alg", "none")), "Authcrypt or Anoncrypt");
    assert_refused(around(with(honest(), "/enc", "A256GCM")), "unknown cipher");
}

#[test]
fn the_header_is_bounded() {
    assert!(open(around(with(honest(), "/typ", "x".repeat(11_000)))).is_ok());
    assert_refused(around(with(honest(), "/typ", "x".repeat(13_000))), "over 16 KiB");

    let ours = honest()["recipients"][0].clone();
    let after = |count: usize, kid: String| {
        let mut recipients = vec![with(ours.clone(), "/header/kid", kid); count];
        recipients.push(ours.clone());
        around(with(honest(), "/recipients", recipients))
    };
    assert!(open(after(7, name(point(OTHER)))).is_ok());
    assert_refused(after(8, name(point(OTHER))), "1 to 8 recipients");
    assert_refused(around(with(honest(), "/recipients", json!([]))), "1 to 8 recipients");
    assert_refused(after(1, "z".repeat(45)), "not named by a key");
}

#[test]
fn it_opens_only_under_the_name_of_its_key() {
    assert_refused(around(with(honest(), "/recipients/0/header/kid", name(point(OTHER)))), DOES_NOT_OPEN);
}

#[test]
fn a_sender_cannot_be_claimed_without_its_key() {
    assert_refused(around(authenticated(point(SENDER), point(OTHER), &CONTENT_KEY)), DOES_NOT_OPEN);
}

#[test]
fn the_recipient_must_fit_the_algorithm() {
    let mut with_sender = anonymous(point(9));
    with_sender["recipients"][0]["header"] = honest()["recipients"][0]["header"].clone();
    for header in [
        with_sender,
        with(anonymous(point(9)), "/alg", "Authcrypt"),
        with(honest(), "/recipients/0/header/iv", Value::Null),
    ] {
        assert_refused(around(header), "does not fit its algorithm");
    }
}

#[test]
fn the_content_key_has_32_bytes() {
    for length in [0, 31, 33] {
        assert_refused(around(authenticated(point(SENDER), point(SENDER), &vec![7; length])), "not 32 bytes");
    }
}

#[test]
fn a_sender_must_have_prime_order() {
    for bad in bad_points() {
        assert_refused(around(authenticated(bad, bad, &CONTENT_KEY)), "not a valid Ed25519");
    }
}

#[test]
fn an_ephemeral_key_must_have_prime_order() {
    for bad in bad_points() {
        assert_refused(around(anonymous(bad)), DOES_NOT_OPEN);
        let sender = sealed(bad, name(point(SENDER)).as_bytes());
        assert_refused(around(with(honest(), "/recipients/0/header/sender", sender)), DOES_NOT_OPEN);
    }
    assert_refused(around(with(anonymous(point(9)), "/recipients/0/encrypted_key", "AA")), DOES_NOT_OPEN);
}

#[test]
fn keys_are_checked_when_they_are_read() {
    let off_the_curve = bs58::encode([[2].as_slice(), &[0; 31]].concat()).into_string();
    for text in ["", "0OIl", "abc", &off_the_curve, &"z".repeat(45)] {
        assert!(PublicKey::from_base58(text.as_bytes()).is_err(), "{text}");
    }
    for length in [0, 31, 33, 64] {
        assert!(SecretKey::from_seed(&vec![1; length]).is_err());
    }
}
