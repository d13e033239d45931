//! The header: a store's random data key, locked with its owner's secret.
//!
//! `method ‖ salt ‖ sealed data key ‖ checksum`. The checksum tells damage from a wrong secret.

use argon2::{Algorithm, Argon2, Block, Params, Version};
use openssl::rand::rand_bytes;
use openssl::sha::sha256;
use zeroize::Zeroizing;

use crate::cipher::{self, Key};
use crate::{Error, Result};

/// What the owner of a store holds.
pub enum Secret {
    /// Text that a person chose, which is stretched.
    Passphrase(Zeroizing<String>),
    /// Random bytes.
    Key(Zeroizing<[u8; 32]>),
}

const RAW_KEY: u8 = 1;
/// Argon2id with 64 MiB, 3 passes and 4 lanes (RFC 9106, section 4). Other costs would be another method, so
/// that a file cannot ask for more memory or time than this.
const ARGON2ID: u8 = 2;
const PREFIX_BYTES: usize = 1 + 16;
const CHECKSUM_BYTES: usize = 8;
const DAMAGED: Error = Error::Damaged("The header that holds the key is damaged");

pub(crate) fn lock(data_key: &Key, secret: &Secret) -> Result<Vec<u8>> {
    let mut prefix = [0; PREFIX_BYTES];
    prefix[0] = if matches!(secret, Secret::Key(_)) { RAW_KEY } else { ARGON2ID };
    rand_bytes(&mut prefix[1..])?;
    let body =
        [&prefix[..], &cipher::seal(&wrapping_key(secret, &prefix[1..])?, &prefix, &**data_key)?].concat();
    Ok([&body, &sha256(&body)[..CHECKSUM_BYTES]].concat())
}

pub(crate) fn unlock(header: &[u8], secret: &Secret) -> Result<Key> {
    let (body, checksum) = header.split_last_chunk::<CHECKSUM_BYTES>().ok_or(DAMAGED)?;
    if !sha256(body).starts_with(checksum) {
        return Err(DAMAGED);
    }
    let (prefix, sealed) = body.split_first_chunk::<PREFIX_BYTES>().ok_or(DAMAGED)?;
    let wrong = match (prefix[0], secret) {
        (RAW_KEY, Secret::Key(_)) => "The key is wrong",
        (ARGON2ID, Secret::Passphrase(_)) => "The passphrase is wrong",
        (RAW_KEY, _) => return Err(Error::WrongKey("A raw key is needed, not a passphrase")),
        (ARGON2ID, _) => return Err(Error::WrongKey("A passphrase is needed, not a raw key")),
        _ => return Err(Error::TooNew),
    };
    let data_key = cipher::open(&wrapping_key(secret, &prefix[1..])?, prefix, sealed)?;
    Ok(Zeroizing::new(data_key.ok_or(Error::WrongKey(wrong))?.as_slice().try_into().map_err(|_| DAMAGED)?))
}

fn wrapping_key(secret: &Secret, salt: &[u8]) -> Result<Key> {
    let passphrase = match secret {
        Secret::Key(key) => return Ok(cipher::derive(key, &[b"anoncreds-napi store key", salt])),
        Secret::Passphrase(passphrase) => passphrase.as_bytes(),
    };
    let params = Params::new(64 * 1024, 3, 4, None).map_err(|_| Error::Internal)?;
    let mut memory = Zeroizing::new(vec![Block::default(); params.block_count()]);
    let mut key = Key::default();
    Argon2::new(Algorithm::Argon2id, Version::V0x13, params)
        .hash_password_into_with_memory(passphrase, salt, &mut *key, &mut *memory)
        .map_err(|_| Error::Internal)?;
    Ok(key)
}
