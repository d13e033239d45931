//! Tails files: a two-byte version, then `2N + 1` points. They are streamed, unless the caller has no file.

use std::fs::{self, File};
use std::io::{BufWriter, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use openssl::sha::Sha256;

use crate::crypto::Nonce;
use crate::engine::{self, Registry};
use crate::error::ensure;
use crate::{Code, Control, Error, Result};

/// The length of one point.
pub const TAIL_BYTES: usize = 128;
const VERSION: [u8; 2] = [0, 2];

/// Where a registry's tails are.
pub enum TailsSource {
    /// In a file.
    File(PathBuf),
    /// In memory, for a holder whose disk is full.
    Memory(Arc<[u8]>),
}

trait Stream: Read + Seek + Send {}
impl<T: Read + Seek + Send> Stream for T {}

impl TailsSource {
    /// A stream of the tails, and their length.
    fn open(&self) -> Result<(Box<dyn Stream>, u64)> {
        match self {
            Self::Memory(bytes) => Ok((Box::new(Cursor::new(Arc::clone(bytes))), bytes.len() as u64)),
            Self::File(path) => {
                // Asked before opening, since opening a pipe would wait for ever.
                let metadata = fs::metadata(path)?;
                ensure!(metadata.is_file(), InvalidTails, "The tails path is not a file");
                Ok((Box::new(File::open(path)?), metadata.len()))
            }
        }
    }
}

/// An open tails file whose length fits its registry.
pub struct TailsReader {
    file: Mutex<Box<dyn Stream>>,
    registry_size: u32,
}

impl TailsReader {
    /// Opens the file of a registry with this `maxCredNum`.
    pub fn open(source: &TailsSource, registry_size: u32) -> Result<Self> {
        let ((mut file, length), expected) = (source.open()?, offset(2 * registry_size + 1));
        ensure!(
            length == expected,
            InvalidTails,
            "The tails file has {length} bytes, but this registry's has {expected}"
        );
        let mut version = [0; 2];
        file.read_exact(&mut version)?;
        ensure!(version == VERSION, InvalidTails, "The file does not start as a tails file does");
        Ok(Self { file: Mutex::new(file), registry_size })
    }

    /// The registry's `maxCredNum`.
    pub fn registry_size(&self) -> u32 {
        self.registry_size
    }

    /// Fills `bytes` with consecutive entries, from entry `first` on.
    pub fn read(&self, first: u32, bytes: &mut [u8]) -> Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset(first)))?;
        Ok(file.read_exact(bytes)?)
    }

    /// The error for an entry that is not a point.
    pub fn bad_point() -> Error {
        Code::InvalidTails.because("The tails file holds something that is not a point")
    }
}

/// The `tailsHash` of a file.
pub fn tails_hash(source: &TailsSource, control: &Control) -> Result<String> {
    let (mut file, total) = source.open()?;
    let (mut hasher, mut buffer, mut done) = (Sha256::new(), vec![0; 1 << 16], 0);
    loop {
        control.step(done, total)?;
        match file.read(&mut buffer)? {
            0 => return Ok(bs58::encode(hasher.finish()).into_string()),
            length => {
                hasher.update(&buffer[..length]);
                done += length as u64;
            }
        }
    }
}

/// Writes a registry's tails under their hash, which it returns. The file appears whole or not at all.
pub(super) fn write(registry: &Registry, directory: &Path, control: &Control) -> Result<String> {
    fs::create_dir_all(directory)?;
    let partial = Partial(directory.join(format!("{}.partial", Nonce::random()?.as_str())));
    let mut file = BufWriter::with_capacity(1 << 16, File::create_new(&partial.0)?);
    let mut hasher = Sha256::new();
    let mut append = |bytes: &[u8]| {
        hasher.update(bytes);
        Ok(file.write_all(bytes)?)
    };
    append(&VERSION)?;
    engine::current()?.generate_tails(registry, &mut append, control)?;
    file.into_inner().map_err(|error| error.into_error())?.sync_all()?;
    let hash = bs58::encode(hasher.finish()).into_string();
    fs::rename(&partial.0, directory.join(&hash))?;
    Ok(hash)
}

/// A file that is removed unless it has been renamed.
struct Partial(PathBuf);

impl Drop for Partial {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

fn offset(entry: u32) -> u64 {
    VERSION.len() as u64 + u64::from(entry) * TAIL_BYTES as u64
}
