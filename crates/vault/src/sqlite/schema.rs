//! The tables, their version, and the checks on both.

use rusqlite::config::DbConfig;
use rusqlite::{Connection, TransactionBehavior};

use super::{Database, file};
use crate::{Error, Result, TAG_HASH_BYTES};

const APPLICATION_ID: i32 = i32::from_be_bytes(*b"AnCr");
/// A file up to this size has its structure checked whenever it is opened.
const CHECKED_FILE_BYTES: u64 = 32 << 20;
const DAMAGED: Error = Error::Damaged("The store's file is damaged");

/// Step `n` takes version `n` to `n + 1`. A released step never changes.
const MIGRATIONS: &[&str] = &["
    CREATE TABLE meta (singleton INTEGER PRIMARY KEY CHECK (singleton = 1), header BLOB NOT NULL) STRICT;
    CREATE TABLE records (
        collection BLOB NOT NULL, id BLOB NOT NULL, revision TEXT NOT NULL, tags BLOB NOT NULL,
        sealed BLOB NOT NULL, UNIQUE (collection, id)
    ) STRICT;
    CREATE TABLE tags (tag BLOB NOT NULL, id BLOB NOT NULL, PRIMARY KEY (tag, id)) STRICT, WITHOUT ROWID;
"];

impl Database {
    /// The store's header, or `None` if the file is still empty.
    pub fn header(&mut self) -> Result<Option<Vec<u8>>> {
        let transaction = self.connection.transaction()?;
        if version(&transaction, MIGRATIONS)? == 0 { Ok(None) } else { header(&transaction).map(Some) }
    }

    /// Accepts the file: creates the store with `header`, or brings the one that has it up to date.
    pub fn prepare(&mut self, header: &[u8]) -> Result<()> {
        let transaction = self.connection.transaction()?;
        let version = version(&transaction, MIGRATIONS)?;
        if version > 0 && std::fs::metadata(&self.path)?.len() <= CHECKED_FILE_BYTES {
            check_pages(&transaction)?;
            if version == MIGRATIONS.len() {
                check_tags(&transaction)?;
            }
        }
        drop(transaction);
        let mode: String = self.connection.query_row("PRAGMA journal_mode = WAL", [], |row| row.get(0))?;
        if mode != "wal" {
            return Err(Error::Unavailable("its file system cannot hold a write-ahead log".into()));
        }
        file::make_private(&self.path);
        migrate(&mut self.connection, header, MIGRATIONS)?;
        self.connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
        Ok(())
    }

    /// Checks the file's structure. A damaged index hides records without any error, which no cipher can notice.
    pub fn check(&mut self, header: &[u8]) -> Result<()> {
        self.transact(header, false, |connection| {
            check_pages(connection).and_then(|()| check_tags(connection))
        })
    }
}

/// Fails if another process has changed the format or the key.
pub fn expect(connection: &Connection, expected: &[u8]) -> Result<()> {
    version(connection, MIGRATIONS)?;
    if header(connection)? == expected { Ok(()) } else { Err(Error::KeyChanged) }
}

fn migrate(connection: &mut Connection, expected: &[u8], steps: &[&str]) -> Result<()> {
    if version(connection, steps)? == steps.len() {
        return if header(connection)? == expected { Ok(()) } else { Err(Error::KeyChanged) };
    }
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Read again under the lock: another process may have come first.
    let from = version(&transaction, steps)?;
    if from > 0 && header(&transaction)? != expected {
        return Err(Error::KeyChanged);
    }
    for step in &steps[from..] {
        transaction.execute_batch(step)?;
    }
    transaction.execute("INSERT OR IGNORE INTO meta (singleton, header) VALUES (1, ?1)", [expected])?;
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", steps.len() as i64)?;
    Ok(transaction.commit()?)
}

fn version(connection: &Connection, steps: &[&str]) -> Result<usize> {
    let sql = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
               FROM pragma_application_id, pragma_user_version";
    let marks: (i32, i64, i64) =
        connection.prepare_cached(sql)?.query_row([], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
    match marks {
        (0, 0, 0) => Ok(0),
        (APPLICATION_ID, version, _) if version > steps.len() as i64 => Err(Error::TooNew),
        (APPLICATION_ID, version @ 1.., _) => Ok(version as usize),
        _ => Err(Error::Damaged("The file is an SQLite database, but not a store")),
    }
}

fn header(connection: &Connection) -> Result<Vec<u8>> {
    Ok(connection.prepare_cached("SELECT header FROM meta")?.query_row([], |row| row.get(0))?)
}

fn check_pages(connection: &Connection) -> Result<()> {
    let verdict: String = connection.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
    if verdict == "ok" { Ok(()) } else { Err(DAMAGED) }
}

fn check_tags(connection: &Connection) -> Result<()> {
    let mut indexed = connection.prepare("SELECT 1 FROM tags WHERE tag = ?1 AND id = ?2")?;
    let mut records = connection.prepare("SELECT id, tags FROM records")?;
    let mut count = 0;
    for record in records.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))? {
        let (id, tags): (Vec<u8>, Vec<u8>) = record?;
        for tag in tags.chunks(TAG_HASH_BYTES) {
            if !indexed.exists((tag, &id))? {
                return Err(DAMAGED);
            }
            count += 1;
        }
    }
    let listed: i64 = connection.query_row("SELECT count(*) FROM tags", [], |row| row.get(0))?;
    if count == listed { Ok(()) } else { Err(DAMAGED) }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ADD_NOTE: &str = "ALTER TABLE records ADD COLUMN note TEXT DEFAULT 'migrated'";

    fn first_version() -> Connection {
        let mut connection = Connection::open_in_memory().unwrap();
        migrate(&mut connection, b"header", &MIGRATIONS[..1]).unwrap();
        connection.execute_batch("INSERT INTO records VALUES (x'01', x'02', 'r', x'', x'03')").unwrap();
        connection
    }

    fn note(connection: &Connection) -> Option<String> {
        connection.query_row("SELECT note FROM records", [], |row| row.get(0)).ok()
    }

    /// Before 3.51.3, a checkpoint racing another process's write could lose commits: SQLite's "WAL-reset bug".
    #[test]
    fn sqlite_is_safe_to_share_between_processes() {
        assert!(rusqlite::version_number() >= 3_051_003, "SQLite is {}", rusqlite::version());
    }

    #[test]
    fn a_later_step_runs_once_and_shuts_out_older_code() {
        let mut connection = first_version();
        for _ in 0..2 {
            migrate(&mut connection, b"header", &[MIGRATIONS[0], ADD_NOTE]).unwrap();
        }
        assert_eq!(note(&connection).as_deref(), Some("migrated"));
        assert_eq!(migrate(&mut connection, b"header", &MIGRATIONS[..1]), Err(Error::TooNew));
    }

    #[test]
    fn a_failed_step_or_another_header_changes_nothing() {
        let mut connection = first_version();
        assert!(migrate(&mut connection, b"header", &[MIGRATIONS[0], ADD_NOTE, "not SQL"]).is_err());
        assert_eq!(migrate(&mut connection, b"other", &[MIGRATIONS[0], ADD_NOTE]), Err(Error::KeyChanged));
        assert_eq!((version(&connection, MIGRATIONS), note(&connection)), (Ok(1), None));
    }
}
