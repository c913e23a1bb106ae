//! Single-precision floating point: a sign, an 8-bit characteristic in excess 128, and a 27-bit fraction.
//!
//! A sum or product has 54 bits. The low half goes to the MQ, under a characteristic 27 less than the accumulator's.

use super::{FLOATING_TRAP, Flow, Processor};
use crate::i7094::registers::Flag;
use crate::i7094::word::{AC_P, AC_SIGN, MAGNITUDE, Pair, SIGN};
use crate::{Observer, Word};

pub(super) const FRACTION_BITS: u32 = 27;
pub(super) const FRACTION: Word = (1 << FRACTION_BITS) - 1;
/// The characteristic of numbers from a half to one.
pub(super) const EXCESS: i32 = 128;
const MAX_CHARACTERISTIC: i32 = 0o377;
/// The leading bit of a normalized 54-bit fraction.
pub(super) const LEADING_BIT: Word = 1 << (2 * FRACTION_BITS - 1);

/// The bits of the code that a floating-point trap leaves in the decrement of cell 0.
const SPILL_MQ: u8 = 0o1;
const SPILL_AC: u8 = 0o2;
const SPILL_OVERFLOW: u8 = 0o4;
const SPILL_DIVIDE: u8 = 0o10;

/// Whether a result is to be normalized.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Normalized,
    Unnormalized,
}

/// A number taken apart. The characteristic is free to leave its range, and the fraction has 54 bits.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub negative: bool,
    pub characteristic: i32,
    pub fraction: Word,
}

/// The registers after an operation, and the code of its spill, or zero.
pub(super) type Outcome = (Pair, u8);

impl Number {
    /// A word of storage or the MQ, with the fraction of `low` behind its own.
    pub fn of_words(high: Word, low: Word) -> Self {
        let fraction = (high & FRACTION) << FRACTION_BITS | low & FRACTION;
        Self { negative: high & SIGN != 0, characteristic: (high >> FRACTION_BITS) as i32 & 0o377, fraction }
    }

    /// The accumulator, whose Q and P count as part of the characteristic.
    pub fn of_ac(ac: Word, low: Word) -> Self {
        let characteristic = (ac >> FRACTION_BITS) as i32 & 0o1777;
        Self { negative: ac & AC_SIGN != 0, characteristic, ..Self::of_words(ac, low) }
    }

    /// The number without the Q and P of its characteristic.
    pub fn in_range(self) -> Self {
        Self { characteristic: self.characteristic & MAX_CHARACTERISTIC, ..self }
    }

    pub fn high(self) -> Word {
        self.fraction >> FRACTION_BITS
    }

    pub fn low(self) -> Word {
        self.fraction & FRACTION
    }

    /// The sum with a number whose characteristic is `places` less. If they cancel, the sign is the lesser's.
    pub fn plus(self, lesser: Self, places: i32) -> Self {
        let aligned = lesser.fraction.unbounded_shr(places as u32 & 0o377);
        if self.negative == lesser.negative {
            return Self { fraction: self.fraction + aligned, ..self }.carried();
        }
        let negative = if self.fraction > aligned { self.negative } else { lesser.negative };
        Self { negative, fraction: self.fraction.abs_diff(aligned), ..self }
    }

    /// Shifts a carry out of the fraction back in.
    pub fn carried(self) -> Self {
        let places = u32::from(self.fraction >= 2 * LEADING_BIT);
        Self { characteristic: self.characteristic + places as i32, fraction: self.fraction >> places, ..self }
    }

    /// Shifts the fraction left until it is normalized, by at most `limit` places. Zero gets a zero characteristic.
    pub fn normalized(self, limit: u32) -> Self {
        let places = (self.fraction.leading_zeros().saturating_sub(LEADING_BIT.leading_zeros())).min(limit);
        let characteristic = if self.fraction == 0 { 0 } else { self.characteristic - places as i32 };
        Self { characteristic, fraction: self.fraction << places, ..self }
    }

    /// The number in the accumulator and the MQ. If the accumulator is all zero, the MQ gets no characteristic.
    pub fn pack(self) -> Outcome {
        if self.characteristic == 0 && self.high() == 0 {
            return (Pair::signed(0, self.negative, self.low(), self.negative), 0);
        }
        self.pack_both()
    }

    pub fn pack_both(self) -> Outcome {
        let low = self.characteristic - FRACTION_BITS as i32;
        let (ac, mq) = (in_ac(self.characteristic, self.high()), in_word(low, self.low()));
        (
            Pair::signed(ac, self.negative, mq, self.negative),
            spill(self.characteristic, SPILL_AC) | spill(low, SPILL_MQ),
        )
    }
}

/// A characteristic out of range shows in Q and P.
fn in_ac(characteristic: i32, fraction: Word) -> Word {
    ((characteristic & 0o1777) as Word) << FRACTION_BITS | fraction
}

pub(super) fn in_word(characteristic: i32, fraction: Word) -> Word {
    in_ac(characteristic, fraction) & MAGNITUDE
}

fn spill(characteristic: i32, register: u8) -> u8 {
    match characteristic {
        ..0 => register,
        0..=MAX_CHARACTERISTIC => 0,
        _ => register | SPILL_OVERFLOW,
    }
}

/// An addend with the sign that the operation code gives it: as it is, inverted, plus or minus.
pub(super) fn signed_addend(instruction: Word, operand: Word) -> Word {
    match instruction >> 25 & 3 {
        0 => operand,
        1 => operand ^ SIGN,
        2 => operand & MAGNITUDE,
        _ => operand | SIGN,
    }
}

fn add(ac: Word, addend: Word, mode: Mode) -> Outcome {
    let (augend, addend) = (Number::of_ac(ac, 0), Number::of_words(addend, 0));
    let places = augend.characteristic - addend.characteristic;
    let sum = if places > 0 {
        // The greater number goes to the storage register, where P falls on the sign.
        Number { negative: ac & (AC_SIGN | AC_P) != 0, ..augend.in_range() }.plus(addend, places)
    } else {
        addend.plus(augend, -places)
    };
    // The test for a zero sum is part of normalizing. Without it even two zeros give the MQ a characteristic.
    if mode == Mode::Normalized { sum.normalized(u32::MAX).pack() } else { sum.pack_both() }
}

/// FMP normalizes by one place at most, which is enough if the factors were normalized.
fn multiply(mq: Word, operand: Word, mode: Mode) -> Outcome {
    let (left, right) = (Number::of_words(mq, 0), Number::of_words(operand, 0));
    let product = Number {
        negative: left.negative != right.negative,
        characteristic: left.characteristic + right.characteristic - EXCESS,
        fraction: left.high() * right.high(),
    };
    match (mode, product.normalized(1)) {
        _ if operand & MAGNITUDE == 0 => Number { characteristic: 0, ..product }.pack(),
        (Mode::Unnormalized, _) => product.pack_both(),
        (_, product) if product.high() == 0 => Number { characteristic: 0, ..product }.pack(),
        (_, product) => product.pack_both(),
    }
}

/// Whether a fraction can be divided: the quotient must be less than two.
pub(super) fn divisible(dividend: Word, divisor: Word) -> bool {
    dividend < 2 * divisor
}

/// The quotient goes to the MQ and the remainder to the accumulator. A divide check leaves the accumulator, and in
/// the MQ only the quotient's sign.
fn divide(ac: Word, operand: Word) -> Result<Outcome, Word> {
    let (mut dividend, divisor) = (Number::of_ac(ac, 0).in_range(), Number::of_words(operand, 0));
    let negative = dividend.negative != divisor.negative;
    if !divisible(dividend.high(), divisor.high()) {
        return Err(Word::from(negative) * SIGN);
    }
    if dividend.fraction == 0 {
        return Ok((Pair::signed(0, false, 0, negative), 0));
    }
    if dividend.high() >= divisor.high() {
        dividend = Number { characteristic: dividend.characteristic + 1, fraction: dividend.fraction >> 1, ..dividend };
    }
    let of_quotient = dividend.characteristic - divisor.characteristic + EXCESS;
    let of_remainder = dividend.characteristic - FRACTION_BITS as i32;
    let remainder = in_ac(of_remainder, dividend.fraction % divisor.high());
    let quotient = in_word(of_quotient, dividend.fraction / divisor.high());
    let spills = spill(of_quotient, SPILL_MQ) | spill(of_remainder, SPILL_AC);
    let code = if spills == 0 { 0 } else { spills | SPILL_DIVIDE };
    Ok((Pair::signed(remainder, dividend.negative, quotient, negative), code))
}

/// FRN adds one to the accumulator's fraction if the MQ's is a half or more.
fn round(Pair { ac, mq }: Pair) -> Outcome {
    let number = Number::of_ac(ac, mq);
    let rounded = Number { fraction: number.fraction + (1 << (FRACTION_BITS - 1)), ..number }.carried();
    let overflowed = number.characteristic == MAX_CHARACTERISTIC && rounded.characteristic > MAX_CHARACTERISTIC;
    let ac = ac & AC_SIGN | in_ac(rounded.characteristic, rounded.high());
    (Pair { ac, mq }, if overflowed { SPILL_AC | SPILL_OVERFLOW } else { 0 })
}

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    #[inline(always)]
    pub(super) fn floating_add(&mut self, word: Word, mode: Mode) -> Flow {
        let outcome = add(self.ac(), signed_addend(word, self.operand(word)), mode);
        self.conclude(outcome)
    }

    #[inline(always)]
    pub(super) fn floating_multiply(&mut self, word: Word, mode: Mode) -> Flow {
        let outcome = multiply(self.mq(), self.operand(word), mode);
        self.conclude(outcome)
    }

    #[inline(always)]
    pub(super) fn floating_divide(&mut self, word: Word, halts: bool) -> Flow {
        match divide(self.ac(), self.operand(word)) {
            Ok(outcome) => self.conclude(outcome),
            Err(mq) => {
                self.set_mq(mq);
                self.divide_check(halts)
            }
        }
    }

    #[inline(always)]
    pub(super) fn floating_round(&mut self) -> Flow {
        let outcome = round(self.pair());
        self.conclude(outcome)
    }

    /// Takes a result. A spill traps, or else turns on the overflow indicators as on the 704.
    #[inline(always)]
    pub(super) fn conclude(&mut self, (pair, spill): Outcome) -> Flow {
        self.set_pair(pair);
        if spill != 0 {
            if self.registers.flag(Flag::FloatTrap) {
                return self.trap(Some(spill), FLOATING_TRAP);
            }
            // In a division only the quotient can turn on an indicator.
            self.signal(Flag::AcOverflow, spill & (SPILL_AC | SPILL_DIVIDE) == SPILL_AC);
            self.signal(Flag::MqOverflow, spill & SPILL_MQ != 0);
        }
        self.proceed()
    }
}
