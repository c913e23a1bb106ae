//! The keys that protect each block of storage.

use super::ADDRESS_MASK;
use crate::{Address, State, StateError, StateReader};

const BLOCK: Address = 2048;
const BLOCKS: usize = (ADDRESS_MASK / BLOCK) as usize + 1;
const KEY_BITS: u8 = 0xF8;
const FETCH_PROTECTED: u8 = 0x08;

/// What is to be done with storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    Fetch,
    Store,
}

/// The keys in storage. They are behind a pointer because the fast loop moves the whole processor at each entry.
#[derive(Clone, Debug, Default)]
pub(super) struct Keys(Option<Box<Set>>);

#[derive(Clone, Debug, Default)]
struct Set {
    /// Each as SET STORAGE KEY takes it. Those past the last that was set are zero and are not held.
    keys: Vec<u8>,
    fetch_protected_blocks: usize,
    /// The keys alone, for translated code, once it has asked for them.
    locks: Vec<u32>,
}

impl Keys {
    #[inline(always)]
    fn held(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], |set| &set.keys)
    }

    #[inline(always)]
    pub fn get(&self, address: Address) -> u8 {
        self.held().get((address / BLOCK) as usize).copied().unwrap_or(0)
    }

    pub fn set(&mut self, address: Address, key: u8) {
        let (set, block) = (self.0.get_or_insert_default(), (address / BLOCK) as usize);
        set.keys.resize(set.keys.len().max(block + 1), 0);
        set.fetch_protected_blocks -= usize::from(set.keys[block] & FETCH_PROTECTED != 0);
        set.fetch_protected_blocks += usize::from(key & FETCH_PROTECTED != 0);
        set.keys[block] = key & KEY_BITS;
        set.locks.get_mut(block).into_iter().for_each(|lock| *lock = (key >> 4).into());
    }

    /// The key that may store into each of the first `blocks` blocks.
    #[cfg(feature = "jit")]
    pub fn locks(&mut self, blocks: usize) -> &[u32] {
        let Set { keys, locks, .. } = &mut **self.0.get_or_insert_default();
        if locks.is_empty() {
            *locks = keys.iter().map(|key| (key >> 4).into()).chain(std::iter::repeat(0)).take(blocks).collect();
        }
        locks
    }

    /// Whether any fetch could be refused to the holder of `key`.
    #[inline]
    pub fn restrict_fetching(&self, key: u8) -> bool {
        key != 0 && self.0.as_ref().is_some_and(|set| set.fetch_protected_blocks != 0)
    }

    /// Whether the holder of `key` may use an operand, which is no longer than a block and so touches at most two.
    #[inline(always)]
    pub fn allow(&self, key: u8, access: Access, address: Address, length: u32) -> bool {
        let opens = |lock: u8| lock >> 4 == key || (access == Access::Fetch && lock & FETCH_PROTECTED == 0);
        key == 0 || (opens(self.get(address)) && opens(self.get((address + length - 1) & ADDRESS_MASK)))
    }

    pub fn save(&self, state: &mut State) {
        state.put_bytes(self.held());
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let keys = reader.bytes()?.to_vec();
        let fetch_protected_blocks = keys.iter().filter(|&key| key & FETCH_PROTECTED != 0).count();
        if keys.len() <= BLOCKS {
            Ok(Self(Some(Box::new(Set { keys, fetch_protected_blocks, locks: Vec::new() }))))
        } else {
            Err(StateError)
        }
    }
}
