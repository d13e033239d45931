//! Sealing and opening.

use crypto_box::SalsaBox;
use crypto_box::aead::{Aead, OsRng};
use openssl::rand::rand_bytes;
use openssl::symm::{Cipher, decrypt_aead, encrypt_aead};
use zeroize::Zeroizing;

use crate::keys::KEY_TEXT_LENGTH;
use crate::wire::{Algorithm, Header, Outer, Protected, Recipient, decode, decode_exactly, encode};
use crate::{Error, PublicKey, Result, SecretKey, require};

/// What every agent writes, although the cipher in use is ChaCha20-Poly1305 with a 12-byte nonce.
const USUAL_LABEL: &str = "xchacha20poly1305_ietf";
const TRUE_LABEL: &str = "chacha20poly1305_ietf";
const MOST_RECIPIENTS: usize = 8;
const MOST_HEADER_BYTES: usize = 16 << 10;
const DOES_NOT_OPEN: Error = Error::Malformed("The envelope does not open with this key");

/// An envelope that has been read, and not yet opened.
pub struct Envelope {
    /// The associated data: the header's text exactly as it came.
    protected_text: String,
    protected: Protected,
    nonce: [u8; 12],
    ciphertext: Vec<u8>,
    tag: [u8; 16],
}

/// What an envelope held.
pub struct Opened {
    /// The plaintext.
    pub message: Vec<u8>,
    /// The key that sealed it, unless it was sealed anonymously.
    pub sender: Option<PublicKey>,
}

/// Seals a message for one recipient, from `sender` or anonymously, and gives the envelope's JSON.
pub fn seal(message: &[u8], recipient: &PublicKey, sender: Option<&SecretKey>) -> Result<String> {
    let (mut content_key, mut nonce, mut tag) = (Zeroizing::new([0; 32]), [0; 12], [0; 16]);
    rand_bytes(&mut *content_key)?;
    rand_bytes(&mut nonce)?;
    let protected = Protected {
        enc: USUAL_LABEL.into(),
        typ: "JWM/1.0".into(),
        alg: if sender.is_some() { Algorithm::Authcrypt } else { Algorithm::Anoncrypt },
        recipients: vec![wrap_key(&*content_key, recipient, sender)?],
    };
    let protected = encode(serde_json::to_vec(&protected).map_err(|_| Error::Internal)?);
    let cipher = Cipher::chacha20_poly1305();
    let ciphertext =
        encrypt_aead(cipher, &*content_key, Some(&nonce), protected.as_bytes(), message, &mut tag)?;
    let outer = Outer { protected, iv: encode(nonce), ciphertext: encode(ciphertext), tag: encode(tag) };
    serde_json::to_string(&outer).map_err(|_| Error::Internal)
}

impl Envelope {
    /// Reads an envelope's JSON. The caller bounds its size.
    pub fn parse(json: &[u8]) -> Result<Self> {
        let outer: Outer = serde_json::from_slice(json)
            .map_err(|_| Error::Malformed("This is not a DIDComm v1 envelope"))?;
        require(outer.protected.len() <= MOST_HEADER_BYTES, "The envelope's header is over 16 KiB")?;
        let protected: Protected = serde_json::from_slice(&decode(&outer.protected)?)
            .map_err(|_| Error::Malformed("The envelope's header is not that of Authcrypt or Anoncrypt"))?;
        require(
            [USUAL_LABEL, TRUE_LABEL].contains(&&*protected.enc),
            "The envelope names an unknown cipher",
        )?;
        let recipients = &protected.recipients;
        require(
            (1..=MOST_RECIPIENTS).contains(&recipients.len()),
            "An envelope must have 1 to 8 recipients",
        )?;
        require(
            recipients.iter().all(|recipient| recipient.header.kid.len() <= KEY_TEXT_LENGTH),
            "A recipient of the envelope is not named by a key",
        )?;
        Ok(Self {
            nonce: decode_exactly(&outer.iv)?,
            ciphertext: decode(&outer.ciphertext)?,
            tag: decode_exactly(&outer.tag)?,
            protected_text: outer.protected,
            protected,
        })
    }

    /// The keys that it says it is for, in base58.
    pub fn recipients(&self) -> impl Iterator<Item = &str> {
        self.protected.recipients.iter().map(|recipient| &*recipient.header.kid)
    }

    /// Decrypts it, and authenticates its sender if it has one.
    pub fn open(&self, key: &SecretKey) -> Result<Opened> {
        let name = key.public().to_base58();
        let recipient = self.protected.recipients.iter().find(|recipient| recipient.header.kid == name);
        let (content_key, sender) = unwrap_key(recipient.ok_or(DOES_NOT_OPEN)?, self.protected.alg, key)?;
        require(content_key.len() == 32, "The envelope's content key is not 32 bytes long")?;
        let (cipher, associated) = (Cipher::chacha20_poly1305(), self.protected_text.as_bytes());
        let message =
            decrypt_aead(cipher, &content_key, Some(&self.nonce), associated, &self.ciphertext, &self.tag)
                .map_err(|_| DOES_NOT_OPEN)?;
        Ok(Opened { message, sender })
    }
}

fn wrap_key(content_key: &[u8], recipient: &PublicKey, sender: Option<&SecretKey>) -> Result<Recipient> {
    let (kid, theirs) = (recipient.to_base58(), recipient.for_boxes());
    let sealed = |bytes: &[u8]| theirs.seal(&mut OsRng, bytes).map(encode).map_err(|_| Error::Internal);
    let Some(sender) = sender else {
        return Ok(Recipient {
            encrypted_key: sealed(content_key)?,
            header: Header { kid, sender: None, iv: None },
        });
    };
    let mut nonce = [0; 24];
    rand_bytes(&mut nonce)?;
    let boxed = SalsaBox::new(&theirs, &sender.for_boxes).encrypt(&nonce.into(), content_key);
    let sender = sealed(sender.public().to_base58().as_bytes())?;
    Ok(Recipient {
        encrypted_key: encode(boxed.map_err(|_| Error::Internal)?),
        header: Header { kid, sender: Some(sender), iv: Some(encode(nonce)) },
    })
}

fn unwrap_key(
    Recipient { encrypted_key, header }: &Recipient,
    algorithm: Algorithm,
    key: &SecretKey,
) -> Result<(Zeroizing<Vec<u8>>, Option<PublicKey>)> {
    let encrypted_key = decode(encrypted_key)?;
    match (algorithm, &header.sender, &header.iv) {
        (Algorithm::Anoncrypt, None, _) => Ok((key.unseal(&encrypted_key).ok_or(DOES_NOT_OPEN)?, None)),
        (Algorithm::Authcrypt, Some(sender), Some(nonce)) => {
            let sender = PublicKey::from_base58(&key.unseal(&decode(sender)?).ok_or(DOES_NOT_OPEN)?)?;
            let content_key = SalsaBox::new(&sender.for_boxes(), &key.for_boxes)
                .decrypt(&decode_exactly::<24>(nonce)?.into(), &*encrypted_key)
                .map_err(|_| DOES_NOT_OPEN)?;
            Ok((Zeroizing::new(content_key), Some(sender)))
        }
        _ => Err(Error::Malformed("The envelope's recipient does not fit its algorithm")),
    }
}
