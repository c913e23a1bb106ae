//! Byte manipulation.

use super::{Done, Operands, Processor};
use crate::pdp10::bus::{Bus, Stop};
use crate::pdp10::flags::BYTE_INTERRUPT;
use crate::pdp10::opcodes::IBP;
use crate::pdp10::word::WORD;
use crate::{Address, Observer, Word};

/// A pointer without its position field.
const SIZE_AND_ADDRESS: Word = (1 << 30) - 1;

/// The bits to the right of the byte.
#[inline(always)]
fn position(pointer: Word) -> Word {
    pointer >> 30 & 0o77
}

#[inline(always)]
fn size(pointer: Word) -> Word {
    pointer >> 24 & 0o77
}

/// The pointer to the next byte. On the KA10 an address of 777777 carries into the index field.
#[inline(always)]
fn incremented(pointer: Word) -> Word {
    if position(pointer) >= size(pointer) {
        return pointer - (size(pointer) << 30);
    }
    (Word::wrapping_sub(36, size(pointer)) & 0o77) << 30 | pointer.wrapping_add(1) & SIZE_AND_ADDRESS
}

#[inline(always)]
fn loaded(pointer: Word, word: Word) -> Word {
    word >> position(pointer) & ((1 << size(pointer)) - 1)
}

#[inline(always)]
fn deposited(byte: Word, pointer: Word, word: Word) -> Word {
    word & !field(pointer) | byte << position(pointer) & field(pointer)
}

#[inline(always)]
fn field(pointer: Word) -> Word {
    ((1 << size(pointer)) - 1) << position(pointer) & WORD
}

impl<B: Bus> Processor<B> {
    /// IBP, ILDB, LDB, IDPB and DPB.
    #[inline(always)]
    pub(super) fn byte(&mut self, code: u32, operands: Operands) -> Done {
        let increments = code == IBP || code & 1 == 0;
        let pointer = if increments && self.flags & BYTE_INTERRUPT == 0 {
            let pointer = incremented(self.bus.read(operands.address)?);
            self.bus.write(operands.address, pointer)?;
            self.bus.observer().separate();
            pointer
        } else {
            self.bus.fetch_pointer(operands.address)?
        };
        let done = if code == IBP { Ok(()) } else { self.transfer_byte(code & 2 != 0, operands.accumulator, pointer) };
        self.flags = self.flags & !BYTE_INTERRUPT | if done.is_ok() { 0 } else { BYTE_INTERRUPT };
        done
    }

    /// Advances the pointer in an accumulator, and loads the byte that it then names, or deposits one there.
    pub fn next_byte(&mut self, accumulator: Address, deposit: Option<Word>) -> Result<Word, Stop> {
        let pointer = incremented(self.bus.pointer(accumulator));
        let address = self.operands(pointer)?.address;
        let word = self.bus.read(address)?;
        if let Some(byte) = deposit {
            self.bus.write(address, deposited(byte, pointer, word))?;
        }
        self.set_pointer(accumulator, pointer).map(|()| loaded(pointer, word))
    }

    #[inline(always)]
    fn transfer_byte(&mut self, deposit: bool, accumulator: Address, pointer: Word) -> Done {
        let address = self.operands(pointer)?.address;
        self.bus.observer().field(if deposit { 0 } else { field(pointer) });
        let word = self.bus.read(address)?;
        if deposit {
            let byte = self.accumulator(accumulator);
            self.bus.observer().field(field(pointer));
            self.bus.write(address, deposited(byte, pointer, word))
        } else {
            self.bus.write_accumulator(accumulator, loaded(pointer, word))
        }
    }
}
