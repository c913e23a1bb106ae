//! Arithmetic testing and program control.

use super::{Done, Mode, Operands, Processor};
use crate::pdp10::bus::Bus;
use crate::pdp10::flags::BYTE_INTERRUPT;
use crate::pdp10::word::{HALF, ONE_IN_EACH_HALF, SIGN, WORD, join, left, right, signed};
use crate::{Address, Observer, Word};

/// Whether the condition in the last three bits of a code holds: less, equal, and a bit that inverts the two.
#[inline(always)]
fn holds(code: u32, word: Word, standard: Word) -> bool {
    let (word, standard) = (signed(word), signed(standard));
    (code & 1 != 0 && word < standard || code & 2 != 0 && word == standard) != (code & 4 != 0)
}

/// Whether a jump or a skip first adds or subtracts one.
#[inline(always)]
fn counts(code: u32) -> bool {
    code & 0o40 != 0
}

impl<B: Bus> Processor<B> {
    /// CAI and CAM.
    #[inline(always)]
    pub(super) fn compare(&mut self, code: u32, operands: Operands) -> Done {
        let standard = self.operand(if code & 0o10 == 0 { Mode::Immediate } else { Mode::Basic }, operands)?;
        let word = self.accumulator(operands.accumulator);
        self.skip_if(holds(code, word, standard));
        Ok(())
    }

    #[inline(always)]
    fn count(&mut self, code: u32, word: Word) -> Word {
        self.add(word, if code & 0o20 == 0 { 1 } else { WORD }, 0)
    }

    /// JUMP, AOJ and SOJ.
    #[inline(always)]
    pub(super) fn jump_on_accumulator(&mut self, code: u32, operands: Operands) -> Done {
        let mut word = self.accumulator(operands.accumulator);
        if counts(code) {
            word = self.count(code, word);
            self.bus.write_accumulator(operands.accumulator, word)?;
        }
        self.jump_if(holds(code, word, 0), operands.address);
        Ok(())
    }

    /// SKIP, AOS and SOS.
    #[inline(always)]
    pub(super) fn skip_on_memory(&mut self, code: u32, operands: Operands) -> Done {
        let mut word = self.bus.read(operands.address)?;
        if counts(code) {
            word = self.count(code, word);
            self.bus.write(operands.address, word)?;
        }
        self.copy_to_accumulator(operands, word)?;
        self.skip_if(holds(code, word, 0));
        Ok(())
    }

    /// AOBJP and AOBJN.
    #[inline(always)]
    pub(super) fn add_one_to_both(&mut self, code: u32, operands: Operands) -> Done {
        let word = self.accumulator(operands.accumulator).wrapping_add(ONE_IN_EACH_HALF) & WORD;
        self.bus.write_accumulator(operands.accumulator, word)?;
        self.jump_if((word & SIGN != 0) == (code & 1 != 0), operands.address);
        Ok(())
    }

    /// JFFO.
    #[inline(always)]
    pub(super) fn find_first_one(&mut self, operands: Operands) -> Done {
        let word = self.accumulator(operands.accumulator) & WORD;
        let zeros = if word == 0 { 0 } else { word.leading_zeros() - (Word::BITS - 36) };
        self.jump_if(word != 0, operands.address);
        self.bus.write_accumulator(operands.next_accumulator(), zeros.into())
    }

    /// JFCL. The accumulator field selects among the first four flags.
    #[inline(always)]
    pub(super) fn jump_on_flags(&mut self, operands: Operands) -> Done {
        let selected = operands.accumulator << 14;
        self.jump_if(self.flags & selected != 0, operands.address);
        self.flags &= !selected;
        Ok(())
    }

    #[inline(always)]
    fn pc_word(&self) -> Word {
        Word::from(self.flags) << 18 | Word::from(self.pc)
    }

    #[inline(always)]
    fn enter_subroutine(&mut self, address: Address) {
        self.bus.note_call(self.pc, self.flags);
        self.jump(address & HALF);
    }

    /// PUSHJ.
    #[inline(always)]
    pub(super) fn push_and_jump(&mut self, operands: Operands) -> Done {
        self.push_word(operands.accumulator, self.pc_word())?;
        self.flags &= !BYTE_INTERRUPT;
        self.enter_subroutine(operands.address);
        Ok(())
    }

    /// POPJ.
    #[inline(always)]
    pub(super) fn pop_and_jump(&mut self, operands: Operands) -> Done {
        let (word, pointer) = self.top(operands.accumulator)?;
        self.jump(right(word));
        self.set_pointer(operands.accumulator, pointer)
    }

    /// JSR.
    #[inline(always)]
    pub(super) fn jump_to_subroutine(&mut self, operands: Operands) -> Done {
        self.bus.write(operands.address, self.pc_word())?;
        self.flags &= !BYTE_INTERRUPT;
        self.enter_subroutine(operands.address + 1);
        Ok(())
    }

    /// JSP.
    #[inline(always)]
    pub(super) fn jump_and_save_pc(&mut self, operands: Operands) -> Done {
        self.bus.write_accumulator(operands.accumulator, self.pc_word())?;
        self.flags &= !BYTE_INTERRUPT;
        self.enter_subroutine(operands.address);
        Ok(())
    }

    /// JSA.
    #[inline(always)]
    pub(super) fn jump_and_save_ac(&mut self, operands: Operands) -> Done {
        let word = self.accumulator(operands.accumulator);
        self.bus.write(operands.address, word)?;
        self.bus.observer().separate();
        // The KA10 loads the accumulator first, so the saved word survives if E names the accumulator itself.
        if operands.address != operands.accumulator {
            self.bus.write_accumulator(operands.accumulator, join(operands.address, self.pc))?;
        }
        self.enter_subroutine(operands.address + 1);
        Ok(())
    }

    /// JRA.
    #[inline(always)]
    pub(super) fn jump_and_restore_ac(&mut self, operands: Operands) -> Done {
        let word = self.bus.read(left(self.bus.pointer(operands.accumulator)))?;
        self.jump(operands.address);
        self.bus.write_accumulator(operands.accumulator, word)
    }
}
