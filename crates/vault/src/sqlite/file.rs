//! The files on disk. Closing any descriptor of a file drops all of a process's POSIX locks on it, so nothing here
//! opens a file that SQLite may have open.

use std::fs::{self, OpenOptions};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::{Error, Result};

const SMALLEST_PAGE: u64 = 512;

/// Keeps other threads from a new file until the descriptor that made it is closed.
static CREATING: Mutex<()> = Mutex::new(());

/// Makes an empty file that only its owner can read, unless there is one. SQLite gives its logs the same mode.
pub fn create(path: &Path) -> Result<()> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let _guard = CREATING.lock().unwrap_or_else(PoisonError::into_inner);
    match options.write(true).create_new(true).open(path).map(drop) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error.into()),
        _ => Ok(()),
    }
}

/// The path beside which SQLite keeps its logs. Refuses the damaged files that SQLite would take for new ones.
pub fn locate(path: &Path) -> Result<PathBuf> {
    let _guard = CREATING.lock().unwrap_or_else(PoisonError::into_inner);
    let path = if cfg!(unix) { fs::canonicalize(path)? } else { path.to_owned() };
    // The log first: a store that another process is creating gets its first page before it gets a log.
    let has_log = has_log(&path);
    let metadata = fs::metadata(&path)?;
    if !metadata.is_file() {
        return Err(Error::Unavailable("it is not a regular file".into()));
    }
    if metadata.len() < SMALLEST_PAGE && (metadata.len() > 0 || has_log) {
        return Err(Error::Damaged("The file is damaged, or is not a store"));
    }
    Ok(path)
}

/// The `file:` URI of a path. Every byte is escaped, so that none can start an option.
pub fn uri(path: &Path) -> String {
    let escaped = path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02X}"));
    format!("file:{}", escaped.collect::<String>())
}

/// Whether a write-ahead log with content lies beside the file.
pub fn has_log(path: &Path) -> bool {
    fs::metadata(beside(path, "-wal")).is_ok_and(|log| log.len() > 0)
}

/// Takes away the access that a copy or a restore gave to others.
#[cfg(unix)]
pub fn make_private(path: &Path) {
    use std::os::unix::fs::PermissionsExt;
    for file in ["", "-wal", "-shm"].map(|suffix| beside(path, suffix)) {
        let mode = fs::metadata(&file).map_or(0, |metadata| metadata.permissions().mode());
        if mode & 0o077 != 0 {
            // Some file systems have no modes, and the content is encrypted in any case.
            let _ = fs::set_permissions(&file, fs::Permissions::from_mode(mode & 0o700));
        }
    }
}

/// Files take the access rules of their folder.
#[cfg(not(unix))]
pub fn make_private(_: &Path) {}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
