//! Macros: DEFINE, and the substitution of arguments.

use std::rc::Rc;

use super::arguments::items;
use super::names::{Operator, SIGNIFICANT};
use super::scan::{Scan, is_name_character};
use super::{Assembler, Expansion};
use crate::assembler::cursor::{Cursor, Parsed};
use crate::assembler::limits;

pub(super) struct Macro {
    /// Each name, with the text that stands for a missing argument.
    parameters: Vec<(String, String)>,
    body: String,
    /// It came from a built-in universal file, so a symbol of the program's own hides it.
    pub is_built_in: bool,
}

impl Macro {
    fn parameter(&self, name: &str) -> Option<usize> {
        let spelt = |length: usize| {
            let is_same =
                |own: &str| own[..own.len().min(length)].eq_ignore_ascii_case(&name[..name.len().min(length)]);
            self.parameters.iter().position(|(parameter, _)| is_same(parameter))
        };
        spelt(usize::MAX).or_else(|| (name.len() >= SIGNIFICANT).then(|| spelt(SIGNIFICANT))?)
    }

    /// Appends a text with arguments in place of parameters. An apostrophe that touches a parameter only joins.
    /// It gives up once the result is longer than any that may be assembled.
    fn substitute(&self, text: &str, arguments: &mut [String], depth: usize, out: &mut String) {
        let mut cursor = Cursor::new(text);
        while !cursor.is_done() && out.len() <= limits::EXPANSION {
            let between = cursor.take_while(|byte| !is_name_character(byte));
            let word = cursor.take_while(is_name_character);
            // The letter in `^D` is no parameter.
            if let Some(number) = self.parameter(word).filter(|_| word.len() > 1 || !between.ends_with('^')) {
                out.push_str(between.strip_suffix('\'').unwrap_or(between));
                out.push_str(&arguments[number]);
                cursor.eat(b'\'');
                continue;
            }
            out.extend([between, word]);
            let by_character = word.eq_ignore_ascii_case("IRPC");
            if (by_character || word.eq_ignore_ascii_case("IRP")) && depth < limits::MACRO_DEPTH {
                let mut ahead = cursor;
                let close = [(b'(', b')'), (b'<', b'>')].into_iter().find(|pair| ahead.eat_mark(pair.0));
                let Some(number) = ahead.name().and_then(|name| self.parameter(name)) else { continue };
                if close.is_some_and(|pair| !ahead.eat_mark(pair.1)) {
                    continue;
                }
                let Ok(body) = ahead.body() else { continue };
                let list = std::mem::take(&mut arguments[number]);
                for item in items(&list, by_character) {
                    item.clone_into(&mut arguments[number]);
                    out.push('<');
                    self.substitute(&text[body.clone()], arguments, depth + 1, out);
                    out.push('>');
                }
                (arguments[number], cursor) = (list, ahead);
            }
        }
    }
}

/// A macro's body without the comments that start with two semicolons, but for the angle brackets that they leave open
/// or close.
fn without_remarks(body: &str) -> String {
    let mut kept = String::with_capacity(body.len());
    for line in body.split_inclusive('\n') {
        let Some((code, remark)) = line.split_once(";;") else {
            kept.push_str(line);
            continue;
        };
        let count = |bracket: char| remark.matches(bracket).count();
        kept.extend([code, &">".repeat(count('>').saturating_sub(count('<')))]);
        if count('<') > count('>') {
            kept.extend([";", &"<".repeat(count('<') - count('>'))]);
        }
        kept.extend(line.ends_with('\n').then_some('\n'));
    }
    kept
}

/// The delimiter of a text or a comment that an expansion opens and leaves to its caller to close.
fn open_text(expansion: &str) -> Option<char> {
    let mut cursor = Cursor::new(expansion.trim_start());
    let name = cursor.name()?;
    ["ASCII", "ASCIZ", "COMMENT"].iter().find(|it| it.eq_ignore_ascii_case(name))?;
    cursor.next_mark();
    let delimiter = cursor.advance()?;
    (!cursor.rest().contains(delimiter)).then_some(delimiter)
}

impl Assembler<'_, '_> {
    /// `DEFINE NAME (A,B<default>,%C) <body>`.
    pub(super) fn define_macro(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let name = cursor.required_name()?;
        let mut parameters = Vec::new();
        cursor.eat_mark(b',');
        if cursor.eat_mark(b'(') {
            while !cursor.eat_mark(b')') {
                let parameter = cursor.required_name()?.to_owned();
                let default = if cursor.next_mark() == Some(b'<') { cursor.bracketed()? } else { 0..0 };
                parameters.push((parameter, cursor.text(default).to_owned()));
                cursor.eat_mark(b',');
            }
        }
        // The original passes over whatever stands between the parameters and the body.
        while cursor.eat_mark(b')') {}
        let body = cursor.body()?;
        let definition =
            Macro { parameters, body: without_remarks(cursor.text(body)), is_built_in: self.names.is_built_in };
        self.define(name, Operator::Macro(Rc::new(definition)));
        Ok(())
    }

    /// Expands a call. If it begins a statement, the rest of that statement goes on from the end of the expansion.
    pub(super) fn call(
        &mut self,
        name: &str,
        definition: &Macro,
        at: usize,
        cursor: &mut Cursor,
        begins_statement: bool,
    ) -> Parsed<()> {
        let mut arguments = if definition.parameters.is_empty() { Vec::new() } else { self.arguments(cursor)? };
        arguments.resize(definition.parameters.len(), String::new());
        for (argument, (parameter, default)) in arguments.iter_mut().zip(&definition.parameters) {
            if argument.is_empty() && default.is_empty() && parameter.starts_with('%') {
                self.created_symbols += 1;
                *argument = format!("..{:04}", self.created_symbols);
            } else if argument.is_empty() {
                argument.clone_from(default);
            }
        }
        let mut text = String::new();
        definition.substitute(&definition.body, &mut arguments, 0, &mut text);
        if let Some(delimiter) = open_text(&text) {
            let length = cursor.rest().find(delimiter).map_or(0, |at| at + delimiter.len_utf8());
            text.push_str(&cursor.rest()[..length]);
            cursor.skip(length);
        } else if begins_statement && !cursor.at_statement_end() && !cursor.rest().starts_with("()") {
            text.extend([" ", cursor.balanced(b";\n")]);
        } else if cursor.rest().starts_with("()") {
            cursor.skip(2);
        }
        self.expand(name, at, &text);
        Ok(())
    }

    fn expand(&mut self, name: &str, at: usize, text: &str) {
        if !self.job.expand(self.line, text.len()) {
            return;
        }
        let outermost = self.expansion.is_none();
        self.expansion.get_or_insert_with(|| Expansion { at, name: name.to_owned() });
        let outer = std::mem::take(&mut self.conditional_ends);
        self.nested(|assembler| assembler.statements(&mut Cursor::new(text)));
        self.conditional_ends = outer;
        if outermost {
            self.expansion = None;
        }
    }
}
