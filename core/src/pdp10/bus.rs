//! How the executor reaches storage, and how it does so in the complete cycle.

use super::ACCUMULATORS;
use super::devices::pager::Access;
use super::devices::{Devices, MemoryBus};
use super::flags::USER;
use super::word::HALF;
use crate::{Address, Observer, Revision, Side, Word};

// The bits of XCTR's accumulator field that send references to the user's side.
const CROSS_READS: Address = 1;
const CROSS_WRITES: Address = 2;

/// Why an instruction did not finish. It can be started again from the beginning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// It needs more than the executor has: a trap, a device or the monitor.
    Special,
    /// Its chain of indirect addresses or XCTs does not end.
    Endless,
    /// It names an address that the user program may not use.
    Protection,
    /// The pager has refused one of its addresses.
    PageFault,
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
    /// A byte pointer, which is an operand and yet not data.
    fn fetch_pointer(&mut self, address: Address) -> Result<Word, Stop>;
    /// Writes the accumulator that an instruction names in its accumulator field, which is never mapped.
    fn write_accumulator(&mut self, accumulator: Address, word: Word) -> Result<(), Stop>;
    /// Called before a BLT, which cannot be started again once it has moved a word.
    fn prepare_transfer(&mut self, pointer: Word, last: Address) -> Result<(), Stop>;
    /// The instruction before `next` jumps.
    fn note_jump(&mut self, next: Address);
    /// The instruction before `next` calls a subroutine.
    fn note_call(&mut self, next: Address, flags: u32);
    /// Called before an instruction whose pushdown pointer overflows has changed anything.
    fn pushdown_overflow(&mut self) -> Result<(), Stop>;
}

/// Storage of any size, behind protection and relocation or the pager.
pub(super) struct Mapped<'a> {
    pub bytes: &'a mut [u8],
    pub marks: &'a mut [u8],
    pub observer: &'a mut dyn Observer,
    pub devices: &'a mut Devices,
    /// Whether addresses are the user's. Those of a trap or an interrupt instruction never are.
    pub relocating: bool,
    /// The accumulator field of the XCTR that is being executed, or zero.
    pub crossing: Address,
}

impl Mapped<'_> {
    pub fn parts(&mut self) -> (&mut Devices, MemoryBus<'_>) {
        (self.devices, MemoryBus { bytes: self.bytes, marks: self.marks, observer: self.observer })
    }

    fn side(&self) -> Side {
        if self.relocating { Side::User } else { Side::Supervisor }
    }

    /// Where an address lies in storage; `None`, with the flag set, if no memory answers there.
    fn locate(&mut self, address: Address, access: Access) -> Result<Option<usize>, Stop> {
        let crosses = match access {
            Access::Read => self.crossing & CROSS_READS != 0,
            Access::Write => self.crossing & CROSS_WRITES != 0,
            _ => false,
        };
        let side = if crosses { Side::User } else { self.side() };
        let (devices, mut memory) = self.parts();
        let place = match &mut devices.pager {
            Some(pager) if crosses && address < ACCUMULATORS => pager.shadow_of(address),
            Some(pager) => pager.map(side, address, access, &mut memory).ok_or(Stop::PageFault)?,
            None if side == Side::User => {
                devices.processor.relocate(address, access == Access::Write).ok_or(Stop::Protection)?
            }
            None => address,
        } as usize;
        if place >= self.marks.len() {
            self.devices.processor.note_nonexistent_memory();
            return Ok(None);
        }
        Ok(Some(place))
    }

    fn word(&self, place: usize) -> Word {
        Word::from_le_bytes(self.bytes.as_chunks().0[place])
    }

    fn fetch_for(&mut self, address: Address, access: Access) -> Result<Word, Stop> {
        Ok(self.locate(address, access)?.map_or(0, |place| self.word(place)))
    }

    /// The instruction that the program counter names.
    pub fn fetch_instruction(&mut self, address: Address, pure: bool) -> Result<Word, Stop> {
        self.fetch_for(address, Access::Instruction { pure })
    }

    fn store(&mut self, place: usize, word: Word) {
        self.observer.write(place as Address, 1, self.bytes);
        if place < ACCUMULATORS as usize {
            self.observer.write_register(place);
        }
        let old = self.word(place);
        self.devices.note_change(place, old, word);
        self.bytes.as_chunks_mut().0[place] = word.to_le_bytes();
        self.marks[place] = 1;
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
        self.fetch_for(address, Access::Indirect)
    }

    fn read(&mut self, address: Address) -> Result<Word, Stop> {
        let Some(place) = self.locate(address, Access::Read)? else { return Ok(0) };
        if place < ACCUMULATORS as usize {
            self.observer.read_register(place);
        } else {
            self.observer.read(place as Address, 1);
        }
        Ok(self.word(place))
    }

    fn write(&mut self, address: Address, word: Word) -> Result<(), Stop> {
        if let Some(place) = self.locate(address, Access::Write)? {
            self.store(place, word);
        }
        Ok(())
    }

    fn fetch_pointer(&mut self, address: Address) -> Result<Word, Stop> {
        self.fetch_for(address, Access::Read)
    }

    fn write_accumulator(&mut self, accumulator: Address, word: Word) -> Result<(), Stop> {
        self.store(accumulator as usize, word);
        Ok(())
    }

    fn prepare_transfer(&mut self, _: Word, _: Address) -> Result<(), Stop> {
        Ok(())
    }

    fn note_jump(&mut self, next: Address) {
        if let Some(pager) = self.devices.pager.as_mut().filter(|_| self.relocating) {
            pager.jump_pc = next.wrapping_sub(1) & HALF;
        }
    }

    /// A trap or an interrupt that leaves a user's program is no call of that program's.
    fn note_call(&mut self, next: Address, flags: u32) {
        if self.relocating || flags & USER == 0 {
            self.observer.call(self.devices.physical(self.side(), next, self.bytes));
        }
    }

    fn pushdown_overflow(&mut self) -> Result<(), Stop> {
        self.devices.processor.note_pushdown_overflow();
        Ok(())
    }
}
