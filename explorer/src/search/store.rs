//! The states that a search has reached, in the order in which it did.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

/// A state's position in the store.
pub(crate) type Id = u32;

#[derive(Default)]
pub(crate) struct Store {
    bytes: Vec<u8>,
    records: Vec<Record>,
    /// With its hash at hand, growing the table need not read any state.
    table: HashTable<(Id, Hash)>,
}

struct Record {
    /// Where its bytes end.
    end: usize,
    origin: Origin,
}

/// The step by which a state was first reached. For the initialisation, `state` means nothing.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub state: Id,
    pub event: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hash(u32);

impl Hash {
    #[inline]
    pub fn of(state: &[u8]) -> Self {
        Self((FxBuildHasher.hash_one(state).wrapping_mul(SPREAD) >> 32) as u32)
    }

    /// The table uses both the highest and the lowest bits.
    #[inline]
    fn wide(self) -> u64 {
        u64::from(self.0).wrapping_mul(SPREAD) & !u64::from(u32::MAX) | u64::from(self.0)
    }
}

/// 2⁶⁴ over the golden ratio.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

impl Store {
    /// Beyond this, positions would soon not fit.
    pub const MOST_STATES: usize = 1 << 31;

    pub fn len(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub fn state(&self, id: Id) -> &[u8] {
        state(&self.bytes, &self.records, id)
    }

    pub fn origin(&self, id: Id) -> Origin {
        self.records[id as usize].origin
    }

    #[inline]
    pub fn find(&self, state: &[u8], hash: Hash) -> Option<Id> {
        self.table.find(hash.wide(), |&(id, known)| known == hash && self.state(id) == state).map(|&(id, _)| id)
    }

    #[inline]
    pub fn add(&mut self, new: &[u8], hash: Hash, origin: Origin) {
        let Self { bytes, records, table } = self;
        let is_same = |&(id, known): &(Id, Hash)| known == hash && state(bytes, records, id) == new;
        if let Entry::Vacant(place) = table.entry(hash.wide(), is_same, |(_, hash)| hash.wide()) {
            place.insert((records.len() as Id, hash));
            bytes.extend_from_slice(new);
            records.push(Record { end: bytes.len(), origin });
        }
    }

    /// In bytes, with the room that the table needs while it grows.
    pub fn memory(&self) -> usize {
        self.bytes.len() + size_of_val(&self.records[..]) + 3 * self.table.allocation_size()
    }
}

#[inline]
fn state<'a>(bytes: &'a [u8], records: &[Record], id: Id) -> &'a [u8] {
    let start = (id as usize).checked_sub(1).map_or(0, |previous| records[previous].end);
    &bytes[start..records[id as usize].end]
}
