//! Storage as a channel sees it.

use crate::{Address, Observer, Storage, Word};

/// One core or two, with no relocation. Bits that an address cannot have are ignored.
pub(in crate::i7094) struct Memory<'a> {
    words: &'a mut [[u8; 8]],
    marks: &'a mut [u8],
}

impl<'a> Memory<'a> {
    pub fn new(storage: &'a mut Storage) -> Self {
        let (bytes, marks) = storage.parts_mut();
        Self { words: bytes.as_chunks_mut().0, marks }
    }

    fn place(&self, address: Address) -> usize {
        address as usize & (self.words.len() - 1)
    }

    /// A word that is not data, such as a command.
    pub fn fetch(&self, address: Address) -> Word {
        Word::from_le_bytes(self.words[self.place(address)])
    }

    pub fn read(&self, address: Address, observer: &mut dyn Observer) -> Word {
        observer.read(self.place(address) as Address, 1);
        self.fetch(address)
    }

    /// Stores a word, which must fit 36 bits.
    pub fn write(&mut self, address: Address, word: Word, observer: &mut dyn Observer) {
        let place = self.place(address);
        observer.write(place as Address, 1, self.words.as_flattened());
        (self.words[place], self.marks[place]) = (word.to_le_bytes(), 1);
    }
}

pub(in crate::i7094) struct Bus<'a> {
    pub memory: Memory<'a>,
    pub observer: &'a mut dyn Observer,
}

impl<'a> Bus<'a> {
    pub fn new(storage: &'a mut Storage, observer: &'a mut dyn Observer) -> Self {
        Self { memory: Memory::new(storage), observer }
    }

    /// Stores a word that comes from a register of the channel.
    pub fn store(&mut self, address: Address, word: Word) {
        self.observer.separate();
        self.memory.write(address, word, self.observer);
    }
}
