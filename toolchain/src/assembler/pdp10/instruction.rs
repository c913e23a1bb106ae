//! The fields of a word: `OPERATOR ACCUMULATOR,@ADDRESS(INDEX)` and `LEFT,,RIGHT`.

use retrace_core::Word;
use retrace_core::pdp10::word::{INDIRECT, join, left, right, swap};

use super::Assembler;
use super::scan::Scan;
use crate::assembler::cursor::{Cursor, Parsed, fault};

/// The bits of a left half that hold the indirect bit and the index.
const MODIFIERS: u32 = 0o37;

/// Adds each half by itself, so that a negative address does not borrow from the index.
pub(super) fn add_halves(first: Word, second: Word) -> Word {
    join(left(first) + left(second), right(first) + right(second))
}

/// Accumulators count round from 17 to 0, as in `AC+2`; but a number that is too large is a mistake.
pub(super) fn accumulator_field(value: Word, written: &str, at: usize) -> Parsed<Word> {
    if value > 0o17 && written.trim().bytes().all(|byte| byte.is_ascii_digit()) {
        return fault(at, format!("{value:o} is not an accumulator: those are 0 to 17, in octal"));
    }
    Ok((value & 0o17) << 23)
}

/// An address as it was written.
#[derive(Clone, Copy)]
pub(super) struct Field {
    /// The expression, at its full width.
    value: Word,
    /// The indirect bit and the swapped index, if either was written.
    modifiers: Option<Word>,
}

impl Field {
    /// As part of an instruction. A symbol may carry an index and an indirect bit in its left half.
    pub fn address(self) -> Word {
        let carried = if left(self.value) <= MODIFIERS { left(self.value) } else { 0 };
        add_halves(join(carried, right(self.value)), self.modifiers.unwrap_or(0))
    }

    /// As a word by itself.
    fn word(self) -> Word {
        if self.modifiers.is_some() { self.address() } else { self.value }
    }
}

impl Assembler<'_, '_> {
    pub(super) fn instruction(&mut self, operation: Word, cursor: &mut Cursor) -> Parsed<Word> {
        cursor.next_mark();
        let at = cursor.at();
        let first = self.field(cursor)?;
        let written = cursor.since(at);
        if !cursor.eat_mark(b',') {
            return Ok(add_halves(operation, first.address()));
        }
        if cursor.eat(b',') {
            return Ok(add_halves(operation, join(right(first.word()), right(self.field(cursor)?.word()))));
        }
        let register = match first.word() {
            device if operation >> 33 == 7 && device & !0o774 == 0 => device << 24,
            device if operation >> 33 == 7 => {
                return fault(at, format!("{device:o} is not a device code: those are multiples of 4 up to 774"));
            }
            accumulator => accumulator_field(accumulator, written, at)?,
        };
        Ok(add_halves(operation | register, self.field(cursor)?.address()))
    }

    /// A word that has no operator.
    pub(super) fn plain_word(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        let first = self.field(cursor)?.word();
        if cursor.next_mark() == Some(b',') && cursor.peek_at(1) == Some(b',') {
            cursor.skip(2);
            return Ok(join(right(first), right(self.field(cursor)?.word())));
        }
        Ok(first)
    }

    /// `@ADDRESS(INDEX)`, any part of which may be missing.
    pub(super) fn field(&mut self, cursor: &mut Cursor) -> Parsed<Field> {
        let mut modifiers = cursor.eat_mark(b'@').then_some(INDIRECT);
        let absent = cursor.at_statement_end() || matches!(cursor.peek(), Some(b',' | b'('));
        let value = if absent { 0 } else { self.expression(cursor)? };
        if cursor.eat_mark(b'(') {
            let index = match cursor.peek_at(1) {
                // Most indexes are one character, and need none of a statement's machinery.
                Some(b')') if cursor.peek() != Some(b'@') => self.expression(cursor)?,
                _ => self.value_of(|assembler| assembler.one_statement(cursor))?,
            };
            cursor.next_mark();
            cursor.expect(b')')?;
            modifiers = Some(add_halves(modifiers.unwrap_or(0), swap(index)));
        }
        Ok(Field { value, modifiers })
    }
}
