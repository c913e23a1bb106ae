//! Floating-point arithmetic.
//!
//! A number has a sign, an exponent in excess 128 and a fraction of 27 bits. A negative one is the two's complement
//! of the whole word.

use super::{Done, Mode, Operands, Processor};
use crate::pdp10::bus::Bus;
use crate::pdp10::flags::{FLOATING_OVERFLOW, FLOATING_UNDERFLOW, NO_DIVIDE, OVERFLOW};
use crate::pdp10::word::{SIGN, WORD, short_count, signed, swap, truncate};
use crate::{Correction, Revision, Word};

const FRACTION_BITS: i32 = 27;
const FRACTION: Word = (1 << FRACTION_BITS) - 1;
const EXCESS: i32 = 128;
/// The bits that follow the fraction while a result is formed: a low word, and one more for a carry to the right.
const EXTRA_BITS: i32 = FRACTION_BITS + 1;
/// The value 1 in such an extended fraction.
const ONE: i64 = 1 << (FRACTION_BITS + EXTRA_BITS);
const LAST_PLACE: i64 = 1 << EXTRA_BITS;
/// An addend that would be shifted further than this counts as zero.
const MAX_ALIGNMENT: i32 = 64;
const DIVIDE_CHECK: u32 = OVERFLOW | FLOATING_OVERFLOW | NO_DIVIDE;

/// A number taken apart, with its fraction extended and in two's complement.
#[derive(Clone, Copy)]
struct Number {
    fraction: i64,
    exponent: i32,
}

/// What an operation leaves: two words, and the flags to be set.
#[derive(Clone, Copy, Default)]
struct Outcome {
    high: Word,
    low: Word,
    flags: u32,
}

impl Number {
    fn of(word: Word) -> Self {
        let sign = signed(word) >> 35;
        Self {
            fraction: (sign << FRACTION_BITS | (word & FRACTION) as i64) << EXTRA_BITS,
            exponent: ((signed(word) ^ sign) >> FRACTION_BITS) as i32,
        }
    }

    fn halved(self) -> Self {
        Self { fraction: self.fraction >> 1, exponent: self.exponent + 1 }
    }

    /// With a fraction of magnitude less than 1 in its first word.
    fn carried(mut self) -> Self {
        while self.fraction >= ONE || self.fraction < LAST_PLACE - ONE {
            self = self.halved();
        }
        self
    }

    fn normalized(self) -> Self {
        let redundant = (self.fraction ^ self.fraction >> 63).leading_zeros() as i32 - ONE.leading_zeros() as i32 - 1;
        let shift = redundant.max(0);
        Self { fraction: self.fraction << shift, exponent: self.exponent - shift }.carried()
    }

    /// Rounded to one word, with a half going away from zero.
    fn rounded(self) -> Self {
        let half = LAST_PLACE / 2 - i64::from(self.fraction < 0);
        Self { fraction: (self.fraction + half) & -LAST_PLACE, ..self }.normalized()
    }

    fn word(self) -> Word {
        let sign = truncate(self.fraction >> 63) & !FRACTION;
        (exponent_field(self.exponent) ^ sign) | (self.fraction >> EXTRA_BITS) as Word & FRACTION
    }

    /// The words of a result. The KA10 keeps nine bits of an exponent, and tells overflow from underflow by what
    /// they were before normalization.
    fn outcome(self, raw_exponent: i32) -> Outcome {
        if self.fraction == 0 {
            return Outcome::default();
        }
        let flags = match (self.exponent & 0o400, raw_exponent & 0o777) {
            (0, _) => 0,
            (_, 0o200..0o600) => OVERFLOW | FLOATING_OVERFLOW,
            _ => OVERFLOW | FLOATING_OVERFLOW | FLOATING_UNDERFLOW,
        };
        let high = if self.fraction >> EXTRA_BITS == 0 { 0 } else { self.word() };
        let (low_fraction, low_exponent) = ((self.fraction >> 1) as Word & FRACTION, self.exponent - FRACTION_BITS);
        let representable = low_fraction != 0 && low_exponent & 0o400 == 0;
        Outcome { high, low: if representable { exponent_field(low_exponent) | low_fraction } else { 0 }, flags }
    }

    fn finish(self, round: bool) -> Outcome {
        if self.fraction == 0 {
            return Outcome::default();
        }
        let normal = self.normalized();
        if round { normal.rounded() } else { normal }.outcome(self.exponent)
    }
}

fn exponent_field(exponent: i32) -> Word {
    (exponent as Word & 0o377) << FRACTION_BITS
}

fn sum(augend: Word, addend: Word) -> Number {
    let (augend, addend) = (Number::of(augend), Number::of(addend));
    let (larger, smaller) = if augend.exponent >= addend.exponent { (augend, addend) } else { (addend, augend) };
    let aligned = match larger.exponent - smaller.exponent {
        distance @ ..=MAX_ALIGNMENT => smaller.fraction >> distance.min(63),
        _ => 0,
    };
    Number { fraction: larger.fraction + aligned, ..larger }
}

fn product(multiplier: Word, multiplicand: Word) -> Number {
    let (multiplier, multiplicand) = (Number::of(multiplier), Number::of(multiplicand));
    Number {
        fraction: ((multiplier.fraction >> EXTRA_BITS) * (multiplicand.fraction >> EXTRA_BITS)) << 1,
        exponent: multiplier.exponent + multiplicand.exponent - EXCESS,
    }
}

/// Divides magnitudes, and gives the quotient its sign last. The low word is the remainder of FDVL.
/// There is no quotient unless the dividend's fraction is less than twice the divisor's.
fn quotient(high: Word, low: Word, divisor: Word, round: bool, revision: Revision) -> Option<Outcome> {
    let (dividend, divisor) = (Number::of(high), Number::of(divisor));
    let numerator = (dividend.fraction | ((low & FRACTION) as i64) << 1).abs() >> 1;
    let denominator = divisor.fraction.abs() >> EXTRA_BITS;
    if numerator >> FRACTION_BITS >= 2 * denominator {
        return None;
    }
    let large = i32::from(numerator >> FRACTION_BITS >= denominator);
    let exponent = dividend.exponent - divisor.exponent + EXCESS + large;
    let doubled = (numerator << 1 >> large) / denominator;
    let magnitude = Number { fraction: ((doubled + i64::from(round)) >> 1) << EXTRA_BITS, exponent };
    let mut outcome = magnitude.finish(false);
    // The largest exponent of a quotient, 600, has the same nine bits as -200, but it is still an overflow.
    if exponent > 0o377 && revision.has(Correction::QuotientOverflow) {
        outcome.flags &= !FLOATING_UNDERFLOW;
    }
    if (dividend.fraction < 0) != (divisor.fraction < 0) {
        outcome.high = outcome.high.wrapping_neg() & WORD;
    }
    let remainder = ((numerator >> large) % denominator) as Word;
    let remainder_exponent = dividend.exponent - FRACTION_BITS + large;
    let low = if remainder == 0 || remainder_exponent < 0 { 0 } else { exponent_field(remainder_exponent) | remainder };
    outcome.low = if dividend.fraction < 0 { low.wrapping_neg() & WORD } else { low };
    Some(outcome)
}

/// An integer as a rounded floating-point number.
pub fn float(integer: i64) -> Word {
    Number { fraction: integer << (FRACTION_BITS + EXTRA_BITS - 35), exponent: EXCESS + 35 }.finish(true).high
}

/// The integer in a floating-point number, if it fits: truncated, or with a half going up.
pub fn fix(word: Word, round: bool) -> Option<i64> {
    let Number { fraction, exponent } = Number::of(word);
    let unit = 1_i64 << (exponent <= EXCESS + 35).then(|| (FRACTION_BITS + EXTRA_BITS + EXCESS - exponent).min(62))?;
    Some(if round { (fraction + unit / 2).div_euclid(unit) } else { fraction / unit })
}

/// FAD, FSB, FMP or FDV, as the code says.
#[inline(never)]
fn calculate(code: u32, high: Word, low: Word, operand: Word, revision: Revision) -> Option<Outcome> {
    let round = code & 4 != 0;
    match code >> 3 & 3 {
        0 => Some(sum(high, operand).finish(round)),
        1 => Some(sum(high, operand.wrapping_neg() & WORD).finish(round)),
        2 => Some(product(high, operand).finish(round)),
        _ => quotient(high, low, operand, round, revision),
    }
}

impl<B: Bus> Processor<B> {
    /// The four operations. In place of an immediate mode, those without rounding have a long mode.
    #[inline(always)]
    pub(super) fn floating(&mut self, code: u32, operands: Operands) -> Done {
        const FDVL: u32 = 0o171;
        let long = code & 7 == 1;
        let mode = if long { Mode::Basic } else { Mode::of(code) };
        let operand = self.operand(mode, operands)?;
        let operand = if mode == Mode::Immediate { swap(operand) } else { operand };
        let high = self.accumulator(operands.accumulator);
        let low = if code == FDVL { self.accumulator(operands.next_accumulator()) } else { 0 };
        let Some(Outcome { high, low, flags }) = calculate(code, high, low, operand, self.bus.revision()) else {
            self.flags |= DIVIDE_CHECK;
            return Ok(());
        };
        self.flags |= flags;
        if long { self.store_double(mode, operands, high, low) } else { self.store(mode, operands, high) }
    }

    /// UFA. The sum goes to the next accumulator.
    #[inline(always)]
    pub(super) fn unnormalized_add(&mut self, operands: Operands) -> Done {
        let operand = self.bus.read(operands.address)?;
        let sum = sum(self.accumulator(operands.accumulator), operand).carried();
        let outcome = sum.outcome(sum.exponent);
        self.flags |= outcome.flags;
        self.bus.write_accumulator(operands.next_accumulator(), outcome.high)
    }

    /// DFN. The low word keeps its sign and exponent.
    #[inline(always)]
    pub(super) fn double_negate(&mut self, operands: Operands) -> Done {
        let low = self.bus.read(operands.address)?;
        let high = (!self.accumulator(operands.accumulator)).wrapping_add(Word::from(low & FRACTION == 0)) & WORD;
        self.bus.write(operands.address, low & (SIGN | exponent_field(-1)) | low.wrapping_neg() & FRACTION)?;
        // The KA10 stores the low word last.
        if operands.address == operands.accumulator {
            Ok(())
        } else {
            self.bus.write_accumulator(operands.accumulator, high)
        }
    }

    /// FSC.
    #[inline(always)]
    pub(super) fn scale(&mut self, operands: Operands) -> Done {
        let scale = short_count(self.immediate(operands) as u32);
        let number = Number::of(self.accumulator(operands.accumulator));
        let outcome = Number { exponent: number.exponent + scale, ..number }.finish(false);
        self.flags |= outcome.flags;
        self.bus.write_accumulator(operands.accumulator, outcome.high)
    }
}
