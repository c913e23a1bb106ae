//! The Boolean functions, and logical testing and modification.

use super::{Done, Mode, Operands, Processor};
use crate::pdp10::bus::Bus;
use crate::pdp10::word::{WORD, swap};

impl<B: Bus> Processor<B> {
    /// The sixteen Boolean functions. Four bits of the code are the function's truth table.
    #[inline(always)]
    pub(super) fn boolean(&mut self, code: u32, operands: Operands) -> Done {
        let (mode, table) = (Mode::of(code), code >> 2 & 0o17);
        let uses_operand = table >> 2 != table & 3;
        let uses_accumulator = table >> 1 & 0b101 != table & 0b101;
        let operand = if uses_operand { self.operand(mode, operands)? } else { 0 };
        let accumulator = if uses_accumulator { self.accumulator(operands.accumulator) } else { 0 };
        let term = |row: u32, bits| if table & row == 0 { 0 } else { bits };
        let result = term(1, accumulator & operand)
            | term(2, !accumulator & operand)
            | term(4, accumulator & !operand)
            | term(8, !accumulator & !operand);
        self.store(mode, operands, result & WORD)
    }

    /// The 64 test instructions. The code chooses the mask, the skip and what is done to the masked bits.
    #[inline(always)]
    pub(super) fn test(&mut self, code: u32, operands: Operands) -> Done {
        let mask = self.operand(if code & 0o10 == 0 { Mode::Immediate } else { Mode::Basic }, operands)?;
        let mask = if code & 1 == 0 { mask } else { swap(mask) };
        let word = self.accumulator(operands.accumulator);
        match code >> 4 & 3 {
            0 => {}
            1 => self.bus.write_accumulator(operands.accumulator, word & !mask)?,
            2 => self.bus.write_accumulator(operands.accumulator, word ^ mask)?,
            _ => self.bus.write_accumulator(operands.accumulator, word | mask)?,
        }
        self.skip_if((code & 2 != 0 && word & mask == 0) != (code & 4 != 0));
        Ok(())
    }
}
