//! The listing: each source line beside what it became, and then the symbols.

use std::fmt::Write;
use std::str::Lines;

use retrace_core::{Address, MachineKind};

use super::symbols::Definition;

/// A listing being written. Lines that the assembler says nothing about are listed as they are passed.
pub(super) struct Listing<'s> {
    text: String,
    unlisted: Lines<'s>,
    /// The last line listed.
    line: u32,
    /// Columns to the left of the line number.
    width: usize,
}

impl<'s> Listing<'s> {
    /// The heading names the columns of object code, and its length is their width.
    pub fn new(source: &'s str, lines_before: u32, heading: &str) -> Self {
        let text = format!("{heading}  LINE  SOURCE STATEMENT\n");
        Self { text, unlisted: source.lines(), line: lines_before, width: heading.len() }
    }

    /// Lists a source line beside its object code. If the line is listed already, the code gets a row to itself.
    pub fn source(&mut self, line: u32, object: &str) {
        self.list_through(line.saturating_sub(1));
        if self.line >= line || !self.next_line(object) {
            self.row(object, "", "");
        }
    }

    /// Lists a statement that a source line generated.
    pub fn generated(&mut self, line: u32, object: &str, statement: &str) {
        self.list_through(line);
        self.row(object, "+", statement);
    }

    pub fn finish(mut self, kind: MachineKind, symbols: &[(String, Definition)]) -> String {
        self.list_through(u32::MAX);
        self.text.push_str("\nSYMBOL              VALUE   LINE\n");
        for (name, Definition { value, line, .. }) in symbols {
            let value = format_value(kind, value.number);
            let _ = writeln!(self.text, "{name:<12} {value:>12} {line:>6}");
        }
        self.text
    }

    fn list_through(&mut self, line: u32) {
        while self.line < line && self.next_line("") {}
    }

    fn next_line(&mut self, object: &str) -> bool {
        let Some(text) = self.unlisted.next() else { return false };
        self.line += 1;
        self.row(object, &format!("{} ", self.line), text);
        true
    }

    fn row(&mut self, object: &str, number: &str, statement: &str) {
        let row = format!("{object:<width$}{number:>7} {statement}", width = self.width);
        self.text.push_str(row.trim_end());
        self.text.push('\n');
    }
}

/// A symbol's value: as an address if it could be one, and else as a word.
pub(super) fn format_value(kind: MachineKind, value: i64) -> String {
    match Address::try_from(value) {
        Ok(address) if address < kind.address_space() => kind.format_address(address),
        _ => kind.format_word(kind.word(value)),
    }
}
