//! Requests, signatures and held credentials.

use std::sync::Arc;

use anoncreds_napi_bbs::{Blinding, CredentialRequest, HeldCredential, OsRng, PublicKey, Signature};
use napi_derive::napi;
use zeroize::Zeroizing;

use super::{SMALL, secret_in, secret_out};
use crate::bytes::Bytes;
use crate::handle::{Handle, share, wrap};
use crate::job::Job;

/// Gives the request, its bytes and its blinding.
#[napi(ts_return_type = "JobOf<[Handle, Buffer, Handle]>")]
pub fn bbs_create_request(key: &Handle, nonce: &[u8], link: &Handle) -> Job {
    let (key, nonce, link) = (share(key), nonce.to_vec(), share(link));
    Job::new(move |_| {
        let key = key.get::<Arc<PublicKey>>()?;
        let (request, blinding) = CredentialRequest::new(key, &nonce, link.get()?, &mut OsRng);
        let bytes = Bytes(request.to_bytes());
        Ok((wrap(request, SMALL), bytes, wrap(blinding, SMALL)))
    })
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_read_request(bytes: &[u8]) -> Job {
    let bytes = bytes.to_vec();
    Job::new(move |_| Ok(wrap(CredentialRequest::from_bytes(&bytes)?, SMALL)))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_import_blinding(bytes: &[u8]) -> Job {
    let bytes = secret_in(bytes);
    Job::new(move |_| Ok(wrap(Blinding::from_bytes(&bytes)?, SMALL)))
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn bbs_export_blinding(blinding: &Handle) -> Job {
    let blinding = share(blinding);
    Job::new(move |_| Ok(secret_out(blinding.get::<Blinding>()?.export())))
}

/// Gives the signature and its bytes.
#[napi(ts_return_type = "JobOf<[Handle, Buffer]>")]
pub fn bbs_sign(secret: &Handle, nonce: &[u8], request: &Handle, values: Vec<String>) -> Job {
    let (secret, nonce, request, values) =
        (share(secret), nonce.to_vec(), share(request), Zeroizing::new(values));
    Job::new(move |_| {
        let signature = Signature::new(secret.get()?, &nonce, request.get()?, &values, &mut OsRng)?;
        let bytes = Bytes(signature.to_bytes());
        Ok((wrap(signature, SMALL), bytes))
    })
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_read_signature(bytes: &[u8]) -> Job {
    let bytes = secret_in(bytes);
    Job::new(move |_| Ok(wrap(Signature::from_bytes(&bytes)?, SMALL)))
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_accept(
    key: &Handle,
    signature: &Handle,
    values: Vec<String>,
    link: &Handle,
    blinding: &Handle,
) -> Job {
    let [key, signature, link, blinding] = [key, signature, link, blinding].map(share);
    let values = Zeroizing::new(values);
    Job::new(move |_| {
        let key = Arc::clone(key.get()?);
        let held = HeldCredential::accept(key, signature.get()?, &values, link.get()?, blinding.get()?)?;
        Ok(wrap(held, SMALL + 32 * values.len()))
    })
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_import_held(key: &Handle, values: Vec<String>, bytes: &[u8]) -> Job {
    let (key, values, bytes) = (share(key), Zeroizing::new(values), secret_in(bytes));
    Job::new(move |_| {
        let held = HeldCredential::from_bytes(Arc::clone(key.get()?), &values, &bytes)?;
        Ok(wrap(held, SMALL + 32 * values.len()))
    })
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn bbs_export_held(held: &Handle) -> Job {
    let held = share(held);
    Job::new(move |_| Ok(secret_out(held.get::<HeldCredential>()?.export())))
}
