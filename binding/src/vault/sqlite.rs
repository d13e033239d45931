//! Connections to SQLite files. TypeScript runs one job at a time on each.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use anoncreds_napi_vault::{Change, Condition, Database, Error, Result, Row, Selection};
use napi::bindgen_prelude::{ToNapiValue, Uint8Array};
use napi_derive::napi;

use crate::bytes::Bytes;
use crate::handle::{Handle, share, wrap};
use crate::job::Job;

/// `None` once closed.
type Connection = Mutex<Option<Database>>;

const PAGE_CACHE_BYTES: usize = 2 << 20;

#[napi(object, object_to_js = false)]
pub struct VaultSelection {
    pub collection: String,
    pub tags: Uint8Array,
    pub low: Uint8Array,
    pub high: Uint8Array,
    pub descending: bool,
    pub limit: u32,
    pub max_bytes: u32,
}

#[napi(object, object_to_js = false)]
pub struct VaultChange {
    pub collection: String,
    pub id: String,
    pub conditional: bool,
    pub if_revision: Option<String>,
    pub revision: String,
    pub tags: Uint8Array,
    pub sealed: Option<Uint8Array>,
}

#[napi(object, object_from_js = false)]
pub struct VaultRow {
    pub id: String,
    pub revision: String,
    #[napi(ts_type = "Buffer")]
    pub sealed: Bytes,
}

#[napi(ts_return_type = "JobOf<Handle>")]
pub fn sqlite_connect(path: String, create: bool) -> Job {
    Job::new(move |_| {
        let database = Database::connect(Path::new(&path), create)?;
        Ok(wrap(Connection::new(Some(database)), PAGE_CACHE_BYTES))
    })
    .waiting()
}

#[napi(ts_return_type = "JobOf<void>")]
pub fn sqlite_close(connection: &Handle) -> Job {
    let connection = share(connection);
    Job::new(move |_| {
        *connection.get::<Connection>()?.lock().unwrap_or_else(PoisonError::into_inner) = None;
        Ok(())
    })
    .waiting()
}

#[napi(ts_return_type = "JobOf<Buffer | null>")]
pub fn sqlite_header(connection: &Handle) -> Job {
    job(connection, &[], |database, _| Ok(database.header()?.map(Bytes)))
}

#[napi(ts_return_type = "JobOf<void>")]
pub fn sqlite_prepare(connection: &Handle, header: &[u8]) -> Job {
    job(connection, header, Database::prepare)
}

#[napi(ts_return_type = "JobOf<void>")]
pub fn sqlite_check(connection: &Handle, header: &[u8]) -> Job {
    job(connection, header, Database::check)
}

#[napi(ts_return_type = "JobOf<void>")]
pub fn sqlite_begin(connection: &Handle, header: &[u8], exclusive: bool) -> Job {
    job(connection, header, move |database, header| database.begin(header, exclusive))
}

#[napi(ts_return_type = "JobOf<void>")]
pub fn sqlite_end(connection: &Handle, commit: bool) -> Job {
    job(connection, &[], move |database, _| database.end(commit))
}

#[napi(ts_return_type = "JobOf<void>")]
pub fn sqlite_erase_log(connection: &Handle) -> Job {
    job(connection, &[], |database, _| database.erase_log())
}

#[napi(ts_return_type = "JobOf<string[]>")]
pub fn sqlite_collections(connection: &Handle, header: &[u8]) -> Job {
    job(connection, header, Database::collections)
}

#[napi(ts_return_type = "JobOf<number>")]
pub fn sqlite_count(connection: &Handle, header: &[u8]) -> Job {
    job(connection, header, Database::count)
}

#[napi(ts_return_type = "JobOf<VaultRow[]>")]
pub fn sqlite_select(connection: &Handle, header: &[u8], selection: VaultSelection) -> Job {
    let selection = Selection {
        collection: selection.collection,
        tags: selection.tags.to_vec(),
        low: selection.low.to_vec(),
        high: selection.high.to_vec(),
        descending: selection.descending,
        limit: selection.limit as usize,
        max_bytes: selection.max_bytes as usize,
    };
    job(connection, header, |database, header| {
        let convert = |Row { id, revision, sealed }| VaultRow { id, revision, sealed: Bytes(sealed) };
        Ok(database.select(header, selection)?.into_iter().map(convert).collect::<Vec<_>>())
    })
}

#[napi(ts_return_type = "JobOf<boolean>")]
pub fn sqlite_write(connection: &Handle, header: &[u8], changes: Vec<VaultChange>) -> Job {
    let convert = |change: VaultChange| Change {
        collection: change.collection,
        id: change.id,
        condition: if change.conditional {
            Condition::Revision(change.if_revision)
        } else {
            Condition::Always
        },
        revision: change.revision,
        tags: change.tags.to_vec(),
        sealed: change.sealed.map(|sealed| sealed.to_vec()),
    };
    let changes: Vec<_> = changes.into_iter().map(convert).collect();
    job(connection, header, move |database, header| database.write(header, &changes))
}

#[napi(ts_return_type = "JobOf<void>")]
pub fn sqlite_replace_header(connection: &Handle, header: &[u8], replacement: &[u8]) -> Job {
    let replacement = replacement.to_vec();
    job(connection, header, move |database, header| database.replace_header(header, &replacement))
}

fn job<T: ToNapiValue + Send + 'static>(
    connection: &Handle,
    header: &[u8],
    work: impl FnOnce(&mut Database, &[u8]) -> Result<T> + Send + 'static,
) -> Job {
    let (connection, header) = (share(connection), header.to_vec());
    Job::new(move |_| {
        let mut database = connection.get::<Connection>()?.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(work(database.as_mut().ok_or(Error::Closed)?, &header)?)
    })
    .waiting()
}
