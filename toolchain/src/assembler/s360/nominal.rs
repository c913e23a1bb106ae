//! Turning the nominal values of constants into bytes.

use std::ops::Range;

use retrace_core::codes::ebcdic;
use retrace_core::s360::later::Reach;

use super::constant::Constant;
use super::decimal::Decimal;
use super::syntax::{characters, is_symbol, to_ebcdic};
use super::terms::Terms;
use super::using::{Usings, explicit, halfword};
use crate::assembler::cursor::{Cursor, Fault, Parsed, fault};

const PLUS: u8 = 0xC;
const MINUS: u8 = 0xD;
const ZONE: u8 = 0xF0;

/// The bytes of one statement. Its buffers are kept from one statement to the next.
#[derive(Default)]
pub(super) struct Data {
    pub bytes: Vec<u8>,
    /// The address of the first byte.
    start: i64,
    /// In a literal `*` is the instruction that uses it; in a DC it is the value's own location.
    is_literal: bool,
    /// How much of `bytes` is filled.
    bits: usize,
    /// One value, in whole bytes.
    field: Vec<u8>,
    /// The names in V constants, each with the bytes that the linker is to fill.
    pub externals: Vec<(String, Range<usize>)>,
}

impl Data {
    pub fn begin(&mut self, start: i64, is_literal: bool) {
        self.bytes.clear();
        self.externals.clear();
        (self.start, self.is_literal, self.bits) = (start, is_literal, 0);
    }

    /// Adds an operand, after the zeros that align it.
    pub fn add(&mut self, constant: &Constant, terms: &mut Terms, usings: &Usings) -> Parsed<()> {
        self.bits = (constant.aligned(8 * self.start + self.bits as i64) - 8 * self.start) as usize;
        self.bytes.resize(self.bits.div_ceil(8), 0);
        let first = self.bits;
        for copy in 0..constant.duplication as usize {
            // Only an address constant can differ from copy to copy, by naming its own location.
            if copy == 1 && !constant.kind.is_address() && (first | self.bits).is_multiple_of(8) {
                let once = first / 8..self.bytes.len();
                (1..constant.duplication).for_each(|_| self.bytes.extend_from_within(once.clone()));
                self.bits = 8 * self.bytes.len();
                break;
            }
            for (at, value) in constant.values() {
                self.add_value(constant, value, terms, usings).map_err(|inner| Fault { at: at + inner.at, ..inner })?;
            }
        }
        Ok(())
    }

    fn add_value(&mut self, constant: &Constant, value: &str, terms: &mut Terms, usings: &Usings) -> Parsed<()> {
        let bits = constant.value_bits(value);
        self.field.clear();
        self.field.resize(bits.div_ceil(8) as usize, 0);
        let field = &mut self.field[..];
        let cursor = &mut Cursor::new(if constant.kind.letter == b'C' { "" } else { value.trim() });
        if !self.is_literal {
            terms.here.number = self.start + self.bits as i64 / 8;
        }
        match constant.kind.letter {
            b'C' if constant.is_ascii => {
                text(value, field).map(|()| field.iter_mut().for_each(|it| *it = ebcdic::decode(*it)))?
            }
            b'C' => text(value, field)?,
            b'X' => digits(cursor, 4, field)?,
            b'B' => digits(cursor, 1, field)?,
            b'F' | b'H' => integer(fixed_point(constant, cursor)?, bits, false, field)?,
            b'E' | b'D' | b'L' => floating_point(constant, cursor, field)?,
            b'P' => packed(&Decimal::parse(cursor)?, field),
            b'Z' => zoned(&Decimal::parse(cursor)?, field),
            b'S' => integer(base_displacement(terms, usings, cursor)?.into(), bits, true, field)?,
            b'V' if is_symbol(cursor.rest()) && (self.bits | bits as usize).is_multiple_of(8) => {
                let start = self.bits / 8;
                self.externals.push((cursor.take_while(|_| true).to_owned(), start..start + field.len()));
            }
            _ => integer(terms.expression(cursor)?.number.into(), bits, true, field)?,
        }
        cursor.finish()?;
        let is_left_justified = matches!(constant.kind.letter, b'C' | b'E' | b'D' | b'L');
        self.append_field(if is_left_justified { 0 } else { 8 * self.field.len() - bits as usize }, bits as usize);
        Ok(())
    }

    fn append_field(&mut self, first_bit: usize, bits: usize) {
        if (self.bits | bits).is_multiple_of(8) {
            self.bytes.extend_from_slice(&self.field);
        } else {
            self.bytes.resize((self.bits + bits).div_ceil(8), 0);
            for (from, to) in (first_bit..first_bit + bits).zip(self.bits..) {
                self.bytes[to / 8] |= (self.field[from / 8] << (from % 8) & 0x80) >> (to % 8);
            }
        }
        self.bits += bits;
    }
}

/// Cut or padded on the right.
fn text(value: &str, field: &mut [u8]) -> Parsed<()> {
    field.fill(ebcdic::BLANK);
    for (byte, character) in field.iter_mut().zip(characters(value)) {
        *byte = to_ebcdic(character, 0)?;
    }
    Ok(())
}

/// Digits of `width` bits each, cut or padded on the left. Blanks may group them.
fn digits(cursor: &mut Cursor, width: usize, field: &mut [u8]) -> Parsed<()> {
    let radix = 1 << width;
    let written = cursor.take_while(|byte| byte == b' ' || char::from(byte).is_digit(radix));
    if written.is_empty() || !cursor.is_done() {
        return cursor.expected(if radix == 2 { "a binary digit" } else { "a hexadecimal digit" });
    }
    let from_the_right = written.chars().rev().filter_map(|digit| digit.to_digit(radix));
    for (digit, bit) in from_the_right.zip((0..8 * field.len()).step_by(width)) {
        field[field.len() - 1 - bit / 8] |= (digit as u8) << (bit % 8);
    }
    Ok(())
}

fn fixed_point(constant: &Constant, cursor: &mut Cursor) -> Parsed<i128> {
    if let (0, 0, Ok(plain)) = (constant.scale, constant.exponent, cursor.rest().parse::<i64>()) {
        cursor.skip(cursor.rest().len());
        return Ok(plain.into());
    }
    let mut number = Decimal::parse(cursor)?;
    number.exponent += constant.exponent;
    number.shift(constant.scale);
    let magnitude = number.rounded().and_then(|magnitude| i128::try_from(magnitude).ok()).unwrap_or(i128::MAX);
    Ok(if number.negative { -magnitude } else { magnitude })
}

/// Two's complement. An address constant may also use the sign bit for magnitude.
fn integer(number: i128, bits: u32, may_be_unsigned: bool, field: &mut [u8]) -> Parsed<()> {
    let half = 1_i128 << (bits - 1);
    if !(-half..if may_be_unsigned { 2 * half } else { half }).contains(&number) {
        return fault(0, format!("this value does not fit in {bits} bits"));
    }
    let bytes = number.to_be_bytes();
    field.copy_from_slice(&bytes[bytes.len() - field.len()..]);
    Ok(())
}

/// An extended number is two long ones, the second with a characteristic 14 less.
fn floating_point(constant: &Constant, cursor: &mut Cursor, field: &mut [u8]) -> Parsed<()> {
    let mut number = Decimal::parse(cursor)?;
    number.exponent += constant.exponent;
    let sign = u8::from(number.negative) << 7;
    let fraction_bytes = field.len() - field.len().div_ceil(8);
    let Some((characteristic, fraction)) = number.hexadecimal_float(8 * fraction_bytes as u32, constant.scale) else {
        return fault(0, "this value is outside the range of floating point, about 5.4E-79 to 7.2E75");
    };
    let mut fraction_left = fraction.to_be_bytes().into_iter().skip(16 - fraction_bytes);
    for (index, byte) in field.iter_mut().enumerate() {
        *byte = match index {
            0 => sign | characteristic,
            8 if fraction == 0 => sign,
            8 => sign | characteristic.wrapping_sub(14) & 0x7F,
            _ => fraction_left.next().unwrap_or(0),
        };
    }
    Ok(())
}

fn sign_code(number: &Decimal) -> u8 {
    if number.negative { MINUS } else { PLUS }
}

fn packed(number: &Decimal, field: &mut [u8]) {
    let mut halves = std::iter::once(sign_code(number)).chain(number.digits.iter().copied());
    for byte in field.iter_mut().rev() {
        *byte = halves.next().unwrap_or(0) | halves.next().unwrap_or(0) << 4;
    }
}

fn zoned(number: &Decimal, field: &mut [u8]) {
    for (place, byte) in field.iter_mut().rev().enumerate() {
        let zone = if place == 0 { sign_code(number) << 4 } else { ZONE };
        *byte = zone | number.digits.get(place).unwrap_or(&0);
    }
}

fn base_displacement(terms: &mut Terms, usings: &Usings, cursor: &mut Cursor) -> Parsed<u16> {
    let (address, _, qualifier) = terms.address(cursor)?;
    if !cursor.eat(b'(') {
        return usings.resolve(address, qualifier.as_deref(), Reach::Short, 0).map(halfword);
    }
    let base = terms.register(cursor)?;
    cursor.expect(b')')?;
    explicit(address, base, Reach::Short, 0).map(halfword)
}
