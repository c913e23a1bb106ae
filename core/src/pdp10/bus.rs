//! How the executor reaches storage, and how it does so in the complete cycle.

use super::ACCUMULATORS;
use super::devices::Devices;
use crate::{Address, Observer, Revision, Word};

/// Why an instruction did not finish. It can be started again from the beginning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// It needs more than the executor has: a trap, a device or the monitor.
    Special,
    /// Its chain of indirect addresses or XCTs does not end.
    Endless,
    /// It names an address that the user program may not use.
    Protection,
}

/// Storage and the accumulators, with whoever watches them.
pub(super) trait Bus {
    type Observer: Observer + ?Sized;

    fn observer(&mut self) -> &mut Self::Observer;
    fn revision(&self) -> Revision;
    /// An accumulator that serves as an address, not as data.
    fn pointer(&self, accumulator: Address) -> Word;
    /// A word that is not data: an instruction or an indirect address.
    fn fetch(&mut self, address: Address) -> Result<Word, Stop>;
    fn read(&mut self, address: Address) -> Result<Word, Stop>;
    fn write(&mut self, address: Address, word: Word) -> Result<(), Stop>;
    /// The address that the observer knows a program's address by.
    fn physical(&self, address: Address) -> Address;
    /// Called before an instruction whose pushdown pointer overflows has changed anything.
    fn pushdown_overflow(&mut self) -> Result<(), Stop>;
}

/// Storage of any size, behind protection and relocation.
pub(super) struct Mapped<'a> {
    pub bytes: &'a mut [u8],
    pub marks: &'a mut [u8],
    pub observer: &'a mut dyn Observer,
    pub devices: &'a mut Devices,
    /// Whether addresses are the user's. Those of a trap or an interrupt instruction never are.
    pub relocating: bool,
}

impl Mapped<'_> {
    /// Where an address lies in storage; `None`, with the flag set, if no memory answers there.
    fn locate(&mut self, address: Address, writing: bool) -> Result<Option<usize>, Stop> {
        let processor = &mut self.devices.processor;
        let place = if self.relocating { processor.relocate(address, writing) } else { Some(address) };
        let place = place.ok_or(Stop::Protection)? as usize;
        if place >= self.marks.len() {
            processor.note_nonexistent_memory();
            return Ok(None);
        }
        Ok(Some(place))
    }

    fn word(&self, place: usize) -> Word {
        Word::from_le_bytes(self.bytes.as_chunks().0[place])
    }
}

impl<'a> Bus for Mapped<'a> {
    type Observer = dyn Observer + 'a;

    fn observer(&mut self) -> &mut Self::Observer {
        self.observer
    }

    fn revision(&self) -> Revision {
        self.devices.revision
    }

    fn pointer(&self, accumulator: Address) -> Word {
        self.word(accumulator as usize)
    }

    fn fetch(&mut self, address: Address) -> Result<Word, Stop> {
        Ok(self.locate(address, false)?.map_or(0, |place| self.word(place)))
    }

    fn read(&mut self, address: Address) -> Result<Word, Stop> {
        let Some(place) = self.locate(address, false)? else { return Ok(0) };
        if place < ACCUMULATORS as usize {
            self.observer.read_register(place);
        } else {
            self.observer.read(place as Address, 1);
        }
        Ok(self.word(place))
    }

    fn write(&mut self, address: Address, word: Word) -> Result<(), Stop> {
        let Some(place) = self.locate(address, true)? else { return Ok(()) };
        self.observer.write(place as Address, 1, self.bytes);
        if place < ACCUMULATORS as usize {
            self.observer.write_register(place);
        }
        let old = self.word(place);
        self.devices.note_change(place, old, word);
        self.bytes.as_chunks_mut().0[place] = word.to_le_bytes();
        self.marks[place] = 1;
        Ok(())
    }

    fn physical(&self, address: Address) -> Address {
        self.devices.processor.physical(address, self.relocating)
    }

    fn pushdown_overflow(&mut self) -> Result<(), Stop> {
        self.devices.processor.note_pushdown_overflow();
        Ok(())
    }
}
