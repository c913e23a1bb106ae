//! The terms of an expression.

use std::cell::Cell;
use std::ops::RangeInclusive;

use super::literals::Reference;
use super::macros::{is_private, missing_closer};
use super::syntax::{begins_symbol, characters, continues_symbol, quoted, to_ebcdic};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::{Grammar, Value, evaluate};
use crate::assembler::symbols::{Definition, SymbolTable};

/// What follows its name in the message for a symbol that is not defined.
pub(super) const UNDEFINED: &str = " is not defined";

/// What the operands of one statement can refer to.
pub(super) struct Terms<'a> {
    symbols: &'a SymbolTable,
    /// The value of `*`.
    pub here: Value,
    /// The length attribute of `*`.
    pub here_length: u32,
    /// The statement's literals, in the order written.
    pub literals: &'a [Reference],
    /// The length attribute of the leftmost term of the expression being read.
    leftmost_length: Option<u32>,
    /// The label of a USING that qualified a symbol of that expression, in upper case.
    qualifier: Cell<Option<String>>,
}

impl<'a> Terms<'a> {
    pub fn new(symbols: &'a SymbolTable, here: Value) -> Self {
        Self { symbols, here, here_length: 1, literals: &[], leftmost_length: None, qualifier: Cell::new(None) }
    }

    pub fn expression(&mut self, cursor: &mut Cursor) -> Parsed<Value> {
        evaluate(self, cursor)
    }

    /// An expression and its length attribute.
    pub fn expression_with_length(&mut self, cursor: &mut Cursor) -> Parsed<(Value, u32)> {
        self.leftmost_length = None;
        let value = evaluate(self, cursor)?;
        Ok((value, self.leftmost_length.unwrap_or(1)))
    }

    /// An expression, its length attribute and its qualifier.
    pub fn address(&mut self, cursor: &mut Cursor) -> Parsed<(Value, u32, Option<String>)> {
        self.qualifier.set(None);
        let (value, length) = self.expression_with_length(cursor)?;
        Ok((value, length, self.qualifier.take()))
    }

    /// An expression that must be a plain number in a range; `what` names it in an error.
    pub fn absolute(&mut self, cursor: &mut Cursor, what: &str, range: RangeInclusive<i64>) -> Parsed<i64> {
        let start = cursor.at();
        within(evaluate(self, cursor)?, start, what, range)
    }

    pub fn register(&mut self, cursor: &mut Cursor) -> Parsed<u8> {
        Ok(self.absolute(cursor, "a register", 0..=15)? as u8)
    }

    fn symbol(&self, cursor: &mut Cursor) -> Parsed<&'a Definition> {
        let start = cursor.at();
        let name = cursor.take_while(continues_symbol);
        if name.is_empty() {
            return cursor.expected("a symbol");
        }
        let qualified = || {
            let (label, name) = name.split_once('.').filter(|(label, _)| !is_private(label))?;
            self.symbols.get(name).inspect(|_| self.qualifier.set(Some(label.to_ascii_uppercase())))
        };
        self.symbols.get(name).or_else(qualified).map_or_else(|| fault(start, undefined(name)), Ok)
    }

    fn literal(&self, cursor: &mut Cursor) -> Parsed<(Value, u32)> {
        let Some(reference) = self.literals.iter().find(|reference| reference.start == cursor.at()) else {
            return fault(cursor.at(), "a literal can only be an operand of a machine instruction");
        };
        cursor.skip(reference.end - reference.start);
        Ok((reference.address, reference.length))
    }

    fn term_with_length(&self, cursor: &mut Cursor) -> Parsed<(Value, u32)> {
        match cursor.peek() {
            Some(b'*') => {
                cursor.skip(1);
                Ok((self.here, self.here_length))
            }
            Some(b'=') => self.literal(cursor),
            Some(b'L' | b'l') if cursor.peek_at(1) == Some(b'\'') => {
                cursor.skip(2);
                let qualifier = self.qualifier.take();
                let length = match cursor.peek() {
                    Some(b'*' | b'=') => self.term_with_length(cursor)?.1,
                    _ => self.symbol(cursor)?.length,
                };
                self.qualifier.set(qualifier);
                Ok((Value::absolute(length.into()), 1))
            }
            Some(first) if first.is_ascii_digit() || cursor.peek_at(1) == Some(b'\'') => {
                Ok((Value::absolute(self_defining(cursor)?), 1))
            }
            Some(first) if begins_symbol(first) => self.symbol(cursor).map(|symbol| (symbol.value, symbol.length)),
            _ => cursor.expected("a symbol or a number"),
        }
    }
}

impl Grammar for Terms<'_> {
    fn term(&mut self, cursor: &mut Cursor, _depth: u32) -> Parsed<Value> {
        let (value, length) = self.term_with_length(cursor)?;
        self.leftmost_length.get_or_insert(length);
        Ok(value)
    }
}

fn undefined(name: &str) -> String {
    if let Some(closer) = missing_closer(name) {
        return format!("the {closer} for this is missing");
    }
    let register = name.strip_prefix(['R', 'r']).and_then(|number| number.parse::<u8>().ok());
    let advice = if register.is_some_and(|number| number < 16) { "; YREGS defines R0 to R15" } else { "" };
    format!("{name}{UNDEFINED}{advice}")
}

/// Checks that a value, written at `at`, is a plain number in a range.
pub(super) fn within(value: Value, at: usize, what: &str, range: RangeInclusive<i64>) -> Parsed<i64> {
    if !value.is_absolute() {
        return fault(at, format!("{what} must be a number, but this is an address"));
    }
    if !range.contains(&value.number) {
        return fault(at, format!("{what} must be from {} to {}, not {}", range.start(), range.end(), value.number));
    }
    Ok(value.number)
}

/// A decimal number, or `X'…'`, `B'…'` or `C'…'` read as a signed fullword.
pub(super) fn self_defining(cursor: &mut Cursor) -> Parsed<i64> {
    let start = cursor.at();
    let radix = match cursor.peek().map(|letter| letter.to_ascii_uppercase()) {
        Some(b'0'..=b'9') => return cursor.number(10),
        Some(b'X') => Some(16),
        Some(b'B') => Some(2),
        Some(b'C') => None,
        _ => return fault(start, "only X, B and C make a term of a string; a literal begins with `=`"),
    };
    cursor.skip(1);
    let bits = if let Some(radix) = radix {
        cursor.expect(b'\'')?;
        let bits = cursor.number(radix)?;
        cursor.expect(b'\'')?;
        bits
    } else {
        let mut codes = characters(quoted(cursor)?).take(5).map(|character| to_ebcdic(character, start));
        codes.try_fold(0, |bits, code| Ok(bits << 8 | i64::from(code?)))?
    };
    u32::try_from(bits)
        .map(|bits| (bits as i32).into())
        .or_else(|_| fault(start, "this term is longer than a fullword"))
}
