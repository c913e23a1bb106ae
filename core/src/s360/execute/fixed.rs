//! Fixed-point arithmetic.

use super::operands::EvenRegister;
use super::{Checked, Execution};
use crate::s360::interrupt::ProgramCheck;
use crate::s360::keys::Access;
use crate::s360::memory::Area;
use crate::s360::psw::FIXED_OVERFLOW_MASK;
use crate::{Address, Observer};

/// Shifts the bits after the sign. Also says whether a bit unlike the sign was lost.
#[inline(always)]
fn shift_left_keeping_sign(value: i64, amount: u32) -> (i64, bool) {
    let shifted = value << amount;
    (shifted & i64::MAX | value & i64::MIN, shifted >> amount != value)
}

/// The words for registers R1 to R3, whose numbers wrap round from 15 to 0.
#[inline(always)]
fn register_area(r1: usize, r3: usize, address: Address) -> Area {
    Area { address, length: (r3.wrapping_sub(r1) as u32 % 16 + 1) * 4 }
}

impl<O: Observer + ?Sized> Execution<'_, O> {
    /// Sets the condition code for a signed result, which has been stored even if it overflowed.
    #[inline(always)]
    fn test_result(&mut self, result: i64, overflow: bool) -> Checked {
        if overflow {
            std::hint::cold_path();
            self.set_condition(3);
            return self.raise_unless_masked(FIXED_OVERFLOW_MASK, ProgramCheck::FixedPointOverflow);
        }
        self.set_comparison(result, 0);
        Ok(())
    }

    #[inline(always)]
    fn set_result(&mut self, r1: usize, (result, overflow): (i32, bool)) -> Checked {
        self.set_register(r1, result as u32);
        self.test_result(result.into(), overflow)
    }

    #[inline(always)]
    pub(super) fn load(&mut self, r1: usize, operand: u32) -> Checked {
        self.set_register(r1, operand);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn load_and_test(&mut self, r1: usize, operand: u32) -> Checked {
        self.set_result(r1, (operand as i32, false))
    }

    #[inline(always)]
    pub(super) fn load_complement(&mut self, r1: usize, operand: u32) -> Checked {
        self.set_result(r1, (operand as i32).overflowing_neg())
    }

    #[inline(always)]
    pub(super) fn load_positive(&mut self, r1: usize, operand: u32) -> Checked {
        self.set_result(r1, (operand as i32).overflowing_abs())
    }

    #[inline(always)]
    pub(super) fn load_negative(&mut self, r1: usize, operand: u32) -> Checked {
        self.set_result(r1, ((operand as i32).wrapping_abs().wrapping_neg(), false))
    }

    #[inline(always)]
    pub(super) fn load_multiple(&mut self, r1: usize, r3: usize, address: Address) -> Checked {
        self.check_boundary(address, 4)?;
        let area = register_area(r1, r3, address);
        self.check(Access::Fetch, area)?;
        for place in 0..area.length / 4 {
            self.memory.observer.separate();
            let word = self.memory.get(area.at(place * 4)).ok_or(ProgramCheck::Addressing)?;
            self.set_register((r1 + place as usize) % 16, u32::from_be_bytes(word));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn add(&mut self, r1: usize, operand: u32) -> Checked {
        let sum = (self.register(r1) as i32).overflowing_add(operand as i32);
        self.set_result(r1, sum)
    }

    #[inline(always)]
    pub(super) fn subtract(&mut self, r1: usize, operand: u32) -> Checked {
        let difference = (self.register(r1) as i32).overflowing_sub(operand as i32);
        self.set_result(r1, difference)
    }

    #[inline(always)]
    fn set_logical_sum(&mut self, r1: usize, sum: u32, carry: bool) -> Checked {
        self.set_condition(u8::from(carry) << 1 | u8::from(sum != 0));
        self.load(r1, sum)
    }

    #[inline(always)]
    pub(super) fn add_logical(&mut self, r1: usize, operand: u32) -> Checked {
        let (sum, carry) = self.register(r1).overflowing_add(operand);
        self.set_logical_sum(r1, sum, carry)
    }

    /// The complement and a one are added, so there is a carry exactly when there is no borrow.
    #[inline(always)]
    pub(super) fn subtract_logical(&mut self, r1: usize, operand: u32) -> Checked {
        let (difference, borrow) = self.register(r1).overflowing_sub(operand);
        self.set_logical_sum(r1, difference, !borrow)
    }

    #[inline(always)]
    pub(super) fn compare(&mut self, r1: usize, operand: u32) -> Checked {
        let first = self.register(r1) as i32;
        self.set_comparison(first, operand as i32);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn multiply(&mut self, r1: usize, multiplier: u32) -> Checked {
        let pair = EvenRegister::new(r1)?;
        let product = i64::from(self.register(pair.odd()) as i32) * i64::from(multiplier as i32);
        self.set_pair(pair, product as u64);
        Ok(())
    }

    /// Bits that do not fit are lost, and that is not an overflow.
    #[inline(always)]
    pub(super) fn multiply_halfword(&mut self, r1: usize, multiplier: u32) -> Checked {
        let product = self.register(r1).wrapping_mul(multiplier);
        self.load(r1, product)
    }

    /// A quotient that does not fit suppresses the operation, so the pair keeps the dividend.
    #[inline(always)]
    pub(super) fn divide(&mut self, r1: usize, divisor: u32) -> Checked {
        let pair = EvenRegister::new(r1)?;
        let (dividend, divisor) = (self.pair(pair) as i64, i64::from(divisor as i32));
        let quotient = dividend.checked_div(divisor).and_then(|quotient| i32::try_from(quotient).ok());
        let quotient = quotient.ok_or(ProgramCheck::FixedPointDivide)?;
        self.set_register(pair.even(), (dividend % divisor) as u32);
        self.load(pair.odd(), quotient as u32)
    }

    #[inline(always)]
    pub(super) fn store_word(&mut self, r1: usize, address: Address) -> Checked {
        let word = self.register(r1);
        self.store(address, word.to_be_bytes())
    }

    #[inline(always)]
    pub(super) fn store_halfword(&mut self, r1: usize, address: Address) -> Checked {
        let halfword = self.register(r1) as u16;
        self.store(address, halfword.to_be_bytes())
    }

    #[inline(always)]
    pub(super) fn store_multiple(&mut self, r1: usize, r3: usize, address: Address) -> Checked {
        self.check_boundary(address, 4)?;
        let area = register_area(r1, r3, address);
        self.check(Access::Store, area)?;
        for place in 0..area.length / 4 {
            self.memory.observer.separate();
            let word = self.register((r1 + place as usize) % 16);
            self.store_checked(area.at(place * 4), word.to_be_bytes())?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn shift_left(&mut self, r1: usize, amount: u32) -> Checked {
        let (result, overflow) = shift_left_keeping_sign(i64::from(self.register(r1)) << 32, amount);
        self.set_result(r1, ((result >> 32) as i32, overflow))
    }

    #[inline(always)]
    pub(super) fn shift_right(&mut self, r1: usize, amount: u32) -> Checked {
        let result = i64::from(self.register(r1) as i32) >> amount;
        self.set_result(r1, (result as i32, false))
    }

    #[inline(always)]
    pub(super) fn shift_left_double(&mut self, r1: usize, amount: u32) -> Checked {
        let pair = EvenRegister::new(r1)?;
        let (result, overflow) = shift_left_keeping_sign(self.pair(pair) as i64, amount);
        self.set_pair(pair, result as u64);
        self.test_result(result, overflow)
    }

    #[inline(always)]
    pub(super) fn shift_right_double(&mut self, r1: usize, amount: u32) -> Checked {
        let pair = EvenRegister::new(r1)?;
        let result = self.pair_to_shift(pair, pair.odd(), amount) as i64 >> amount;
        self.set_pair(pair, result as u64);
        self.test_result(result, false)
    }
}
