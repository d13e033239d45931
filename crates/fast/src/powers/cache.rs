//! Tables by the numbers that they were built from, since callers parse the same key again for every call.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// An entry's share of the two maps, and its allocations' headers.
const ENTRY_OVERHEAD_BYTES: usize = 384;
/// Bases that were seen once get one part of the memory in this many, so a stream of new keys evicts no table.
const SIGHTINGS_SHARE: usize = 32;

/// Everything that a table's values depend on, in full: no digest stands in for it.
#[derive(PartialEq, Eq, Hash)]
pub struct Identity {
    /// The kind of table. The kernel is not named, since each cache serves one choice of kernel.
    pub table: TypeId,
    pub modulus: Vec<u8>,
    pub base: Vec<u8>,
    pub negative: bool,
    pub inverted: bool,
}

pub enum Lookup<T> {
    Unseen,
    /// Asked for recently, but without a table.
    Seen,
    Table(Arc<T>),
}

pub struct Cache(Mutex<Shelves>);

struct Shelves {
    sightings: Shelf<()>,
    tables: Shelf<Arc<dyn Any + Send + Sync>>,
}

impl Cache {
    pub fn new(limit: usize) -> Self {
        let for_sightings = limit / SIGHTINGS_SHARE;
        Self(Mutex::new(Shelves {
            sightings: Shelf::new(for_sightings),
            tables: Shelf::new(limit - for_sightings),
        }))
    }

    pub fn bytes(&self) -> usize {
        let shelves = self.lock();
        shelves.sightings.bytes + shelves.tables.bytes
    }

    /// Looks for a table, and remembers having been asked.
    pub fn look_up<T: Any + Send + Sync>(&self, identity: Identity) -> Lookup<T> {
        let mut shelves = self.lock();
        if let Some(table) = shelves.tables.touch(&identity).and_then(|table| table.clone().downcast().ok()) {
            return Lookup::Table(table);
        }
        // Forgetting the sighting means that, when keys outnumber the room, at most every other use builds tables.
        if shelves.sightings.remove(&identity) {
            return Lookup::Seen;
        }
        shelves.sightings.insert(identity, (), 0);
        Lookup::Unseen
    }

    pub fn keep(&self, identity: Identity, table: Arc<dyn Any + Send + Sync>, bytes: usize) {
        let mut shelves = self.lock();
        shelves.sightings.remove(&identity);
        shelves.tables.insert(identity, table, bytes);
    }

    fn lock(&self) -> MutexGuard<'_, Shelves> {
        // A table is whole before it is shelved, so a panic elsewhere cannot leave a wrong one here.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A map of bounded size that drops what was used least recently.
struct Shelf<V> {
    entries: HashMap<Arc<Identity>, Entry<V>>,
    by_last_use: BTreeMap<u64, Arc<Identity>>,
    clock: u64,
    bytes: usize,
    limit: usize,
}

struct Entry<V> {
    value: V,
    last_use: u64,
    bytes: usize,
}

impl<V> Shelf<V> {
    fn new(limit: usize) -> Self {
        Self { entries: HashMap::new(), by_last_use: BTreeMap::new(), clock: 0, bytes: 0, limit }
    }

    fn touch(&mut self, identity: &Identity) -> Option<&V> {
        let entry = self.entries.get_mut(identity)?;
        let identity = self.by_last_use.remove(&entry.last_use)?;
        self.clock += 1;
        entry.last_use = self.clock;
        self.by_last_use.insert(self.clock, identity);
        Some(&entry.value)
    }

    fn remove(&mut self, identity: &Identity) -> bool {
        let Some(entry) = self.entries.remove(identity) else { return false };
        self.by_last_use.remove(&entry.last_use);
        self.bytes -= entry.bytes;
        true
    }

    fn insert(&mut self, identity: Identity, value: V, value_bytes: usize) {
        let bytes = value_bytes + identity.modulus.len() + identity.base.len() + ENTRY_OVERHEAD_BYTES;
        if bytes > self.limit {
            return;
        }
        self.remove(&identity);
        while self.bytes + bytes > self.limit {
            let Some((_, oldest)) = self.by_last_use.pop_first() else { break };
            self.remove(&oldest);
        }
        let identity = Arc::new(identity);
        self.clock += 1;
        self.bytes += bytes;
        self.by_last_use.insert(self.clock, identity.clone());
        self.entries.insert(identity, Entry { value, last_use: self.clock, bytes });
    }
}
