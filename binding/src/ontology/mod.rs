//! Ontology's keys, signatures and encryption.

use anoncreds_napi_ontology::{
    self as ontology, Curve, Ed25519Input, Error, PrivateKey, PublicKey, Scheme, encoding,
};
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
            Error::Unsupported(message) => Self::new("INVALID_ARGUMENT", message),
            Error::Internal => Self::new("INTERNAL", "OpenSSL could not finish this call"),
        }
    }
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn ontology_public_key_decode(bytes: &[u8]) -> Job {
    let bytes = bytes.to_vec();
    Job::new(move |_| Ok(wrap(PublicKey::decode(&bytes)?, KEY_SIZE)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ontology_public_key_encode(key: &Handle) -> Job {
    let key = share(key);
    Job::new(move |_| Ok(Bytes(key.get::<PublicKey>()?.encode())))
}

#[napi(ts_return_type = "JobOf<string>")]
pub fn ontology_public_key_curve(key: &Handle) -> Job {
    let key = share(key);
    Job::new(move |_| Ok(key.get::<PublicKey>()?.curve().name()))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn ontology_private_key_generate(curve: String) -> Job {
    Job::new(move |_| Ok(wrap(PrivateKey::generate(Curve::from_name(&curve)?)?, KEY_SIZE)))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn ontology_private_key_import(curve: String, secret: &[u8]) -> Job {
    let secret = Zeroizing::new(secret.to_vec());
    Job::new(move |_| Ok(wrap(PrivateKey::from_secret(Curve::from_name(&curve)?, &secret)?, KEY_SIZE)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ontology_private_key_export(key: &Handle) -> Job {
    let key = share(key);
    Job::new(move |_| Ok(Bytes(key.get::<PrivateKey>()?.export_secret().to_vec())))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn ontology_private_key_public(key: &Handle) -> Job {
    let key = share(key);
    Job::new(move |_| Ok(wrap(key.get::<PrivateKey>()?.public_key().clone(), KEY_SIZE)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ontology_sign(key: &Handle, scheme: u8, message: &[u8], prehash_ed25519: bool) -> Job {
    let (key, message) = (share(key), message.to_vec());
    let input = if prehash_ed25519 { Ed25519Input::Digest } else { Ed25519Input::Message };
    Job::new(move |_| Ok(Bytes(ontology::sign(key.get()?, Scheme::from_byte(scheme)?, &message, input)?)))
}

#[napi(ts_return_type = "JobOf<boolean>")]
pub fn ontology_verify(key: &Handle, scheme: u8, message: &[u8], signature: &[u8]) -> Job {
    let (key, message, signature) = (share(key), message.to_vec(), signature.to_vec());
    Job::new(move |_| Ok(ontology::verify(key.get()?, Scheme::from_byte(scheme)?, &message, &signature)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ontology_seal(recipient: &Handle, context: &[u8], message: &[u8]) -> Job {
    let (recipient, context, message) =
        (share(recipient), context.to_vec(), Zeroizing::new(message.to_vec()));
    Job::new(move |_| Ok(Bytes(ontology::seal(recipient.get()?, &context, &message)?)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ontology_open(recipient: &Handle, context: &[u8], sealed: &[u8]) -> Job {
    let (recipient, context, sealed) = (share(recipient), context.to_vec(), sealed.to_vec());
    Job::new(move |_| Ok(Bytes(ontology::open(recipient.get()?, &context, &sealed)?)))
}

#[napi(ts_return_type = "Buffer")]
pub fn ontology_sha256(data: &[u8]) -> Bytes {
    Bytes(encoding::sha256(data).to_vec())
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ontology_hash160(data: &[u8]) -> Job {
    let data = data.to_vec();
    Job::new(move |_| Ok(Bytes(encoding::hash160(&data)?)))
}

#[napi]
pub fn ontology_to_base58check(data: &[u8]) -> String {
    encoding::to_base58check(data)
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn ontology_from_base58check(text: String) -> Job {
    let text = Zeroizing::new(text);
    Job::new(move |_| Ok(Bytes(encoding::from_base58check(&text)?)))
}
