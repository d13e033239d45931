//! Keys, and records on their way to and from any database.

use anoncreds_napi_vault::{Keyring, Place, Secret};
use napi::bindgen_prelude::{Either, Uint8Array};
use napi_derive::napi;
use zeroize::Zeroizing;

use crate::bytes::Bytes;
use crate::handle::{Handle, share, wrap};
use crate::job::{Failure, Job, Outcome};

#[napi(object, object_to_js = false)]
pub struct VaultPlainRecord {
    pub collection: String,
    pub id: String,
    pub revision: String,
    pub value: String,
    pub tags: Vec<String>,
}

#[napi(object, object_to_js = false)]
pub struct VaultSealedRow {
    pub id: String,
    pub revision: String,
    pub sealed: Uint8Array,
}

#[napi(object, object_from_js = false)]
pub struct VaultOpenedRecord {
    pub id: String,
    pub value: String,
    pub tags: Vec<String>,
    pub revision: String,
}

#[napi(ts_return_type = "JobOf<[keyring: Handle, header: Buffer]>")]
pub fn vault_create_keyring(secret: Either<String, Uint8Array>) -> Job {
    with_secret(secret, |secret| {
        let (keyring, header) = Keyring::create(secret)?;
        Ok((wrap(keyring, size_of::<Keyring>()), Bytes(header)))
    })
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn vault_unlock_keyring(header: &[u8], secret: Either<String, Uint8Array>) -> Job {
    let header = header.to_vec();
    with_secret(secret, move |secret| Ok(wrap(Keyring::unlock(&header, secret)?, size_of::<Keyring>())))
}

#[napi(ts_return_type = "JobOf<[sealed: Buffer, tags: Buffer][]>")]
pub fn vault_seal(keyring: &Handle, records: Vec<VaultPlainRecord>) -> Job {
    let keyring = share(keyring);
    Job::new(move |_| {
        let keyring = keyring.get::<Keyring>()?;
        let seal = |VaultPlainRecord { collection, id, revision, value, tags }| {
            let (value, tags) = (Zeroizing::new(value), Zeroizing::new(tags));
            let place = Place { collection: &collection, id: &id, revision: &revision };
            Ok((Bytes(keyring.seal(place, &value, &tags)?), Bytes(keyring.hash_tags(&collection, &tags))))
        };
        records.into_iter().map(seal).collect::<Outcome<Vec<_>>>()
    })
    .waiting()
}

#[napi(ts_return_type = "JobOf<VaultOpenedRecord[]>")]
pub fn vault_open(keyring: &Handle, collection: String, rows: Vec<VaultSealedRow>) -> Job {
    let keyring = share(keyring);
    let rows: Vec<_> = rows.into_iter().map(|row| (row.id, row.revision, row.sealed.to_vec())).collect();
    Job::new(move |_| {
        let keyring = keyring.get::<Keyring>()?;
        let open = |(id, revision, sealed): (String, String, Vec<u8>)| {
            let place = Place { collection: &collection, id: &id, revision: &revision };
            let (value, tags) = keyring.open(place, &sealed)?;
            Ok(VaultOpenedRecord { id, value, tags, revision })
        };
        rows.into_iter().map(open).collect::<Outcome<Vec<_>>>()
    })
    .waiting()
}

#[napi(ts_return_type = "JobOf<Buffer>")]
pub fn vault_hash_tags(keyring: &Handle, collection: String, tags: Vec<String>) -> Job {
    let (keyring, tags) = (share(keyring), Zeroizing::new(tags));
    Job::new(move |_| Ok(Bytes(keyring.get::<Keyring>()?.hash_tags(&collection, &tags)))).waiting()
}

fn with_secret<T: napi::bindgen_prelude::ToNapiValue + Send + 'static>(
    secret: Either<String, Uint8Array>,
    work: impl FnOnce(&Secret) -> Outcome<T> + Send + 'static,
) -> Job {
    let secret = match secret {
        Either::A(passphrase) => Some(Secret::Passphrase(Zeroizing::new(passphrase))),
        Either::B(key) => key[..].try_into().ok().map(|key| Secret::Key(Zeroizing::new(key))),
    };
    let is_stretched = matches!(secret, Some(Secret::Passphrase(_)));
    let job = Job::new(move |_| {
        work(&secret.ok_or_else(|| Failure::new("INVALID_ARGUMENT", "A key is 32 bytes"))?)
    });
    if is_stretched { job.lengthy() } else { job.waiting() }
}
