//! Issuer keys and link secrets. A public key's handle holds an `Arc<PublicKey>`.

use std::sync::Arc;

use anoncreds_napi_bbs::{LinkSecret, OsRng, PublicKey, SecretKey};
use napi_derive::napi;

use super::{SMALL, secret_in, secret_out};
use crate::bytes::Bytes;
use crate::handle::{Handle, share, wrap};
use crate::job::Job;

/// Gives the secret key, the public key, and the public key's id and bytes.
#[napi(ts_return_type = "JobOf<[Handle, Handle, Buffer, Buffer]>")]
pub fn bbs_generate_key(names: Vec<String>) -> Job {
    Job::new(move |_| {
        let secret = SecretKey::generate(names, &mut OsRng)?;
        let key = Arc::clone(secret.public());
        let (id, bytes) = (Bytes(key.id().to_vec()), Bytes(key.as_bytes().to_vec()));
        Ok((wrap(secret, SMALL), wrap_public_key(key), id, bytes))
    })
}

/// Gives the key and its id.
#[napi(ts_return_type = "JobOf<[Handle, Buffer]>")]
pub fn bbs_read_public_key(names: Vec<String>, bytes: &[u8]) -> Job {
    let bytes = bytes.to_vec();
    Job::new(move |_| {
        let key = PublicKey::from_bytes(names, &bytes)?;
        let id = Bytes(key.id().to_vec());
        Ok((wrap_public_key(Arc::new(key)), id))
    })
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_import_secret_key(key: &Handle, bytes: &[u8]) -> Job {
    let (key, bytes) = (share(key), secret_in(bytes));
    Job::new(move |_| Ok(wrap(SecretKey::from_bytes(Arc::clone(key.get()?), &bytes)?, SMALL)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn bbs_export_secret_key(secret: &Handle) -> Job {
    let secret = share(secret);
    Job::new(move |_| Ok(secret_out(secret.get::<SecretKey>()?.export())))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_generate_link_secret() -> Job {
    Job::new(|_| Ok(wrap(LinkSecret::generate(&mut OsRng), SMALL)))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_import_link_secret(bytes: &[u8]) -> Job {
    let bytes = secret_in(bytes);
    Job::new(move |_| Ok(wrap(LinkSecret::from_bytes(&bytes)?, SMALL)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn bbs_export_link_secret(link: &Handle) -> Job {
    let link = share(link);
    Job::new(move |_| Ok(secret_out(link.get::<LinkSecret>()?.export())))
}

fn wrap_public_key(key: Arc<PublicKey>) -> Handle {
    // Mostly the lines that are precomputed for pairings, and a generator and a name for each attribute.
    let size = 20_000 + 200 * key.names().len();
    wrap(key, size)
}
