//! The arguments of a macro call.

use super::Assembler;
use super::scan::{CONTINUATION, Scan};
use crate::assembler::cursor::{Cursor, Parsed, fault};

/// What IRP or IRPC goes through. An item keeps its angle brackets, and only those hide a comma.
pub(super) fn items(list: &str, by_character: bool) -> Vec<&str> {
    if by_character {
        return list.split_inclusive(|_| true).collect();
    }
    let mut depth = 0;
    let parts = |character: char| {
        depth += i32::from(character == '<') - i32::from(character == '>');
        character == ',' && depth == 0
    };
    if list.is_empty() { Vec::new() } else { list.split(parts).map(str::trim).collect() }
}

/// An argument without the blanks around it, and without the angle brackets that enclose all of it.
fn without_brackets(argument: &str) -> &str {
    let argument = argument.trim();
    let mut cursor = Cursor::new(argument);
    match cursor.bracketed() {
        Ok(inside) if cursor.is_done() => &argument[inside],
        _ => argument,
    }
}

/// An argument of a list in parentheses, where a square bracket need not have its partner.
fn in_parentheses<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    let mut plain = *cursor;
    let text = plain.take_while(|byte| !b",()<\"".contains(&byte));
    let line = plain.rest().split(['\n', ';']).next().unwrap_or_default();
    let (opened, closed) = (text.matches('[').count(), text.matches(']').count());
    let is_alone = closed > opened || opened > closed && line.contains(')') && !line.contains(']');
    if is_alone && matches!(plain.peek(), Some(b',' | b')')) {
        *cursor = plain;
        return text;
    }
    cursor.balanced(b",")
}

impl Assembler<'_, '_> {
    /// Arguments in parentheses, or else up to the end of the statement. `\` gives the digits of a value, and `\"`
    /// and `\'` its characters.
    pub(super) fn arguments(&mut self, cursor: &mut Cursor) -> Parsed<Vec<String>> {
        let parenthesized = cursor.eat_mark(b'(');
        let (at, mut arguments) = (cursor.at(), Vec::new());
        loop {
            arguments.push(if cursor.eat_mark(b'\\') {
                let bits = [(b'"', 7), (b'\'', 6)].into_iter().find(|&(mark, _)| cursor.eat(mark));
                let value = self.expression(cursor)?;
                bits.map_or_else(|| digits(value, self.radix.into()), |(_, bits)| characters(value, bits))
            } else {
                let text = if parenthesized { in_parentheses(cursor) } else { self.bare_argument(cursor) };
                without_brackets(&text.replace(CONTINUATION, "")).to_owned()
            });
            if !cursor.eat_mark(b',') {
                break;
            }
        }
        if parenthesized && !cursor.eat_mark(b')') {
            return fault(at - 1, "there is no `)` to close these arguments");
        }
        Ok(arguments)
    }

    /// An argument of a list with no parentheses. A `>` that has nothing to close is a character like any other.
    fn bare_argument<'t>(&self, cursor: &mut Cursor<'t>) -> &'t str {
        let start = cursor.at();
        cursor.balanced(b",;\n");
        if cursor.peek() == Some(b'>') && self.open.is_empty() && !self.at_conditional_end(cursor) {
            cursor.take_while(|byte| !b",;\n".contains(&byte));
        }
        cursor.since(start)
    }
}

/// The ASCII or SIXBIT characters at the right of a word.
fn characters(value: u64, bits: u32) -> String {
    let codes = (0..36 / bits).rev().map(|place| (value >> (place * bits) & ((1 << bits) - 1)) as u8);
    let text = codes.skip_while(|&code| code == 0).map(|code| char::from(if bits == 6 { code + b' ' } else { code }));
    text.collect::<String>().trim_end_matches([' ', '\0']).to_owned()
}

fn digits(value: u64, radix: u64) -> String {
    let leading = if value < radix { String::new() } else { digits(value / radix, radix) };
    format!("{leading}{}", value % radix)
}
