//! Instructions that load, store and test the index registers.

use super::{Flow, Processor};
use crate::i7094::registers::{Flag, INDEX};
use crate::i7094::word::{self, ADDRESS_FIELD, complement};
use crate::{Address, Observer, Word};

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    /// Tells the observer of each register that a tag selects. Only the processor that heeds the modes is given
    /// an observer that cares.
    #[inline(always)]
    fn report_index(&mut self, tag: usize, report: impl Fn(&mut Watcher, usize)) {
        if MODES {
            let selected = (1..8).filter(|&number| self.registers.selects(tag, number));
            selected.for_each(|number| report(self.observer, INDEX + number));
        }
    }

    /// An index register as data.
    #[inline(always)]
    fn index(&mut self, tag: usize) -> Address {
        self.report_index(tag, Watcher::read_register);
        self.registers.index(tag) & self.mask()
    }

    #[inline(always)]
    pub(super) fn set_index(&mut self, tag: usize, value: Address) {
        self.report_index(tag, Watcher::write_register);
        self.registers.set_index(tag, value);
    }

    #[inline(always)]
    pub(super) fn load_index(&mut self, word: Word, value: impl FnOnce(&mut Self) -> Address) -> Flow {
        let value = value(self);
        self.set_index(word::tag(word), value & self.mask());
        self.proceed()
    }

    /// Reads out an index for storing. The registers are rewritten from the adders as they are read, so that
    /// several under one tag are all left holding their OR.
    #[inline(always)]
    fn read_out(&mut self, tag: usize, shift: u32, complemented: bool) -> Word {
        let value = self.index(tag);
        if !tag.is_power_of_two() && self.registers.flag(Flag::MultipleTag) {
            self.set_index(tag, value);
        }
        Word::from(if complemented { complement(value) & self.mask() } else { value }) << shift
    }

    /// SXA, SXD, SCA and SCD.
    #[inline(always)]
    pub(super) fn store_index(&mut self, word: Word, shift: u32, complemented: bool) -> Flow {
        let value = self.read_out(word::tag(word), shift, complemented);
        self.write_field(word::address(word), ADDRESS_FIELD << shift, value);
        self.proceed()
    }

    /// PXA, PXD, PCA and PCD, which clear the rest of the accumulator.
    #[inline(always)]
    pub(super) fn place_index(&mut self, word: Word, shift: u32, complemented: bool) -> Flow {
        let value = self.read_out(word::tag(word), shift, complemented);
        self.set_ac(value);
        self.proceed()
    }

    /// TSX leaves the complement of its own address in the index, so that `TRA 1,4` returns.
    #[inline(always)]
    pub(super) fn transfer_and_set_index(&mut self, word: Word) -> Flow {
        self.observer.call(self.locate(self.next & self.mask()));
        self.set_index(word::tag(word), complement(self.next.wrapping_sub(1)) & self.mask());
        self.transfer(true, word::address(word))
    }

    #[inline(always)]
    pub(super) fn transfer_with_index_incremented(&mut self, word: Word) -> Flow {
        let sum = self.index(word::tag(word)) + word::decrement(word);
        self.set_index(word::tag(word), sum & self.mask());
        self.transfer(true, word::address(word))
    }

    /// TIX, TNX, TXH and TXL, which all ask whether the index exceeds the decrement. If it does, the first two
    /// count it down.
    #[inline(always)]
    pub(super) fn transfer_on_index(&mut self, word: Word, counts: bool, on_high: bool) -> Flow {
        let (index, decrement) = (self.index(word::tag(word)), word::decrement(word) & self.mask());
        if counts && index > decrement {
            self.set_index(word::tag(word), index - decrement);
        }
        self.transfer((index > decrement) == on_high, word::address(word))
    }
}
