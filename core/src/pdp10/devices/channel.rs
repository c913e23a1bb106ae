//! The DF10 data channel, which follows a list of control words.

use super::memory::MemoryBus;
use crate::pdp10::word::{HALF, join, left, right};
use crate::{Address, State, StateError, StateReader};

/// A list that jumps more often than this without moving a word is taken to have ended.
const MAX_JUMPS: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct DataChannel {
    /// Whether it has ITS's change, by which the top three bits of a count are the complement of more bits of address.
    is_wide: bool,
    /// The address of the first control word, after which the last one's is stored.
    initial: Address,
    next_control: Address,
    /// Words that the present control word still asks for.
    remaining: u32,
    /// The place before the next word's. Zero skips words.
    address: Address,
    /// It has named a place where no memory answers.
    pub has_failed: bool,
}

impl DataChannel {
    pub fn new(initial: Address, is_wide: bool) -> Self {
        Self { is_wide, initial, next_control: initial, ..Self::default() }
    }

    /// How many words the present control word asks for, after going on to the next if need be. Zero is the end.
    pub fn remaining(&mut self, memory: &MemoryBus<'_>) -> u32 {
        for _ in 0..MAX_JUMPS {
            if self.remaining != 0 || self.has_failed {
                break;
            }
            match memory.fetch(self.next_control).map(|word| (left(word), right(word))) {
                None => self.has_failed = true,
                Some((0, 0)) => break,
                Some((0, next)) => self.next_control = next,
                Some((count, address)) => {
                    let extension = if self.is_wide { !count & 0o700_000 } else { 0 };
                    (self.remaining, self.address) = (HALF + 1 - (count | extension), extension << 3 | address);
                    self.next_control = (self.next_control + 1) & HALF;
                }
            }
        }
        if self.has_failed { 0 } else { self.remaining }
    }

    /// The place of the next word, unless that is to be skipped or there are no more.
    pub fn next(&mut self, memory: &MemoryBus<'_>) -> Option<Address> {
        self.remaining = self.remaining(memory).checked_sub(1)?;
        if self.address == 0 {
            return None;
        }
        self.address = self.address & !HALF | (self.address + 1) & HALF;
        self.has_failed = memory.fetch(self.address).is_none();
        (!self.has_failed).then_some(self.address)
    }

    /// Stores how far it has come.
    pub fn store_control_word(&self, memory: &mut MemoryBus<'_>) {
        memory.write_status(self.initial | 1, join(self.next_control, self.address + u32::from(self.remaining != 0)));
    }

    pub fn save(&self, state: &mut State) {
        [self.initial, self.next_control, self.remaining, self.address].into_iter().for_each(|field| state.put(field));
        state.put(self.is_wide);
        state.put(self.has_failed);
    }

    pub fn restore(reader: &mut StateReader<'_>) -> Result<Self, StateError> {
        let mut field = || reader.at_most(1 << 21);
        let (initial, next_control, remaining, address) = (field()?, field()?, field()?, field()?);
        Ok(Self { initial, next_control, remaining, address, is_wide: reader.flag()?, has_failed: reader.flag()? })
    }
}
