//! Full-word and half-word data transmission.

use super::{Done, Mode, Operands, Processor};
use crate::pdp10::bus::{Bus, Stop};
use crate::pdp10::word::{HALF, ONE_IN_EACH_HALF, SIGN, WORD, join, left, right, swap};
use crate::{Address, Observer, Word};

impl<B: Bus> Processor<B> {
    /// MOVE, MOVS, MOVN and MOVM.
    #[inline(always)]
    pub(super) fn move_word(&mut self, code: u32, operands: Operands) -> Done {
        let mode = Mode::of(code);
        let source = self.source(mode, operands)?;
        let result = match code >> 2 & 3 {
            1 => swap(source),
            2 => self.subtract(0, source),
            3 if source & SIGN != 0 => self.subtract(0, source),
            _ => source,
        };
        self.deliver(mode, operands, result)
    }

    /// The 64 half-word instructions. The code says which half is filled, whether from the same or the opposite
    /// half of the source, and whether the other half is kept, zeroed, set to ones or filled with the sign.
    #[inline(always)]
    pub(super) fn move_half_word(&mut self, code: u32, operands: Operands) -> Done {
        let mode = Mode::of(code);
        let (to_right, crossed) = (code & 0o40 != 0, code & 0o4 != 0);
        let source = self.source(mode, operands)?;
        let moved = if to_right == crossed { left(source) } else { right(source) };
        let other = match code >> 3 & 3 {
            0 => {
                let destination = match mode {
                    Mode::Basic | Mode::Immediate => self.accumulator(operands.accumulator),
                    Mode::Memory => self.bus.read(operands.address)?,
                    Mode::Both => source,
                };
                if to_right { left(destination) } else { right(destination) }
            }
            1 => 0,
            2 => HALF,
            _ => (moved >> 17) * HALF,
        };
        self.deliver(mode, operands, if to_right { join(other, moved) } else { join(moved, other) })
    }

    #[inline(always)]
    fn source(&mut self, mode: Mode, operands: Operands) -> Result<Word, Stop> {
        if mode == Mode::Memory { Ok(self.accumulator(operands.accumulator)) } else { self.operand(mode, operands) }
    }

    #[inline(always)]
    fn deliver(&mut self, mode: Mode, operands: Operands, result: Word) -> Done {
        if mode != Mode::Both {
            return self.store(mode, operands, result);
        }
        self.bus.write(operands.address, result)?;
        self.copy_to_accumulator(operands, result)
    }

    #[inline(always)]
    pub(super) fn exchange(&mut self, operands: Operands) -> Done {
        let from_memory = self.bus.read(operands.address)?;
        let from_accumulator = self.accumulator(operands.accumulator);
        self.bus.write(operands.address, from_accumulator)?;
        self.bus.write_accumulator(operands.accumulator, from_memory)
    }

    /// BLT. It moves at least one word, and the KA10 leaves the accumulator as it was, unless a page fault stops it.
    #[inline(always)]
    pub(super) fn block_transfer(&mut self, operands: Operands) -> Done {
        let mut pointer = self.bus.pointer(operands.accumulator);
        self.bus.prepare_transfer(pointer, operands.address)?;
        loop {
            if let Err(stop) = self.bus.read(left(pointer)).and_then(|word| self.bus.write(right(pointer), word)) {
                if stop == Stop::PageFault {
                    self.set_pointer(operands.accumulator, pointer)?;
                }
                return Err(stop);
            }
            if right(pointer) >= operands.address {
                return Ok(());
            }
            pointer = pointer.wrapping_add(ONE_IN_EACH_HALF);
            self.bus.observer().separate();
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, operands: Operands) -> Done {
        let word = self.bus.read(operands.address)?;
        self.push_word(operands.accumulator, word)
    }

    #[inline(always)]
    pub(super) fn push_word(&mut self, accumulator: Address, word: Word) -> Done {
        let pointer = self.bus.pointer(accumulator).wrapping_add(ONE_IN_EACH_HALF);
        if pointer > WORD {
            self.bus.pushdown_overflow()?;
        }
        self.bus.write(right(pointer), word)?;
        self.set_pointer(accumulator, pointer)
    }

    /// POP. The KA10 stores the word last, so `POP AC,AC` leaves the word in the accumulator.
    #[inline(always)]
    pub(super) fn pop(&mut self, operands: Operands) -> Done {
        let (word, pointer) = self.top(operands.accumulator)?;
        self.bus.write(operands.address, word)?;
        if operands.address == operands.accumulator { Ok(()) } else { self.set_pointer(operands.accumulator, pointer) }
    }

    /// The last word of a pushdown list, and the pointer without it.
    #[inline(always)]
    pub(super) fn top(&mut self, accumulator: Address) -> Result<(Word, Word), Stop> {
        let pointer = self.bus.pointer(accumulator);
        if pointer < ONE_IN_EACH_HALF {
            self.bus.pushdown_overflow()?;
        }
        Ok((self.bus.read(right(pointer))?, pointer.wrapping_sub(ONE_IN_EACH_HALF)))
    }

    /// Stores a pushdown pointer, which depends only on its old value.
    #[inline(always)]
    pub(super) fn set_pointer(&mut self, accumulator: Address, pointer: Word) -> Done {
        self.bus.observer().separate();
        self.bus.observer().read_register(accumulator as usize);
        self.bus.write_accumulator(accumulator, pointer & WORD)
    }
}
