//! Double-precision floating point. A number takes the accumulator and the MQ, or an even word and the next.
//!
//! The machine works in 27-bit halves, with the sense indicators as a spare register, and so the last bits of a
//! result and what is left in the indicators follow from the order of its steps. The manual calls the halves of
//! the first operand A and B, and those of the second C and D.

use super::floating::{
    EXCESS, FRACTION, FRACTION_BITS, LEADING_BIT, Number, Outcome, divisible, in_word, signed_addend,
};
use super::{FLOATING_TRAP, Flow, Processor};
use crate::i7094::opcodes::Operation::{self, *};
use crate::i7094::registers::Flag;
use crate::i7094::word::{AC_MAGNITUDE, LOGICAL, MAGNITUDE, Pair, SIGN, from_accumulator, to_accumulator};
use crate::{Address, Observer, Word};

/// The trap code for an operand at an odd address.
const SPILL_ODD_ADDRESS: u8 = 0o40;
/// Characteristics further apart than this leave nothing of the lesser number to add.
const MAX_ALIGNMENT: i32 = 0o77;

/// What an operation leaves.
struct Effect {
    outcome: Outcome,
    indicators: Option<Word>,
    divide_check: bool,
}

impl Effect {
    fn new(outcome: Outcome, indicators: Option<Word>) -> Self {
        Self { outcome, indicators, divide_check: false }
    }
}

fn operate(instruction: Word, operation: Operation, pair: Pair, high: Word, low: Word) -> Effect {
    match operation {
        Dfmp | Dufm => multiply(pair, high, low, operation == Dfmp),
        Dfdh | Dfdp => divide(pair, high, low),
        _ => add(pair, signed_addend(instruction, high), low, instruction & SIGN == 0),
    }
}

/// The indicators are left with the high half of the number that has the greater characteristic.
fn add(pair: Pair, high: Word, low: Word, normalize: bool) -> Effect {
    let (augend, addend) = (Number::of_ac(pair.ac, pair.mq), Number::of_words(high, low));
    let places = augend.characteristic - addend.characteristic;
    let (sum, indicators) = if places > 0 {
        let passed_over = places > MAX_ALIGNMENT + 1 && augend.fraction & LEADING_BIT != 0;
        let indicators = (!passed_over).then_some(from_accumulator(pair.ac) | pair.ac & LOGICAL);
        (if places > MAX_ALIGNMENT { augend.in_range() } else { augend.in_range().plus(addend, places) }, indicators)
    } else if -places > MAX_ALIGNMENT && addend.fraction & LEADING_BIT != 0 {
        (addend, Some(high & !FRACTION | augend.low()))
    } else {
        (addend.plus(augend, -places), Some(high))
    };
    Effect::new(if normalize { sum.normalized(u32::MAX) } else { sum }.pack(), indicators)
}

/// The product is AC plus the high halves of AD and BC. The indicators are left with the last of these.
fn multiply(pair: Pair, high: Word, low: Word, normalize: bool) -> Effect {
    let (left, right) = (Number::of_ac(pair.ac, pair.mq).in_range(), Number::of_words(high, low));
    let negative = left.negative != right.negative;
    let zero = (Pair::signed(0, negative, 0, negative), 0);
    if high & MAGNITUDE == 0 {
        return Effect::new((Pair { ac: 0, mq: 0 }, 0), None);
    }
    if pair.ac & AC_MAGNITUDE == 0 && left.low() == 0 {
        return Effect::new(zero, Some(high & !FRACTION));
    }
    if normalize && left.high() == 0 {
        return Effect::new(zero, Some(if left.low() == 0 { high } else { right.high() }));
    }
    let (bc, ad) = ((left.low() * right.high()) >> FRACTION_BITS, (left.high() * right.low()) >> FRACTION_BITS);
    let characteristic = left.characteristic + right.characteristic - EXCESS;
    let product = Number { negative, characteristic, fraction: left.high() * right.high() + ad + bc };
    Effect::new(if normalize { product.normalized(1) } else { product }.pack(), Some(bc))
}

/// Dividing AB by C gives Q1 and a remainder R; (R - Q1 D) / C then corrects it. The indicators are left with Q1.
fn divide(pair: Pair, high: Word, low: Word) -> Effect {
    let (dividend, divisor) = (Number::of_ac(pair.ac, pair.mq), Number::of_words(high, low));
    let (negative, c) = (dividend.negative != divisor.negative, divisor.high());
    let sign = Word::from(negative) * SIGN;
    if !divisible(dividend.high(), c) {
        return Effect { divide_check: true, ..Effect::new((pair, 0), None) };
    }
    if dividend.fraction == 0 {
        return Effect::new((Pair::signed(0, negative, 0, negative), 0), Some(sign));
    }
    let halved = u32::from(dividend.high() >= c);
    let characteristic = dividend.characteristic - divisor.characteristic + EXCESS + halved as i32;
    let (first, remainder) = ((dividend.fraction >> halved) / c, (dividend.fraction >> halved) % c);
    let indicators = Some(sign | in_word(characteristic, first));
    let excess = (first * divisor.low()) >> FRACTION_BITS;
    let (error, too_high) = (remainder.abs_diff(excess), excess > remainder);
    if !divisible(error, c) {
        let negative = dividend.negative != too_high;
        return Effect {
            divide_check: true,
            ..Effect::new((Pair::signed(error, negative, 0, negative), 0), indicators)
        };
    }
    let halved = u32::from(error >= c);
    let (first, second) = (first << FRACTION_BITS, ((error << FRACTION_BITS >> halved) / c) << halved);
    let fraction = if too_high { first.abs_diff(second) } else { first + second };
    Effect::new(Number { negative, characteristic, fraction }.carried().normalized(u32::MAX).pack(), indicators)
}

impl<Watcher: Observer + ?Sized, const MODES: bool, const SIZE: usize> Processor<'_, Watcher, MODES, SIZE> {
    /// Whether an operand's address is odd, and that traps. If it does not trap, the one word is both halves.
    #[inline(always)]
    fn misplaced(&self, address: Address) -> bool {
        address & 1 != 0 && self.registers.flag(Flag::FloatTrap)
    }

    #[inline(always)]
    pub(super) fn double_precision(&mut self, word: Word, operation: Operation) -> Flow {
        let address = self.effective(word);
        if self.misplaced(address) {
            return self.trap(Some(SPILL_ODD_ADDRESS), FLOATING_TRAP);
        }
        let effect = operate(word, operation, self.pair(), self.read(address), self.read(address | 1));
        if let Some(indicators) = effect.indicators {
            self.set_indicators(indicators);
        }
        let flow = self.conclude(effect.outcome);
        if effect.divide_check { self.divide_check(operation == Dfdh) } else { flow }
    }

    /// DLD loads before it traps.
    #[inline(always)]
    pub(super) fn double_load(&mut self, word: Word) -> Flow {
        let address = self.effective(word);
        let high = self.read(address);
        self.set_ac(to_accumulator(high));
        self.observer.separate();
        let low = self.read(address | 1);
        self.set_mq(low);
        if self.misplaced(address) { self.trap(Some(SPILL_ODD_ADDRESS), FLOATING_TRAP) } else { self.proceed() }
    }

    /// DST takes any address.
    #[inline(always)]
    pub(super) fn double_store(&mut self, word: Word) -> Flow {
        let (address, high) = (self.effective(word), from_accumulator(self.ac()));
        self.write(address, high);
        self.observer.separate();
        let low = self.mq();
        self.write(address + 1, low);
        self.proceed()
    }
}
