//! Ed25519 keys and Base58, for DIDs.

use anoncreds_napi_keys::{self as keys, Error, SigningKey, base58};
use napi_derive::napi;
use zeroize::Zeroizing;

use crate::bytes::Bytes;
use crate::handle::{Handle, share, wrap};
use crate::job::{Failure, Job};

const KEY_SIZE: usize = 256;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Malformed(message) => Self::new("MALFORMED", message),
            Error::Internal => Self::new("INTERNAL", "OpenSSL could not finish this call"),
        }
    }
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn ed25519_generate() -> Job {
    Job::new(move |_| Ok(wrap(SigningKey::generate()?, KEY_SIZE)))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn ed25519_from_seed(seed: &[u8]) -> Job {
    let seed = Zeroizing::new(seed.to_vec());
    Job::new(move |_| Ok(wrap(SigningKey::from_seed(&seed)?, KEY_SIZE)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ed25519_export_seed(key: &Handle) -> Job {
    let key = share(key);
    Job::new(move |_| Ok(Bytes(key.get::<SigningKey>()?.export_seed()?.to_vec())))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ed25519_public_key(key: &Handle) -> Job {
    let key = share(key);
    Job::new(move |_| Ok(Bytes(key.get::<SigningKey>()?.public_key()?)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ed25519_sign(key: &Handle, message: &[u8]) -> Job {
    let (key, message) = (share(key), message.to_vec());
    Job::new(move |_| Ok(Bytes(key.get::<SigningKey>()?.sign(&message)?)))
}

#[napi(ts_return_type = "JobOf<boolean>")]
pub fn ed25519_verify(public_key: &[u8], message: &[u8], signature: &[u8]) -> Job {
    let (public_key, message, signature) = (public_key.to_vec(), message.to_vec(), signature.to_vec());
    Job::new(move |_| Ok(keys::verify(&public_key, &message, &signature)))
}

#[napi]
pub fn base58_encode(bytes: &[u8]) -> String {
    base58::encode(bytes)
}

#[napi(ts_return_type = "Buffer | null")]
pub fn base58_decode(text: String) -> Option<Bytes> {
    base58::decode(&text).map(Bytes)
}
