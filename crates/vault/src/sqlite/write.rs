//! Conditional, atomic writes.

use std::collections::BTreeSet;

use rusqlite::{Connection, OptionalExtension};

use super::Database;
use crate::{Result, TAG_HASH_BYTES};

/// A write to one record.
pub struct Change {
    /// The record's collection.
    pub collection: String,
    /// Its id.
    pub id: String,
    /// What must be true of it beforehand.
    pub condition: Condition,
    /// Its new revision.
    pub revision: String,
    /// The hashes of its new tags, end to end.
    pub tags: Vec<u8>,
    /// Its new content, or `None` to delete it.
    pub sealed: Option<Vec<u8>>,
}

/// What a change requires of its record.
pub enum Condition {
    /// Nothing.
    Always,
    /// That it has this revision, or with `None` that it does not exist.
    Revision(Option<String>),
}

impl Database {
    /// Applies all the changes, or if a condition fails, none. Each record may appear once.
    pub fn write(&mut self, header: &[u8], changes: &[Change]) -> Result<bool> {
        self.transact(header, true, |connection| {
            let mut read = connection
                .prepare_cached("SELECT revision, tags FROM records WHERE collection = ?1 AND id = ?2")?;
            let mut old_tags = Vec::new();
            for change in changes {
                let key = (change.collection.as_bytes(), change.id.as_bytes());
                let old = read.query_row(key, |row| Ok((row.get(0)?, row.get(1)?))).optional()?;
                let (revision, tags): (Option<String>, Option<Vec<u8>>) = old.unzip();
                if matches!(&change.condition, Condition::Revision(required) if *required != revision) {
                    return Ok(false);
                }
                old_tags.push(tags.unwrap_or_default());
            }
            for (change, old_tags) in changes.iter().zip(old_tags) {
                change.apply(connection, &old_tags)?;
            }
            Ok(true)
        })
    }

    /// Replaces the header.
    pub fn replace_header(&mut self, header: &[u8], replacement: &[u8]) -> Result<()> {
        self.transact(header, true, |connection| {
            connection.execute("UPDATE meta SET header = ?1", [replacement])?;
            Ok(())
        })
    }
}

impl Change {
    fn apply(&self, connection: &Connection, old_tags: &[u8]) -> Result<()> {
        let (collection, id) = (self.collection.as_bytes(), self.id.as_bytes());
        let old: BTreeSet<_> = old_tags.chunks(TAG_HASH_BYTES).collect();
        let new: BTreeSet<_> = self.tags.chunks(TAG_HASH_BYTES).collect();
        for tag in old.difference(&new) {
            connection.prepare_cached("DELETE FROM tags WHERE tag = ?1 AND id = ?2")?.execute((tag, id))?;
        }
        for tag in new.difference(&old) {
            connection.prepare_cached("INSERT INTO tags (tag, id) VALUES (?1, ?2)")?.execute((tag, id))?;
        }
        match &self.sealed {
            Some(sealed) => connection
                .prepare_cached(
                    "INSERT INTO records (collection, id, revision, tags, sealed) VALUES (?1, ?2, ?3, ?4, ?5)
                     ON CONFLICT (collection, id) DO UPDATE SET revision = ?3, tags = ?4, sealed = ?5",
                )?
                .execute((collection, id, &self.revision, &self.tags, sealed))?,
            None => connection
                .prepare_cached("DELETE FROM records WHERE collection = ?1 AND id = ?2")?
                .execute((collection, id))?,
        };
        Ok(())
    }
}
