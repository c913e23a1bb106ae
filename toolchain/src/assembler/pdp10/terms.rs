//! The terms and operators of expressions.

use retrace_core::Word;
use retrace_core::codes::sixbit;
use retrace_core::pdp10::word::{WORD, from_float, signed, swap, truncate};

use super::Assembler;
use super::directive::Directive;
use super::names::Operator as Named;
use super::scan::{Scan, is_name_character};
use crate::assembler::cursor::{Cursor, Fault, Parsed, fault};
use crate::assembler::expression::{Grammar, Operator, Value, check_nesting, evaluate_within};

const LOGICAL: u8 = 3;
const SHIFT: u8 = 4;

/// A logical shift, to the left if the count is positive.
fn shifted(word: Word, count: i64) -> Word {
    let distance = count.unsigned_abs().min(36);
    if count < 0 { word >> distance } else { word << distance & WORD }
}

impl Grammar for Assembler<'_, '_> {
    const PARENTHESES: bool = false;

    fn term(&mut self, cursor: &mut Cursor, depth: u32) -> Parsed<Value> {
        let outer = std::mem::replace(&mut self.expression_depth, depth);
        self.relocation = 0;
        let word = self.primary(cursor);
        self.expression_depth = outer;
        word.map(|word| Value { number: signed(word), section: 0, relocation: self.relocation })
    }

    fn operator(&self, cursor: &mut Cursor) -> Option<Operator> {
        let mut ahead = *cursor;
        let sign = ahead.next_mark()?;
        let (precedence, apply): (u8, fn(Value, Value) -> Value) = match sign {
            b'&' => (LOGICAL, |left, right| Value::absolute(left.number & right.number)),
            b'!' => (LOGICAL, |left, right| Value::absolute(left.number | right.number)),
            b'^' if ahead.peek_at(1) == Some(b'!') => {
                (LOGICAL, |left, right| Value::absolute(left.number ^ right.number))
            }
            b'_' => (SHIFT, |left, right| Value::absolute(signed(shifted(truncate(left.number), right.number)))),
            _ => Operator::arithmetic(sign).map(|operator| (operator.precedence, operator.apply))?,
        };
        ahead.skip(if sign == b'^' { 2 } else { 1 });
        ahead.next_mark();
        *cursor = ahead;
        Some(Operator { precedence, apply })
    }
}

impl Assembler<'_, '_> {
    pub(super) fn expression(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        cursor.next_mark();
        let value = evaluate_within(self, cursor, self.expression_depth)?;
        self.relocation = value.relocation;
        Ok(truncate(value.number))
    }

    /// Reads something in another radix.
    pub(super) fn in_radix<T>(&mut self, radix: u32, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.radix, radix);
        let result = read(self);
        self.radix = outer;
        result
    }

    fn primary(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        if let Some(name) = cursor.name() {
            return self.named(name, cursor);
        }
        let at = cursor.at();
        let word = match cursor.peek() {
            Some(b'0'..=b'9' | b'.') => self.number(cursor)?,
            Some(b'[') => return self.literal(cursor),
            Some(b'^') => return self.qualified(cursor),
            Some(b'<') => {
                cursor.skip(1);
                self.value_of(|assembler| assembler.enclosed(cursor, at, b'>'))?
            }
            Some(b'"') => quoted(cursor, 7, |byte| byte.is_ascii().then_some(byte))?,
            Some(b'\'') => quoted(cursor, 6, sixbit::encode)?,
            Some(b'(') => {
                cursor.skip(1);
                return self.value_of(|assembler| assembler.enclosed(cursor, at, b')')).map(swap);
            }
            // An argument of a macro has been left out.
            None | Some(b'\n' | b';' | b',' | b']' | b'>' | b')') if self.expansion.is_some() => 0,
            _ => return cursor.expected("a number, a symbol or a bracket"),
        };
        if !cursor.eat(b'B') {
            return Ok(word);
        }
        // B names the bit in which the value ends.
        let bit = self.in_radix(10, |assembler| assembler.inner_term(cursor))?;
        Ok(shifted(word, 35 - signed(bit)))
    }

    /// The statements inside a bracket that was opened at `at`.
    pub(super) fn enclosed(&mut self, cursor: &mut Cursor, at: usize, close: u8) -> Parsed<()> {
        let line = self.line;
        let closed = self.statements_until(cursor, Some(close));
        self.line = line;
        if closed { Ok(()) } else { fault(at, format!("there is no `{}` to close this bracket", char::from(close))) }
    }

    /// A term that is part of another, with its sign.
    fn inner_term(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        let negative = cursor.eat_mark(b'-');
        let value = self.term(cursor, check_nesting(cursor, self.expression_depth)?)?.number;
        Ok(truncate(if negative { -value } else { value }))
    }

    /// A term behind `^D`, `^O`, `^B`, `^L` or `^-`.
    fn qualified(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        cursor.skip(1);
        for (letter, radix) in [(b'D', 10), (b'O', 8), (b'B', 2)] {
            if cursor.eat(letter) {
                return self.in_radix(radix, |assembler| assembler.inner_term(cursor));
            }
        }
        if cursor.eat(b'L') {
            self.inner_term(cursor).map(|word| (word.leading_zeros() - (Word::BITS - 36)).into())
        } else if cursor.eat(b'-') {
            self.inner_term(cursor).map(|word| word ^ WORD)
        } else {
            cursor.expected("D, O, B, L or `-` after `^`")
        }
    }

    fn named(&mut self, name: &str, cursor: &mut Cursor) -> Parsed<Word> {
        let at = cursor.at() - name.len();
        if name == "." {
            self.relocation = (!self.location.is_absolute).into();
            return Ok(self.here().into());
        }
        if cursor.eat(b'#') {
            if cursor.eat(b'#') { self.declare_external(name) } else { self.request_variable(name, 1) }
        }
        let symbol = self.symbol(name);
        self.relocation = self.is_address(name).into();
        if let Some((value, true)) = symbol {
            return Ok(value);
        }
        self.literals.prevent_sharing();
        // A universal file's macros test its flags before they change them.
        if let Some(value) = self.in_condition.then(|| self.predefined(name)).flatten() {
            return Ok(value);
        }
        if let Some(value) =
            symbol.map(|(value, _)| value).or_else(|| self.external(name)).or_else(|| self.predefined(name))
        {
            return Ok(value);
        }
        match self.operator_named(name) {
            Some(Named::Instruction(word)) => Ok(word),
            Some(Named::Directive(Directive::Zero)) => Ok(0),
            // A name that is declared is a symbol, even if a macro has it too.
            Some(Named::Macro(definition)) if !self.is_internal(name) => {
                self.value_of(|assembler| assembler.call(name, &definition, at, cursor, false))
            }
            Some(Named::Directive(directive)) if directive.has_value() => {
                self.value_of(|assembler| assembler.directive(directive, cursor).map(|_| ()))
            }
            _ if let Some(value) = self.abbreviated(name).or_else(|| self.later_operation(name)) => Ok(value),
            _ if let Some(value) = self.later_purged(name) => {
                self.used_purged = true;
                Ok(value)
            }
            _ => {
                self.report_undefined(name, at);
                Ok(0)
            }
        }
    }

    /// The first pass meets every later label here, so it only notes that another is needed.
    fn report_undefined(&mut self, name: &str, at: usize) {
        if self.literals.is_first_pass() {
            self.job.symbols.request_another_pass(self.line);
        } else if !self.passes.defers_undefined(name, self.line) {
            self.report(Fault { at, message: format!("{name} is not defined") });
        }
    }

    /// An integer in the current radix, or a decimal number with a point, which is floating.
    fn number(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        let at = cursor.at();
        let digits = cursor.take_while(|byte| byte.is_ascii_digit());
        if cursor.eat(b'.') {
            return floating(cursor, at);
        }
        // A single digit means the same in any radix.
        let radix = if digits.len() == 1 { 10 } else { self.radix };
        if digits.bytes().any(|digit| u32::from(digit - b'0') >= radix) {
            return fault(at, format!("{digits} is not a number in radix {radix}; write ^D{digits} for decimal"));
        }
        let zeros = match cursor.peek().map(|suffix| suffix.to_ascii_uppercase()) {
            _ if cursor.peek_at(1).is_some_and(is_name_character) => 0,
            Some(b'K') => 3,
            Some(b'M') => 6,
            Some(b'G') => 9,
            _ => 0,
        };
        cursor.skip(usize::from(zeros != 0));
        let number = Word::from_str_radix(digits, radix).ok();
        let number = number.and_then(|number| number.checked_mul(Word::from(self.radix).pow(zeros)));
        number.filter(|&number| number <= WORD).map_or_else(|| fault(at, "this number does not fit in 36 bits"), Ok)
    }
}

/// The rest of a floating-point number that began at `at`, after its point.
fn floating(cursor: &mut Cursor, at: usize) -> Parsed<Word> {
    cursor.take_while(|byte| byte.is_ascii_digit());
    if cursor.eat(b'E') {
        let _ = cursor.eat(b'+') || cursor.eat(b'-');
        cursor.number(10)?;
    }
    match cursor.since(at).parse().ok().and_then(from_float) {
        Some(word) => Ok(word),
        None => fault(at, "this number is outside the range of floating point, about 1.5E-39 to 1.7E38"),
    }
}

/// Characters in quotes, placed at the right of a word. A quote is written twice.
fn quoted(cursor: &mut Cursor, bits: u32, encode: fn(u8) -> Option<u8>) -> Parsed<Word> {
    let (at, quote) = (cursor.at(), cursor.advance());
    let (mut word, mut count) = (0, 0);
    loop {
        let place = cursor.at();
        let Some(character) = cursor.rest().chars().next().filter(|&next| next != '\n') else {
            return fault(at, "this quotation is not closed on its line");
        };
        cursor.advance();
        if Some(character) == quote && !cursor.eat(character as u8) {
            return Ok(word);
        }
        let code = u8::try_from(character).ok().and_then(encode);
        let Some(code) = code else { return fault(place, format!("{character:?} has no {bits}-bit code")) };
        count += 1;
        if count > 36 / bits {
            return fault(at, format!("a word holds only {} of these characters", 36 / bits));
        }
        word = word << bits | Word::from(code);
    }
}
