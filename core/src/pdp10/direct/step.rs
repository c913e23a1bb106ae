//! How an instruction in the direct loop reaches storage.

use super::Direct;
use crate::pdp10::ACCUMULATORS;
use crate::pdp10::addressing::{Addressing, Memory};
use crate::pdp10::bus::{Bus, Stop};
use crate::{Address, Observer, Revision, Word};

/// The loop during one instruction.
pub(super) struct Step<'a, 'b, O, A: Addressing> {
    pub direct: &'a mut Direct<'b, O, A>,
    pub has_jumped: bool,
}

impl<O: Observer, A: Addressing> Bus for Step<'_, '_, O, A> {
    type Observer = O;

    #[inline(always)]
    fn observer(&mut self) -> &mut O {
        self.direct.observer
    }

    #[inline(always)]
    fn revision(&self) -> Revision {
        self.direct.revision
    }

    #[inline(always)]
    fn pointer(&self, accumulator: Address) -> Word {
        self.direct.memory.word(accumulator)
    }

    #[inline(always)]
    fn fetch(&mut self, address: Address) -> Result<Word, Stop> {
        let place = self.direct.memory.locate(address, false).ok_or(Stop::Special)?;
        Ok(self.direct.memory.word(place))
    }

    #[inline(always)]
    fn read(&mut self, address: Address) -> Result<Word, Stop> {
        let place = self.direct.memory.locate(address, false).ok_or(Stop::Special)?;
        if place >= ACCUMULATORS {
            self.direct.observer.read(place, 1);
        }
        Ok(self.direct.memory.word(place))
    }

    #[inline(always)]
    fn write(&mut self, address: Address, word: Word) -> Result<(), Stop> {
        let place = self.direct.memory.locate(address, true).ok_or(Stop::Special)?;
        self.direct.memory.store(place, word, self.direct.observer);
        Ok(())
    }

    #[inline(always)]
    fn fetch_pointer(&mut self, address: Address) -> Result<Word, Stop> {
        self.fetch(address)
    }

    #[inline(always)]
    fn write_accumulator(&mut self, accumulator: Address, word: Word) -> Result<(), Stop> {
        self.direct.memory.store(accumulator, word, self.direct.observer);
        Ok(())
    }

    #[inline(always)]
    fn prepare_transfer(&mut self, pointer: Word, last: Address) -> Result<(), Stop> {
        if self.direct.memory.can_transfer(pointer, last) { Ok(()) } else { Err(Stop::Special) }
    }

    #[inline(always)]
    fn note_jump(&mut self, next: Address) {
        self.has_jumped = true;
        self.direct.memory.note_jump(next);
    }

    #[inline(always)]
    fn note_call(&mut self, next: Address, _: u32) {
        // An observer that holds nothing has no use for the address.
        if size_of::<O>() != 0 {
            self.direct.observer.call(self.direct.memory.physical(next));
        }
    }

    #[inline(always)]
    fn pushdown_overflow(&mut self) -> Result<(), Stop> {
        Err(Stop::Special)
    }
}
