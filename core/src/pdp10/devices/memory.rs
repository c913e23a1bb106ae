//! The memory bus, by which the pager and the data channel reach storage without the processor.

use crate::{Address, Observer, Word};

/// Storage by its own addresses, with whoever watches it.
pub struct MemoryBus<'a> {
    pub bytes: &'a mut [u8],
    pub marks: &'a mut [u8],
    pub observer: &'a mut dyn Observer,
}

/// The word at a place in the bytes of a storage, if memory answers there.
pub fn word_at(bytes: &[u8], place: Address) -> Option<Word> {
    bytes.as_chunks().0.get(place as usize).map(|&bytes| Word::from_le_bytes(bytes))
}

impl MemoryBus<'_> {
    /// A word that is not data: a control word or a page word.
    pub fn fetch(&self, place: Address) -> Option<Word> {
        word_at(self.bytes, place)
    }

    pub fn read(&mut self, place: Address) -> Option<Word> {
        self.fetch(place).inspect(|_| self.observer.read(place, 1))
    }

    pub fn write(&mut self, place: Address, word: Word) -> Option<()> {
        *self.marks.get_mut(place as usize)? = 1;
        self.observer.write(place, 1, self.bytes);
        self.bytes.as_chunks_mut().0[place as usize] = word.to_le_bytes();
        Some(())
    }

    /// Writes a word that a device has made, which has nothing to do with the rest of the step.
    pub fn write_status(&mut self, place: Address, word: Word) -> Option<()> {
        self.observer.separate();
        self.observer.input();
        self.write(place, word).inspect(|()| self.observer.separate())
    }
}
