//! DIDComm v1 envelopes.

use anoncreds_napi_didcomm::{Envelope, Error, PublicKey, SecretKey, seal};
use napi_derive::napi;
use zeroize::Zeroizing;

use crate::bytes::Bytes;
use crate::handle::{Handle, share, wrap};
use crate::job::{Failure, Job};

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Malformed(message) => Self::new("MALFORMED", message),
            Error::Internal => Self::new("INTERNAL", "An envelope could not be sealed"),
        }
    }
}

#[napi(ts_return_type = "JobOf<string>")]
pub fn didcomm_seal(message: String, recipient: String, sender_seed: Option<&[u8]>) -> Job {
    let (message, seed) = (Zeroizing::new(message), sender_seed.map(|seed| Zeroizing::new(seed.to_vec())));
    Job::new(move |_| {
        let sender = seed.map(|seed| SecretKey::from_seed(&seed)).transpose()?;
        Ok(seal(message.as_bytes(), &PublicKey::from_base58(recipient.as_bytes())?, sender.as_ref())?)
    })
}

#[napi(ts_return_type = "JobOf<[envelope: Handle, recipients: string[]]>")]
pub fn didcomm_parse(json: &[u8]) -> Job {
    let json = json.to_vec();
    Job::new(move |_| {
        let envelope = Envelope::parse(&json)?;
        let recipients: Vec<_> = envelope.recipients().map(String::from).collect();
        Ok((wrap(envelope, json.len()), recipients))
    })
}

#[napi(ts_return_type = "JobOf<[message: Buffer, sender: string | null]>")]
pub fn didcomm_open(envelope: &Handle, seed: &[u8]) -> Job {
    let (envelope, seed) = (share(envelope), Zeroizing::new(seed.to_vec()));
    Job::new(move |_| {
        let opened = envelope.get::<Envelope>()?.open(&SecretKey::from_seed(&seed)?)?;
        Ok((Bytes(opened.message), opened.sender.map(|key| key.to_base58())))
    })
}
