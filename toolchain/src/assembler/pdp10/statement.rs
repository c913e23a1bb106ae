//! Statements: labels, assignments, and the choice among instructions, directives and macro calls.

use retrace_core::{Address, Word};

use super::directive::Directive;
use super::names::Operator;
use super::scan::Scan;
use super::{Assembler, permanent};
use crate::assembler::cursor::{Cursor, Fault, Parsed, fault};
use crate::assembler::limits;
use crate::debug::{Format, SymbolKind};

/// What a statement holds, so that the debugger can show what its label names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// An instruction, or nothing that can be told.
    Unknown,
    Data(Format),
}

impl Assembler<'_, '_> {
    fn is_over(&self) -> bool {
        self.ended || self.job.is_abandoned()
    }

    /// Assembles all of a text.
    pub(super) fn statements(&mut self, cursor: &mut Cursor) {
        self.statements_until(cursor, None);
    }

    /// Assembles up to a closing bracket, and says whether it was found.
    pub(super) fn statements_until(&mut self, cursor: &mut Cursor, close: Option<u8>) -> bool {
        while !self.is_over() {
            match cursor.next_mark() {
                None => break,
                Some(b'\n') => cursor.skip(1),
                Some(b';') => _ = cursor.rest_of_line(),
                Some(b'>') if self.at_conditional_end(cursor) => {
                    self.conditional_ends.retain(|&end| end != cursor.rest().as_ptr().addr());
                    cursor.skip(1);
                }
                mark if mark == close => return cursor.advance().is_some(),
                Some(_) => {
                    self.track_line(cursor.at());
                    if let Err(fault) =
                        self.labelled_statement(cursor).and_then(|()| self.end_of_statement(cursor, close))
                    {
                        self.report(fault);
                        cursor.take_while(|byte| byte != b'\n' && Some(byte) != close);
                    }
                }
            }
        }
        false
    }

    /// Does something that recurses, unless too much is open already.
    pub(super) fn nested<T: Default>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        if self.depth >= limits::MACRO_DEPTH {
            let limit = limits::MACRO_DEPTH;
            self.job.abandon(
                self.line,
                format!("macro calls, conditionals and brackets are nested more than {limit} deep"),
            );
            return T::default();
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    fn labelled_statement(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        let (mut start, mut name) = (*cursor, cursor.name());
        let mut label = None;
        let (address, line) = (self.label_address(), self.line);
        while let Some(found) = name.filter(|name| self.eat_colon(name, cursor)) {
            if cursor.eat(b':') {
                self.declare_internal(found);
            }
            cursor.eat(b'!');
            if let Some((at, earlier)) = label.replace((start.at(), found)) {
                self.label(at, earlier, address, line, (Format::Integer, 0));
            }
            cursor.next_mark();
            (start, name) = (*cursor, cursor.name());
        }
        let content = self.statement(name, start, cursor);
        if let Some((at, name)) = label {
            let shape = match content {
                Ok(Content::Data(format)) => (format, self.label_address().saturating_sub(address)),
                _ => (Format::Integer, 0),
            };
            self.label(at, name, address, line, shape);
        }
        content.map(|_| ())
    }

    /// Passes the colon of a label. One that stands apart from a directive is its text, as in `SUBTTL :HELP`.
    fn eat_colon(&self, name: &str, cursor: &mut Cursor) -> bool {
        cursor.eat(b':')
            || cursor.next_mark() == Some(b':')
                && !matches!(self.operator_named(name), Some(Operator::Directive(_)))
                && cursor.eat(b':')
    }

    /// After either bracket of a conditional, another statement may follow on the line.
    fn end_of_statement(&self, cursor: &mut Cursor, close: Option<u8>) -> Parsed<()> {
        let passed = cursor.since(0);
        match cursor.next_mark() {
            None | Some(b'\n' | b';') => Ok(()),
            mark if mark == close || passed.ends_with('<') || self.at_conditional_end(cursor) => Ok(()),
            Some(next) if passed.ends_with('>') && (next.is_ascii_alphabetic() || b".$%".contains(&next)) => Ok(()),
            _ => cursor.expected("the end of the statement"),
        }
    }

    fn label(&mut self, at: usize, name: &str, address: Address, line: u32, (format, words): (Format, Address)) {
        self.literals.prevent_sharing();
        let (length, count) = if format == Format::Text { (words.max(1), 1) } else { (1, words) };
        if let Err(message) = self.define_label(name, address, SymbolKind::Data { format, length, count }, line) {
            self.report(Fault { at, message });
        }
    }

    /// A statement without its labels. If it begins with a name, the cursor has passed that.
    pub(super) fn statement<'t>(
        &mut self,
        name: Option<&'t str>,
        start: Cursor<'t>,
        cursor: &mut Cursor<'t>,
    ) -> Parsed<Content> {
        if let Some(name) = name {
            if cursor.eat_mark(b'=') {
                return self.assignment(name, start.at(), cursor).map(|()| Content::Unknown);
            }
            let operator = self.operator_named(name).or_else(|| self.later_operation(name).map(Operator::Instruction));
            match operator.filter(|_| !self.is_operand(name, start.at(), cursor)) {
                Some(Operator::Instruction(operation)) => {
                    let word = self.instruction(operation, cursor)?;
                    self.put(word, true);
                    return Ok(Content::Unknown);
                }
                Some(Operator::Directive(Directive::Text(_))) if text_is_a_term(*cursor) => {}
                Some(Operator::Directive(Directive::If(_))) if conditional_is_a_half(*cursor) => {}
                Some(Operator::Directive(directive)) => return self.directive(directive, cursor),
                Some(Operator::Macro(definition)) => {
                    return self.call(name, &definition, start.at(), cursor, true).map(|()| Content::Unknown);
                }
                None if cursor
                    .next_mark()
                    .is_some_and(|next| next.is_ascii_alphanumeric() || b"[\".".contains(&next))
                    && !self.may_be_operation(name) =>
                {
                    return fault(start.at(), format!("{name} is not an instruction, a directive or a macro"));
                }
                None => {}
            }
        } else if cursor.at_statement_end() {
            return Ok(Content::Unknown);
        }
        *cursor = start;
        self.data_words(cursor)
    }

    /// Whether a symbol may stand for an operation: it has an operation code, or is another module's.
    fn may_be_operation(&self, name: &str) -> bool {
        match self.symbol(name) {
            Some((value, _)) => value >> 27 != 0,
            None => self.carried.externals.contains(&name.to_ascii_uppercase()),
        }
    }

    /// Whether a name that is spelt like an operator stands for the program's own symbol, as in `END+2` or `<OUT>`.
    fn is_operand(&self, name: &str, at: usize, cursor: &mut Cursor) -> bool {
        let touches = cursor.at() == at + name.len();
        let in_expression = self.open.last().is_some_and(|place| place.literal.is_none());
        let looks_so = match cursor.peek() {
            Some(b'#') if touches => return true,
            Some(b',' | b'+' | b'-' | b'*' | b'&' | b'!' | b'_') if touches => true,
            Some(b'(') if touches => permanent::operation(name).is_some(),
            _ => cursor.at_statement_end() && (in_expression || permanent::operation(name).is_some()),
        };
        looks_so && self.symbol(name).is_some()
    }

    fn assignment(&mut self, name: &str, at: usize, cursor: &mut Cursor) -> Parsed<()> {
        cursor.eat(b'=');
        if cursor.eat(b':') {
            self.declare_internal(name);
        }
        cursor.eat(b'!');
        // In `N==N+1`, the old value may be a universal file's.
        if let Some(value) = self.predefined(name).filter(|_| !matches!(self.symbol(name), Some((_, true)))) {
            self.assign(name, value, at);
        }
        if cursor.at_statement_end() && self.expansion.is_none() {
            return cursor.expected("a value");
        }
        let value = self.value_of(|assembler| assembler.one_statement(cursor))?;
        self.assign(name, value, at);
        self.note_relocation(name);
        if self.open.last().is_some_and(|place| place.literal.is_none()) {
            self.put(value, false);
        }
        Ok(())
    }

    pub(super) fn one_statement(&mut self, cursor: &mut Cursor) -> Parsed<()> {
        cursor.next_mark();
        let (start, name) = (*cursor, cursor.name());
        self.statement(name, start, cursor).map(|_| ())
    }

    /// The first word that something makes, which is kept out of the program; zero if it makes none.
    pub(super) fn value_of(&mut self, make: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<Word> {
        let (words, made) = self.capture_words(None, make);
        made.map(|()| words.first().map_or(0, |first| first.word))
    }
}

/// Whether a conditional gives the left half of a word, as in `IFN A,<B>,,C`.
fn conditional_is_a_half(mut cursor: Cursor) -> bool {
    if !cursor.rest().lines().next().is_some_and(|line| line.contains(">,,")) {
        return false;
    }
    cursor.balanced(b",;\n");
    cursor.eat(b',') && cursor.bracketed().is_ok() && cursor.rest().starts_with(",,")
}

/// Whether an operator follows a text, as in `ASCII /A/_-35`.
fn text_is_a_term(mut cursor: Cursor) -> bool {
    cursor.delimited().is_ok() && matches!(cursor.next_mark(), Some(b'_' | b'&' | b'!' | b'+' | b'-'))
}
