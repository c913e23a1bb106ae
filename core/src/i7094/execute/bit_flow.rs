//! Where each bit goes, in the instructions that only move bits.
//!
//! The 7094 has no character instructions: a program takes a word apart and puts it together by shifting and masking.
//! Following those by the bit is what lets a debugger follow one character.

use super::Processor;
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::registers::{AC, MQ};
use crate::i7094::word::{
    AC_MAGNITUDE, AC_SIGN, ADDRESS_FIELD, DECREMENT_FIELD, LOGICAL, MAGNITUDE, PREFIX_FIELD, RIGHT_HALF, SIGN,
    TAG_FIELD,
};
use crate::{BitMove, Holder, Observer, Word};

const ACCUMULATOR: Holder = Holder::Register(AC);
const QUOTIENT: Holder = Holder::Register(MQ);

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    /// Tells the observer what an instruction is about to do with its bits. For one that does not listen, the compiler
    /// removes all of this.
    #[inline(always)]
    pub(super) fn report_bit_flow(&mut self, operation: Operation, word: Word) {
        let address = self.locate_operand(self.effective(word));
        let (cell, count) = (Holder::Storage(address), (self.effective(word) & 0o377) as i32);
        match operation {
            Cla | Cls => self.load_signed(cell),
            Sto => self.store_signed(cell),
            Cal => self.moved(cell, LOGICAL, 0, ACCUMULATOR, LOGICAL),
            Slw => self.moved(ACCUMULATOR, LOGICAL, 0, cell, LOGICAL),
            Ldq => self.moved(cell, LOGICAL, 0, QUOTIENT, LOGICAL),
            Stq => self.moved(QUOTIENT, LOGICAL, 0, cell, LOGICAL),
            Slq => self.store_part(QUOTIENT, cell, LOGICAL ^ RIGHT_HALF),
            Stp => self.store_part(ACCUMULATOR, cell, PREFIX_FIELD),
            Std => self.store_part(ACCUMULATOR, cell, DECREMENT_FIELD),
            Stt => self.store_part(ACCUMULATOR, cell, TAG_FIELD),
            Sta => self.store_part(ACCUMULATOR, cell, ADDRESS_FIELD),
            Xca => {
                self.load_signed(QUOTIENT);
                self.store_signed(QUOTIENT);
            }
            Xcl => {
                self.moved(QUOTIENT, LOGICAL, 0, ACCUMULATOR, LOGICAL);
                self.moved(ACCUMULATOR, LOGICAL, 0, QUOTIENT, LOGICAL);
            }
            Als | Ars => {
                let count = if operation == Als { count } else { -count };
                self.moved(ACCUMULATOR, AC_MAGNITUDE, count, ACCUMULATOR, AC_MAGNITUDE);
                self.moved(ACCUMULATOR, AC_SIGN, 0, ACCUMULATOR, AC_SIGN);
            }
            Lgl | Lgr => {
                self.long_shift(LOGICAL, if operation == Lgl { count } else { -count });
                self.moved(ACCUMULATOR, AC_SIGN, 0, ACCUMULATOR, AC_SIGN);
            }
            Lls => {
                self.long_shift(MAGNITUDE, count);
                self.moved(QUOTIENT, SIGN, 0, QUOTIENT, SIGN);
                self.moved(QUOTIENT, SIGN, 2, ACCUMULATOR, AC_SIGN);
            }
            Lrs => {
                self.long_shift(MAGNITUDE, -count);
                self.moved(ACCUMULATOR, AC_SIGN, 0, ACCUMULATOR, AC_SIGN);
                self.moved(ACCUMULATOR, AC_SIGN, -2, QUOTIENT, SIGN);
            }
            Rql => {
                self.moved(QUOTIENT, LOGICAL, count % 36, QUOTIENT, LOGICAL);
                self.moved(QUOTIENT, LOGICAL, count % 36 - 36, QUOTIENT, LOGICAL);
            }
            Era => {
                let (ac, operand) = (self.ac & LOGICAL, self.memory.fetch(address));
                for (from, other) in [(ACCUMULATOR, operand), (cell, ac)] {
                    self.moved(from, LOGICAL & !other, 0, ACCUMULATOR, LOGICAL);
                    self.observer.move_bits(BitMove { from, to: ACCUMULATOR, bits: other, shift: 0, inverts: true });
                }
            }
            Ana | Ans | Ora | Ors => {
                let (ac, operand) = (self.ac, self.memory.fetch(address));
                // An operand's bit is data wherever the other's does not settle the result by itself.
                let (from_ac, from_operand) = match operation {
                    Ana | Ans => (operand, ac),
                    _ => (!operand | ac, !ac | operand),
                };
                let (to, all) = if matches!(operation, Ans | Ors) { (cell, LOGICAL) } else { (ACCUMULATOR, Word::MAX) };
                self.moved(ACCUMULATOR, from_ac, 0, to, all);
                self.moved(cell, from_operand & LOGICAL, 0, to, all);
            }
            _ => {}
        }
    }

    /// Some bits of one holder go `shift` places to the left, and those that land in `field` of another stay there.
    #[inline(always)]
    fn moved(&mut self, from: Holder, bits: Word, shift: i32, to: Holder, field: Word) {
        let places = shift.unsigned_abs();
        let bits = field & if shift < 0 { bits.unbounded_shr(places) } else { bits.unbounded_shl(places) };
        self.observer.move_bits(BitMove { from, to, bits, shift, inverts: false });
    }

    #[inline(always)]
    fn load_signed(&mut self, from: Holder) {
        self.moved(from, MAGNITUDE, 0, ACCUMULATOR, MAGNITUDE);
        self.moved(from, SIGN, 2, ACCUMULATOR, AC_SIGN);
    }

    #[inline(always)]
    fn store_signed(&mut self, to: Holder) {
        self.moved(ACCUMULATOR, MAGNITUDE, 0, to, MAGNITUDE);
        self.moved(ACCUMULATOR, AC_SIGN, -2, to, SIGN);
    }

    #[inline(always)]
    fn store_part(&mut self, from: Holder, cell: Holder, field: Word) {
        self.moved(from, field, 0, cell, field);
        self.moved(cell, !field, 0, cell, LOGICAL);
    }

    /// The accumulator's magnitude and the low part of the MQ shift as one.
    #[inline(always)]
    fn long_shift(&mut self, low: Word, shift: i32) {
        let width = low.count_ones() as i32;
        self.moved(ACCUMULATOR, AC_MAGNITUDE, shift, ACCUMULATOR, AC_MAGNITUDE);
        self.moved(QUOTIENT, low, shift, QUOTIENT, low);
        self.moved(QUOTIENT, low, shift - width, ACCUMULATOR, AC_MAGNITUDE);
        self.moved(ACCUMULATOR, AC_MAGNITUDE, shift + width, QUOTIENT, low);
    }
}
