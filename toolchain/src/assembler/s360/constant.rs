//! An operand of DC or DS, or a literal: its duplication, type, modifiers and nominal values.

use std::ops::RangeInclusive;

use super::syntax::{characters, items, parenthesized, quoted};
use super::terms::{Terms, within};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::Value;
use crate::debug::{Format, SymbolKind};

/// The size of the address space, and so the bound on any count or length.
const STORAGE: i64 = 1 << 24;

/// What a type letter implies.
pub(super) struct Type {
    pub letter: u8,
    /// The implied length, which is also the alignment; `None` if the value decides.
    length: Option<u32>,
    longest: i64,
    format: Format,
}

const fn define(letter: u8, length: Option<u32>, longest: i64, format: Format) -> Type {
    Type { letter, length, longest, format }
}

const TYPES: &[Type] = &[
    define(b'F', Some(4), 8, Format::Integer),
    define(b'A', Some(4), 8, Format::Bits),
    define(b'C', None, STORAGE, Format::Text),
    define(b'X', None, STORAGE, Format::Bits),
    define(b'H', Some(2), 8, Format::Integer),
    define(b'B', None, 256, Format::Bits),
    define(b'P', None, 16, Format::Packed),
    define(b'Z', None, 16, Format::Zoned),
    define(b'E', Some(4), 8, Format::Float),
    define(b'D', Some(8), 8, Format::Float),
    define(b'L', Some(16), 16, Format::Bits),
    define(b'Y', Some(2), 2, Format::Bits),
    define(b'S', Some(2), 2, Format::Bits),
    define(b'V', Some(4), 4, Format::Bits),
];

/// What later assemblers write as `FD` and `AD`.
const DOUBLEWORD_TYPES: &[Type] = &[define(b'F', Some(8), 8, Format::Integer), define(b'A', Some(8), 8, Format::Bits)];

impl Type {
    /// Whether its values are expressions in parentheses.
    pub fn is_address(&self) -> bool {
        matches!(self.letter, b'A' | b'Y' | b'S' | b'V')
    }
}

pub(super) struct Constant<'t> {
    pub duplication: u32,
    pub kind: &'static Type,
    /// The explicit length, in bits.
    bits: Option<u32>,
    /// Whether that was written in bits, so that the constant need not start at a byte.
    is_bit_field: bool,
    /// Whether characters are in ASCII, as type `CA` has them.
    pub is_ascii: bool,
    pub scale: i64,
    pub exponent: i64,
    /// What is between the quotes or parentheses, and where it starts.
    pub nominal: Option<(usize, &'t str)>,
}

impl<'t> Constant<'t> {
    pub fn parse(terms: &mut Terms, cursor: &mut Cursor<'t>) -> Parsed<Self> {
        let has_factor = cursor.peek().is_some_and(|first| first.is_ascii_digit() || first == b'(');
        let duplication = if has_factor { modifier(terms, cursor, "a duplication factor", 0..=STORAGE)? } else { 1 };
        let Some(kind) = TYPES.iter().find(|kind| cursor.eat(kind.letter)) else {
            return cursor.expected("a type of constant (C X B F H E D L P Z A Y S or V)");
        };
        let kind = DOUBLEWORD_TYPES.iter().find(|long| long.letter == kind.letter && cursor.eat(b'D')).unwrap_or(kind);
        let is_ascii = kind.letter == b'C' && !cursor.eat(b'E') && cursor.eat(b'A');
        if matches!(kind.letter, b'E' | b'D' | b'L') && !cursor.eat(b'H') && (cursor.eat(b'B') || cursor.eat(b'D')) {
            return fault(cursor.at() - 2, "this machine lacks binary and decimal floating point");
        }
        let has_length = cursor.eat(b'L');
        let is_bit_field = has_length && cursor.eat(b'.');
        let bits = match (has_length, is_bit_field) {
            (false, _) => None,
            (true, false) => Some(8 * modifier(terms, cursor, "this type's length", 1..=kind.longest)? as u32),
            (true, true) => Some(modifier(terms, cursor, "this type's length in bits", 1..=8 * kind.longest)? as u32),
        };
        let scales = if matches!(kind.letter, b'E' | b'D' | b'L') { 0..=28 } else { -187..=346 };
        let scale = if cursor.eat(b'S') { modifier(terms, cursor, "a scale", scales)? } else { 0 };
        let exponent = if cursor.eat(b'E') { modifier(terms, cursor, "an exponent", -85..=75)? } else { 0 };
        let start = cursor.at() + 1;
        let nominal = match cursor.peek() {
            None | Some(b',') => None,
            _ if kind.is_address() => Some((start, parenthesized(cursor)?)),
            _ => Some((start, quoted(cursor)?)),
        };
        let constant =
            Self { duplication: duplication as u32, kind, bits, is_bit_field, is_ascii, scale, exponent, nominal };
        for (at, value) in constant.values() {
            let length = Value::absolute((constant.value_bits(value) / 8).into());
            if bits.is_none() {
                within(length, at, "this constant's length", 1..=kind.longest)?;
            }
        }
        Ok(constant)
    }

    /// Each nominal value, with the place where it starts.
    pub fn values(&self) -> impl Iterator<Item = (usize, &'t str)> + use<'t> {
        let text = self.nominal.filter(|_| self.kind.letter == b'C');
        let list = self.nominal.filter(|_| text.is_none()).into_iter();
        text.into_iter().chain(list.flat_map(|(start, list)| items(list).map(move |(at, value)| (start + at, value))))
    }

    /// The length of one of the values.
    pub fn value_bits(&self, value: &str) -> u32 {
        let digits = || value.bytes().filter(u8::is_ascii_alphanumeric).count();
        let implied = || match self.kind.letter {
            b'C' => characters(value).count(),
            b'X' => digits().div_ceil(2),
            b'B' => digits().div_ceil(8),
            b'P' => digits() / 2 + 1,
            _ => digits(),
        };
        let bytes = || self.kind.length.unwrap_or_else(|| implied().min(STORAGE as usize + 1) as u32);
        self.bits.unwrap_or_else(|| 8 * bytes())
    }

    /// The length of the first value, or of the room reserved for one.
    fn first_bits(&self) -> u32 {
        self.value_bits(self.values().next().map_or("0", |(_, value)| value))
    }

    /// The length attribute.
    pub fn length(&self) -> u32 {
        self.first_bits().div_ceil(8)
    }

    /// The length of the whole operand.
    pub fn total_bits(&self) -> i64 {
        let once = match self.nominal {
            Some(_) => self.values().map(|(_, value)| i64::from(self.value_bits(value))).sum(),
            None => i64::from(self.first_bits()),
        };
        once.saturating_mul(self.duplication.into()).min(8 * (STORAGE + 1))
    }

    /// Where the operand starts if the one before it ends at `bit`. An explicit length turns alignment off.
    pub fn aligned(&self, bit: i64) -> i64 {
        let boundary = match (self.bits, self.kind.length) {
            _ if self.is_bit_field => 1,
            (None, Some(length)) => 8 * length.min(8),
            _ => 8,
        };
        (bit as u64).next_multiple_of(boundary.into()) as i64
    }

    /// The type attribute, which for some types tells whether a length was given.
    pub fn type_code(&self) -> u8 {
        match (self.kind.letter, self.bits) {
            (b'F' | b'H', Some(_)) => b'G',
            (b'E' | b'D' | b'L', Some(_)) => b'K',
            (_, Some(_)) if self.kind.is_address() => b'R',
            (letter, _) => letter,
        }
    }

    /// How the debugger is to show the operand.
    pub fn symbol_kind(&self) -> SymbolKind {
        let length = self.length();
        let count = (self.total_bits() / 8 / i64::from(length)) as u32;
        match self.kind.format {
            Format::Text if length == 1 && count > 1 => {
                SymbolKind::Data { format: Format::Text, length: count, count: 1 }
            }
            format => SymbolKind::Data { format, length, count },
        }
    }

    /// Fails unless there is a value to assemble, or no room for one.
    pub fn require_nominal(&self, at: usize) -> Parsed<()> {
        if self.nominal.is_none() && self.duplication > 0 {
            return fault(at, "this constant has no value; DS reserves storage without one");
        }
        Ok(())
    }
}

/// A signed number or an expression in parentheses.
fn modifier(terms: &mut Terms, cursor: &mut Cursor, what: &str, range: RangeInclusive<i64>) -> Parsed<i64> {
    let start = cursor.at();
    let value = if cursor.eat(b'(') {
        let value = terms.expression(cursor)?;
        cursor.expect(b')')?;
        value
    } else {
        let is_negative = !cursor.eat(b'+') && cursor.eat(b'-');
        Value::absolute(if is_negative { -cursor.number(10)? } else { cursor.number(10)? })
    };
    within(value, start, what, range)
}
