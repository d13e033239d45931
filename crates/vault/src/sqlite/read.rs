//! Queries.

use rusqlite::{Connection, OptionalExtension};

use super::Database;
use crate::{Error, Result, TAG_HASH_BYTES};

const DAMAGED: Error = Error::Damaged("An index of the store is damaged");

/// Which rows to read.
pub struct Selection {
    /// Their collection.
    pub collection: String,
    /// Hashes of the tags that each must have, end to end.
    pub tags: Vec<u8>,
    /// Ids from this one…
    pub low: Vec<u8>,
    /// …and below this one.
    pub high: Vec<u8>,
    /// Highest id first.
    pub descending: bool,
    /// The most rows.
    pub limit: usize,
    /// The row that brings the sealed bytes to this many is the last.
    pub max_bytes: usize,
}

/// A record as it is stored.
pub struct Row {
    /// Its id.
    pub id: String,
    /// The write that made it.
    pub revision: String,
    /// Its value and tags, encrypted.
    pub sealed: Vec<u8>,
}

impl Database {
    /// Reads one page of rows.
    pub fn select(&mut self, header: &[u8], mut selection: Selection) -> Result<Vec<Row>> {
        self.transact(header, false, |connection| {
            let mut read = connection
                .prepare_cached("SELECT revision, sealed FROM records WHERE collection = ?1 AND id = ?2")?;
            let (mut rows, mut bytes) = (Vec::new(), 0);
            while rows.len() < selection.limit && bytes < selection.max_bytes {
                let Some(id) = selection.next_match(connection)? else { break };
                let (revision, sealed): (String, Vec<u8>) = read
                    .query_row((selection.collection.as_bytes(), &id), |row| {
                        Ok((row.get(0)?, row.get(1)?))
                    })?;
                bytes += sealed.len();
                selection.skip_past(&id);
                rows.push(Row { id: String::from_utf8(id).or(Err(DAMAGED))?, revision, sealed });
            }
            Ok(rows)
        })
    }

    /// The names of the collections, in order, at one index seek each.
    pub fn collections(&mut self, header: &[u8]) -> Result<Vec<String>> {
        self.transact(header, false, |connection| {
            let mut seek =
                connection.prepare_cached("SELECT min(collection) FROM records WHERE collection > ?1")?;
            let mut names: Vec<String> = Vec::new();
            loop {
                let last = names.last().map_or(&[][..], String::as_bytes);
                match seek.query_row([last], |row| row.get::<_, Option<Vec<u8>>>(0))? {
                    Some(name) if *name > *last => names.push(String::from_utf8(name).or(Err(DAMAGED))?),
                    Some(_) => return Err(DAMAGED),
                    None => return Ok(names),
                }
            }
        })
    }

    /// How many records there are.
    pub fn count(&mut self, header: &[u8]) -> Result<i64> {
        self.transact(header, false, |connection| {
            Ok(connection.query_row("SELECT count(*) FROM records", [], |row| row.get(0))?)
        })
    }
}

impl Selection {
    /// A leapfrog join: each tag in turn jumps to its first id at or past the others', until all agree. The cost
    /// follows the rarest tag, without knowing which that is.
    fn next_match(&mut self, connection: &Connection) -> Result<Option<Vec<u8>>> {
        let count = self.tags.len() / TAG_HASH_BYTES;
        if count == 0 {
            return self.seek(connection, "records WHERE collection", self.collection.as_bytes());
        }
        let (mut candidate, mut agreed, mut turn) = (None, 0, 0);
        while agreed < count {
            let tag = &self.tags[turn * TAG_HASH_BYTES..][..TAG_HASH_BYTES];
            let Some(id) = self.seek(connection, "tags WHERE tag", tag)? else { return Ok(None) };
            agreed = if candidate.as_ref() == Some(&id) { agreed + 1 } else { 1 };
            self.skip_to(&id);
            candidate = Some(id);
            turn = (turn + 1) % count;
        }
        Ok(candidate)
    }

    fn seek(&self, connection: &Connection, index: &str, key: &[u8]) -> Result<Option<Vec<u8>>> {
        let order = if self.descending { "DESC" } else { "ASC" };
        let sql = format!("SELECT id FROM {index} = ?1 AND id >= ?2 AND id < ?3 ORDER BY id {order} LIMIT 1");
        let mut statement = connection.prepare_cached(&sql)?;
        match statement.query_row((key, &self.low, &self.high), |row| row.get(0)).optional()? {
            // An index that is out of order could send the walk round for ever.
            Some(id) if id < self.low || id >= self.high => Err(DAMAGED),
            id => Ok(id),
        }
    }

    fn skip_to(&mut self, id: &[u8]) {
        if self.descending { self.high = successor(id) } else { self.low = id.to_vec() }
    }

    fn skip_past(&mut self, id: &[u8]) {
        if self.descending { self.high = id.to_vec() } else { self.low = successor(id) }
    }
}

/// The lowest byte string above `id`.
fn successor(id: &[u8]) -> Vec<u8> {
    [id, &[0]].concat()
}
