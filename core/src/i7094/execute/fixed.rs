//! Fixed-point arithmetic, in sign and magnitude.

use super::{Flow, Processor};
use crate::i7094::registers::Flag;
use crate::i7094::word::{AC_MAGNITUDE, AC_P, AC_SIGN, LOGICAL, MAGNITUDE, Pair, SIGN};
use crate::{Observer, Word};

/// Bit 1 of the MQ, which decides rounding.
const MQ_HALF: Word = SIGN >> 1;

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    /// ADD and its kin, which differ in what they do to the operand's sign.
    #[inline(always)]
    pub(super) fn add(&mut self, word: Word, signed: impl FnOnce(Word) -> Word) -> Flow {
        let addend = signed(self.operand(word));
        self.add_to_ac(addend);
        self.proceed()
    }

    /// A zero result keeps the accumulator's sign. Overflow is a carry into P, and a carry out of Q is lost.
    #[inline(always)]
    fn add_to_ac(&mut self, addend: Word) {
        let ac = self.ac();
        let amount = addend & MAGNITUDE;
        let sum = if (ac >> 2 ^ addend) & SIGN != 0 {
            if ac & AC_MAGNITUDE >= amount {
                ac - amount
            } else {
                amount.wrapping_sub(ac) & AC_MAGNITUDE | !ac & AC_SIGN
            }
        } else if ((ac + amount) ^ ac) & AC_P == 0 {
            ac + amount
        } else {
            std::hint::cold_path();
            self.registers.set_flag(Flag::AcOverflow, true);
            ac & AC_SIGN | (ac + amount) & AC_MAGNITUDE
        };
        self.set_ac(sum);
    }

    /// RND adds one to the accumulator, whatever its sign, if bit 1 of the MQ is set.
    #[inline(always)]
    pub(super) fn round(&mut self) {
        if self.mq() & MQ_HALF != 0 {
            self.add_to_ac(1);
        }
    }

    /// ACL. A carry out of P comes round into bit 35; S and Q take no part.
    #[inline(always)]
    pub(super) fn add_and_carry(&mut self, word: Word) -> Flow {
        let sum = self.logical_ac() + (self.operand(word) & LOGICAL);
        self.set_ac(self.ac & !LOGICAL | (sum + (sum >> 36)) & LOGICAL);
        self.proceed()
    }

    /// Multiplies by the low `count` bits of the MQ. A count of zero does nothing.
    #[inline(always)]
    pub(super) fn multiply(&mut self, word: Word, count: u32, round: bool) -> Flow {
        if count != 0 {
            let mut product = multiply(self.mq(), self.operand(word), count);
            product.ac += Word::from(round && product.mq & MQ_HALF != 0);
            self.set_pair(product);
        }
        self.proceed()
    }

    /// Develops `count` bits of quotient. A count of zero does nothing.
    #[inline(always)]
    pub(super) fn divide(&mut self, word: Word, count: u32, halts: bool) -> Flow {
        if count != 0 {
            match divide(self.pair(), self.operand(word), count) {
                Some(result) => self.set_pair(result),
                None => return self.divide_check(halts),
            }
        }
        self.proceed()
    }

    #[inline(always)]
    pub(super) fn divide_check(&mut self, halts: bool) -> Flow {
        self.registers.set_flag(Flag::DivideCheck, true);
        self.observer.exception("divide check: the divisor is zero, or the quotient is too large");
        if halts { Flow::Refer } else { self.proceed() }
    }
}

/// A count may exceed the MQ's 35 bits, and the machine then goes on into the bits that it has just made.
fn passes(count: u32) -> [u32; 2] {
    [count.min(35), count.saturating_sub(35)]
}

#[inline]
fn multiply(multiplier: Word, multiplicand: Word, count: u32) -> Pair {
    let (mut high, mut low) = (0, multiplier & MAGNITUDE);
    if multiplicand & MAGNITUDE == 0 {
        low = 0;
    }
    for bits in passes(count) {
        let used = (1 << bits) - 1;
        let total = u128::from(high) + u128::from(low & used) * u128::from(multiplicand & MAGNITUDE);
        (high, low) = ((total >> bits) as Word, low >> bits | (total as Word & used) << (35 - bits));
    }
    let negative = (multiplier ^ multiplicand) & SIGN != 0;
    Pair::signed(high, negative, low, negative)
}

/// The remainder and the quotient, or nothing if the divisor is not greater than the accumulator.
fn divide(dividend: Pair, divisor: Word, count: u32) -> Option<Pair> {
    let (mut high, mut low, amount) = (dividend.ac & AC_MAGNITUDE, dividend.mq & MAGNITUDE, divisor & MAGNITUDE);
    if amount <= high {
        return None;
    }
    for bits in passes(count).into_iter().filter(|&bits| bits != 0) {
        let part = u128::from(high) << bits | u128::from(low >> (35 - bits));
        let quotient = part / u128::from(amount);
        (high, low) = ((part - quotient * u128::from(amount)) as Word, (low << bits | quotient as Word) & MAGNITUDE);
    }
    let negative = dividend.ac & AC_SIGN != 0;
    Some(Pair::signed(high, negative, low, negative != (divisor & SIGN != 0)))
}
