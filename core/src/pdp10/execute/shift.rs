//! Shifting and rotating. A positive count moves bits to the left.

use super::{Done, Mode, Operands, Processor};
use crate::Word;
use crate::pdp10::bus::Bus;
use crate::pdp10::flags::OVERFLOW;
use crate::pdp10::word::{MAGNITUDE, SIGN, WORD, short_count, signed, truncate};

const ARITHMETIC: u32 = 0;
const ROTATE: u32 = 1;

impl<B: Bus> Processor<B> {
    /// ASH, ROT and LSH.
    #[inline(always)]
    pub(super) fn shift(&mut self, code: u32, operands: Operands) -> Done {
        let count = short_count(self.immediate(operands) as u32);
        let distance = count.unsigned_abs().min(36);
        let word = self.accumulator(operands.accumulator);
        let result = match code & 3 {
            ARITHMETIC if count < 0 => truncate(signed(word) >> distance),
            ARITHMETIC => {
                let result = word & SIGN | word << distance & MAGNITUDE;
                if lost_significance(signed(word).into(), 35, distance) {
                    self.flags |= OVERFLOW;
                }
                result
            }
            ROTATE => {
                let distance = count.rem_euclid(36);
                (word << distance | word >> (36 - distance)) & WORD
            }
            _ if count < 0 => word >> distance,
            _ => word << distance & WORD,
        };
        self.bus.write_accumulator(operands.accumulator, result)
    }

    /// ASHC, ROTC and LSHC.
    #[inline(always)]
    pub(super) fn shift_combined(&mut self, code: u32, operands: Operands) -> Done {
        let count = short_count(self.immediate(operands) as u32);
        let high = self.accumulator(operands.accumulator);
        let low = self.accumulator(operands.next_accumulator());
        let (high, low, overflow) = shift_pair(code & 3, high, low, count);
        if overflow {
            self.flags |= OVERFLOW;
        }
        self.store_double(Mode::Basic, operands, high, low)
    }
}

/// Whether a left shift moves a bit unlike the sign out of a magnitude of `bits` bits.
#[inline(always)]
fn lost_significance(number: i128, bits: u32, distance: u32) -> bool {
    if distance > bits { number != 0 } else { !matches!(number >> (bits - distance), 0 | -1) }
}

fn shift_pair(kind: u32, high: Word, low: Word, count: i32) -> (Word, Word, bool) {
    let distance = count.unsigned_abs().min(72);
    if kind == ARITHMETIC && count != 0 {
        let number = i128::from(signed(high)) << 35 | i128::from(low & MAGNITUDE);
        let result = if count < 0 { number >> distance } else { number << distance };
        let with_sign = |bits: i128| high & SIGN | bits as Word & MAGNITUDE;
        return (with_sign(result >> 35), with_sign(result), count > 0 && lost_significance(number, 70, distance));
    }
    let pair = u128::from(high) << 36 | u128::from(low);
    let result = match kind {
        ROTATE => pair << count.rem_euclid(72) | pair >> (72 - count.rem_euclid(72)),
        _ if count < 0 => pair >> distance,
        _ => pair << distance,
    };
    ((result >> 36) as Word & WORD, result as Word & WORD, false)
}
