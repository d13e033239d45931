//! Seals records and hashes tags under a store's data key.

use openssl::rand::rand_priv_bytes;

use crate::cipher::{self, Key};
use crate::lock::{self, Secret};
use crate::{Error, Result};

/// The length of one tag's keyed hash.
pub const TAG_HASH_BYTES: usize = 16;

const DAMAGED: Error = Error::Damaged("A record is damaged, or was altered without the key");

/// An unlocked data key. It is wiped when dropped.
pub struct Keyring(Key);

/// What a sealed record is bound to: it opens nowhere else.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    /// The record's collection.
    pub collection: &'a str,
    /// Its id there.
    pub id: &'a str,
    /// The write that made it.
    pub revision: &'a str,
}

impl Keyring {
    /// Makes a data key, and the header from which `secret` recovers it.
    pub fn create(secret: &Secret) -> Result<(Self, Vec<u8>)> {
        let mut key = Key::default();
        rand_priv_bytes(&mut *key)?;
        let header = lock::lock(&key, secret)?;
        Ok((Self(key), header))
    }

    /// Recovers the data key from a header.
    pub fn unlock(header: &[u8], secret: &Secret) -> Result<Self> {
        lock::unlock(header, secret).map(Self)
    }

    /// Encrypts a value with its tags.
    pub fn seal(&self, place: Place, value: &str, tags: &[String]) -> Result<Vec<u8>> {
        let fields: Vec<_> =
            [value.as_bytes()].into_iter().chain(tags.iter().map(String::as_bytes)).collect();
        cipher::seal(&self.0, &place.context(), &cipher::join(&fields))
    }

    /// Decrypts a value and its tags.
    pub fn open(&self, place: Place, sealed: &[u8]) -> Result<(String, Vec<String>)> {
        let plaintext = cipher::open(&self.0, &place.context(), sealed)?.ok_or(DAMAGED)?;
        let fields = cipher::split(&plaintext).ok_or(DAMAGED)?;
        let mut texts =
            fields.into_iter().map(|field| str::from_utf8(field).map(String::from).or(Err(DAMAGED)));
        Ok((texts.next().ok_or(DAMAGED)??, texts.collect::<Result<_>>()?))
    }

    /// The keyed hashes of tags, end to end. One tag hashes differently in each collection.
    pub fn hash_tags(&self, collection: &str, tags: &[String]) -> Vec<u8> {
        let mut hashes = Vec::with_capacity(tags.len() * TAG_HASH_BYTES);
        for tag in tags {
            let hash = cipher::derive(&self.0, &[b"tag", collection.as_bytes(), tag.as_bytes()]);
            hashes.extend_from_slice(&hash[..TAG_HASH_BYTES]);
        }
        hashes
    }
}

impl Place<'_> {
    fn context(&self) -> zeroize::Zeroizing<Vec<u8>> {
        cipher::join(&[self.collection.as_bytes(), self.id.as_bytes(), self.revision.as_bytes()])
    }
}
