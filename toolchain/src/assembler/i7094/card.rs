//! Cards, and the fields of a statement.

use std::borrow::Cow;
use std::rc::Rc;

use super::dialect::Dialect;
use super::operation::Operation;
use crate::assembler::card::{self, Style};

/// The column, counted from 0, at which the operation is punched.
pub(super) const OPERATION_COLUMN: usize = 7;
/// The first and the last column at which FAP's operands may begin.
const FIRST_OPERAND_COLUMN: usize = 11;
pub(super) const LAST_OPERAND_COLUMN: usize = 15;
/// The columns that hold a statement, and the first of those in which a page heading has its name or date.
const STATEMENT_COLUMNS: usize = 72;
const HEADING_COLUMN: usize = 44;
/// How far after the operation's first column the operands may begin, where they can be left out.
const OPERAND_REACH: usize = 9;
/// The characters of an `=H` literal, blanks included.
const LITERAL_CHARACTERS: usize = 6;

/// MAP's style of card.
#[derive(Clone, Debug)]
pub(super) struct Map {
    pub dialect: Dialect,
    /// The inserted file that it came from, and its line there.
    origin: Option<(Rc<str>, u32)>,
}

pub(super) type Card<'s> = card::Card<'s, Map>;

impl Style for Map {
    fn quote(card: &Card<'_>) -> String {
        let words: Vec<&str> = card.field((0, card.operands.1)).split_ascii_whitespace().collect();
        match &card.style.origin {
            Some((file, line)) => format!("`{}` on line {line} of {file}", words.join(" ")),
            None => format!("the generated `{}`", words.join(" ")),
        }
    }
}

impl<'s> Card<'s> {
    /// The statement that a line holds, unless it is a comment or blank.
    pub fn parse(line: u32, text: Cow<'s, str>, generated: bool, dialect: Dialect) -> Option<Self> {
        let is_statement = !text.starts_with('*') && !text.trim_ascii_start().is_empty();
        is_statement.then(|| Self::new(line, text, generated, dialect))
    }

    pub fn new(line: u32, mut text: Cow<'s, str>, generated: bool, dialect: Dialect) -> Self {
        // Column 7 was not read, and so could hold a mark.
        if dialect == Dialect::FapCards && text.as_bytes().get(OPERATION_COLUMN - 1) == Some(&b'#') {
            text.to_mut().replace_range(OPERATION_COLUMN - 1..OPERATION_COLUMN, " ");
        }
        let label_start = if dialect == Dialect::FapCards { punched_label(&mut text) } else { None };
        let dialect = if label_start.is_some() { dialect } else { dialect.typed() };
        Self::with_label_at(label_start.unwrap_or(0), line, text, generated, Map { dialect, origin: None })
    }

    fn with_label_at(label_start: usize, line: u32, text: Cow<'s, str>, generated: bool, style: Map) -> Self {
        let (bytes, is_fap, is_punched) = (text.as_bytes(), style.dialect.is_fap(), style.dialect == Dialect::FapCards);
        let skip = |mut at: usize, blanks: bool| {
            while at < bytes.len() && (bytes[at] <= b' ') == blanks {
                at += 1;
            }
            at
        };
        let label_end = skip(label_start, false);
        let operation_start = skip(label_end, true);
        let is_blank = is_punched && operation_start >= FIRST_OPERAND_COLUMN;
        let mut operation_end = if is_blank { operation_start } else { skip(operation_start, false) };
        let mut start = skip(operation_end, true);
        // A macro's arguments may follow its name directly, in parentheses. In FAP any operands may follow a comma.
        let ends_operation = |&at: &usize| match bytes[at] {
            b'(' => !(is_fap && at == operation_start),
            b',' => is_fap,
            byte => is_punched && at >= OPERATION_COLUMN + 4 && bytes[at - 1] == b'*' && byte.is_ascii_alphabetic(),
        };
        if let Some(at) = (operation_start..operation_end).find(ends_operation) {
            (operation_end, start) = (at, at + usize::from(bytes[at] == b','));
        }
        let is_remark = is_punched && start > LAST_OPERAND_COLUMN + 1 && (is_blank || start > operation_end + 1);
        let length = match &text[start..] {
            _ if is_remark => 0,
            rest if is_fap => find(rest, |byte, _| byte <= b' '),
            rest => field_length(rest),
        };
        let end = start + length;
        let span = |start: usize, end: usize| (start as u32, end as u32);
        let (label, operation) = (span(label_start, label_end), span(operation_start, operation_end));
        Self { line, generated, label, operation, operands: span(start, end), text, style }
    }

    fn reread(&self, label_start: u32, text: Cow<'s, str>) -> Self {
        Self::with_label_at(label_start as usize, self.line, text, self.generated, self.style.clone())
    }

    /// The same card with its first word taken as a label, if that lies in columns 2 to 6 and an operation in 8.
    pub fn with_indented_label(&self) -> Option<Self> {
        let fits = self.label().is_empty() && self.operands.0 as usize == OPERATION_COLUMN;
        fits.then(|| self.reread(self.operation.0, self.text.clone()))
    }

    pub fn without_label(&self) -> Self {
        Self { label: (0, 0), ..self.clone() }
    }

    /// A card of another file, as a statement of the line that inserts it.
    pub fn inserted_from<'o>(self, file: &Rc<str>, line: u32) -> Card<'o> {
        let Self { label, operation, operands, .. } = self;
        let style = Map { origin: Some((file.clone(), self.line)), ..self.style };
        Card { line, generated: true, text: self.text.into_owned().into(), label, operation, operands, style }
    }

    /// Adds the operands of an `ETC` card. In FAP a `$` may mark where they join, and an argument in parentheses
    /// otherwise runs to the end of its card.
    pub fn continued(self, more: &Self) -> Self {
        let (start, is_fap) = (self.operands.0 as usize, self.style.dialect.is_fap());
        let field = self.significant_operands();
        let is_open = is_fap && field.matches('(').count() > field.matches(')').count();
        let mark = self.rest().find("$ ").or(self.rest().strip_suffix('$').map(str::len));
        let head = match mark.filter(|&at| is_fap && (is_open || at + 1 == field.len())) {
            Some(at) => self.text[..start + at].to_owned(),
            None if is_open && !field.ends_with(',') => format!("{:<STATEMENT_COLUMNS$}", self.text),
            None if is_fap => self.text[..start + field.len()].to_owned(),
            None => self.text[..self.operands.1 as usize].to_owned(),
        };
        self.reread(self.label.0, (head + if is_fap { more.rest() } else { more.operands() }).into())
    }

    /// Whether it looks like one of the two cards that headed the pages of a listing: a name that starts with a digit,
    /// or a name or date that stands alone at the right.
    pub fn is_like_page_heading(&self) -> bool {
        let is_at_right = self.text.get(HEADING_COLUMN..).is_some_and(|right| right.contains("  "));
        let is_numbered = self.text.trim_ascii_start().starts_with(|first: char| first.is_ascii_digit());
        let is_remark = self.operation().is_empty()
            && self.label().is_empty()
            && (self.optional_operands().is_empty() || is_at_right);
        self.text.starts_with(' ') && (is_remark || !self.operation().is_empty() && (is_at_right || is_numbered))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The operand field of a statement that needs one.
    pub fn operands(&self) -> &str {
        self.field(self.operands)
    }

    /// The operand field of a statement that may have none. A word that starts after column 16 is then a remark.
    pub fn optional_operands(&self) -> &str {
        let latest = match self.style.dialect {
            Dialect::FapCards => LAST_OPERAND_COLUMN,
            _ => OPERATION_COLUMN.max(self.operation.0 as usize) + OPERAND_REACH,
        };
        let is_remark = self.operands.0 as usize > latest
            && (self.operands.0 > self.operation.1 + 1 || self.operation().is_empty());
        if is_remark { "" } else { self.operands() }
    }

    /// The operands of a model statement, whose operation may not be known yet. Only a word far to the right of
    /// where operands are written is taken for a remark.
    pub fn significant_operands(&self) -> &str {
        let (operands, arguments) = (self.operands(), self.arguments());
        let is_remark = self.operands.0 as usize > self.operation.0 as usize + 2 * OPERAND_REACH;
        if is_remark && !self.operation().is_empty() {
            ""
        } else {
            std::cmp::max_by_key(operands, arguments, |it| it.len())
        }
    }

    /// The operands of a macro. In FAP they may have blanks in parentheses, but know nothing of literals.
    pub fn arguments(&self) -> &str {
        let (operands, rest) = (self.optional_operands(), self.rest());
        if operands.is_empty() || !self.style.dialect.is_fap() {
            return operands;
        }
        let first_blank = rest.find(' ').unwrap_or(rest.len());
        let end = find_plainly(rest, |byte, depth| byte == b' ' && depth <= 0);
        &rest[..if rest[first_blank..end].contains(')') { end } else { first_blank }]
    }

    /// The operands and all that follows them, for a statement in which blanks are data.
    pub fn rest(&self) -> &str {
        &self.text[self.operands.0 as usize..]
    }

    /// What follows a column.
    pub fn after_column(&self, column: usize) -> &str {
        self.text.get(column..).unwrap_or_default()
    }
}

/// Where the label starts, if a card keeps to FAP's columns. Blanks within the label are closed up.
fn punched_label(text: &mut Cow<'_, str>) -> Option<usize> {
    let (field, rest) = text.split_at_checked(OPERATION_COLUMN.min(text.len()))?;
    if field.len() == OPERATION_COLUMN && !field.ends_with(' ') {
        return None;
    }
    let (label, has_operation) = (field.trim_ascii(), rest.starts_with(|first| first != ' '));
    let start = if label.is_empty() { 0 } else { field.len() - field.trim_ascii_start().len() };
    if label.contains(' ') && has_operation {
        *text = format!("{:<OPERATION_COLUMN$}{rest}", label.replace(' ', "")).into();
        return Some(0);
    }
    // An operation that was typed too far to the left is no label.
    let is_instruction =
        || matches!(Operation::named(&label.to_ascii_uppercase(), true), Some(Operation::Instruction(_)));
    let is_operation = start > 0 && !has_operation && is_instruction();
    (!label.contains(' ') && !is_operation).then_some(start)
}

/// The bytes of an `=H` literal at the start of a text, if there is one.
fn text_literal_length(text: &str) -> Option<usize> {
    let characters = text.strip_prefix('=')?.strip_prefix(['H', 'h'])?;
    Some(2 + characters.chars().take(LITERAL_CHARACTERS).map(char::len_utf8).sum::<usize>())
}

/// The first byte outside any `=H` literal for which `stops` holds, given the depth of parentheses before it.
fn find(text: &str, stops: impl Fn(u8, i32) -> bool) -> usize {
    let bytes = text.as_bytes();
    let (mut at, mut depth) = (0, 0);
    while at < bytes.len() && !stops(bytes[at], depth) {
        match bytes[at] {
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'=' if at == 0 || matches!(bytes[at - 1], b',' | b'(') => {
                at += text_literal_length(&text[at..]).map_or(0, |length| length - 1);
            }
            _ => {}
        }
        at += 1;
    }
    at
}

/// As [`find`], where a literal is like any other text.
fn find_plainly(text: &str, stops: impl Fn(u8, i32) -> bool) -> usize {
    let mut depth = 0;
    let is_stop = |byte| {
        let before = depth;
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        stops(byte, before)
    };
    text.bytes().position(is_stop).unwrap_or(text.len())
}

/// A blank ends the operands, except inside the parentheses of a macro's argument.
fn field_length(text: &str) -> usize {
    let length = find(text, |byte, _| byte <= b' ');
    if length == text.len() || !text[..length].contains('(') {
        return length;
    }
    let balanced = find(text, |byte, depth| byte <= b' ' && depth <= 0);
    if text[length..balanced].contains(')') { balanced } else { length }
}

/// The parts of a field between the commas that are outside parentheses. An empty field has none.
pub(super) fn items(mut field: &str) -> Vec<&str> {
    let mut all = Vec::new();
    while !field.is_empty() {
        let length = find(field, |byte, depth| byte == b',' && depth <= 0);
        all.push(&field[..length]);
        field = field.get(length + 1..).unwrap_or_default();
    }
    all
}

/// The parts of a field between its commas, where a parenthesis may be part of a name.
pub(super) fn subfields(mut field: &str) -> Vec<&str> {
    let mut all = Vec::new();
    loop {
        let length = find(field, |byte, _| byte == b',');
        all.push(&field[..length]);
        let Some(rest) = field.get(length + 1..) else { return all };
        field = rest;
    }
}

/// The arguments of a macro in FAP, where a parenthesis parts two of them as a comma does. They come without their
/// outer parentheses.
pub(super) fn fap_arguments(mut field: &str) -> Vec<&str> {
    let mut all = Vec::new();
    while !field.is_empty() {
        let (argument, rest) = if field.starts_with('(') {
            let close = find_plainly(field, |byte, depth| byte == b')' && depth == 1);
            (&field[1..close], field.get(close + 1..).unwrap_or_default())
        } else {
            field.split_at(field.find([',', '(']).unwrap_or(field.len()))
        };
        all.push(argument);
        field = rest.strip_prefix(',').unwrap_or(rest);
    }
    all
}

/// What the parentheses at the start of a text enclose, and what follows them.
pub(super) fn parenthesised(text: &str) -> Option<(&str, &str)> {
    let close = find(text, |byte, depth| byte == b')' && depth == 1);
    (text.starts_with('(') && close < text.len()).then(|| (&text[1..close], &text[close + 1..]))
}
