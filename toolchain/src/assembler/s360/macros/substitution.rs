//! Putting the values of variable symbols into text.

use std::borrow::Cow;

use super::variables::{Globals, Scope, Value, Variable, continues_variable, is_variable_name};
use crate::assembler::cursor::{Cursor, Parsed, fault};
use crate::assembler::expression::check_nesting;
use crate::assembler::s360::syntax::{begins_symbol, items, parenthesized};
use crate::assembler::symbols::SymbolTable;

/// Bytes in a character value, or in a field after substitution.
const LONGEST_TEXT: usize = 16_384;

/// Works out the values in one statement.
pub(super) struct Evaluator<'e> {
    scope: &'e Scope,
    globals: &'e Globals,
    pub symbols: &'e SymbolTable,
    /// The line of open code.
    pub line: u32,
    /// How much text has been handled, which counts towards the bound on expansion.
    pub characters: usize,
    /// Whether AND, OR, XOR and NOT act on every bit, as they do in SETA.
    pub is_bitwise: bool,
    depth: u32,
}

/// A variable symbol with its subscripts.
pub(super) struct Reference {
    pub value: Value,
    /// The number attribute.
    pub count: i32,
}

impl<'e> Evaluator<'e> {
    pub fn new(scope: &'e Scope, globals: &'e Globals, symbols: &'e SymbolTable, line: u32) -> Self {
        Self { scope, globals, symbols, line, characters: 0, is_bitwise: false, depth: 0 }
    }

    /// Reads something that may hold another of its kind.
    pub fn nested<T>(&mut self, cursor: &mut Cursor, read: fn(&mut Self, &mut Cursor) -> Parsed<T>) -> Parsed<T> {
        self.depth = check_nesting(cursor, self.depth)?;
        let result = read(self, cursor);
        self.depth -= 1;
        result
    }

    /// Fails if a text that is being made has grown too long.
    pub fn check_length(length: usize, at: usize) -> Parsed<()> {
        if length > LONGEST_TEXT {
            return fault(at, format!("this text would be longer than {LONGEST_TEXT} characters"));
        }
        Ok(())
    }

    /// A field of a model statement.
    pub fn substitute<'t>(&mut self, field: &'t str) -> Parsed<Cow<'t, str>> {
        if !field.contains('&') {
            return Ok(field.into());
        }
        self.text_until(&mut Cursor::new(field), None).map(Cow::Owned)
    }

    /// Substitutes as far as a character that is outside every variable symbol. A doubled ampersand stays doubled.
    pub fn text_until(&mut self, cursor: &mut Cursor, end: Option<u8>) -> Parsed<String> {
        let mut text = String::new();
        loop {
            text += cursor.take_while(|byte| byte != b'&' && Some(byte) != end);
            Self::check_length(text.len(), cursor.at())?;
            match (cursor.peek(), cursor.peek_at(1)) {
                (Some(b'&'), Some(next)) if begins_symbol(next) || next == b'(' => {
                    text += &self.reference(cursor)?.value.into_text();
                    cursor.eat(b'.');
                }
                (Some(b'&'), next) => {
                    let ampersands = if next == Some(b'&') { "&&" } else { "&" };
                    cursor.skip(ampersands.len());
                    text += ampersands;
                }
                _ => return Ok(text),
            }
        }
    }

    /// `&NAME`, or the created symbol `&(text)`; the name is given in upper case.
    pub fn name(&mut self, cursor: &mut Cursor) -> Parsed<String> {
        let start = cursor.at();
        cursor.expect(b'&')?;
        let mut name = cursor.take_while(continues_variable).to_owned();
        if name.is_empty() && cursor.eat(b'(') {
            name = self.nested(cursor, |evaluator, cursor| evaluator.text_until(cursor, Some(b')')))?;
            cursor.expect(b')')?;
        }
        if !is_variable_name(&name) {
            return fault(start, format!("`&{name}` is not a variable symbol"));
        }
        Ok(name.to_ascii_uppercase())
    }

    /// The list in parentheses that comes next, if one does. None may be below `least`.
    pub fn subscripts(&mut self, cursor: &mut Cursor, mut least: i32) -> Parsed<Vec<i32>> {
        let mut all = Vec::new();
        while cursor.eat(if all.is_empty() { b'(' } else { b',' }) {
            let at = cursor.at();
            match self.number(cursor)? {
                low if low < least => return fault(at, format!("a subscript must be {least} or more, not {low}")),
                subscript => all.push(subscript),
            }
            least = 1;
        }
        if !all.is_empty() {
            cursor.expect(b')')?;
        }
        Ok(all)
    }

    pub fn reference(&mut self, cursor: &mut Cursor) -> Parsed<Reference> {
        let start = cursor.at();
        let name = self.name(cursor)?;
        let Some(variable) = self.scope.find(&name, self.globals, self.line) else {
            return fault(start, format!("&{name} is not a parameter or a SET symbol; write && for an ampersand"));
        };
        let is_counted = ["N'", "n'"].iter().any(|attribute| cursor.since(0)[..start].ends_with(attribute));
        let reference = match variable {
            Variable::System(text) => Reference { value: Value::Text(text), count: 1 },
            Variable::Parameter(operand) => {
                let subscripts = self.subscripts(cursor, 1)?;
                self.entry(operand, &subscripts)
            }
            Variable::Operands(all) => match self.subscripts(cursor, 0)?.split_first() {
                Some((&first, rest)) => self.entry(all.get(first as usize).map_or("", String::as_str), rest),
                None => {
                    Reference { value: Value::Text(format!("({})", all[1..].join(","))), count: all.len() as i32 - 1 }
                }
            },
            Variable::Set(symbol) if symbol.is_array => match self.subscripts(cursor, 1)?[..] {
                [subscript] => Reference { value: symbol.get(subscript), count: symbol.count() },
                [] if is_counted => Reference { value: symbol.get(0), count: symbol.count() },
                _ => return fault(start, format!("&{name} needs one subscript")),
            },
            Variable::Set(symbol) => Reference { value: symbol.get(0), count: 0 },
        };
        self.characters += 1 + if let Value::Text(text) = &reference.value { text.len() } else { 0 };
        Ok(reference)
    }

    /// An entry of a sublist. An operand that is no sublist is its own first entry.
    fn entry(&mut self, mut operand: &str, subscripts: &[i32]) -> Reference {
        for &subscript in subscripts {
            self.characters += operand.len();
            operand = entries(operand).get(subscript as usize - 1).copied().unwrap_or_default();
        }
        Reference { value: Value::Text(operand.to_owned()), count: entries(operand).len() as i32 }
    }
}

fn entries(operand: &str) -> Vec<&str> {
    let mut cursor = Cursor::new(operand);
    match operand.starts_with('(').then(|| parenthesized(&mut cursor)) {
        Some(Ok(inside)) if cursor.is_done() => items(inside).map(|(_, entry)| entry).collect(),
        _ if operand.is_empty() => Vec::new(),
        _ => vec![operand],
    }
}
