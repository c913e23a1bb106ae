//! The memory that holds compiled code. It is never writable and executable at once.

use memmap2::{Mmap, MmapMut};

/// Room for some tens of thousands of traces. Only what is used takes any of the host's memory.
const SIZE: usize = 32 << 20;
const ALIGNMENT: usize = 32;

pub(crate) struct Arena {
    /// It is absent if the host has refused to change its protection, and then no code in it may be run.
    memory: Option<Mmap>,
    used: usize,
}

impl Arena {
    pub fn new() -> Option<Self> {
        Some(Self { memory: Some(MmapMut::map_anon(SIZE).ok()?.make_exec().ok()?), used: 0 })
    }

    pub fn is_usable(&self) -> bool {
        self.memory.is_some()
    }

    /// Adds a function that needs no relocation and gives its address, unless there is no room.
    pub fn add(&mut self, function: &[u8]) -> Option<usize> {
        let place = Some(self.used..self.used + function.len()).filter(|place| place.end <= SIZE)?;
        let mut memory = self.memory.take()?.make_mut().ok()?;
        memory[place.clone()].copy_from_slice(function);
        self.used = place.end.next_multiple_of(ALIGNMENT);
        Some(self.memory.insert(memory.make_exec().ok()?)[place].as_ptr().expose_provenance())
    }
}
