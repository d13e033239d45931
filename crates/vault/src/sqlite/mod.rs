//! Sealed rows in one SQLite file.

mod file;
mod read;
mod schema;
mod write;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, ffi};

pub use read::{Row, Selection};
pub use write::{Change, Condition};

use crate::{Error, Result};

/// Short, so that waiters never fill the threads that a lock's holder needs. Callers retry [`Error::Busy`].
const LOCK_WAIT: Duration = Duration::from_millis(20);

/// One connection. Calls take the header that their caller unlocked, and fail if it has been replaced.
pub struct Database {
    connection: Connection,
    path: PathBuf,
    /// Whether [`Database::begin`] started a transaction that has not been ended.
    in_session: bool,
}

impl Database {
    /// Connects to the file at an absolute path, and writes nothing to it. `create` makes it if it is missing.
    pub fn connect(path: &Path, create: bool) -> Result<Self> {
        if create {
            file::create(path)?;
        }
        let path = file::locate(path)?;
        let has_log = file::has_log(&path);
        let connection = match open(path.as_os_str(), has_log) {
            // With its index in memory, SQLite still reads correctly beside other processes, but cannot write.
            Err(error) if lacks_room_for_index(&error) => {
                open(format!("{}?readonly_shm=1", file::uri(&path)).as_ref(), has_log)
            }
            opened => opened,
        }?;
        Ok(Self { connection, path, in_session: false })
    }

    /// Starts a transaction that spans calls: a snapshot, or if `exclusive` the only writer.
    pub fn begin(&mut self, header: &[u8], exclusive: bool) -> Result<()> {
        let start = self.connection.execute_batch(if exclusive { "BEGIN IMMEDIATE" } else { "BEGIN" });
        let outcome = start.map_err(Error::from).and_then(|()| schema::expect(&self.connection, header));
        match outcome {
            Ok(()) => self.in_session = true,
            Err(_) => self.roll_back(),
        }
        outcome
    }

    /// Commits or drops what was done since [`Database::begin`].
    pub fn end(&mut self, commit: bool) -> Result<()> {
        self.in_session = false;
        let outcome = if commit { self.connection.execute_batch("COMMIT") } else { Ok(()) };
        self.roll_back();
        Ok(outcome?)
    }

    /// Moves the log into the file and empties it, so that replaced bytes are gone from both.
    pub fn erase_log(&self) -> Result<()> {
        let blocked = self.connection.query_row("PRAGMA wal_checkpoint(TRUNCATE)", [], |row| row.get(0))?;
        if blocked { Err(Error::Busy) } else { Ok(()) }
    }

    /// Runs work in the open session, or else in a transaction of its own.
    fn transact<T>(
        &mut self,
        header: &[u8],
        writes: bool,
        work: impl FnOnce(&Connection) -> Result<T>,
    ) -> Result<T> {
        if self.in_session {
            // SQLite rolls back by itself after some errors; later writes would then be committed one by one.
            if self.connection.is_autocommit() {
                return Err(Error::Unavailable("the transaction was rolled back".into()));
            }
            return work(&self.connection);
        }
        self.begin(header, writes)?;
        self.in_session = false;
        let outcome = work(&self.connection);
        self.end(outcome.is_ok())?;
        outcome
    }

    fn roll_back(&self) {
        if !self.connection.is_autocommit() {
            // If this fails too, so does the next BEGIN, which tries again.
            let _ = self.connection.execute_batch("ROLLBACK");
        }
    }
}

/// `name` is an absolute path, which cannot be mistaken for a URI, or a URI.
fn open(name: &OsStr, has_log: bool) -> rusqlite::Result<Connection> {
    let flags =
        OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX | OpenFlags::SQLITE_OPEN_URI;
    let connection = Connection::open_with_flags(name, flags)?;
    connection.busy_timeout(LOCK_WAIT)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    // Until the file is accepted, closing must not fold a crashed writer's log into it.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, has_log)?;
    // In WAL mode only FULL syncs at each commit, and on macOS only `fullfsync` reaches the disk.
    connection.execute_batch(
        "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON;
         PRAGMA cell_size_check = ON; PRAGMA journal_size_limit = 16777216;",
    )?;
    Ok(connection)
}

/// Even reading needs the log's index, a file of 32 KiB, for which a full disk has no room.
fn lacks_room_for_index(error: &rusqlite::Error) -> bool {
    let code = error.sqlite_error().map(|cause| cause.extended_code);
    matches!(code, Some(ffi::SQLITE_IOERR_SHMSIZE | ffi::SQLITE_IOERR_SHMOPEN))
}
