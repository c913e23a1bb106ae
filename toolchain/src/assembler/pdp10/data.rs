//! The statements that make data.

use retrace_core::Word;
use retrace_core::codes::{ascii, sixbit};
use retrace_core::pdp10::word::{join, right, signed};

use super::Assembler;
use super::instruction::{accumulator_field, add_halves};
use super::scan::{Scan, is_name_character};
use super::statement::Content;
use crate::assembler::cursor::{Cursor, Fault, Parsed, fault};
use crate::debug::Format;

/// The characters of RADIX50, from code 1 on.
const RADIX_50: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ.$%";

/// How text is packed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Text {
    Ascii,
    /// With at least one null at the end.
    Asciz,
    Sixbit,
}

impl Assembler<'_, '_> {
    /// A statement with no operator. Like an instruction, it may have an accumulator field, and its first
    /// value may serve as the operation.
    pub(super) fn data_words(&mut self, cursor: &mut Cursor) -> Parsed<Content> {
        let at = cursor.at();
        let mut word = self.plain_word(cursor)?;
        let written = cursor.since(at);
        let has_operands = cursor.next_mark().is_some_and(|next| is_name_character(next) || b"[@".contains(&next));
        if has_operands && !written.starts_with(|first: char| first.is_ascii_digit() && word >> 27 == 0) {
            let word = self.instruction(word, cursor)?;
            self.put(word, true);
            return Ok(Content::Unknown);
        }
        if cursor.eat_mark(b',') {
            word = add_halves(accumulator_field(word, written, at)?, self.field(cursor)?.address());
        }
        self.put(word, false);
        Ok(Content::Data(format_of(written)))
    }

    /// EXP, DEC and OCT.
    pub(super) fn expressions(&mut self, cursor: &mut Cursor) -> Parsed<Content> {
        let at = cursor.at();
        loop {
            let word = self.plain_word(cursor)?;
            self.put(word, false);
            if !cursor.eat_mark(b',') {
                return Ok(Content::Data(format_of(cursor.since(at))));
            }
        }
    }

    /// XWD, or with `for_block_transfer` IOWD, whose halves are the negated count and the address before the block.
    pub(super) fn halves(&mut self, cursor: &mut Cursor, for_block_transfer: bool) -> Parsed<Word> {
        let first = right(self.field(cursor)?.address());
        if !cursor.at_statement_end() {
            cursor.expect(b',')?;
            cursor.eat(b',');
        }
        let second = right(self.field(cursor)?.address());
        Ok(if for_block_transfer { join(first.wrapping_neg(), second.wrapping_sub(1)) } else { join(first, second) })
    }

    /// A decimal number of bits, or the number of a bit.
    fn bits(&mut self, cursor: &mut Cursor, allowed: std::ops::RangeInclusive<i64>) -> Parsed<i64> {
        cursor.next_mark();
        let at = cursor.at();
        let bits = signed(self.in_radix(10, |assembler| assembler.expression(cursor))?);
        if !allowed.contains(&bits) {
            self.report(Fault { at, message: format!("{bits} is not from {} to {}", allowed.start(), allowed.end()) });
        }
        Ok(bits.clamp(*allowed.start(), *allowed.end()))
    }

    /// `POINT size,address,last bit`. Without the bit, it points just before the word's first byte.
    pub(super) fn byte_pointer(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        let size = self.bits(cursor, -1..=63)? & 63;
        let address = if cursor.eat_mark(b',') { self.field(cursor)?.address() } else { 0 };
        let last_bit =
            if cursor.eat_mark(b',') && !cursor.at_statement_end() { self.bits(cursor, -1..=35)? } else { -1 };
        Ok(add_halves(((35 - last_bit) << 30 | size << 24) as Word, address))
    }

    /// `BYTE (size)value,value(size)value`. A byte that does not fit begins a new word.
    pub(super) fn bytes(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let (mut word, mut free, mut size) = (0, 36, 0);
        if cursor.next_mark() != Some(b'(') {
            return cursor.expected("a byte size in parentheses");
        }
        loop {
            if cursor.eat_mark(b'(') {
                size = self.bits(cursor, 1..=36)?;
                cursor.next_mark();
                cursor.expect(b')')?;
            }
            let absent = cursor.at_statement_end() || matches!(cursor.peek(), Some(b',' | b'('));
            let value = if absent { 0 } else { self.expression(cursor)? };
            if size > free {
                self.put(word, false);
                (word, free) = (0, 36);
            }
            free -= size;
            word |= (value & ((1 << size) - 1)) << free;
            if !cursor.eat_mark(b',') && cursor.peek() != Some(b'(') {
                self.put(word, false);
                return Ok(());
            }
        }
    }

    /// ASCII, ASCIZ and SIXBIT. The end of a line inside the text is a carriage return and a line feed.
    pub(super) fn text(&mut self, cursor: &mut Cursor, packing: Text) -> Parsed<Content> {
        let text = cursor.delimited()?;
        let has_code = |character: char| {
            character.is_ascii() && (packing != Text::Sixbit || sixbit::encode(character as u8).is_some())
        };
        if let Some((offset, character)) = text.char_indices().find(|&(_, character)| !has_code(character)) {
            let code = if packing == Text::Sixbit { "SIXBIT" } else { "ASCII" };
            let start = cursor.since(0).rfind(text).unwrap_or(0);
            return fault(start + offset, format!("{character:?} is not a character of {code}"));
        }
        let mut characters = text.replace('\n', "\r\n").into_bytes();
        if packing == Text::Asciz || characters.is_empty() {
            characters.push(0);
        }
        for word in if packing == Text::Sixbit { sixbit::pack(&characters) } else { ascii::pack(&characters) } {
            self.put(word, false);
        }
        Ok(Content::Data(Format::Text))
    }

    /// `RADIX50 code,name`.
    pub(super) fn radix_50(&mut self, cursor: &mut Cursor) -> Parsed<Word> {
        let code = self.expression(cursor)?;
        cursor.next_mark();
        cursor.expect(b',')?;
        let digit =
            |byte: u8| RADIX_50.iter().position(|known| known.eq_ignore_ascii_case(&byte)).map_or(0, |at| at + 1);
        cursor.next_mark();
        let name =
            cursor.take_while(is_name_character).bytes().take(6).fold(0, |sum, byte| sum * 0o50 + digit(byte) as Word);
        Ok((code & 0o74) << 30 | name)
    }
}

/// Data is shown as floating point if it was written so.
fn format_of(text: &str) -> Format {
    let is_number = text.trim_start_matches([' ', '\t', '-', '+']).trim_start_matches(|c: char| c.is_ascii_digit());
    if is_number.starts_with('.') && text.trim_start().starts_with(|c: char| c != '.') {
        Format::Float
    } else {
        Format::Integer
    }
}
