//! Shifts. The count is the effective address modulo 256.

use super::{Flow, Processor};
use crate::i7094::registers::Flag;
use crate::i7094::word::{AC_MAGNITUDE, AC_SIGN, LOGICAL, MAGNITUDE, Pair, SIGN};
use crate::{Observer, Word};

/// The registers after a shift, and whether a one entered P.
type Shifted = (Pair, bool);

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    #[inline(always)]
    fn shift_count(&self, word: Word) -> u32 {
        self.effective(word) & 0o377
    }

    #[inline(always)]
    pub(super) fn shift_ac_left(&mut self, word: Word) -> Flow {
        let (ac, count) = (self.ac(), self.shift_count(word));
        self.signal(Flag::AcOverflow, (ac & MAGNITUDE) >> 35u32.saturating_sub(count) != 0);
        self.set_ac(ac & AC_SIGN | ac.unbounded_shl(count) & AC_MAGNITUDE);
        self.proceed()
    }

    #[inline(always)]
    pub(super) fn shift_ac_right(&mut self, word: Word) -> Flow {
        let ac = self.ac();
        self.set_ac(ac & AC_SIGN | (ac & AC_MAGNITUDE).unbounded_shr(self.shift_count(word)));
        self.proceed()
    }

    #[inline(always)]
    pub(super) fn shift_pair(&mut self, word: Word, shift: impl FnOnce(Pair, u32) -> Shifted) -> Flow {
        let (pair, overflow) = shift(self.pair(), self.shift_count(word));
        self.signal(Flag::AcOverflow, overflow);
        self.set_pair(pair);
        self.proceed()
    }

    #[inline(always)]
    pub(super) fn rotate_mq(&mut self, word: Word) -> Flow {
        let mq = self.mq();
        self.set_mq(rotate(mq, self.shift_count(word) % 36));
        self.proceed()
    }
}

/// A word rotated left by less than 36 places.
#[inline(always)]
pub(super) fn rotate(word: Word, count: u32) -> Word {
    (word << count | word >> (36 - count)) & LOGICAL
}

/// The accumulator's magnitude and the low `width` bits of the MQ, as one number.
#[inline(always)]
fn join(pair: Pair, width: u32) -> u128 {
    u128::from(pair.ac & AC_MAGNITUDE) << width | u128::from(pair.mq & ((1 << width) - 1))
}

#[inline(always)]
fn split(joined: u128, width: u32, ac_sign: Word, mq_sign: Word) -> Pair {
    Pair { ac: ac_sign | (joined >> width) as Word & AC_MAGNITUDE, mq: mq_sign | joined as Word & ((1 << width) - 1) }
}

#[inline(always)]
fn left(pair: Pair, width: u32, count: u32, ac_sign: Word, mq_sign: Word) -> Shifted {
    let (joined, below_p) = (join(pair, width), 35 + width);
    let overflow = (joined & ((1 << below_p) - 1)) >> below_p.saturating_sub(count) != 0;
    (split(joined.unbounded_shl(count), width, ac_sign, mq_sign), overflow)
}

/// LLS gives the accumulator the MQ's sign.
#[inline(always)]
pub(super) fn long_left(pair: Pair, count: u32) -> Shifted {
    left(pair, 35, count, (pair.mq & SIGN) << 2, pair.mq & SIGN)
}

/// LRS gives the MQ the accumulator's sign.
#[inline(always)]
pub(super) fn long_right(pair: Pair, count: u32) -> Shifted {
    (split(join(pair, 35).unbounded_shr(count), 35, pair.ac & AC_SIGN, pair.ac >> 2 & SIGN), false)
}

/// LGL shifts through the MQ's sign, and leaves the accumulator's.
#[inline(always)]
pub(super) fn logical_left(pair: Pair, count: u32) -> Shifted {
    left(pair, 36, count, pair.ac & AC_SIGN, 0)
}

#[inline(always)]
pub(super) fn logical_right(pair: Pair, count: u32) -> Shifted {
    (split(join(pair, 36).unbounded_shr(count), 36, pair.ac & AC_SIGN, 0), false)
}
