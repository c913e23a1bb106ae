//! Decimal arithmetic, and conversion to and from the packed format.

use super::{Checked, Execution};
use crate::s360::Dialect;
use crate::s360::interrupt::ProgramCheck;
use crate::s360::keys::Access;
use crate::s360::memory::Area;
use crate::s360::psw::DECIMAL_OVERFLOW_MASK;
use crate::{Address, Observer};

const LONGEST_FIELD: usize = 16;
const LONGEST_MULTIPLIER: u32 = 8;
/// Digits are converted sixteen at a time, which the host can do in one of its words.
const SIXTEEN_DIGITS: u128 = 10u128.pow(16);

/// Whether a half-byte is one of the signs that mean minus.
pub(super) fn is_minus(sign: u8) -> bool {
    matches!(sign, 0xB | 0xD)
}

/// Whether a field holds digits and then a sign.
pub(in crate::s360) fn is_packed(field: &[u8]) -> bool {
    Decimal::from_packed(field).is_ok()
}

/// How many numbers a field of this many bytes can tell apart, signs aside.
fn capacity(length: u32) -> u128 {
    10u128.pow(2 * length - 1)
}

/// A number in sign and magnitude, since a product, a quotient or an overflow can be minus zero.
#[derive(Clone, Copy)]
struct Decimal {
    negative: bool,
    magnitude: u128,
}

impl Decimal {
    fn from_integer(integer: i128) -> Self {
        Self { negative: integer < 0, magnitude: integer.unsigned_abs() }
    }

    fn integer(self) -> i128 {
        if self.negative { -(self.magnitude as i128) } else { self.magnitude as i128 }
    }

    fn from_packed(field: &[u8]) -> Checked<Self> {
        let digit = |half: u8| if half <= 9 { Ok(half) } else { Err(ProgramCheck::Data) };
        let (last, leading) = field.split_last().filter(|(last, _)| *last & 15 > 9).ok_or(ProgramCheck::Data)?;
        let mut magnitude = 0;
        for byte in leading.iter().skip_while(|&&byte| byte == 0) {
            magnitude = magnitude * 100 + u128::from(digit(byte >> 4)? * 10 + digit(byte & 15)?);
        }
        Ok(Self { negative: is_minus(last & 15), magnitude: magnitude * 10 + u128::from(digit(last >> 4)?) })
    }

    /// The number in the longest field, of which a shorter field takes the right-hand end.
    fn packed(self, ascii: bool) -> [u8; LONGEST_FIELD] {
        let spread = |mut number: u64| {
            let (mut digits, mut shift) = (0, 0);
            while number != 0 {
                digits |= (number % 10) << shift;
                (number, shift) = (number / 10, shift + 4);
            }
            u128::from(digits)
        };
        let high = if self.magnitude < SIXTEEN_DIGITS { 0 } else { self.magnitude / SIXTEEN_DIGITS };
        let low = self.magnitude - high * SIXTEEN_DIGITS;
        let plus = if ascii { 0xA } else { 0xC };
        ((spread(high as u64) << 64 | spread(low as u64)) << 4 | plus | u128::from(self.negative)).to_be_bytes()
    }
}

impl<O: Observer + ?Sized> Execution<'_, O> {
    /// The zone of a digit in the machine's present code.
    pub(super) fn zone(&self) -> u8 {
        if self.cpu.psw.ascii { 0x50 } else { 0xF0 }
    }

    fn fetch_decimal(&mut self, field: Area) -> Checked<Decimal> {
        let buffer = &mut [0; LONGEST_FIELD][..field.length as usize];
        self.fetch_field(field.address, buffer)?;
        Decimal::from_packed(buffer)
    }

    /// The operands of an instruction that replaces the first. Exceptions of access come before those of data.
    fn fetch_operands(&mut self, first: Area, second: Area) -> Checked<(Decimal, Decimal)> {
        self.check_fields(first, second)?;
        Ok((self.fetch_decimal(first)?, self.fetch_decimal(second)?))
    }

    fn check_fields(&self, to: Area, from: Area) -> Checked {
        self.check(Access::Store, to)?;
        self.check(Access::Fetch, from)
    }

    fn store_decimal(&mut self, field: Area, number: Decimal) -> Checked {
        self.store_field(field.address, &number.packed(self.cpu.psw.ascii)[LONGEST_FIELD - field.length as usize..])
    }

    /// Stores as many digits as fit. A zero is positive unless digits were lost.
    fn store_result(&mut self, field: Area, result: Decimal, lost_digits: bool) -> Checked {
        let overflow = lost_digits || result.magnitude >= capacity(field.length);
        self.store_decimal(field, if overflow { result } else { Decimal::from_integer(result.integer()) })?;
        if overflow {
            self.set_condition(3);
            return self.raise_unless_masked(DECIMAL_OVERFLOW_MASK, ProgramCheck::DecimalOverflow);
        }
        self.set_comparison(result.integer(), 0);
        Ok(())
    }

    /// ADD DECIMAL, or with a `sign` of -1 SUBTRACT DECIMAL.
    pub(super) fn add_decimal(&mut self, first: Area, second: Area, sign: i128) -> Checked {
        let (augend, addend) = self.fetch_operands(first, second)?;
        self.store_result(first, Decimal::from_integer(augend.integer() + sign * addend.integer()), false)
    }

    pub(super) fn zero_and_add(&mut self, first: Area, second: Area) -> Checked {
        self.check_fields(first, second)?;
        let number = self.fetch_decimal(second)?;
        self.store_result(first, number, false)
    }

    pub(super) fn compare_decimal(&mut self, first: Area, second: Area) -> Checked {
        self.check(Access::Fetch, second)?;
        let (first, second) = (self.fetch_decimal(first)?, self.fetch_decimal(second)?);
        self.set_comparison(first.integer(), second.integer());
        Ok(())
    }

    /// The operands of a multiplication or division, and the bytes that the first has over the second.
    fn fetch_factors(&mut self, first: Area, second: Area) -> Checked<(Decimal, Decimal, u32)> {
        if second.length > LONGEST_MULTIPLIER || second.length >= first.length {
            return Err(ProgramCheck::Specification);
        }
        let (left, right) = self.fetch_operands(first, second)?;
        Ok((left, right, first.length - second.length))
    }

    /// The multiplicand must begin with as many bytes of zeros as the multiplier has bytes, so nothing overflows.
    /// For z390 it is enough that the product fits.
    pub(super) fn multiply_decimal(&mut self, first: Area, second: Area) -> Checked {
        let (multiplicand, multiplier, limit) = if self.follows(Dialect::Z390) {
            let (multiplicand, multiplier) = self.fetch_operands(first, second)?;
            (multiplicand, multiplier, capacity(first.length).div_ceil(multiplier.magnitude.max(1)))
        } else {
            let (multiplicand, multiplier, spare) = self.fetch_factors(first, second)?;
            (multiplicand, multiplier, capacity(spare))
        };
        if multiplicand.magnitude >= limit {
            return Err(ProgramCheck::Data);
        }
        let negative = multiplicand.negative != multiplier.negative;
        self.store_decimal(first, Decimal { negative, magnitude: multiplicand.magnitude * multiplier.magnitude })
    }

    /// The remainder takes as many bytes as the divisor, and the quotient must fit in those to its left.
    pub(super) fn divide_decimal(&mut self, first: Area, second: Area) -> Checked {
        let (dividend, divisor, spare) = self.fetch_factors(first, second)?;
        let quotient = dividend.magnitude.checked_div(divisor.magnitude).filter(|&digits| digits < capacity(spare));
        let magnitude = quotient.ok_or(ProgramCheck::DecimalDivide)?;
        let quotient = Decimal { negative: dividend.negative != divisor.negative, magnitude };
        self.store_decimal(Area { length: spare, ..first }, quotient)?;
        let remainder = Decimal { magnitude: dividend.magnitude % divisor.magnitude, ..dividend };
        self.store_decimal(Area { address: first.at(spare), ..second }, remainder)
    }

    /// SHIFT AND ROUND DECIMAL. The last six bits of `shift` are a signed count of places to the left.
    pub(super) fn shift_and_round(&mut self, field: Area, shift: Address, rounding: u8) -> Checked {
        self.check(Access::Store, field)?;
        let number = self.fetch_decimal(field)?;
        if rounding > 9 {
            return Err(ProgramCheck::Data);
        }
        let (magnitude, lost_digits) = match shift % 64 {
            left @ 0..32 => {
                let kept = number.magnitude % (capacity(field.length) / 10u128.pow(left)).max(1);
                (kept * 10u128.pow(left), kept != number.magnitude)
            }
            right => ((number.magnitude / 10u128.pow(63 - right) + u128::from(rounding)) / 10, false),
        };
        self.store_result(field, Decimal { magnitude, ..number }, lost_digits)
    }

    /// A number that is too large still leaves its low 32 bits in the register.
    pub(super) fn convert_to_binary(&mut self, r1: usize, address: Address) -> Checked {
        self.check_conversion_boundary(address)?;
        let mut packed = [0; 8];
        self.fetch_field(address, &mut packed)?;
        let number = Decimal::from_packed(&packed)?.integer();
        self.set_register(r1, number as u32);
        i32::try_from(number).map(drop).or(Err(ProgramCheck::FixedPointDivide))
    }

    pub(super) fn convert_to_decimal(&mut self, r1: usize, address: Address) -> Checked {
        self.check_conversion_boundary(address)?;
        let number = Decimal::from_integer((self.register(r1) as i32).into());
        self.store_decimal(Area { address, length: 8 }, number)
    }

    /// Programs written since System/370 convert through any `PL8` field, so a hosted one need not be aligned.
    fn check_conversion_boundary(&self, address: Address) -> Checked {
        if self.cpu.hosted { Ok(()) } else { super::operands::aligned(address, 8) }
    }

    /// Takes the last byte off a field, which is extended to the left with zeros. PACK, UNPACK and MOVE WITH OFFSET
    /// store each byte as soon as they have fetched what it needs, so their fields may overlap in any way.
    fn take_last(&mut self, field: &mut Area) -> Checked<u8> {
        let Some(last) = field.length.checked_sub(1) else { return Ok(0) };
        field.length = last;
        self.fetch_byte(field.at(last))
    }

    #[inline]
    pub(super) fn pack(&mut self, to: Area, mut from: Area) -> Checked {
        self.check_fields(to, from)?;
        if self.are_plain(to, from) && (to.range().end <= from.range().start || from.range().end <= to.range().start) {
            self.pack_whole(to, from);
            return Ok(());
        }
        let sign_and_digit = self.take_last(&mut from)?;
        self.store(to.at(to.length - 1), [sign_and_digit.rotate_left(4)])?;
        for offset in (0..to.length - 1).rev() {
            self.memory.observer.separate();
            let digits = self.take_last(&mut from)? & 15 | self.take_last(&mut from)? << 4;
            self.store(to.at(offset), [digits])?;
        }
        Ok(())
    }

    /// PACK, for fields that lie apart.
    #[inline]
    fn pack_whole(&mut self, to: Area, from: Area) {
        let used = from.length.min(2 * to.length - 1);
        self.memory.observer.read(from.at(from.length - used), used);
        self.memory.announce_write(to);
        let (bytes, zoned) = (&mut *self.memory.bytes, from.range());
        let digits = bytes[zoned.clone()].iter().fold(0, |digits, byte| digits << 4 | u64::from(byte & 15));
        let packed = u128::from(digits) << 4 | u128::from(bytes[zoned.end - 1] >> 4);
        bytes[to.range()].copy_from_slice(&packed.to_be_bytes()[LONGEST_FIELD - to.length as usize..]);
    }

    pub(super) fn unpack(&mut self, to: Area, mut from: Area) -> Checked {
        self.check_fields(to, from)?;
        let mut digits = self.take_last(&mut from)?;
        self.store(to.at(to.length - 1), [digits.rotate_left(4)])?;
        for (done, offset) in (0..to.length - 1).rev().enumerate() {
            if done.is_multiple_of(2) {
                self.memory.observer.separate();
                digits = self.take_last(&mut from)?;
            }
            self.store(to.at(offset), [self.zone() | digits & 15])?;
            digits >>= 4;
        }
        Ok(())
    }

    pub(super) fn move_with_offset(&mut self, to: Area, mut from: Area) -> Checked {
        self.check_fields(to, from)?;
        let mut right_half = self.fetch_byte(to.at(to.length - 1))? & 15;
        for offset in (0..to.length).rev() {
            let byte = self.take_last(&mut from)?;
            self.store(to.at(offset), [byte << 4 | right_half])?;
            right_half = byte >> 4;
        }
        Ok(())
    }
}
