//! The convert instructions, which look up six bits at a time in a chain of tables.

use super::shift::rotate;
use super::{Flow, Processor};
use crate::i7094::opcodes::Operation;
use crate::i7094::word::{self, AC_MAGNITUDE, AC_SIGN, LOGICAL};
use crate::{Address, Observer, Word};

/// The leftmost character of a word.
const FIRST_CHARACTER: Word = 0o77 << 30;

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    /// Each table entry gives a result and, in its address, the table for the next character. The address is not
    /// indexed; instead, an odd tag asks for the last table's address in index register 1.
    #[inline(always)]
    pub(super) fn convert(&mut self, word: Word, operation: Operation) -> Flow {
        let mut table = word::address(word);
        for _ in 0..word::decrement(word) & 0o377 {
            let character = if operation == Operation::Cvr { self.ac() } else { self.mq() >> 30 } & 0o77;
            if self.forbids(table + character as Address) {
                return Flow::Refer;
            }
            let entry = self.read(table + character as Address);
            table = word::address(entry);
            match operation {
                Operation::Cvr => {
                    self.set_ac(self.ac & AC_SIGN | (self.ac & AC_MAGNITUDE) >> 6 | entry & FIRST_CHARACTER);
                }
                Operation::Crq => self.set_mq(self.registers.mq << 6 & LOGICAL | (entry & FIRST_CHARACTER) >> 30),
                _ => {
                    self.set_mq(rotate(self.registers.mq, 6));
                    let ac = self.ac();
                    self.set_ac(ac & AC_SIGN | ac.wrapping_add(entry) & AC_MAGNITUDE);
                }
            }
        }
        if word::tag(word) & 1 != 0 {
            self.set_index(1, table);
        }
        self.proceed()
    }
}
