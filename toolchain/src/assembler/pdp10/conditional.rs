//! Conditional assembly and repetition.

use std::ops::Range;

use retrace_core::pdp10::word::signed;

use super::Assembler;
use super::names::{Operator, SIGNIFICANT};
use super::scan::{Scan, is_name_character, open_literals};
use crate::assembler::cursor::{Cursor, Fault, Parsed, fault};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Condition {
    /// Whether it holds for a negative value, for zero, and for a positive value.
    Sign([bool; 3]),
    /// IF1, or else IF2.
    FirstPass(bool),
    Defined(bool),
    /// .IF and .IFN.
    Attribute(bool),
    Blank(bool),
    Identical(bool),
}

/// A string that a conditional tests: in angle brackets, or between delimiters.
fn string<'t>(cursor: &mut Cursor<'t>) -> Parsed<&'t str> {
    cursor.eat_mark(b',');
    if cursor.next_mark() == Some(b'<') {
        cursor.bracketed().map(|inside| cursor.text(inside))
    } else {
        cursor.delimited()
    }
}

impl Assembler<'_, '_> {
    pub(super) fn conditional(&mut self, condition: Condition, cursor: &mut Cursor) -> Parsed<()> {
        let holds = match condition {
            Condition::Sign(signs) => {
                let outer = std::mem::replace(&mut self.in_condition, true);
                let value = self.expression(cursor);
                self.in_condition = outer;
                signs[(signed(value?).signum() + 1) as usize]
            }
            Condition::FirstPass(wanted) => self.passes.is_second() != wanted,
            Condition::Defined(wanted) => {
                let name = cursor.required_name()?;
                // The original looks no further than the first name.
                cursor.take_while(|byte| is_name_character(byte) || b"!&+-#".contains(&byte));
                self.is_defined(name) == wanted
            }
            Condition::Attribute(wanted) => self.has_attribute(cursor)? == wanted,
            Condition::Blank(wanted) => string(cursor)?.trim().is_empty() == wanted,
            Condition::Identical(wanted) => (string(cursor)? == string(cursor)?) == wanted,
        };
        // Without angle brackets, the condition governs the rest of its line.
        let mut ahead = *cursor;
        let body = if ahead.eat_mark(b',') && !ahead.at_statement_end() && ahead.peek() != Some(b'<') {
            *cursor = ahead;
            cursor.at()..cursor.at() + cursor.balanced(b";\n").len()
        } else {
            match cursor.body() {
                // The original never looks for the end of a conditional that holds.
                Err(Fault { at, .. }) if holds && cursor.since(at).starts_with('<') => {
                    *cursor = cursor.within(at + 1..cursor.at());
                    return Ok(());
                }
                body => body?,
            }
        };
        if holds && self.shares_literal(cursor, &body) {
            self.conditional_ends.push(cursor.within(body.end..body.end).rest().as_ptr().addr());
            *cursor = cursor.within(body.start..cursor.at() + cursor.rest().len());
        } else if holds {
            let tests_pass = u32::from(matches!(condition, Condition::FirstPass(_)));
            self.passes.open += tests_pass;
            self.assemble_part(cursor, body);
            self.passes.open -= tests_pass;
        }
        Ok(())
    }

    /// Whether a conditional opens a literal that it does not close, or the reverse. It must then be read as part of
    /// the text around it.
    fn shares_literal(&self, cursor: &Cursor, body: &Range<usize>) -> bool {
        cursor.at() == body.end + 1
            && self.open.last().is_none_or(|place| place.literal.is_some())
            && open_literals(cursor.text(body.clone())) != 0
    }

    /// Whether the `>` of such a conditional is next.
    pub(super) fn at_conditional_end(&self, cursor: &Cursor) -> bool {
        self.conditional_ends.contains(&cursor.rest().as_ptr().addr())
    }

    /// `expression,attribute`, of which only six characters count.
    fn has_attribute(&mut self, cursor: &mut Cursor) -> Parsed<bool> {
        cursor.next_mark();
        let mut operand = *cursor;
        let text = cursor.balanced(b",\n").trim();
        cursor.expect(b',')?;
        let (at, attribute) = (cursor.at(), cursor.required_name()?.to_ascii_uppercase());
        let name = Cursor::new(text).name().filter(|&name| name == text);
        let upper = text.to_ascii_uppercase();
        let is_own = self.symbol(text).is_some();
        let is_external = !is_own && self.carried.externals.contains(&upper);
        let is_internal = self.is_internal(text);
        let is_label = self.job.symbols.get(text).is_some_and(|it| !it.value.is_absolute());
        let operator = name.and_then(|name| self.operator_named(name));
        Ok(match &attribute[..attribute.len().min(SIGNIFICANT)] {
            kind @ ("ABSOLU" | "RELOCA" | "RRELOC") => {
                self.expression(&mut operand)?;
                if kind == "ABSOLU" { self.relocation == 0 } else { self.relocation != 0 && !is_external }
            }
            "ASSIGN" => self.names.assigned.contains_key(&upper),
            "EXPRES" => name.is_none(),
            "EXTERN" => is_external,
            "INTERN" | "ENTRY" => is_internal,
            "GLOBAL" => is_external || is_internal,
            "LOCAL" => is_own && !is_internal,
            "LABEL" => is_label,
            "MACRO" => matches!(operator, Some(Operator::Macro(_))),
            "NAME" => name.is_some(),
            "NUMERI" => text.starts_with(|first: char| first.is_ascii_digit()),
            "OPCODE" => matches!(operator, Some(Operator::Instruction(_))),
            "OPDEF" => matches!(self.names.operators.get(&upper), Some(Operator::Instruction(_))),
            "SYMBOL" => is_own || is_external || self.predefined(text).is_some(),
            _ => return fault(at, format!("{attribute} is not an attribute that .IF can test")),
        })
    }

    fn assemble_part(&mut self, cursor: &Cursor, part: Range<usize>) {
        self.nested(|assembler| assembler.statements(&mut cursor.within(part)));
    }

    pub(super) fn repeat(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let (count, line) = (signed(self.expression(cursor)?), self.line);
        let body = cursor.body()?;
        for _ in 0..count {
            if !self.job.expand(line, body.len()) {
                break;
            }
            self.assemble_part(cursor, body.clone());
        }
        Ok(())
    }

    /// IRP and IRPC, as the expansion of their macro leaves them: each turn in brackets of its own.
    pub(super) fn iterate(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        if !cursor.at_statement_end() && cursor.peek() != Some(b'<') {
            return fault(cursor.at(), "IRP and IRPC take a parameter of the macro in which they stand");
        }
        let outer = std::mem::take(&mut self.stop_iterating);
        while cursor.peek() == Some(b'<') {
            let turn = cursor.bracketed()?;
            if !self.stop_iterating {
                self.assemble_part(cursor, turn);
            }
        }
        self.stop_iterating = outer;
        Ok(())
    }
}
