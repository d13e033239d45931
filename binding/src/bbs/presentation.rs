//! Making and verifying proofs.

use std::sync::Arc;

use anoncreds_napi_bbs::{OsRng, PresentationRequest, Proof, PublicKey};
use napi::bindgen_prelude::Buffer;
use napi_derive::napi;

use crate::bytes::Bytes;
use crate::handle::{Handle, share, wrap};
use crate::job::Job;

#[napi(object, object_to_js = false)]
pub struct BbsPresentationRequest {
    pub key_ids: Vec<Buffer>,
    pub reveal: Vec<String>,
    pub context: String,
    pub nonce: Buffer,
    pub expires_at: i64,
}

impl From<BbsPresentationRequest> for PresentationRequest {
    fn from(request: BbsPresentationRequest) -> Self {
        Self {
            key_ids: request.key_ids.iter().map(|id| id.to_vec()).collect(),
            reveal: request.reveal,
            context: request.context,
            nonce: request.nonce.to_vec(),
            expires_at: request.expires_at.cast_unsigned(),
        }
    }
}

/// Gives the proof and its bytes.
#[napi(ts_return_type = "JobOf<[Handle, Buffer]>")]
pub fn bbs_prove(held: &Handle, link: &Handle, request: BbsPresentationRequest) -> Job {
    let (held, link, request) = (share(held), share(link), PresentationRequest::from(request));
    Job::new(move |_| {
        let proof = Proof::new(held.get()?, link.get()?, &request, &mut OsRng)?;
        let bytes = proof.to_bytes();
        Ok((wrap(proof, bytes.len()), Bytes(bytes)))
    })
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn bbs_read_proof(bytes: &[u8]) -> Job {
    let bytes = bytes.to_vec();
    Job::new(move |_| Ok(wrap(Proof::from_bytes(&bytes)?, bytes.len())))
}

#[napi(ts_return_type = "JobOf<boolean>")]
pub fn bbs_verify(proof: &Handle, key: &Handle, request: BbsPresentationRequest, values: Vec<String>) -> Job {
    let (proof, key, request) = (share(proof), share(key), PresentationRequest::from(request));
    Job::new(move |_| Ok(proof.get::<Proof>()?.verify(key.get::<Arc<PublicKey>>()?, &request, &values)))
}
